// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Debt, Loan, Run} from "../DeskTypes.sol";
import {Books} from "./Books.sol";

/// @title Arrears
/// @notice Remembers what fell due when, so that a part payment can tell which due time is now the oldest unpaid one.
/// @dev The bounds on amounts, rates and times keep every value within its field.
library Arrears {
    /// @dev One catch-up adds at most six runs, and a quote for a later time makes two catch-ups.
    uint256 private constant MAX_NEW_RUNS = 12;

    /// @dev Makes `count` instalments of booked interest fall due, a period apart from `firstDueTime` on.
    function add(Loan memory loan, uint256 firstDueTime, uint256 instalment, uint256 count) internal pure {
        if (instalment == 0) return;
        Debt memory debt = loan.debt;
        if (loan.newRuns.length == 0) loan.newRuns = new Run[](MAX_NEW_RUNS);
        loan.newRuns[debt.runCount++ - loan.storedRuns] = Run(
            uint40(firstDueTime),
            uint104(instalment),
            debt.totalInterestPaid + debt.arrears
        );
        debt.arrears += uint112(instalment * count);
        if (debt.oldestUnpaidTime == 0) debt.oldestUnpaidTime = uint40(firstDueTime);
    }

    /// @dev Counts a payment of interest against the oldest instalments.
    function pay(Loan memory loan, uint256 interest) internal view {
        Debt memory debt = loan.debt;
        debt.totalInterestPaid += uint112(interest);
        if (interest >= debt.arrears) {
            (debt.arrears, debt.runCount, debt.oldestUnpaidTime, loan.storedRuns) = (0, 0, 0, 0);
            return;
        }
        debt.arrears -= uint112(interest);

        (uint256 low, uint256 high) = (0, debt.runCount);
        while (high - low > 1) {
            uint256 middle = (low + high) / 2;
            if (_runAt(loan, middle).start <= debt.totalInterestPaid) low = middle;
            else high = middle;
        }
        Run memory run = _runAt(loan, low);
        uint256 paidInFull = (debt.totalInterestPaid - run.start) / run.instalment;
        debt.oldestUnpaidTime = uint40(run.firstDueTime + paidInFull * loan.terms.paymentPeriod);
    }

    function store(Loan memory loan, mapping(uint256 => Run) storage runs) internal {
        for (uint256 i = loan.storedRuns; i < loan.debt.runCount; ++i) {
            runs[i] = loan.newRuns[i - loan.storedRuns];
        }
    }

    function _runAt(Loan memory loan, uint256 position) private view returns (Run memory) {
        if (position >= loan.storedRuns) return loan.newRuns[position - loan.storedRuns];
        return Books.desk().records[loan.line].runs[position];
    }
}
