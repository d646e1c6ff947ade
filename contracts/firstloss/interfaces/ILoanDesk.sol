// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "../../core/interfaces/IGoverned.sol";
import {IWalletCalls} from "../../core/interfaces/IWalletCalls.sol";
import {Application, ApplicationStatus, LoanStatus, TermLoan} from "../FirstLossTypes.sol";

/// @title The loan desk of a first-loss pool
/// @notice A borrower applies. The staker drafts an offer, locks it, waits two days for a veto and offers it. The borrower
/// draws it whole, and pays simple interest by whole UTC days. Payers approve this contract.
/// @dev Percentages have 6 decimals, and times are in seconds. Applications and loans each count from 1. The pool holds
/// the cash, the staker's address, the pause switches and the lock.
interface ILoanDesk is IGoverned, IWalletCalls {
    /// @notice The first three bind applications and offers. The last two only tell applicants what to expect.
    struct LoanTemplate {
        uint96 minAmount;
        uint32 minDuration;
        uint32 maxDuration;
        uint32 gracePeriod;
        uint32 apr;
    }

    /// @notice `Unanswered` applications wait for a draft. Drafts and offers are `HoldingCash`, `Lapsed` or not.
    enum Stage {
        Unanswered,
        HoldingCash,
        Lapsed
    }

    /// @param lapseTime From when anyone may cancel it, or 0 if it holds no cash.
    struct ApplicationState {
        uint256 id;
        Application application;
        uint256 lapseTime;
    }

    /// @param balanceDue What pays it off now.
    /// @param dueTime The end of the first period that is not fully paid, or 0 unless the loan is outstanding.
    /// @param unrecovered What its default wrote off and payments have not made good.
    struct LoanState {
        uint256 id;
        TermLoan loan;
        Application terms;
        uint256 balanceDue;
        uint256 dueTime;
        uint256 unrecovered;
    }

    event TemplateSet(LoanTemplate template);
    event ClosedSet(bool closed);
    event LoanRequested(
        address indexed borrower,
        uint256 indexed applicationId,
        uint256 amount,
        uint256 duration,
        string profileId,
        string profileDigest
    );
    event LoanRequestDenied(address indexed borrower, uint256 indexed applicationId);
    /// @notice Also for each change to a draft.
    event LoanDrafted(address indexed borrower, uint256 indexed applicationId, Application terms);
    event LoanDraftLocked(address indexed borrower, uint256 indexed applicationId);
    event LoanOffered(address indexed borrower, uint256 indexed applicationId);
    /// @notice For a cancellation, a veto, a lapse and a retraction alike.
    event ApplicationCancelled(address indexed borrower, uint256 indexed applicationId, address indexed caller);
    event LoanBorrowed(address indexed borrower, uint256 indexed loanId, uint256 indexed applicationId, uint256 amount);
    event LoanRepaid(
        address indexed borrower,
        uint256 indexed loanId,
        address indexed payer,
        uint256 principal,
        uint256 interest
    );
    event LoanClosed(address indexed borrower, uint256 indexed loanId);
    event LoanDefaulted(address indexed borrower, uint256 indexed loanId, uint256 loss);

    error DeskClosed();
    error DeskAlreadyOpen();
    /// @notice The desk cannot close while this much principal is outstanding.
    error LoansOutstanding(uint256 principal);
    error ApplicationPending(uint256 applicationId);
    error WrongApplicationStatus(uint256 applicationId, ApplicationStatus status);
    error OfferLapsed(uint256 applicationId, uint256 since);
    /// @notice A locked draft can be vetoed before `until`, and offered after it.
    error VetoWindowOpen(uint256 applicationId, uint256 until);
    error VetoWindowOver(uint256 applicationId, uint256 until);
    error WrongLoanStatus(uint256 loanId, LoanStatus status);
    error WrongBorrower(uint256 loanId, address borrower);
    /// @notice A payment must cover at least one day's interest.
    error PaymentTooSmall(uint256 amount, uint256 minimum);
    error GraceNotOver(uint256 loanId, uint256 defaultTime);

    // Borrowers

    /// @notice Applies for a loan. An account has one open application at a time, and any number of loans.
    /// @param profileId Free text for the staker, like `profileDigest`. Both are logged and not stored.
    function requestLoan(
        uint256 amount,
        uint256 duration,
        string calldata profileId,
        string calldata profileDigest
    ) external returns (uint256 applicationId);

    /// @notice Takes back the caller's open application, at any stage before the draw.
    function retractApplication(uint256 applicationId) external;

    /// @notice Draws the whole of the caller's offer. The stake must meet its target, and no default may be due.
    function borrow(uint256 applicationId) external returns (uint256 loanId);

