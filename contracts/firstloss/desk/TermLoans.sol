// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {Application, INDEX_DAY, RATE_YEAR, TermLoan, today} from "../FirstLossTypes.sol";
import {ILoanDesk} from "../interfaces/ILoanDesk.sol";

/// @title TermLoans
/// @notice What a loan owes and when, and what it adds to the pool's books.
/// @dev Principal has 96 bits, a rate 27, a day 24 and a mark 56, so no product here comes near 256.
library TermLoans {
    /// @dev Applies up to `offered`: interest first, in whole days, and principal only once all interest is paid.
    /// @return interest The interest charged.
    /// @return principal The principal repaid.
    /// @return daysPaid How many of the `unpaidDays` the interest covers.
    function pay(
        TermLoan memory loan,
        uint256 apr,
        uint256 offered
    ) internal view returns (uint256 interest, uint256 principal, uint256 daysPaid) {
        unchecked {
            uint256 daily = weight(loan, apr);
            daysPaid = unpaidDays(loan);
            interest = interestDown(loan, apr, daysPaid);
            if (offered >= interest) principal = Math.min(offered - interest, loan.principal);
            else {
                daysPaid = ((offered + 1) * RATE_YEAR - 1 - loan.carry) / daily;
                if (daysPaid == 0) revert ILoanDesk.PaymentTooSmall(offered, interestDown(loan, apr, 1));
                interest = interestDown(loan, apr, daysPaid);
            }
            loan.principal -= uint96(principal);
            loan.carry = loan.principal == 0 ? 0 : uint40((daily * daysPaid + loan.carry) % RATE_YEAR);
            loan.paidDay += uint24(daysPaid);
            // The total only sets the schedule, for which the largest value is enough.
            loan.totalRepaid = uint104(Math.min(loan.totalRepaid + interest + principal, type(uint104).max));
        }
    }

    /// @dev A loan owes its first day from the moment of the draw. Paying that on the same day covers the next midnight.
    function unpaidDays(TermLoan memory loan) internal view returns (uint256) {
        return Math.zeroFloorSub(isFirstDay(loan) ? today() + 1 : today(), loan.paidDay);
    }

    function isFirstDay(TermLoan memory loan) internal view returns (bool) {
        return loan.borrowedTime / 1 days == today();
    }

    function interestDown(TermLoan memory loan, uint256 apr, uint256 dayCount) internal pure returns (uint256) {
        unchecked {
            return (weight(loan, apr) * dayCount + loan.carry) / RATE_YEAR;
        }
    }

    /// @dev The end of the first period that payments so far do not cover, or the end of the term.
    function dueTime(TermLoan memory loan, Application storage terms) internal view returns (uint256) {
        (uint256 duration, uint256 installment) = (terms.duration, terms.installmentAmount);
        unchecked {
            if (installment == 0) return loan.borrowedTime + duration;
            uint256 periods = loan.totalRepaid / installment + 1;
            return loan.borrowedTime + Math.min(duration, periods * (duration / terms.installments));
        }
    }

    function weight(TermLoan memory loan, uint256 apr) internal pure returns (uint256) {
        unchecked {
            return loan.principal * apr;
        }
    }

    /// @dev Weight × the shareholders' index − this is their part of the loan's unpaid interest, times `INDEX_YEAR`. The
    /// pool holds the sum over outstanding loans, and a change takes the old value out by working it out again. So an
    /// upgrade must leave the result for a stored loan exactly as it is.
    function offset(TermLoan memory loan, uint256 apr) internal pure returns (int256) {
        unchecked {
            uint256 shareMark = loan.paidDay * INDEX_DAY - loan.protocolMark - loan.stakerMark;
            return int256(weight(loan, apr) * shareMark) - int256(loan.carry * INDEX_DAY);
        }
    }
}
