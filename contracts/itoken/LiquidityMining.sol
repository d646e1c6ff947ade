// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Bounds} from "../core/Bounds.sol";
import {ALL} from "../core/Constants.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {ILockHolder} from "../core/interfaces/ILockHolder.sol";
import {LockSharer} from "../core/LockSharer.sol";
import {RewardAccumulator} from "../core/RewardAccumulator.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {WalletCalls} from "../core/WalletCalls.sol";
import {ILiquidityMining} from "./interfaces/ILiquidityMining.sol";
import {ILoanBook} from "./interfaces/ILoanBook.sol";

/// @title LiquidityMining
contract LiquidityMining is ILiquidityMining, Upgradeable, LockSharer, WalletCalls {
    struct Staker {
        uint128 shares;
        uint256 earned;
        uint256 index;
    }

    /// @dev Rewards count in 18 decimals, whatever the token's.
    /// @custom:storage-location erc7201:usance.LiquidityMining
    struct MiningStorage {
        // Slot 0: 20 + 5 bytes.
        address pool;
        uint40 accruedAt;
        // Slot 1: 20 + 8 bytes. `scale` is 10^(18 − the token's decimals), or zero while there is no token.
        address rewardToken;
        uint64 scale;
        // Slot 2: 16 + 16 bytes.
        uint128 staked;
        uint128 budget;
        uint256 ratePerSecond;
        uint256 index;
        mapping(address account => Staker) stakers;
    }

    bytes32 private constant SLOT = 0x0d6fef4db92fb7bc80767e36dc247b724eb331475589e31c4a3c44f56f427d00;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @inheritdoc ILiquidityMining
    function initialize(address pool, address rewardToken, uint256 ratePerSecond) external initializer {
        _storage().pool = pool;
        if (rewardToken != address(0) || ratePerSecond != 0) _setRewards(rewardToken, ratePerSecond);
    }

    /// @inheritdoc ILiquidityMining
    function deposit(uint256 shares) external {
        _move(shares == ALL ? IERC20(_storage().pool).balanceOf(msg.sender) : shares, true);
    }

    /// @inheritdoc ILiquidityMining
    function withdraw(uint256 shares) external {
        _move(shares == ALL ? stakedOf(msg.sender) : shares, false);
    }

    /// @inheritdoc ILiquidityMining
    function recordStake(address account, uint256 shares, bool staking) external {
        require(msg.sender == _storage().pool, Unauthorized(msg.sender));
        _record(account, shares, staking);
    }

    /// @inheritdoc ILiquidityMining
    function claimReward(address receiver) external locked returns (uint256 amount) {
        MiningStorage storage $ = _storage();
        Tokens.checkReceiver(receiver);
        Staker storage staker = _accrueFor(msg.sender);
        amount = _toUnitsDown(staker.earned);
        require(amount != 0, ZeroAmount());
        staker.earned %= $.scale;
        emit RewardClaimed(msg.sender, receiver, amount);
        Tokens.push($.rewardToken, receiver, amount);
    }

    /// @inheritdoc ILiquidityMining
    function loadRewards(uint256 amount) external locked {
        MiningStorage storage $ = _storage();
        require($.scale != 0, NoRewardToken());
        _accrue();
        Bounds.check("amount", amount, 1, (type(uint128).max - $.budget) / $.scale);
        $.budget += uint128(amount * $.scale);
        emit RewardAdded(msg.sender, amount);
        Tokens.pull($.rewardToken, msg.sender, amount);
    }

    /// @inheritdoc ILiquidityMining
    function removeRewards(uint256 amount, address receiver) external restricted locked {
        MiningStorage storage $ = _storage();
        Tokens.checkReceiver(receiver);
        _accrue();
        uint256 available = _toUnitsDown($.budget);
        if (amount == ALL) amount = available;
        Bounds.check("amount", amount, 1, available);
        $.budget -= uint128(amount * $.scale);
        emit RewardRemoved(receiver, amount);
        Tokens.push($.rewardToken, receiver, amount);
    }

    /// @inheritdoc ILiquidityMining
    function setRewards(address rewardToken, uint256 ratePerSecond) external restricted locked {
        _setRewards(rewardToken, ratePerSecond);
    }

    /// @inheritdoc ILiquidityMining
    function rewardsOf(address account) external view returns (uint256) {
        (uint256 index, ) = _current();
        return _toUnitsDown(_earned(_storage().stakers[account], index));
    }

    /// @inheritdoc ILiquidityMining
    function miningState() external view returns (MiningState memory) {
        MiningStorage storage $ = _storage();
        (, uint256 budget) = _current();
        return MiningState($.pool, $.rewardToken, $.ratePerSecond, _toUnitsDown(budget), $.staked);
    }

    /// @inheritdoc ILiquidityMining
    function stakedOf(address account) public view returns (uint256) {
        return _storage().stakers[account].shares;
    }

    function _lockHolder() internal view override returns (ILockHolder) {
        return ILockHolder(_storage().pool);
    }

    /// @dev The pool takes its lock for the move, and calls nobody.
    function _move(uint256 shares, bool staking) private {
        require(shares != 0, ZeroAmount());
        _record(msg.sender, shares, staking);
        ILoanBook(_storage().pool).moveStake(msg.sender, shares, staking);
    }

    function _record(address account, uint256 shares, bool staking) private {
        MiningStorage storage $ = _storage();
        Staker storage staker = _accrueFor(account);
        if (staking) {
            Bounds.check("shares", shares, 1, type(uint128).max - $.staked);
            staker.shares += uint128(shares);
            $.staked += uint128(shares);
            emit Staked(account, shares);
        } else {
            require(shares <= staker.shares, StakeTooSmall(shares, staker.shares));
            staker.shares -= uint128(shares);
            $.staked -= uint128(shares);
            emit Unstaked(account, shares);
        }
    }

    function _setRewards(address rewardToken, uint256 ratePerSecond) private {
        MiningStorage storage $ = _storage();
        Bounds.check("ratePerSecond", ratePerSecond, 0, type(uint128).max);
        _accrue();
        if ($.scale == 0) {
            require(rewardToken != $.pool, InvalidAddress("rewardToken", rewardToken));
            ($.rewardToken, $.scale) = (rewardToken, uint64(10 ** (18 - Tokens.decimalsOf(rewardToken))));
        }
        require(rewardToken == $.rewardToken, InvalidAddress("rewardToken", rewardToken));
        $.ratePerSecond = ratePerSecond;
        emit RewardsSet(rewardToken, ratePerSecond);
    }

    function _accrue() private returns (uint256 index) {
        MiningStorage storage $ = _storage();
        uint256 budget;
        (index, budget) = _current();
        ($.index, $.budget, $.accruedAt) = (index, uint128(budget), uint40(block.timestamp));
    }

    function _accrueFor(address account) private returns (Staker storage staker) {
        uint256 index = _accrue();
        staker = _storage().stakers[account];
        (staker.earned, staker.index) = (_earned(staker, index), index);
    }

    function _current() private view returns (uint256 index, uint256 budget) {
        MiningStorage storage $ = _storage();
        uint256 elapsed = block.timestamp - $.accruedAt;
        (uint256 growth, uint256 spent) = RewardAccumulator.step(elapsed, $.ratePerSecond, $.budget, $.staked);
        return ($.index + growth, $.budget - spent);
    }

    function _earned(Staker storage staker, uint256 index) private view returns (uint256) {
        return staker.earned + RewardAccumulator.earnedDown(staker.shares, index, staker.index);
    }

    function _toUnitsDown(uint256 amount) private view returns (uint256) {
        return amount == 0 ? 0 : amount / _storage().scale;
    }

    function _storage() private pure returns (MiningStorage storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
