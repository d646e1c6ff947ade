// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {Bounds} from "../core/Bounds.sol";
import {WAD} from "../core/Constants.sol";
import {ProxyArgs} from "../core/ProxyArgs.sol";
import {RewardAccumulator} from "../core/RewardAccumulator.sol";
import {Rounding} from "../core/Rounding.sol";
import {StakingStorage, stakingStorage} from "./StakingStorage.sol";
import {PositionType, RewardCurve, StakingTerms} from "./StakingTypes.sol";

/// @title StakingBook
/// @notice The rate, the accumulator, and each position's weight and rewards. Rewards count in 18 decimals here.
library StakingBook {
    function terms() internal view returns (StakingTerms memory t) {
        uint256 pointer = ProxyArgs.load(ProxyArgs.UUPS);
        assembly ("memory-safe") {
            t := pointer
        }
    }

    function checkpoint() internal returns (uint256 index) {
        StakingStorage.Staking storage $ = stakingStorage();
        (uint256 growth, uint256 spent) = pending();
        index = $.index + growth;
        ($.index, $.budget) = (uint128(index), uint128($.budget - spent));
        $.updatedAt = uint40(block.timestamp);
    }

    /// @dev Checkpoints the market and one position.
    function checkpoint(uint256 tokenId) internal returns (StakingStorage.Position storage position) {
        uint256 index = checkpoint();
        position = stakingStorage().positions[tokenId];
        (position.earned, position.snapshot) = (
            uint128(position.earned + earnedSince(position, index)),
            uint128(index)
        );
        position.checkpointTime = uint40(block.timestamp);
    }

    /// @dev For a checkpointed position. The supply moves by the difference of two whole effective amounts, never by
    /// a rounded part, so it stays their exact sum.
    function resize(StakingStorage.Position storage position, uint256 amount, uint256 multiplier) internal {
        StakingStorage.Staking storage $ = stakingStorage();
        uint256 others = $.supply - effectiveAmount(position);
        position.amount = SafeCastLib.toUint112(amount);
        if (multiplier != multiplierOf(position)) position.multiplier = uint96(multiplier);
        $.supply = SafeCastLib.toUint128(others + effectiveAmount(position));
    }

    /// @dev What a checkpoint now would add to the accumulator and take from the budget.
    function pending() internal view returns (uint256 growth, uint256 spent) {
        return stepOver(block.timestamp - stakingStorage().updatedAt);
    }

    function stepOver(uint256 elapsed) internal view returns (uint256 growth, uint256 spent) {
        if (elapsed == 0) return (0, 0);
        StakingStorage.Staking storage $ = stakingStorage();
        return RewardAccumulator.step(elapsed, rate(), $.budget, $.supply);
    }

    function indexNow() internal view returns (uint256) {
        (uint256 growth, ) = pending();
        return stakingStorage().index + growth;
    }

    function earnRatePerToken() internal view returns (uint256) {
        uint256 elapsed = block.timestamp - stakingStorage().updatedAt;
        if (elapsed == 0) elapsed = 1;
        (uint256 growth, ) = stepOver(elapsed);
        return growth / elapsed;
    }

    /// @dev The highest rate up to one point, the lowest from another, and a straight line between.
    function rate() internal view returns (uint256) {
        RewardCurve memory curve = stakingStorage().curve;
        uint256 supply = stakingStorage().supply;
        uint256 from = Rounding.mulDivDown(curve.targetCapacity, curve.maxRateAtPercent, WAD);
        uint256 to = Rounding.mulDivDown(curve.targetCapacity, curve.minRateAtPercent, WAD);
        if (to <= from) return 0;
        if (supply < from) return curve.maxRate;
        if (supply > to) return curve.minRate;
        return curve.maxRate - Rounding.mulDivDown(curve.maxRate - curve.minRate, supply - from, to - from);
    }

    function multiplierFor(PositionType positionType) internal view returns (uint256) {
        StakingStorage.Staking storage $ = stakingStorage();
        return positionType == PositionType.Share ? $.shareMultiplier : $.curveMultiplier;
    }

    function multiplierOf(StakingStorage.Position storage position) internal view returns (uint256) {
        return _orOne(position.multiplier);
    }

    function exchangeRateOf(StakingStorage.Position storage position) internal view returns (uint256) {
        return _orOne(position.exchangeRate);
    }

    function effectiveAmount(StakingStorage.Position storage position) internal view returns (uint256) {
        return Rounding.mulDivDown(position.amount, exchangeRateOf(position) * multiplierOf(position), WAD * WAD);
    }

    function earnedSince(StakingStorage.Position storage position, uint256 index) internal view returns (uint256) {
        return RewardAccumulator.earnedDown(effectiveAmount(position), index, position.snapshot);
    }

    function vestingEnd(StakingStorage.Position storage position) internal view returns (uint256) {
        return position.vestingLength == 0 ? 0 : uint256(position.startTime) + position.vestingLength;
    }

    /// @dev What had vested at the position's checkpoint. Neither its time nor its earnings ever fall, so this does not.
    function vested(StakingStorage.Position storage position) internal view returns (uint256) {
        return vestedAt(position.startTime, vestingEnd(position), position.checkpointTime, position.earned);
    }

    function vestedAt(uint256 start, uint256 end, uint256 time, uint256 granted) internal pure returns (uint256) {
        if (end <= start || time >= end) return granted;
        Bounds.check("time", time, start, end);
        return Rounding.mulDivDown(granted, time - start, end - start);
    }

    function _orOne(uint256 stored) private pure returns (uint256) {
        return stored == 0 ? WAD : stored;
    }
}
