// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ILossErrors} from "./interfaces/ILossErrors.sol";
import {Totals} from "./vault/ShareMath.sol";

/// @title PriceGap
/// @notice Entries pay for all that may still come back, and exits get none of it. This closes the way in while an
/// entry would cost over 5% more than the same shares fetch on the way out.
library PriceGap {
    uint256 private constant MAX_GAP_PERCENT = 5;

    function isTooWide(Totals memory totals) internal pure returns (bool) {
        return totals.entryAssets * 100 > totals.assets * (100 + MAX_GAP_PERCENT);
    }

    function check(Totals memory totals) internal pure {
        if (isTooWide(totals)) revert ILossErrors.PriceGapTooWide(totals.assets, totals.entryAssets);
    }
}
