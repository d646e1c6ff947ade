// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {WAD} from "../core/Constants.sol";
import {Pages} from "../core/Pages.sol";
import {Rounding} from "../core/Rounding.sol";
import {IStakingRewards} from "./interfaces/IStakingRewards.sol";
import {StakingBook} from "./StakingBook.sol";
import {StakingStorage, stakingStorage} from "./StakingStorage.sol";

/// @title StakingViews
/// @notice Positions and the market as wallets read them. Linked. Those that return bytes give an `EncodedAnswer`.
library StakingViews {
    using StakingBook for StakingStorage.Position;

    uint256 private constant MAX_SUMMED = 1_000;

    function marketState() external view returns (bytes memory) {
        StakingStorage.Staking storage $ = stakingStorage();
        (, uint256 spent) = StakingBook.pending();
        return
            abi.encode(
                IStakingRewards.MarketState({
                    terms: StakingBook.terms(),
                    curve: $.curve,
                    totalStakedSupply: $.supply,
                    budget: $.budget - spent,
                    rate: StakingBook.rate(),
                    shareMultiplier: $.shareMultiplier,
                    curveMultiplier: $.curveMultiplier,
                    priceBand: $.priceBand,
                    vestingLength: $.vestingLength
                })
            );
    }

    function stakedPosition(uint256 tokenId) external view returns (bytes memory) {
        StakingStorage.Position storage position = stakingStorage().positions[tokenId];
        uint256 scale = StakingBook.terms().rewardScale;
        IStakingRewards.StakedPosition memory result;
        (result.amount, result.positionType) = (position.amount, position.positionType);
        (result.effectiveMultiplier, result.baseTokenExchangeRate) = (
            position.multiplierOf(),
            position.exchangeRateOf()
        );
        result.rewards.totalVested = position.vested() / scale;
        result.rewards.totalUnvested = position.earned / scale - result.rewards.totalVested;
        result.rewards.totalClaimed = position.claimed / scale;
        (result.rewards.startTime, result.rewards.endTime) = (position.startTime, position.vestingEnd());
        return abi.encode(result);
    }

    /// @param count How many positions the owner has.
    function positionsOf(
        address owner,
        uint256 count,
        uint256 start,
        uint256 limit
    ) external view returns (bytes memory) {
        IStakingRewards.PositionState[] memory page = new IStakingRewards.PositionState[](
            Pages.size(count, start, limit)
        );
        for (uint256 i; i < page.length; ++i) {
            page[i] = _positionNow(stakingStorage().owned[owner][start + i]);
        }
        return abi.encode(page);
    }

    function totalClaimable(address owner, uint256 count) external view returns (uint256 total) {
        if (count > MAX_SUMMED) revert IStakingRewards.TooManyPositions(count, MAX_SUMMED);
        (uint256 index, uint256 scale) = (StakingBook.indexNow(), StakingBook.terms().rewardScale);
        StakingStorage.Staking storage $ = stakingStorage();
        for (uint256 i; i < count; ++i) {
            (uint256 claimable, ) = _rewardsNow($.positions[$.owned[owner][i]], index);
            total += claimable / scale;
        }
    }

    function claimableNow(uint256 tokenId) external view returns (uint256) {
        return _positionNow(tokenId).claimable;
    }

    function earnRate(uint256 tokenId) external view returns (uint256) {
        return _positionNow(tokenId).earnRate;
    }

    function _positionNow(uint256 tokenId) private view returns (IStakingRewards.PositionState memory result) {
        StakingStorage.Position storage position = stakingStorage().positions[tokenId];
        uint256 scale = StakingBook.terms().rewardScale;
        (uint256 claimable, uint256 unvested) = _rewardsNow(position, StakingBook.indexNow());
        (result.tokenId, result.positionType, result.amount) = (tokenId, position.positionType, position.amount);
        (result.effectiveAmount, result.multiplier) = (position.effectiveAmount(), position.multiplierOf());
        (result.claimable, result.unvested, result.vestingEnd) = (
            claimable / scale,
            unvested / scale,
            position.vestingEnd()
        );
        result.earnRate = Rounding.mulDivDown(StakingBook.earnRatePerToken(), result.effectiveAmount, WAD);
    }

    function _rewardsNow(
        StakingStorage.Position storage position,
        uint256 index
    ) private view returns (uint256 claimable, uint256 unvested) {
        uint256 earned = position.earned + position.earnedSince(index);
        uint256 vested = StakingBook.vestedAt(position.startTime, position.vestingEnd(), block.timestamp, earned);
        return (vested - position.claimed, earned - vested);
    }
}
