// SPDX-License-Identifier: MIT
// solhint-disable one-contract-per-file
pragma solidity ^0.8.36;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {ERC20} from "@openzeppelin/contracts/token/ERC20/ERC20.sol";
import {ERC4626} from "@openzeppelin/contracts/token/ERC20/extensions/ERC4626.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {USD} from "../oracles/interfaces/IPriceOracle.sol";
import {TestToken} from "./TestToken.sol";

/// @notice An oracle that reads one slot for each token, as in the benchmark's scenario. An unknown token is worth 0.
contract SlotOracle {
    /// @dev US dollars with 18 decimals for 10^18 smallest units.
    mapping(address token => uint256) private _prices;

    function setPrice(address token, uint256 price) external {
        _prices[token] = price;
    }

    function getQuote(uint256 amount, address base, address quote) external view returns (uint256) {
        return (amount * _prices[base]) / (quote == USD ? 1e18 : _prices[quote]);
    }
}

/// @notice A business whose owner can claim its takings and set its fee.
contract RevenueSource is Ownable {
    IERC20[] private _tokens;
    uint256 public fee;

    constructor(IERC20 token, address firstOwner) Ownable(firstOwner) {
        _tokens.push(token);
    }

    function addToken(IERC20 token) external {
        _tokens.push(token);
    }

    function claim() external {
        claimTo(msg.sender);
    }

    function setFee(uint256 newFee) external onlyOwner {
        fee = newFee;
    }

    function claimTo(address receiver) public onlyOwner {
        for (uint256 i; i < _tokens.length; ++i) {
            SafeERC20.safeTransfer(_tokens[i], receiver, _tokens[i].balanceOf(address(this)));
        }
    }
}

/// @notice An ordinary ERC-4626 vault, whose preview can be made to fail.
contract CollateralVault is ERC4626 {
    enum Fault {
        None,
        Reverts,
        BurnsGas
    }

    Fault private _fault;

    error Broken();

    constructor(IERC20 asset_) ERC20("Vault", "VAULT") ERC4626(asset_) {}

    function setFault(Fault fault) external {
        _fault = fault;
    }

    function previewRedeem(uint256 shares) public view override returns (uint256) {
        if (_fault == Fault.Reverts) revert Broken();
        if (_fault == Fault.BurnsGas) {
            assembly ("memory-safe") {
                invalid()
            }
        }
        return super.previewRedeem(shares);
    }
}

/// @notice A router that takes the input and mints whatever output it was told to.
contract SetOutputRouter {
    uint256 private _output;

    function setOutput(uint256 output) external {
        _output = output;
    }

    function swapExactTokensForTokens(
        uint256 amountIn,
        uint256,
        address[] calldata path,
        address receiver,
        uint256
    ) external returns (uint256[] memory amounts) {
        SafeERC20.safeTransferFrom(IERC20(path[0]), msg.sender, address(this), amountIn);
        TestToken(path[path.length - 1]).mint(receiver, _output);
        return new uint256[](0);
    }
}
