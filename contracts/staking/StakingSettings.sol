// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "../core/Bounds.sol";
import {ALL, WAD} from "../core/Constants.sol";
import {Tokens} from "../core/Tokens.sol";
import {IStakingRewards} from "./interfaces/IStakingRewards.sol";
import {StakingBook} from "./StakingBook.sol";
import {StakingStorage, stakingStorage} from "./StakingStorage.sol";
import {PositionType, RewardCurve, StakingConfig, StakingTerms} from "./StakingTypes.sol";

/// @title StakingSettings
/// @notice What a staking market stores at creation, and what the admin may do. Linked; the market checks the caller.
library StakingSettings {
    uint256 private constant MAX_MULTIPLIER = 1_000 * WAD;
    uint256 private constant MAX_VESTING = 3_650 days;

    /// @param encoded The ABI encoding of a `StakingConfig`.
    function initialize(bytes calldata encoded) external {
        StakingConfig memory config = abi.decode(encoded, (StakingConfig));
        RewardCurve memory c = config.curve;
        setCurve(c.targetCapacity, c.minRate, c.maxRate, c.minRateAtPercent, c.maxRateAtPercent);
        setMultiplier(WAD, PositionType.Share);
        setMultiplier(config.curveMultiplier, PositionType.CurveLP);
        setPriceBand(config.priceBand);
        setVestingLength(config.vestingLength);
    }

    function load(uint256 amount) external {
        StakingTerms memory t = StakingBook.terms();
        StakingStorage.Staking storage $ = stakingStorage();
        Bounds.check("rewards", amount, 1, (type(uint128).max - $.loaded) / t.rewardScale);
        StakingBook.checkpoint();
        $.loaded += uint128(amount * t.rewardScale);
        $.budget += uint128(amount * t.rewardScale);
        emit IStakingRewards.RewardAdded(amount);
        Tokens.pull(t.rewardToken, msg.sender, amount);
    }

    function remove(uint256 amount, address receiver) external {
        StakingTerms memory t = StakingBook.terms();
        StakingStorage.Staking storage $ = stakingStorage();
        StakingBook.checkpoint();
        uint256 available = $.budget / t.rewardScale;
        if (amount == ALL) amount = available;
        if (amount > available) revert IStakingRewards.ExceedsBudget(amount, available);
        $.loaded -= uint128(amount * t.rewardScale);
        $.budget -= uint128(amount * t.rewardScale);
        emit IStakingRewards.RewardRemoved(amount);
        Tokens.push(t.rewardToken, receiver, amount);
    }

    function setCurve(uint256 capacity, uint256 minRate, uint256 maxRate, uint256 minRateAt, uint256 maxRateAt) public {
        Bounds.check("targetCapacity", capacity, 0, type(uint112).max);
        Bounds.check("maxRate", maxRate, minRate, type(uint128).max);
        Bounds.check("minRateAtPercent", minRateAt, maxRateAt, type(uint72).max);
        StakingBook.checkpoint();
        stakingStorage().curve = RewardCurve(
            uint128(minRate),
            uint128(maxRate),
            uint112(capacity),
            uint72(minRateAt),
            uint72(maxRateAt)
        );
        emit IStakingRewards.RewardsParametersUpdated(msg.sender, capacity, minRate, maxRate, minRateAt, maxRateAt);
    }

    function setMultiplier(uint256 multiplier, PositionType positionType) public {
        Bounds.check("multiplier", multiplier, 1, MAX_MULTIPLIER);
        StakingBook.checkpoint();
        if (positionType == PositionType.Share) stakingStorage().shareMultiplier = uint96(multiplier);
        else stakingStorage().curveMultiplier = uint96(multiplier);
        emit IStakingRewards.EffectiveMultiplierUpdated(msg.sender, positionType, multiplier);
    }

    function setPriceBand(uint256 priceBand) public {
        Bounds.check("priceBand", priceBand, 1, WAD - 1);
        stakingStorage().priceBand = uint64(priceBand);
        emit IStakingRewards.PriceBandSet(priceBand);
    }

    function setVestingLength(uint256 length) public {
        Bounds.check("vestingLength", length, 0, MAX_VESTING);
        stakingStorage().vestingLength = uint32(length);
        emit IStakingRewards.VestingLengthSet(length);
    }
}
