// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {WAD, YEAR} from "../../core/Constants.sol";
import {Debt, Exposure, Loan, Phase, Status} from "../DeskTypes.sol";
import {Billing} from "./Billing.sol";
import {Ramp, Ramps} from "./Ramp.sol";

/// @title Valuation
/// @notice What a line is worth to the pool, and until when that holds.
library Valuation {
    /// @dev The pool holds the sum of these over all stored lines, and a change takes the old one out by working it out
    /// again. So an upgrade must leave the result for a stored line exactly as it is.
    function exposure(Loan memory loan) internal pure returns (Exposure memory result) {
        Debt memory debt = loan.debt;
        if (!_isOnBooks(debt)) return result;
        result.principal = debt.balance;

        Ramp interest =
            _netFlat(debt, debt.interestOwed) + _netRising(debt, loan.terms.interestApr, debt.interestAccruedAsOf);
        if (debt.phase == Phase.Current) {
            result.withheld = _netFlat(debt, debt.carriedInterest);
            result.accrued = interest - result.withheld;
        } else if (debt.phase == Phase.InGrace) {
            result.withheld = interest;
        } else {
            result.withheld = interest + _netRising(debt, loan.terms.lateFeeApr, Billing.lateFeeStart(loan));
            result.writedown =
                debt.phase == Phase.WritingDown
                    ? Ramps.risingDown(debt.balance, loan.terms.writedownPeriod, Billing.graceEnd(loan))
                    : Ramps.flatDown(debt.balance, 1);
        }
    }

    /// @dev When the line's course next changes: at a due time, at the end of its grace, or when it is fully written
    /// down. 0 if it never will.
    function nextWorkTime(Loan memory loan) internal pure returns (uint256 time) {
        Debt memory debt = loan.debt;
        if (!_isOnBooks(debt)) return 0;
        if (debt.phase == Phase.InGrace) time = Billing.graceEnd(loan);
        if (debt.phase == Phase.WritingDown) time = Billing.graceEnd(loan) + loan.terms.writedownPeriod;
        if (!Billing.hasMatured(debt) && (time == 0 || debt.nextDueTime < time)) time = debt.nextDueTime;
    }

    function _isOnBooks(Debt memory debt) private pure returns (bool) {
        return debt.balance != 0 && debt.status == Status.Open;
    }

    function _netFlat(Debt memory debt, uint256 interest) private pure returns (Ramp) {
        return Ramps.flatDown(interest * (WAD - debt.reserveShare), WAD);
    }

    function _netRising(Debt memory debt, uint256 rate, uint256 start) private pure returns (Ramp) {
        return Ramps.risingDown(Billing.yearlyDown(debt, rate) * (WAD - debt.reserveShare), YEAR * WAD, start);
    }
}