    /// @notice Pays up to `amount` on the caller's loan, defaulted or not: interest first, in whole days, then principal.
    /// @return paid What was taken, which is never more than the balance.
    function repay(uint256 loanId, uint256 amount) external returns (uint256 paid);

    /// @notice The same from the caller's tokens for another's loan. Naming the borrower guards against a wrong id.
    function repayOnBehalf(uint256 loanId, uint256 amount, address borrower) external returns (uint256 paid);

    // The staker

    function open() external;

    /// @notice Stops applications, offer steps and draws. No loan may be outstanding.
    function close() external;

    function denyLoan(uint256 applicationId) external;

    /// @notice Writes terms for an application, which need not be those asked for, and sets the cash aside.
    /// @param gracePeriod From 3 to 365 days.
    /// @param installmentAmount 0, or at least the smallest minimum that `setMinLoanAmount` takes.
    /// @param installments From 1 to the number of whole days in `duration`.
    /// @param apr Up to 100%.
    function draftOffer(
        uint256 applicationId,
        uint256 amount,
        uint256 duration,
        uint256 gracePeriod,
        uint256 installmentAmount,
        uint16 installments,
        uint32 apr
    ) external;

    /// @notice Rewrites a draft that is not locked. A higher amount is checked like a new draft.
    function updateDraftOffer(
        uint256 applicationId,
        uint256 amount,
        uint256 duration,
        uint256 gracePeriod,
        uint256 installmentAmount,
        uint16 installments,
        uint32 apr
    ) external;

    /// @notice Freezes a draft's terms, and starts the two days in which it can be vetoed.
    function lockDraftOffer(uint256 applicationId) external;

    /// @notice Lets the borrower draw a locked draft whose two days have passed.
    function offerLoan(uint256 applicationId) external;

    /// @notice At least 10^6 smallest units, or one whole token if that is less.
    function setMinLoanAmount(uint256 amount) external;

    /// @notice From 1 day to the longest duration.
    function setMinLoanDuration(uint256 duration) external;

    /// @notice From the shortest duration to 51 years.
    function setMaxLoanDuration(uint256 duration) external;

    function setTemplateLoanGracePeriod(uint256 gracePeriod) external;

    function setTemplateLoanAPR(uint32 apr) external;

    // Others

    /// @notice Cancels a draft or an offer, and frees its cash. The staker may at any time, a holder of `vetoRole` in the
    /// two days after the lock, and anyone once it has lapsed, 30 days after its last change. Never paused.
    function cancelLoan(uint256 applicationId) external;

    /// @notice Writes off a loan whose grace has passed. Anyone may call, and it is never paused.
    function defaultLoan(uint256 loanId) external;

    /// @notice Defaults up to `maxCount` loans whose grace has passed, the most overdue first.
    function defaultDue(uint256 maxCount) external returns (uint256 count);

    // Views

    function pool() external view returns (address);

    function staker() external view returns (address);

    function closed() external view returns (bool);

    /// @notice The role in the authority whose holders may veto this desk's locked drafts.
    function vetoRole() external view returns (uint64);

    function loanTemplate() external view returns (LoanTemplate memory);

    function applicationsCount() external view returns (uint256);

    function loansCount() external view returns (uint256);

    /// @notice The principal of all outstanding loans.
    function lentFunds() external view returns (uint256);

    /// @notice Their average rate by principal, rounded down.
    function weightedAvgAPR() external view returns (uint256);

    /// @notice The first second at which some outstanding loan is past due, or 0 if none is outstanding.
    function pastDueTime() external view returns (uint256);

    function hasOpenApplication(address account) external view returns (bool);

    function recentApplicationIdOf(address account) external view returns (uint256);

    /// @notice What counts towards the borrower cap: the account's unpaid principal, defaulted or not, and its offer.
    function exposureOf(address account) external view returns (uint256);

    /// @notice Principal and interest to pay the loan off now.
    function loanBalanceDue(uint256 loanId) external view returns (uint256);

    function canDefault(uint256 loanId) external view returns (bool);

    function applicationState(uint256 applicationId) external view returns (ApplicationState memory);

    function loanState(uint256 loanId) external view returns (LoanState memory);

    /// @notice Up to `limit` of a borrower's loans, newest first.
    /// @param afterLoanId The last loan of the page before, or 0 for the first page.
    function loansOf(address borrower, uint256 afterLoanId, uint256 limit) external view returns (LoanState[] memory);

    /// @notice The ids of the applications at `stage` among `limit` from position `start`, where id 1 is at position 0.
    function applicationsAt(Stage stage, uint256 start, uint256 limit) external view returns (uint256[] memory);

    /// @notice The ids of the loans that can be defaulted among `limit` from position `start`.
    function defaultableLoans(uint256 start, uint256 limit) external view returns (uint256[] memory);
}
