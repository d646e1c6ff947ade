// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Rounding} from "../../core/Rounding.sol";
import {HUNDRED_PERCENT} from "../FirstLossTypes.sol";

/// @title EarningsSplit
/// @notice Divides interest so that a staked share earns the earn factor times what a lender's share does.
library EarningsSplit {
    /// @dev The rest goes to all shares, staked ones too. The earn factor is at least 100%, and the fee at most that.
    function feesDown(
        uint256 interest,
        uint256 stakedShares,
        uint256 totalShares,
        uint256 protocolFeePercent,
        uint256 earnFactor
    ) internal pure returns (uint256 protocolFee, uint256 stakerFee) {
        protocolFee = Rounding.mulDivDown(interest, protocolFeePercent, HUNDRED_PERCENT);
        if (stakedShares == 0) return (protocolFee, 0);
        uint256 stakeRatio = Rounding.mulDivDown(stakedShares, HUNDRED_PERCENT, totalShares);
        // The ratio is at most 100%, and the earn factor fits 32 bits.
        unchecked {
            uint256 extraWeight = (stakeRatio * (earnFactor - HUNDRED_PERCENT)) / HUNDRED_PERCENT;
            stakerFee = Rounding.mulDivDown(interest - protocolFee, extraWeight, extraWeight + HUNDRED_PERCENT);
        }
    }
}
