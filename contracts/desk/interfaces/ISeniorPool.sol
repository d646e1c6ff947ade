// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ILockHolder} from "../../core/interfaces/ILockHolder.sol";
import {ILossErrors} from "../../core/interfaces/ILossErrors.sol";
import {IShareVault} from "../../core/interfaces/IShareVault.sol";
import {Ramp} from "../libraries/Ramp.sol";

/// @title The lenders' pool behind a credit desk
/// @notice Its share price follows the clock: interest accrues on lines that are not late, and writedowns grow on those
/// past their grace. Entries also pay for what may still come back. Entries and exits wait while a line is due work;
/// until that is done, the price views keep every line on the course that it had.
interface ISeniorPool is IShareVault, ILockHolder, ILossErrors {
    /// @param transactionLimit The most in one deposit, drawdown or withdrawal (before its fee).
    /// @param totalFundsLimit The most that `totalAssets` may be after a deposit.
    /// @param withdrawFee The reserve's part of each withdrawal, where 1e18 is 100%.
    /// @param reserveShare The reserve's part of interest and late fees, where 1e18 is 100%.
    /// @param admittedOnly Whether only admitted lenders may receive new shares.
    struct Settings {
        uint96 transactionLimit;
        uint96 totalFundsLimit;
        uint64 withdrawFee;
        uint64 reserveShare;
        bool admittedOnly;
    }

    /// @notice `totalAssets` = `cash` + `loansOutstanding` + `accruedInterest` − `writedowns` − `unreleasedRecoveries`.
    /// `entryAssets` leaves out the last two and adds `withheldInterest`. Interest is net of the reserve share.
    /// @param cash The lenders' tokens in the pool. The reserve's come on top.
    /// @param yearlyAccrual What `accruedInterest` grows by in a year at today's pace.
    /// @param yearlyWithholding The same for `withheldInterest`.
    /// @param nextWorkTime When a line is next due work, or 0 if none will be.
    struct MarketState {
        uint256 totalShares;
        uint256 totalAssets;
        uint256 entryAssets;
        uint256 cash;
        uint256 loansOutstanding;
        uint256 accruedInterest;
        uint256 withheldInterest;
        uint256 yearlyAccrual;
        uint256 yearlyWithholding;
        uint256 writedowns;
        uint256 unreleasedRecoveries;
        uint256 reserve;
        uint256 nextWorkTime;
        uint8 switches;
        Settings settings;
    }

    /// @param claim What the shares are worth before the withdrawal fee.
    struct AccountState {
        uint256 shares;
        uint256 claim;
        uint256 maxDeposit;
        uint256 maxWithdraw;
        bool admitted;
    }

    /// @notice How one call changed a line. The payment has already reached the pool.
    /// @param loans The change in the loans outstanding. The three ramps are changes too.
    /// @param toReserve The reserve's part of `interestPaid`.
    /// @param recovery Whether the payment is for a line that was written off.
    struct Booking {
        int256 loans;
        Ramp accrued;
        Ramp withheld;
        Ramp writedown;
        uint256 interestPaid;
        uint256 toReserve;
        uint256 principalPaid;
        bool recovery;
        uint40 nextWorkTime;
    }

    event SettingsSet(Settings settings);
    event AdmissionSet(address indexed lender, bool admitted);
    event InterestCollected(address indexed creditLine, uint256 poolAmount, uint256 reserveAmount);
    event PrincipalCollected(address indexed creditLine, uint256 amount);
    /// @notice This much of a payment enters the share price over the next 90 days.
    event RecoveryCollected(address indexed creditLine, uint256 amount);
    /// @notice A withdrawal fee went to the reserve.
    event ReserveFundsCollected(address indexed lender, uint256 amount);
    event ReserveWithdrawn(address indexed receiver, uint256 amount);

    error TransactionLimitExceeded(uint256 amount, uint256 limit);
    error TotalFundsLimitExceeded(uint256 total, uint256 limit);
    error NotAdmitted(address lender);

    /// @notice Deposits for the caller.
    function deposit(uint256 assets) external returns (uint256 shares);

    /// @notice Takes `amount` out of the caller's claim, and pays that less the fee. The maximum integer means all.
    function withdraw(uint256 amount) external returns (uint256 paid);

    /// @notice Redeems the caller's senior shares. The maximum integer means all.
    function withdrawInFidu(uint256 shares) external returns (uint256 paid);

    /// @notice The desk's `assessDue`, so that one `multicall` can do the due work and then enter or leave.
    function assessDue(uint256 maxCount) external returns (uint256 count);

    /// @notice Changes the settings. Admin only. A new reserve share waits for due work, and reaches each line when it
    /// next has no unpaid interest, so it never applies to interest that has already accrued.
    function setSettings(Settings calldata settings) external;

    /// @notice Adds lenders to the list or removes them. Admin only. The list never stops a transfer or an exit.
    function setAdmitted(address[] calldata lenders, bool admitted) external;

    /// @notice Sends the reserve's tokens to `receiver`. Treasury only. The maximum integer means all.
    function withdrawReserve(uint256 amount, address receiver) external returns (uint256 paid);

    /// @notice Desk only.
    function book(address creditLine, Booking calldata booking) external;

    /// @notice Allows a drawdown of `amount`, and pays the part `fromPool` of it. Desk only.
    function lend(address borrower, uint256 amount, uint256 fromPool) external;

    /// @notice Whether the account may receive new shares. True for everyone while the list is off.
    function isAdmitted(address account) external view returns (bool);

    /// @notice Whether the account is on the list of admitted lenders, whether or not that list is on.
    function isOnList(address account) external view returns (bool);

    /// @notice The interest in `totalAssets` that borrowers have not paid yet.
    function accruedInterest() external view returns (uint256);

    function marketState() external view returns (MarketState memory);

    function accountState(address account) external view returns (AccountState memory);

    function reserveShare() external view returns (uint64);

    function desk() external view returns (address);
}
