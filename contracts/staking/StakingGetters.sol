// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {WAD} from "../core/Constants.sol";
import {EncodedAnswer} from "../core/EncodedAnswer.sol";
import {Lock} from "../core/Lock.sol";
import {IStakingRewards} from "./interfaces/IStakingRewards.sol";
import {PositionToken} from "./PositionToken.sol";
import {StakingBook} from "./StakingBook.sol";
import {StakingDeposits} from "./StakingDeposits.sol";
import {stakingStorage} from "./StakingStorage.sol";
import {PositionType} from "./StakingTypes.sol";
import {StakingViews} from "./StakingViews.sol";

/// @title StakingGetters
/// @notice The views of `StakingRewards`. An id that was never minted reads as an empty position.
abstract contract StakingGetters is IStakingRewards, PositionToken {
    /// @inheritdoc IStakingRewards
    function lastUpdateTime() external view returns (uint256) {
        return stakingStorage().updatedAt;
    }

    /// @inheritdoc IStakingRewards
    function accumulatedRewardsPerToken() external view returns (uint256) {
        return stakingStorage().index;
    }

    /// @inheritdoc IStakingRewards
    function rewardsAvailable() external view returns (uint256) {
        return stakingStorage().budget;
    }

    /// @inheritdoc IStakingRewards
    function positionToAccumulatedRewardsPerToken(uint256 tokenId) external view returns (uint256) {
        return stakingStorage().positions[tokenId].snapshot;
    }

    /// @inheritdoc IStakingRewards
    function targetCapacity() external view returns (uint256) {
        return stakingStorage().curve.targetCapacity;
    }

    /// @inheritdoc IStakingRewards
    function minRate() external view returns (uint256) {
        return stakingStorage().curve.minRate;
    }

    /// @inheritdoc IStakingRewards
    function maxRate() external view returns (uint256) {
        return stakingStorage().curve.maxRate;
    }

    /// @inheritdoc IStakingRewards
    function minRateAtPercent() external view returns (uint256) {
        return stakingStorage().curve.minRateAtPercent;
    }

    /// @inheritdoc IStakingRewards
    function maxRateAtPercent() external view returns (uint256) {
        return stakingStorage().curve.maxRateAtPercent;
    }

    /// @inheritdoc IStakingRewards
    function vestingLength() external view returns (uint256) {
        return stakingStorage().vestingLength;
    }

    /// @inheritdoc IStakingRewards
    function totalStakedSupply() external view returns (uint256) {
        return stakingStorage().supply;
    }

    /// @inheritdoc IStakingRewards
    function stakedBalanceOf(uint256 tokenId) external view returns (uint256) {
        return stakingStorage().positions[tokenId].amount;
    }

    /// @inheritdoc IStakingRewards
    function rewardPerToken() external view returns (uint256) {
        return StakingBook.indexNow();
    }

    /// @inheritdoc IStakingRewards
    function earnedSinceLastCheckpoint(uint256 tokenId) external view returns (uint256) {
        return
            StakingBook.earnedSince(stakingStorage().positions[tokenId], StakingBook.indexNow()) /
            StakingBook.terms().rewardScale;
    }

    /// @inheritdoc IStakingRewards
    function optimisticClaimable(uint256 tokenId) external view returns (uint256) {
        return StakingViews.claimableNow(tokenId);
    }

    /// @inheritdoc IStakingRewards
    function totalOptimisticClaimable(address owner) external view returns (uint256) {
        return StakingViews.totalClaimable(owner, balanceOf(owner));
    }

    /// @inheritdoc IStakingRewards
    function currentEarnRatePerToken() external view returns (uint256) {
        return StakingBook.earnRatePerToken();
    }

    /// @inheritdoc IStakingRewards
    function positionCurrentEarnRate(uint256 tokenId) external view returns (uint256) {
        return StakingViews.earnRate(tokenId);
    }

    /// @inheritdoc IStakingRewards
    function getEffectiveMultiplierForPositionType(PositionType positionType) external view returns (uint256) {
        return StakingBook.multiplierFor(positionType);
    }

    /// @inheritdoc IStakingRewards
    function claimableRewards(uint256 tokenId) external view returns (uint256) {
        return _claimable(stakingStorage().positions[tokenId], StakingBook.terms().rewardScale);
    }

    /// @inheritdoc IStakingRewards
    function getBaseTokenExchangeRate(PositionType positionType) external view returns (uint256) {
        Lock.checkFree();
        return positionType == PositionType.Share ? WAD : StakingDeposits.exchangeRate();
    }

    /// @inheritdoc IStakingRewards
    function getPosition(uint256 tokenId) external view returns (StakedPosition memory) {
        EncodedAnswer.give(StakingViews.stakedPosition(tokenId));
    }

    /// @inheritdoc IStakingRewards
    function marketState() external view returns (MarketState memory) {
        EncodedAnswer.give(StakingViews.marketState());
    }

    /// @inheritdoc IStakingRewards
    function positionsOf(address owner, uint256 start, uint256 limit) external view returns (PositionState[] memory) {
        EncodedAnswer.give(StakingViews.positionsOf(owner, balanceOf(owner), start, limit));
    }

    /// @inheritdoc IStakingRewards
    function totalVestedAt(uint256 start, uint256 end, uint256 time, uint256 granted) external pure returns (uint256) {
        return StakingBook.vestedAt(start, end, time, granted);
    }

    /// @dev In the reward token's units, as of the position's checkpoint. What is below one unit waits for a later claim.
    function _claimable(Position storage position, uint256 scale) internal view returns (uint256) {
        return (StakingBook.vested(position) - position.claimed) / scale;
    }
}
