// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {DueQueue} from "../../core/DueQueue.sol";
import {Pages} from "../../core/Pages.sol";
import {DeskStorage} from "../DeskStorage.sol";
import {Debt, Loan, Status} from "../DeskTypes.sol";
import {ICreditDesk} from "../interfaces/ICreditDesk.sol";
import {Billing} from "./Billing.sol";
import {Books} from "./Books.sol";
import {Valuation} from "./Valuation.sol";

/// @title DeskViews
/// @notice The desk's reads of lines. Linked to the desk. In the middle of an action they revert.
library DeskViews {
    modifier unlocked() {
        Books.pool().checkUnlocked();
        _;
    }

    function amountDue(address line, uint256 asOf) external view unlocked returns (uint256) {
        Loan memory loan = Billing.current(line, false);
        uint256 time = Math.max(asOf, block.timestamp);
        loan.debt.held = 0;
        Billing.advance(loan, time);
        return Billing.dueAt(loan, time);
    }

    function payoff(address line) external view unlocked returns (uint256) {
        return _payoff(Billing.current(line, false));
    }

    /// @dev This and `lineStates` give an `EncodedAnswer`.
    function lineState(address line) external view unlocked returns (bytes memory) {
        return abi.encode(_stateOf(line));
    }

    function lineStates(uint256 start, uint256 limit) external view unlocked returns (bytes memory) {
        address[] storage lines = Books.desk().lines;
        ICreditDesk.LineState[] memory page = new ICreditDesk.LineState[](Pages.size(lines.length, start, limit));
        for (uint256 i; i < page.length; ++i) {
            page[i] = _stateOf(lines[start + i]);
        }
        return abi.encode(page);
    }

    function withUnseenMoney(uint256 start, uint256 limit) external view unlocked returns (address[] memory found) {
        DeskStorage.Desk storage $ = Books.desk();
        uint256 size = Pages.size($.lines.length, start, limit);
        found = new address[](size);
        uint256 count;
        for (uint256 i; i < size; ++i) {
            address line = $.lines[start + i];
            Debt storage debt = $.records[line].debt;
            if (debt.balance != 0 && Billing.tokensOf(line) > debt.held) found[count++] = line;
        }
        assembly ("memory-safe") {
            mstore(found, count)
        }
    }

    function _stateOf(address line) private view returns (ICreditDesk.LineState memory state) {
        Loan memory loan = Billing.current(line, false);
        Debt memory debt = loan.debt;
        debt.phase = Billing.phaseNow(loan);
        DeskStorage.Record storage record = Books.record(line);

        (state.line, state.borrower, state.underwriter) = (line, record.borrower, record.underwriter);
        (state.limit, state.terms, state.debt) = (record.limit, loan.terms, debt);
        state.interestToDate = Billing.interestAt(loan, block.timestamp);
        state.principalOwed = Billing.hasMatured(debt) ? debt.balance : 0;
        state.amountDue = Billing.dueAt(loan, block.timestamp);
        state.payoff = _payoff(loan);
        if (debt.status == Status.Open && debt.oldestUnpaidTime == 0) state.available = Billing.room(debt, state.limit);
        state.writedown = debt.status == Status.WrittenOff ? debt.balance : Valuation.exposure(loan).writedown.nowUp();
        state.nextWorkTime = DueQueue.timeOf(Books.desk().queue, loan.terms.id);
    }

    function _payoff(Loan memory loan) private view returns (uint256) {
        return Math.zeroFloorSub(Billing.owedAt(loan, block.timestamp), loan.debt.held);
    }
}
