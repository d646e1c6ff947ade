// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "../../core/interfaces/IGoverned.sol";
import {IWalletCalls} from "../../core/interfaces/IWalletCalls.sol";
import {Debt, Terms} from "../DeskTypes.sol";

/// @title Underwritten credit from a senior pool
/// @notice The admin gives underwriters limits, they open credit lines, and borrowers draw from the pool and pay
/// interest by period and the principal at the term end. Amounts are in the asset's smallest units. Rates are simple and
/// yearly, where 1e8 is 100%. The design is that of Goldfinch's credit desk.
/// @dev Every call on a line first assesses it, so what it owes never depends on when it was assessed. The pool holds
/// the market's lock and pause switches. Payers approve the desk.
interface ICreditDesk is IGoverned, IWalletCalls {
    /// @param gracePeriod Seconds past due before the late fee and the writedown begin.
    /// @param writedownPeriod Seconds from there until the whole balance is written down.
    struct Settings {
        uint96 maxUnderwriterLimit;
        uint32 gracePeriod;
        uint32 writedownPeriod;
    }

    /// @param nextWorkTime When a line next needs assessing, or 0 if none will.
    struct DeskState {
        address asset;
        address pool;
        Settings settings;
        uint256 lineCount;
        uint256 nextWorkTime;
    }

    /// @param creditExtended The sum of the limits of the account's lines as underwriter, closed ones aside.
    struct AccountState {
        uint256 governanceLimit;
        uint256 creditExtended;
        uint256 linesUnderwritten;
        uint256 linesBorrowed;
    }

    /// @notice A line as an assessment would leave it now.
    /// @param interestToDate All unpaid interest and late fees up to this second.
    /// @param principalOwed The balance from the term end on, and 0 before.
    /// @param amountDue What has fallen due and is not paid. Paying it makes the line current.
    /// @param payoff What `payOff` would take from the caller.
    /// @param available What the line's limit and held money let the borrower draw. The pool may allow less.
    /// @param nextWorkTime When the line is next due work, or 0. In the past while that work is pending.
    struct LineState {
        address line;
        address borrower;
        address underwriter;
        uint256 limit;
        Terms terms;
        Debt debt;
        uint256 interestToDate;
        uint256 principalOwed;
        uint256 amountDue;
        uint256 payoff;
        uint256 available;
        uint256 writedown;
        uint256 nextWorkTime;
    }

    event SettingsSet(Settings settings);
    event GovernanceUpdatedUnderwriterLimit(address indexed underwriter, uint256 newLimit);
    event CreditLineCreated(address indexed borrower, address indexed creditLine);
    event CreditLineLimitSet(address indexed underwriter, address indexed creditLine, uint256 limit);
    event CreditLineClosed(address indexed borrower, address indexed creditLine);
    event CreditLineWrittenOff(address indexed borrower, address indexed creditLine, uint256 balance);
    event CreditLineMigrated(address indexed oldCreditLine, address indexed newCreditLine, uint256 totalInterestPaid);
    /// @notice A line has passed a due time, or has moved into another phase.
    event CreditLineAssessed(
        address indexed creditLine,
        uint256 nextDueTime,
        uint256 oldestUnpaidTime,
        uint256 writedown
    );
    event DrawdownMade(address indexed borrower, address indexed creditLine, uint256 drawdownAmount);
    /// @param payer The zero address for money that came by plain transfer.
    event PaymentCollected(address indexed payer, address indexed creditLine, uint256 paymentAmount);
    /// @param payer The borrower, whoever paid.
    /// @param remainingAmount What the payment had left over, which the line holds.
    event PaymentApplied(
        address indexed payer,
        address indexed creditLine,
        uint256 interestAmount,
        uint256 principalAmount,
        uint256 remainingAmount
    );
    /// @notice The token would not move the line's held money, so the call went on without it.
    event HeldMoneyStuck(address indexed creditLine, uint256 amount);
    event SurplusReturned(address indexed borrower, address indexed creditLine, address receiver, uint256 amount);

    /// @notice This desk did not create that address.
    error UnknownCreditLine(address creditLine);
    /// @notice The line is closed or written off.
    error CreditLineNotOpen(address creditLine);
    /// @notice The admin has given this account no limit.
    error NotAnUnderwriter(address account);
    error UnderwriterLimitExceeded(uint256 creditExtended, uint256 governanceLimit);
    error CreditLimitExceeded(uint256 requested, uint256 available);
    /// @notice Passed on from the pool.
    error TransactionLimitExceeded(uint256 amount, uint256 limit);
    error LimitBelowBalance(uint256 limit, uint256 balance);
    error PaymentPastDue(address creditLine, uint256 since);
    error NothingOwed(address creditLine);
    error BalanceOutstanding(address creditLine, uint256 balance);
    error InsufficientHeld(uint256 needed, uint256 held);
    /// @notice A transfer from a line failed, and the call had too little gas to tell that the token refused it.
    error GasTooLow(uint256 available, uint256 needed);

    /// @notice Changes the settings. Admin only. Existing limits stay, and a line keeps the periods it was created with.
    function setSettings(Settings calldata settings) external;

    /// @notice Sets the most that an underwriter's lines may have in limits together. Admin only. Its lines stay.
    function setUnderwriterGovernanceLimit(address underwriter, uint256 limit) external;

