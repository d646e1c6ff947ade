// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {Bounds} from "../core/Bounds.sol";
import {ALL} from "../core/Constants.sol";
import {DueQueue} from "../core/DueQueue.sol";
import {EncodedAnswer} from "../core/EncodedAnswer.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {ILockHolder} from "../core/interfaces/ILockHolder.sol";
import {LockSharer} from "../core/LockSharer.sol";
import {Pages} from "../core/Pages.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {WalletCalls} from "../core/WalletCalls.sol";
import {DeskStorage} from "./DeskStorage.sol";
import {Debt, Loan, MAX_AMOUNT, Status} from "./DeskTypes.sol";
import {ICreditDesk} from "./interfaces/ICreditDesk.sol";
import {ICreditLine} from "./interfaces/ICreditLine.sol";
import {Billing} from "./libraries/Billing.sol";
import {Books} from "./libraries/Books.sol";
import {DeskViews} from "./libraries/DeskViews.sol";
import {Servicing} from "./libraries/Servicing.sol";
import {Underwriting} from "./libraries/Underwriting.sol";

/// @title CreditDesk
/// @dev A `LibClone.deployERC1967` proxy whose fixed settings are its asset, its pool and the beacon of its lines.
/// @custom:oz-upgrades-unsafe-allow external-library-linking
contract CreditDesk is ICreditDesk, DeskStorage, Upgradeable, LockSharer, WalletCalls {
    /// @inheritdoc ICreditDesk
    uint256 public constant SECONDS_PER_DAY = 1 days;

    modifier onlyBorrower(address creditLine) {
        _checkBorrower(creditLine);
        _;
    }

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @notice Called by the factory as it creates the proxy.
    function initialize(Settings calldata settings) external initializer {
        Underwriting.setSettings(settings);
    }

    /// @inheritdoc ICreditDesk
    function setSettings(Settings calldata settings) external restricted {
        Underwriting.setSettings(settings);
    }

    /// @inheritdoc ICreditDesk
    function setUnderwriterGovernanceLimit(address underwriter, uint256 limit) external restricted {
        Underwriting.setGovernanceLimit(underwriter, limit);
    }

    /// @inheritdoc ICreditDesk
    function createCreditLine(
        address borrower,
        uint256 limit,
        uint256 interestApr,
        uint256 paymentPeriodInDays,
        uint256 termInDays,
        uint256 lateFeeApr
    ) external locked returns (address creditLine) {
        return Underwriting.create(borrower, limit, interestApr, paymentPeriodInDays, termInDays, lateFeeApr);
    }

    /// @inheritdoc ICreditDesk
    function setCreditLineLimit(address creditLine, uint256 limit) external locked {
        if (msg.sender != Books.record(creditLine).underwriter) _checkAdmin();
        Underwriting.setLimit(creditLine, limit);
    }

    /// @inheritdoc ICreditDesk
    function closeCreditLine(address creditLine) external locked {
        Record storage record = Books.record(creditLine);
        if (msg.sender != record.borrower && msg.sender != record.underwriter) _checkAdmin();
        Underwriting.close(creditLine);
    }

    /// @inheritdoc ICreditDesk
    function writeOff(address creditLine) external restricted locked {
        Underwriting.writeOff(creditLine);
    }

    /// @inheritdoc ICreditDesk
    function migrateV1CreditLine(
        address creditLine,
        address borrower,
        uint256 termEndTime,
        uint256 nextDueTime,
        uint256 interestAccruedAsOf,
        uint256 lastFullPaymentTime,
        uint256 totalInterestPaid
    ) external restricted locked returns (address newCreditLine, address seniorPool) {
        Underwriting.Restructuring memory plan = Underwriting.Restructuring(
            borrower,
            termEndTime,
            nextDueTime,
            interestAccruedAsOf,
            lastFullPaymentTime,
            totalInterestPaid
        );
        return (Underwriting.migrate(creditLine, plan), address(Books.pool()));
    }

    /// @inheritdoc ICreditDesk
    function drawdown(address creditLine, uint256 amount) external locked onlyBorrower(creditLine) {
        if (amount == 0) revert ZeroAmount();
        Loan memory loan = Servicing.open(creditLine);
        Debt memory debt = loan.debt;
        if (debt.status != Status.Open) revert CreditLineNotOpen(creditLine);
        if (debt.oldestUnpaidTime != 0) revert PaymentPastDue(creditLine, debt.oldestUnpaidTime);
        uint256 room = Billing.room(debt, Books.record(creditLine).limit);
        if (amount > room) revert CreditLimitExceeded(amount, room);

        uint256 fromHeld = Math.min(amount, debt.held);
        debt.held -= uint96(fromHeld);
        Billing.borrow(loan, amount - fromHeld);
        Servicing.commit(loan);
        emit DrawdownMade(msg.sender, creditLine, amount);

        Books.pool().lend(msg.sender, amount, amount - fromHeld);
        if (fromHeld != 0) ICreditLine(creditLine).release(msg.sender, fromHeld);
    }

    /// @inheritdoc ICreditDesk
    function pay(address creditLine, uint256 amount) external locked {
        if (amount == ALL) {
            _payOff(creditLine);
            return;
        }
        if (amount == 0) revert ZeroAmount();
        Loan memory loan = Servicing.open(creditLine);
        if (loan.debt.balance == 0) revert NothingOwed(creditLine);
        _collect(loan, amount, Billing.appliesAtOnce(loan.debt));
    }

    /// @inheritdoc ICreditDesk
    function payOff(address creditLine) external locked returns (uint256 paid) {
        return _payOff(creditLine);
    }

    /// @inheritdoc ICreditDesk
    function applyPayment(address creditLine, uint256 amount) external locked onlyBorrower(creditLine) {
        Loan memory loan = Servicing.open(creditLine);
        if (loan.debt.balance == 0) revert NothingOwed(creditLine);
        uint256 held = loan.debt.held;
        if (amount == ALL) amount = held;
        if (amount == 0) revert ZeroAmount();

        uint256 used = Billing.applyMoney(loan, amount, block.timestamp);
        if (used > held) revert InsufficientHeld(used, held);
        loan.debt.held = uint96(held - used);
        Servicing.commit(loan);
        ICreditLine(creditLine).forward(address(Books.pool()), used);
    }

    /// @inheritdoc ICreditDesk
    function returnSurplus(
        address creditLine,
        address receiver
    ) external locked onlyBorrower(creditLine) returns (uint256 amount) {
        Tokens.checkReceiver(receiver);
        Loan memory loan = Servicing.open(creditLine);
        if (loan.debt.balance != 0) revert BalanceOutstanding(creditLine, loan.debt.balance);
        amount = loan.debt.held;
        if (amount == 0) revert ZeroAmount();

        loan.debt.held = 0;
        Servicing.commit(loan);
        emit SurplusReturned(msg.sender, creditLine, receiver, amount);
        ICreditLine(creditLine).release(receiver, amount);
    }

    /// @inheritdoc ICreditDesk
    function assessCreditLine(address creditLine) external locked {
        _checkBalance(creditLine);
        Servicing.commit(Servicing.open(creditLine));
    }

    /// @inheritdoc ICreditDesk
    function assessDue(uint256 maxCount) external locked returns (uint256 count) {
        Desk storage $ = Books.desk();
        for (; count < maxCount && DueQueue.isDue($.queue.earliest); ++count) {
            Servicing.commit(Servicing.open($.lines[DueQueue.first($.queue)]));
        }
    }

    /// @inheritdoc ICreditDesk
    function getNextPaymentAmount(address creditLine, uint256 asOf) external view returns (uint256) {
        return DeskViews.amountDue(creditLine, asOf);
    }

    /// @inheritdoc ICreditDesk
    function payoffQuote(address creditLine) external view returns (uint256) {
        return DeskViews.payoff(creditLine);
    }

    /// @inheritdoc ICreditDesk
    function lineState(address creditLine) external view returns (LineState memory) {
        EncodedAnswer.give(DeskViews.lineState(creditLine));
    }

    /// @inheritdoc ICreditDesk
    function lineStates(uint256 start, uint256 limit) external view returns (LineState[] memory) {
        EncodedAnswer.give(DeskViews.lineStates(start, limit));
    }

    /// @inheritdoc ICreditDesk
    function linesWithUnseenMoney(uint256 start, uint256 limit) external view returns (address[] memory) {
        return DeskViews.withUnseenMoney(start, limit);
    }

    /// @inheritdoc ICreditDesk
    function bookedDebt(address creditLine) external view returns (Debt memory) {
        return Books.load(creditLine).debt;
    }

    /// @inheritdoc ICreditDesk
    function deskState() external view returns (DeskState memory) {
        Desk storage $ = Books.desk();
        return DeskState(Books.asset(), address(Books.pool()), $.settings, $.lines.length, $.queue.earliest);
    }

    /// @inheritdoc ICreditDesk
    function accountState(address account) external view returns (AccountState memory) {
        Account storage stored = Books.desk().accounts[account];
        return
            AccountState(
                stored.governanceLimit,
                stored.creditExtended,
                stored.underwritten.length,
                stored.borrowed.length
            );
    }

    /// @inheritdoc ICreditDesk
    function getUnderwriterCreditLines(address underwriter) external view returns (address[] memory) {
        return underwriterLines(underwriter, 0, ALL);
    }

    /// @inheritdoc ICreditDesk
    function getBorrowerCreditLines(address borrower) external view returns (address[] memory) {
        return borrowerLines(borrower, 0, ALL);
    }

    /// @inheritdoc ICreditDesk
    function underwriters(address underwriter) external view returns (uint256 governanceLimit) {
        return Books.desk().accounts[underwriter].governanceLimit;
    }

    /// @inheritdoc ICreditDesk
    function borrowers(address borrower) external view returns (uint256 lineCount) {
        return Books.desk().accounts[borrower].borrowed.length;
    }

    /// @inheritdoc ICreditDesk
    function creditLines(address creditLine) external view returns (address) {
        return Books.desk().records[creditLine].debt.status == Status.None ? address(0) : creditLine;
    }

    /// @inheritdoc ICreditDesk
    function config() external view returns (Settings memory) {
        return Books.desk().settings;
    }

    /// @inheritdoc ICreditDesk
    function pool() external view returns (address) {
        return address(Books.pool());
    }

    /// @inheritdoc ICreditDesk
    function underwriterLines(
        address underwriter,
        uint256 start,
        uint256 limit
    ) public view returns (address[] memory) {
        return Pages.slice(Books.desk().accounts[underwriter].underwritten, start, limit);
    }

    /// @inheritdoc ICreditDesk
    function borrowerLines(address borrower, uint256 start, uint256 limit) public view returns (address[] memory) {
        return Pages.slice(Books.desk().accounts[borrower].borrowed, start, limit);
    }

    function _lockHolder() internal view override returns (ILockHolder) {
        return Books.pool();
    }

    function _payOff(address creditLine) private returns (uint256 paid) {
        _checkBalance(creditLine);
        Loan memory loan = Servicing.open(creditLine);
        Servicing.applyAllHeld(loan);
        paid = Billing.owedAt(loan, block.timestamp);
        if (paid == 0) Servicing.commit(loan);
        else _collect(loan, paid, true);
    }

    /// @dev What is applied goes straight to the pool, so a late line can be paid even if the token blocks its address.
    function _collect(Loan memory loan, uint256 amount, bool atOnce) private {
        uint256 applied = atOnce ? Billing.applyMoney(loan, amount, block.timestamp) : 0;
        uint256 kept = amount - applied;
        Bounds.check("amount to hold", kept, 0, MAX_AMOUNT - loan.debt.held);
        loan.debt.held += uint96(kept);
        emit PaymentCollected(msg.sender, loan.line, amount);
        Servicing.commit(loan);

        address asset = Books.asset();
        if (applied != 0) Tokens.pullTo(asset, msg.sender, address(Books.pool()), applied);
        Tokens.pullTo(asset, msg.sender, loan.line, kept);
    }

    function _checkBorrower(address creditLine) private view {
        if (msg.sender != Books.record(creditLine).borrower) revert Unauthorized(msg.sender);
    }

    function _checkBalance(address creditLine) private view {
        if (Books.record(creditLine).debt.balance == 0) revert NothingOwed(creditLine);
    }
}
