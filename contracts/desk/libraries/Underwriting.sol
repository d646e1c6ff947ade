// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {LibClone} from "solady/src/utils/LibClone.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {Bounds} from "../../core/Bounds.sol";
import {NEW_RISK} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Switches} from "../../core/Switches.sol";
import {DeskStorage} from "../DeskStorage.sol";
import {Debt, Loan, MAX_AMOUNT, MAX_PERIOD, MAX_RATE, MAX_TERM, Status, Terms} from "../DeskTypes.sol";
import {ICreditDesk} from "../interfaces/ICreditDesk.sol";
import {Billing} from "./Billing.sol";
import {Books} from "./Books.sol";
import {Servicing} from "./Servicing.sol";

/// @title Underwriting
/// @notice Opens, changes and ends credit lines. Linked to the desk, which checks the caller and takes the lock.
library Underwriting {
    struct Restructuring {
        address borrower;
        uint256 termEndTime;
        uint256 nextDueTime;
        uint256 interestAccruedAsOf;
        uint256 lastFullPaymentTime;
        uint256 totalInterestPaid;
    }

    function setSettings(ICreditDesk.Settings calldata settings) external {
        Bounds.check("gracePeriod", settings.gracePeriod, 0, MAX_PERIOD);
        Bounds.check("writedownPeriod", settings.writedownPeriod, 1 days, MAX_PERIOD);
        Books.desk().settings = settings;
        emit ICreditDesk.SettingsSet(settings);
    }

    function setGovernanceLimit(address underwriter, uint256 limit) external {
        if (underwriter == address(0)) revert ICoreErrors.InvalidAddress("underwriter", underwriter);
        Bounds.check("underwriter limit", limit, 0, Books.desk().settings.maxUnderwriterLimit);
        Books.desk().accounts[underwriter].governanceLimit = uint96(limit);
        emit ICreditDesk.GovernanceUpdatedUnderwriterLimit(underwriter, limit);
    }

    function create(
        address borrower,
        uint256 limit,
        uint256 interestApr,
        uint256 paymentPeriodInDays,
        uint256 termInDays,
        uint256 lateFeeApr
    ) external returns (address line) {
        _extend(msg.sender, limit);
        Bounds.check("interestApr", interestApr, 0, MAX_RATE);
        Bounds.check("lateFeeApr", lateFeeApr, 0, MAX_RATE);
        Bounds.check("paymentPeriodInDays", paymentPeriodInDays, 1, MAX_PERIOD / 1 days);
        Bounds.check("termInDays", termInDays, 1, MAX_TERM / 1 days);

        Terms memory terms;
        terms.interestApr = uint32(interestApr);
        terms.lateFeeApr = uint32(lateFeeApr);
        terms.paymentPeriod = uint32(paymentPeriodInDays * 1 days);
        terms.term = uint32(termInDays * 1 days);
        terms.gracePeriod = Books.desk().settings.gracePeriod;
        terms.writedownPeriod = Books.desk().settings.writedownPeriod;
        return _deploy(borrower, msg.sender, uint96(limit), terms);
    }

    function setLimit(address line, uint256 limit) external {
        Loan memory loan = Servicing.open(line);
        Servicing.commit(loan);
        if (loan.debt.status == Status.Closed) revert ICreditDesk.CreditLineNotOpen(line);
        // Otherwise an underwriter could free its limit while the money is still out.
        if (limit < loan.debt.balance) revert ICreditDesk.LimitBelowBalance(limit, loan.debt.balance);

        DeskStorage.Record storage record = Books.record(line);
        if (limit > record.limit) {
            _checkOpen(loan);
            _extend(record.underwriter, limit - record.limit);
        } else {
            Books.desk().accounts[record.underwriter].creditExtended -= record.limit - uint96(limit);
        }
        record.limit = uint96(limit);
        emit ICreditDesk.CreditLineLimitSet(record.underwriter, line, limit);
    }

    function close(address line) external {
        Loan memory loan = Servicing.open(line);
        if (loan.debt.status == Status.Closed) revert ICreditDesk.CreditLineNotOpen(line);
        if (loan.debt.balance != 0) revert ICreditDesk.BalanceOutstanding(line, loan.debt.balance);
        DeskStorage.Record storage record = Books.record(line);
        Books.desk().accounts[record.underwriter].creditExtended -= record.limit;
        _close(loan, record);
    }

    function writeOff(address line) external {
        Loan memory loan = _openWithDebt(line);
        Servicing.applyAllHeld(loan);
        if (loan.debt.balance == 0) revert ICreditDesk.NothingOwed(line);
        (loan.debt.status, loan.changed) = (Status.WrittenOff, true);
        Servicing.commit(loan);
        emit ICreditDesk.CreditLineWrittenOff(Books.record(line).borrower, line, loan.debt.balance);
    }

    function migrate(address line, Restructuring calldata plan) external returns (address newLine) {
        Loan memory old = _openWithDebt(line);
        _checkPlan(plan);
        Billing.book(old, block.timestamp);
        Bounds.check("interest owed", old.debt.interestOwed, 0, MAX_AMOUNT);

        // The limit passes from one line to the other, so the underwriter's total stays.
        DeskStorage.Record storage record = Books.record(line);
        address borrower = plan.borrower == address(0) ? record.borrower : plan.borrower;
        newLine = _deploy(borrower, record.underwriter, record.limit, record.terms);
        Loan memory fresh = _takeOver(newLine, old.debt, plan);

        Debt memory emptied;
        (emptied.totalInterestPaid, emptied.interestAccruedAsOf) = (
            old.debt.totalInterestPaid,
            uint40(block.timestamp)
        );
        if (!old.stuck && Servicing.tryForward(line, newLine, old.debt.held)) fresh.debt.held = old.debt.held;
        else emptied.held = old.debt.held;
        old.debt = emptied;

        _close(old, record);
        Servicing.commit(fresh);
        emit ICreditDesk.CreditLineMigrated(line, newLine, plan.totalInterestPaid);
    }

    function _extend(address underwriter, uint256 amount) private {
        Switches.checkOff(Books.pool().pausedSwitches(), NEW_RISK);
        DeskStorage.Account storage account = Books.desk().accounts[underwriter];
        if (account.governanceLimit == 0) revert ICreditDesk.NotAnUnderwriter(underwriter);
        Bounds.check("limit", amount, 0, MAX_AMOUNT);
        uint256 extended = account.creditExtended + amount;
        if (extended > account.governanceLimit) {
            revert ICreditDesk.UnderwriterLimitExceeded(extended, account.governanceLimit);
        }
        account.creditExtended = uint96(extended);
    }

    function _deploy(
        address borrower,
        address underwriter,
        uint96 limit,
        Terms memory terms
    ) private returns (address line) {
        if (borrower == address(0)) revert ICoreErrors.InvalidAddress("borrower", borrower);
        DeskStorage.Desk storage $ = Books.desk();
        line = LibClone.deployERC1967BeaconProxy(Books.lineBeacon(), abi.encode(Books.asset(), address(this)));
        terms.id = SafeCastLib.toUint32($.lines.length);

        DeskStorage.Record storage record = $.records[line];
        record.terms = terms;
        (record.debt.status, record.debt.interestAccruedAsOf) = (Status.Open, uint40(block.timestamp));
        (record.borrower, record.limit, record.underwriter) = (borrower, limit, underwriter);
        $.lines.push(line);
        $.accounts[underwriter].underwritten.push(line);
        $.accounts[borrower].borrowed.push(line);
        emit ICreditDesk.CreditLineCreated(borrower, line);
        emit ICreditDesk.CreditLineLimitSet(underwriter, line, limit);
    }

    function _close(Loan memory loan, DeskStorage.Record storage record) private {
        (loan.debt.status, loan.changed) = (Status.Closed, true);
        record.limit = 0;
        Servicing.commit(loan);
        emit ICreditDesk.CreditLineClosed(record.borrower, loan.line);
    }

    function _openWithDebt(address line) private returns (Loan memory loan) {
        loan = Servicing.open(line);
        _checkOpen(loan);
        if (loan.debt.balance == 0) revert ICreditDesk.NothingOwed(line);
    }

    function _takeOver(
        address line,
        Debt memory old,
        Restructuring calldata plan
    ) private view returns (Loan memory loan) {
        loan = Books.load(line);
        loan.changed = true;
        Debt memory debt = loan.debt;
        (debt.balance, debt.interestOwed, debt.reserveShare) = (old.balance, old.interestOwed, old.reserveShare);
        debt.carriedInterest = old.oldestUnpaidTime == 0 ? old.carriedInterest : uint96(old.interestOwed);
        debt.termEndTime = uint40(plan.termEndTime);
        debt.nextDueTime = uint40(plan.nextDueTime);
        debt.lastFullPaymentTime = uint40(plan.lastFullPaymentTime);
        debt.totalInterestPaid = uint112(plan.totalInterestPaid);
    }

    function _checkPlan(Restructuring calldata plan) private view {
        uint256 time = block.timestamp;
        Bounds.check("nextDueTime", plan.nextDueTime, time + 1, time + MAX_PERIOD);
        Bounds.check("termEndTime", plan.termEndTime, plan.nextDueTime, time + MAX_TERM);
        if (plan.interestAccruedAsOf != 0) Bounds.check("interestAccruedAsOf", plan.interestAccruedAsOf, time, time);
        Bounds.check("lastFullPaymentTime", plan.lastFullPaymentTime, 0, time);
        Bounds.check("totalInterestPaid", plan.totalInterestPaid, 0, MAX_AMOUNT);
    }

    function _checkOpen(Loan memory loan) private pure {
        if (loan.debt.status != Status.Open) revert ICreditDesk.CreditLineNotOpen(loan.line);
    }
}