    /// @notice Opens a line with the caller as its underwriter. The term starts with the first drawdown.
    function createCreditLine(
        address borrower,
        uint256 limit,
        uint256 interestApr,
        uint256 paymentPeriodInDays,
        uint256 termInDays,
        uint256 lateFeeApr
    ) external returns (address creditLine);

    /// @notice Changes a line's limit: down to its balance, or up within its underwriter's limit. For that underwriter
    /// and the admin.
    function setCreditLineLimit(address creditLine, uint256 limit) external;

    /// @notice Closes a line that owes nothing, which frees its underwriter's limit. For its borrower, its underwriter
    /// and the admin. A surplus can still be taken back.
    function closeCreditLine(address creditLine) external;

    /// @notice Applies what the line holds, and takes the rest of it out of the pool's assets for good. Admin only.
    /// The line still owes. What it pays from then on enters the share price over 90 days.
    function writeOff(address creditLine) external;

    /// @notice Restructures an open line: books it up to now, moves its debt and held money to a new line with the same
    /// terms, and closes it. Admin only. The new line is not late; all unpaid interest falls due at `nextDueTime`.
    /// @param borrower The new line's borrower, or the zero address to keep the old one.
    /// @param nextDueTime In the future, and not after `termEndTime`.
    /// @param interestAccruedAsOf Must be 0 or the current time, which mean the same.
    /// @param lastFullPaymentTime Only recorded. Not in the future.
    /// @param totalInterestPaid Only recorded.
    function migrateV1CreditLine(
        address creditLine,
        address borrower,
        uint256 termEndTime,
        uint256 nextDueTime,
        uint256 interestAccruedAsOf,
        uint256 lastFullPaymentTime,
        uint256 totalInterestPaid
    ) external returns (address newCreditLine, address seniorPool);

    /// @notice Sends `amount` to the borrower, who must be the caller: first out of the line's held money, then as a loan
    /// from the pool. Refused while the line is late.
    function drawdown(address creditLine, uint256 amount) external;

    /// @notice Pays towards a line, for anyone. The line holds the money until its next due time, unless it is late or
    /// written off or this is a due time: then it is applied at once, to interest first. The maximum integer is `payOff`.
    function pay(address creditLine, uint256 amount) external;

    /// @notice Clears a line's debt to this second, with its held money first and the caller's for the rest.
    /// @return paid What the caller paid.
    function payOff(address creditLine) external returns (uint256 paid);

    /// @notice Applies up to `amount` of the held money now, to interest first. Borrower only. The maximum integer means
    /// all that is held.
    function applyPayment(address creditLine, uint256 amount) external;

    /// @notice Sends all that a line without debt holds to `receiver`. Borrower only.
    function returnSurplus(address creditLine, address receiver) external returns (uint256 amount);

    /// @notice Brings a line with a balance up to date, and books what reached it by plain transfer. For anyone.
    function assessCreditLine(address creditLine) external;

    /// @notice Assesses up to `maxCount` lines that are due work, oldest first. For anyone, and never paused.
    function assessDue(uint256 maxCount) external returns (uint256 count);

    /// @notice What will have fallen due by `asOf` if nothing more is applied. Held money is not deducted.
    /// @param asOf A time that has passed, such as 0, means now.
    function getNextPaymentAmount(address creditLine, uint256 asOf) external view returns (uint256);

    /// @notice What `payOff` would take from the caller now.
    function payoffQuote(address creditLine) external view returns (uint256);

    function lineState(address creditLine) external view returns (LineState memory);

    /// @notice A line's debt as the last call left it, which is what the pool's books hold.
    function bookedDebt(address creditLine) external view returns (Debt memory);

    function deskState() external view returns (DeskState memory);

    function accountState(address account) external view returns (AccountState memory);

    /// @notice The states of up to `limit` lines from position `start`, oldest first.
    function lineStates(uint256 start, uint256 limit) external view returns (LineState[] memory);

    /// @notice Of up to `limit` lines from position `start`, those with a balance that hold a plain transfer which no
    /// call has seen. Assessing them makes it count.
    function linesWithUnseenMoney(uint256 start, uint256 limit) external view returns (address[] memory);

    /// @notice All lines that the account has underwritten, closed ones included.
    function getUnderwriterCreditLines(address underwriter) external view returns (address[] memory);

    /// @notice All lines that the account has had as borrower, closed ones included.
    function getBorrowerCreditLines(address borrower) external view returns (address[] memory);

    /// @notice A page of `getUnderwriterCreditLines`.
    function underwriterLines(
        address underwriter,
        uint256 start,
        uint256 limit
    ) external view returns (address[] memory);

    /// @notice A page of `getBorrowerCreditLines`.
    function borrowerLines(address borrower, uint256 start, uint256 limit) external view returns (address[] memory);

    function underwriters(address underwriter) external view returns (uint256 governanceLimit);

    function borrowers(address borrower) external view returns (uint256 lineCount);

    /// @notice The same address if this desk created it, and the zero address if not.
    function creditLines(address creditLine) external view returns (address);

    function config() external view returns (Settings memory);

    function pool() external view returns (address);

    /// @notice The length of the days in which periods and terms are given.
    // solhint-disable-next-line func-name-mixedcase
    function SECONDS_PER_DAY() external view returns (uint256);
}
