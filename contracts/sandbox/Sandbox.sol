// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {Bounds} from "../core/Bounds.sol";
import {Rounding} from "../core/Rounding.sol";
import {SandboxFeed} from "./SandboxFeed.sol";
import {SandboxToken} from "./SandboxToken.sol";

interface IUniswapFactory {
    function createPair(address tokenA, address tokenB) external returns (address);

    function getPair(address tokenA, address tokenB) external view returns (address);
}

interface IUniswapPair {
    function mint(address to) external returns (uint256);

    function sync() external;
}

/// @title Sandbox
/// @notice Owns the sandbox tokens and their feeds. It runs the faucet, funds the Uniswap pools, and keeps them at the
/// feeds' prices when its owner moves one.
contract Sandbox is Ownable {
    /// @notice What the faucet gives an account of one token, once a day, in US dollars with 8 decimals.
    uint256 public constant FAUCET_VALUE = 100_000e8;
    /// @notice What each side of a new pool is worth, in US dollars with 8 decimals.
    uint256 public constant POOL_VALUE = 100_000_000e8;
    uint256 private constant MAX_TOKENS = 64;

    /// @notice The factory of the sandbox's pools, or the zero address when it has none.
    IUniswapFactory public immutable UNISWAP;

    /// @notice Each token's USD feed, which has 8 decimals.
    mapping(address token => SandboxFeed) public feeds;
    mapping(address token => mapping(address account => uint256 time)) public nextDrip;
    address[] private _tokens;

    event TokenAdded(address indexed token, address feed);
    event PoolAdded(address indexed tokenA, address indexed tokenB, address pool);

    error NotSandboxToken(address token);
    error FaucetResting(address token, uint256 until);

    constructor(address owner_, IUniswapFactory uniswap) Ownable(owner_) {
        UNISWAP = uniswap;
    }

    /// @notice Takes in a token and its feed, both of which this contract must own.
    function addToken(address token, SandboxFeed feed) external onlyOwner {
        if (address(feeds[token]) == address(0)) _tokens.push(token);
        Bounds.check("tokens", _tokens.length, 1, MAX_TOKENS);
        feeds[token] = feed;
        emit TokenAdded(token, address(feed));
    }

    /// @notice Funds the pool of two sandbox tokens at their feeds' prices.
    function addPool(address tokenA, address tokenB) external onlyOwner {
        address pool = UNISWAP.getPair(tokenA, tokenB);
        if (pool == address(0)) pool = UNISWAP.createPair(tokenA, tokenB);
        SandboxToken(tokenA).mint(pool, amountWorth(tokenA, POOL_VALUE));
        SandboxToken(tokenB).mint(pool, amountWorth(tokenB, POOL_VALUE));
        IUniswapPair(pool).mint(address(this));
        emit PoolAdded(tokenA, tokenB, pool);
    }

    /// @notice Sets a token's USD price, with 8 decimals, and moves each of its pools there.
    function setPrice(address token, uint128 price) external onlyOwner {
        Bounds.check("price", price, 1, type(uint96).max);
        _feed(token).setAnswer(int192(uint192(price)));
        if (address(UNISWAP) == address(0)) return;
        for (uint256 i; i < _tokens.length; ++i) {
            address pool = UNISWAP.getPair(token, _tokens[i]);
            if (pool != address(0)) _align(pool, token, _tokens[i]);
        }
    }

    /// @notice Makes a token's feed report `time` as its last update. 0 thaws it.
    function freeze(address token, uint64 time) external onlyOwner {
        _feed(token).freeze(time);
    }

    function mint(address token, address to, uint256 amount) external onlyOwner {
        SandboxToken(token).mint(to, amount);
    }

    /// @notice Gives the caller `FAUCET_VALUE` of a token, once a day.
    function faucet(address token) external returns (uint256 amount) {
        uint256 until = nextDrip[token][msg.sender];
        require(block.timestamp >= until, FaucetResting(token, until));
        nextDrip[token][msg.sender] = block.timestamp + 1 days;
        amount = amountWorth(token, FAUCET_VALUE);
        SandboxToken(token).mint(msg.sender, amount);
    }

    function tokens() external view returns (address[] memory) {
        return _tokens;
    }

    /// @notice How much of a token is worth `value` US dollars with 8 decimals, rounded up.
    function amountWorth(address token, uint256 value) public view returns (uint256) {
        uint256 price = _price(token);
        return Rounding.mulDivUp(value, 10 ** SandboxToken(token).decimals(), price);
    }

    /// @dev Mints to whichever side is worth less, until both are worth the same.
    function _align(address pool, address tokenA, address tokenB) private {
        if (!_topUp(pool, tokenA, tokenB)) _topUp(pool, tokenB, tokenA);
        IUniswapPair(pool).sync();
    }

    function _topUp(address pool, address token, address other) private returns (bool minted) {
        uint256 target = Rounding.mulDivDown(
            SandboxToken(other).balanceOf(pool),
            _price(other) * 10 ** SandboxToken(token).decimals(),
            _price(token) * 10 ** SandboxToken(other).decimals()
        );
        uint256 held = SandboxToken(token).balanceOf(pool);
        minted = target > held;
        if (minted) SandboxToken(token).mint(pool, target - held);
    }

    function _price(address token) private view returns (uint256) {
        return uint192(_feed(token).answer());
    }

    function _feed(address token) private view returns (SandboxFeed feed) {
        feed = feeds[token];
        require(address(feed) != address(0), NotSandboxToken(token));
    }
}
