// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {WAD} from "../../core/Constants.sol";
import {DueQueue} from "../../core/DueQueue.sol";
import {Rounding} from "../../core/Rounding.sol";
import {DeskStorage} from "../DeskStorage.sol";
import {Debt, Exposure, Loan, Phase, Status} from "../DeskTypes.sol";
import {ICreditDesk} from "../interfaces/ICreditDesk.sol";
import {ICreditLine} from "../interfaces/ICreditLine.sol";
import {ISeniorPool} from "../interfaces/ISeniorPool.sol";
import {Arrears} from "./Arrears.sol";
import {Billing} from "./Billing.sol";
import {Books} from "./Books.sol";
import {Valuation} from "./Valuation.sol";

/// @title Servicing
/// @notice The first and the last step of every action on a line. Both need the market's lock.
library Servicing {
    /// @dev The gas that a transfer out of a line gets. The cap stops a token from failing the due work by using all gas.
    uint256 private constant FORWARD_GAS = 500_000;
    /// @dev What a caller must have for the transfer to get all of that, as a call keeps back a 64th.
    uint256 private constant GAS_TO_JUDGE = 520_000;

    /// @dev Assesses the line, and moves what that applied to the pool. If the token refuses, the line counts as unpaid.
    function open(address line) internal returns (Loan memory loan) {
        loan = Billing.current(line, false);
        if (!tryForward(line, address(Books.pool()), loan.interestPaid + loan.principalPaid)) {
            loan = Billing.current(line, true);
        }
        if (loan.arrived != 0) emit ICreditDesk.PaymentCollected(address(0), line, loan.arrived);
    }

    /// @dev Applies as much of the held money now as the debt takes, if it can be moved.
    function applyAllHeld(Loan memory loan) internal {
        uint256 owed = Billing.owedAt(loan, block.timestamp);
        uint256 held = loan.debt.held;
        if (!loan.stuck && tryForward(loan.line, address(Books.pool()), held < owed ? held : owed)) {
            Billing.applyHeld(loan, held, block.timestamp);
        }
    }

    function tryForward(address line, address holder, uint256 amount) internal returns (bool moved) {
        if (amount == 0) return true;
        uint256 gasBefore = gasleft();
        try ICreditLine(line).forward{gas: FORWARD_GAS}(holder, amount) {
            return true;
        } catch {
            // Otherwise a caller could make a punctual line late by starving the transfer of gas.
            if (gasBefore < GAS_TO_JUDGE) revert ICreditDesk.GasTooLow(gasBefore, GAS_TO_JUDGE);
            emit ICreditDesk.HeldMoneyStuck(line, amount);
        }
    }

    /// @dev Stores the line, queues its next work and tells the pool. What was applied must have reached the pool.
    function commit(Loan memory loan) internal {
        DeskStorage.Record storage record = Books.desk().records[loan.line];
        Phase phase = Billing.phaseNow(loan);
        if (!loan.changed && phase == loan.debt.phase) {
            record.debt.held = loan.debt.held;
            return;
        }
        loan.debt.phase = phase;

        ISeniorPool.Booking memory booking = _booking(loan, record.debt);
        record.debt = loan.debt;
        Arrears.store(loan, record.runs);
        DueQueue.Queue storage queue = Books.desk().queue;
        DueQueue.schedule(queue, loan.terms.id, Valuation.nextWorkTime(loan));
        booking.nextWorkTime = queue.earliest;

        if (loan.interestPaid + loan.principalPaid != 0) {
            emit ICreditDesk.PaymentApplied(
                record.borrower,
                loan.line,
                loan.interestPaid,
                loan.principalPaid,
                loan.unused
            );
        }
        Books.pool().book(loan.line, booking);
    }

    /// @dev The difference between the line and what the pool knows of it.
    function _booking(Loan memory loan, Debt memory stored) private returns (ISeniorPool.Booking memory booking) {
        Debt memory debt = loan.debt;
        booking.interestPaid = loan.interestPaid;
        booking.principalPaid = loan.principalPaid;
        booking.toReserve = Rounding.mulDivDown(loan.interestPaid, stored.reserveShare, WAD);
        booking.recovery = stored.status == Status.WrittenOff;

        // Only a line that has just been booked and owes no interest has none that accrued under the old share.
        bool justBooked = stored.balance == 0 || debt.interestAccruedAsOf != stored.interestAccruedAsOf;
        if (justBooked && debt.interestOwed == 0) debt.reserveShare = Books.pool().reserveShare();

        Exposure memory next = Valuation.exposure(loan);
        loan.debt = stored;
        Exposure memory last = Valuation.exposure(loan);
        loan.debt = debt;
        booking.loans = int256(next.principal) - int256(last.principal);
        booking.accrued = next.accrued - last.accrued;
        booking.withheld = next.withheld - last.withheld;
        booking.writedown = next.writedown - last.writedown;

        if (debt.lastDueTime != stored.lastDueTime || debt.phase != stored.phase) {
            emit ICreditDesk.CreditLineAssessed(
                loan.line,
                debt.nextDueTime,
                debt.oldestUnpaidTime,
                next.writedown.nowUp()
            );
        }
    }
}
