// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {SafeTransferLib} from "solady/src/utils/SafeTransferLib.sol";
import {YEAR} from "../../core/Constants.sol";
import {Rounding} from "../../core/Rounding.sol";
import {Debt, Loan, MAX_AMOUNT, Phase, RATE_SCALE, Status} from "../DeskTypes.sol";
import {Arrears} from "./Arrears.sol";
import {Books} from "./Books.sol";

/// @title Billing
/// @notice What a line owes, worked out in memory. Views read the result and actions store it.
/// @dev Interest is booked, and so rounded, only at due times, drawdowns and applied payments. The bounds on amounts,
/// rates and times keep every value within its field.
library Billing {
    /// @dev The line now: past its due times with the money that it held then, and with plain transfers seen.
    /// @param stuck Whether to leave the held money unapplied.
    function current(address line, bool stuck) internal view returns (Loan memory loan) {
        loan = Books.load(line);
        loan.stuck = stuck;
        Debt memory debt = loan.debt;

        uint256 tokens = tokensOf(line);
        // A token's issuer may have seized some.
        if (tokens < debt.held) debt.held = uint96(tokens);
        loan.arrived = tokens - debt.held;

        advance(loan, block.timestamp);
        debt.held += uint96(loan.arrived);
        if (appliesAtOnce(debt)) applyHeld(loan, debt.held, block.timestamp);
    }

    /// @dev Passes every due time up to `time`. Held money is used up at the first, and periods that are alike go in
    /// one step, so the loop runs at most five times however long the line was left alone.
    function advance(Loan memory loan, uint256 time) internal view {
        Debt memory debt = loan.debt;
        while (debt.lastDueTime < debt.termEndTime && debt.nextDueTime <= time) {
            uint256 dueTime = debt.nextDueTime;
            book(loan, dueTime);
            Arrears.add(loan, dueTime, debt.interestOwed - debt.arrears, 1);
            _pass(loan, dueTime);
            applyHeld(loan, debt.held, dueTime);
            if (debt.nextDueTime < time && dueTime < debt.termEndTime) _passAlike(loan, time);
        }
    }

    function book(Loan memory loan, uint256 time) internal pure {
        loan.debt.interestOwed = uint112(interestAt(loan, time));
        loan.debt.interestAccruedAsOf = uint40(time);
        loan.changed = true;
    }

    /// @dev Applies up to `amount` of the held money as of `time`, unless it is stuck.
    function applyHeld(Loan memory loan, uint256 amount, uint256 time) internal view returns (uint256 used) {
        if (amount == 0 || loan.stuck || loan.debt.balance == 0) return 0;
        used = applyMoney(loan, amount, time);
        loan.debt.held -= uint96(used);
    }

    /// @dev Pays interest up to `time`, oldest first, and then principal.
    function applyMoney(Loan memory loan, uint256 amount, uint256 time) internal view returns (uint256 used) {
        Debt memory debt = loan.debt;
        book(loan, time);
        uint256 interest = Math.min(amount, debt.interestOwed);
        uint256 principal = Math.min(amount - interest, debt.balance);
        used = interest + principal;

        debt.interestOwed -= uint112(interest);
        debt.carriedInterest = uint96(Math.zeroFloorSub(debt.carriedInterest, interest));
        debt.balance -= uint96(principal);
        Arrears.pay(loan, interest);
        _review(debt);
        if (debt.balance == 0) {
            (debt.termEndTime, debt.nextDueTime, debt.lastDueTime, debt.oldestUnpaidTime) = (0, 0, 0, 0);
        }

        loan.interestPaid += interest;
        loan.principalPaid += principal;
        loan.unused = amount - used;
    }

    /// @dev Books the interest so far and lends `amount` more. A loan to a line without debt starts a new term.
    function borrow(Loan memory loan, uint256 amount) internal view {
        Debt memory debt = loan.debt;
        book(loan, block.timestamp);
        if (debt.balance == 0 && amount != 0) {
            debt.lastFullPaymentTime = uint40(block.timestamp);
            debt.termEndTime = uint40(block.timestamp + loan.terms.term);
            _scheduleAfter(loan, block.timestamp);
        }
        debt.balance += uint96(amount);
    }

    /// @dev Whether money that arrives now is applied instead of held. Money that comes in the very second of a due time
    /// counts as paid then, whether or not the line was assessed earlier in that second.
    function appliesAtOnce(Debt memory debt) internal view returns (bool) {
        return debt.oldestUnpaidTime != 0 || debt.lastDueTime == block.timestamp || debt.status == Status.WrittenOff;
    }

    function phaseNow(Loan memory loan) internal view returns (Phase) {
        if (loan.debt.oldestUnpaidTime == 0) return Phase.Current;
        uint256 end = graceEnd(loan);
        if (block.timestamp < end) return Phase.InGrace;
        return block.timestamp < end + loan.terms.writedownPeriod ? Phase.WritingDown : Phase.WrittenDown;
    }

    /// @dev The line's tokens, as far as `held` can count them. The rest is seen once there is room.
    function tokensOf(address line) internal view returns (uint256) {
        return Math.min(SafeTransferLib.balanceOf(Books.asset(), line), MAX_AMOUNT);
    }

    /// @dev All unpaid interest and late fees at `time`, which lies before the next due time or on it.
    function interestAt(Loan memory loan, uint256 time) internal pure returns (uint256 interest) {
        Debt memory debt = loan.debt;
        interest = debt.interestOwed + _simpleDown(debt, loan.terms.interestApr, time - debt.interestAccruedAsOf);
        if (debt.oldestUnpaidTime != 0) {
            interest += _simpleDown(debt, loan.terms.lateFeeApr, Math.zeroFloorSub(time, lateFeeStart(loan)));
        }
    }

    function owedAt(Loan memory loan, uint256 time) internal pure returns (uint256) {
        return loan.debt.balance + interestAt(loan, time);
    }

    /// @dev From the term end on everything is due.
    function dueAt(Loan memory loan, uint256 time) internal pure returns (uint256) {
        return hasMatured(loan.debt) ? owedAt(loan, time) : loan.debt.arrears;
    }

    /// @dev What a line's limit and held money let it draw. No balance is above its limit.
    function room(Debt memory debt, uint256 limit) internal pure returns (uint256) {
        return limit - debt.balance + debt.held;
    }

    function hasMatured(Debt memory debt) internal pure returns (bool) {
        return debt.balance != 0 && debt.lastDueTime == debt.termEndTime;
    }

    /// @dev For a late line.
    function graceEnd(Loan memory loan) internal pure returns (uint256) {
        return uint256(loan.debt.oldestUnpaidTime) + loan.terms.gracePeriod;
    }

    /// @dev From when a late line owes a late fee that is not booked yet.
    function lateFeeStart(Loan memory loan) internal pure returns (uint256) {
        return Math.max(graceEnd(loan), loan.debt.interestAccruedAsOf);
    }

    function yearlyDown(Debt memory debt, uint256 rate) internal pure returns (uint256) {
        return Rounding.mulDivDown(debt.balance, rate, RATE_SCALE);
    }

    /// @dev Passes the whole periods up to `time` that cost the same as the next one. The term end, the period in which
    /// the late fee starts and a first missed payment each change the line's course, and are left to the caller.
    function _passAlike(Loan memory loan, uint256 time) private pure {
        Debt memory debt = loan.debt;
        (uint256 from, uint256 period) = (debt.lastDueTime, loan.terms.paymentPeriod);
        uint256 instalment = interestAt(loan, from + period) - debt.interestOwed;
        uint256 until = Math.min(time, debt.termEndTime - 1);
        if (debt.oldestUnpaidTime == 0) {
            if (instalment != 0) return;
        } else if (graceEnd(loan) > from) {
            until = Math.min(until, graceEnd(loan));
        }
        uint256 count = (until - from) / period;
        if (count == 0) return;

        debt.interestOwed += uint112(instalment * count);
        debt.interestAccruedAsOf = uint40(from + count * period);
        Arrears.add(loan, from + period, instalment, count);
        _pass(loan, debt.interestAccruedAsOf);
    }

    function _pass(Loan memory loan, uint256 dueTime) private pure {
        loan.debt.lastDueTime = uint40(dueTime);
        _scheduleAfter(loan, dueTime);
        _review(loan.debt);
    }

    function _scheduleAfter(Loan memory loan, uint256 time) private pure {
        loan.debt.nextDueTime = uint40(Math.min(time + loan.terms.paymentPeriod, loan.debt.termEndTime));
    }

    /// @dev With no interest in arrears a line is paid up to its last due time, and late only for its principal.
    function _review(Debt memory debt) private pure {
        if (debt.arrears != 0 || debt.lastDueTime == 0) return;
        debt.lastFullPaymentTime = debt.lastDueTime;
        if (hasMatured(debt)) debt.oldestUnpaidTime = debt.termEndTime;
    }

    function _simpleDown(Debt memory debt, uint256 rate, uint256 elapsed) private pure returns (uint256) {
        return Rounding.mulDivDown(yearlyDown(debt, rate), elapsed, YEAR);
    }
}
