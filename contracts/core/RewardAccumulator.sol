// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {WAD} from "./Constants.sol";
import {Rounding} from "./Rounding.sol";

/// @title RewardAccumulator
/// @notice Rewards per staked share. Rewards and shares both count in 18 decimals, and the index is scaled by 1e18.
library RewardAccumulator {
    /// @dev Shares out `elapsed` seconds of emission. Nothing is emitted while less than one whole share is staked,
    /// so the index never grows by more than the budget falls, which bounds it.
    /// @return growth What the index rises by.
    /// @return spent What the budget falls by. Rounded up, so that it covers every claim on this step.
    function step(
        uint256 elapsed,
        uint256 ratePerSecond,
        uint256 budget,
        uint256 staked
    ) internal pure returns (uint256 growth, uint256 spent) {
        if (staked == 0) return (0, 0);
        uint256 emission = elapsed * ratePerSecond;
        if (emission > budget) emission = budget;
        growth = Rounding.mulDivDown(emission, WAD, staked);
        if (growth > emission) return (0, 0);
        spent = Rounding.mulDivUp(staked, growth, WAD);
    }

    /// @dev What `shares` have earned since the index stood at `snapshot`.
    function earnedDown(uint256 shares, uint256 index, uint256 snapshot) internal pure returns (uint256) {
        return Rounding.mulDivDown(shares, index - snapshot, WAD);
    }
}
