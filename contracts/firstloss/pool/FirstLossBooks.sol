// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {WAD} from "../../core/Constants.sol";
import {DueQueue} from "../../core/DueQueue.sol";
import {Recoveries} from "../../core/Recoveries.sol";
import {ShareLedger} from "../../core/vault/ShareLedger.sol";
import {Totals} from "../../core/vault/ShareMath.sol";
import {FirstLossArgs} from "../FirstLossArgs.sol";
import {HUNDRED_PERCENT, INDEX_DAY, INDEX_YEAR, today} from "../FirstLossTypes.sol";
import {EarningsSplit} from "./EarningsSplit.sol";
import {FirstLossStorage} from "./FirstLossStorage.sol";

/// @title FirstLossBooks
/// @notice The pool's state now. The shareholders' interest on all loans is weight × their index − offset, with no
/// rounding on the way, so it takes no loop, is the same however often anyone calls, and is 0 once no loan is left.
library FirstLossBooks {
    bytes32 private constant SLOT = 0x74d71011733712c8c0cfa5bdcdd38d85a70d71a2ea6e616c2176886f06882a00;

    /// @dev Fixes the split of the days gone by. It must run before the fee, the earn factor or the stake ratio changes.
    function accrue() internal {
        FirstLossStorage.Pool storage $ = pool();
        if ($.indexDay == today()) return;
        (uint256 protocolIndex, uint256 stakerIndex) = indexesNow();
        // An index gains less than `INDEX_DAY` a day, so 56 bits last 197 years.
        ($.protocolIndex, $.stakerIndex, $.indexDay) = (uint56(protocolIndex), uint56(stakerIndex), uint24(today()));
    }

    /// @dev The start of every entry and exit.
    function accrueForShares() internal returns (Totals memory) {
        DueQueue.checkNoneDue(pool().nextDefaultTime);
        accrue();
        return totalsNow();
    }

    function totalsNow() internal view returns (Totals memory totals) {
        FirstLossStorage.Pool storage $ = pool();
        (uint256 protocolIndex, uint256 stakerIndex) = indexesNow();
        uint256 unreleased = Recoveries.unreleasedUp($.recoveries);
        totals.shares = ShareLedger.shares().total;
        totals.assetDecimals = FirstLossArgs.decimals();
        // No product passes 200 bits. Exits and offers leave unreleased recoveries in the cash, and a loan's interest is
        // never further below 0 than the one day that can be prepaid, which its principal covers.
        unchecked {
            totals.exitFee = $.settings.exitFeePercent * (WAD / HUNDRED_PERCENT);
            totals.cash = $.cash - unreleased;
            uint256 shareIndex = today() * INDEX_DAY - protocolIndex - stakerIndex;
            int256 loans = int256($.committed * INDEX_YEAR + $.weight * shareIndex) - $.offset;
            totals.assets = totals.cash + uint256(loans) / INDEX_YEAR;
            totals.entryAssets = totals.assets + unreleased;
        }
    }

    function indexesNow() internal view returns (uint256 protocolIndex, uint256 stakerIndex) {
        FirstLossStorage.Pool storage $ = pool();
        (protocolIndex, stakerIndex) = ($.protocolIndex, $.stakerIndex);
        unchecked {
            uint256 elapsed = today() - $.indexDay;
            if (elapsed == 0) return (protocolIndex, stakerIndex);
            (uint256 protocolDaily, uint256 stakerDaily) = feesDown(INDEX_DAY);
            return (protocolIndex + elapsed * protocolDaily, stakerIndex + elapsed * stakerDaily);
        }
    }

    /// @dev The fees in `interest` under today's stake and settings.
    function feesDown(uint256 interest) internal view returns (uint256 protocolFee, uint256 stakerFee) {
        FirstLossStorage.Pool storage $ = pool();
        return
            EarningsSplit.feesDown(
                interest,
                stakedShares(),
                ShareLedger.shares().total,
                $.settings.protocolFeePercent,
                $.settings.stakerEarnFactor
            );
    }

    function stakedShares() internal view returns (uint256) {
        return ShareLedger.shares().own;
    }

    function isDefaultDue() internal view returns (bool) {
        return DueQueue.isDue(pool().nextDefaultTime);
    }

    function pool() internal pure returns (FirstLossStorage.Pool storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
