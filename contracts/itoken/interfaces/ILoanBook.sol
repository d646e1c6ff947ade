// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "../../core/interfaces/IGoverned.sol";
import {AccountState, CollateralTerms, Curve, LoanState, MarketState, Settings} from "../LoanTypes.sol";
import {ILoanErrors} from "./ILoanErrors.sol";
import {ILoanEvents} from "./ILoanEvents.sol";

/// @title The loans of one iToken pool
/// @notice Call these at the pool's own address. A payable function takes native coin in place of the wrapped coin, and
/// returns what it does not need. Views of loans and prices revert inside a callback.
interface ILoanBook is IGoverned, ILoanErrors, ILoanEvents {
    /// @notice Repays principal from the caller's wallet and releases the same part of the collateral. The caller pays
    /// that principal, less its unused prepaid interest or plus its late interest. Borrower or manager only. Never
    /// paused, and needs no price.
    /// @param amount The principal to close. Anything above the loan's closes all of it.
    function closeWithDeposit(
        bytes32 loanId,
        address receiver,
        uint256 amount
    ) external payable returns (uint256 principal, uint256 released, address collateralToken);

    /// @notice Releases collateral and repays the same part of the loan by selling it. Borrower or manager only. Never
    /// paused. A partial close must be filled within the oracle's tolerance; a full one needs no price.
    /// @param swapAmount The collateral to release. Anything above the loan's closes all of it.
    /// @param returnCollateral True sells only what the debt needs; false sells all and pays out the asset.
    /// @param minOut The least that `receiver` must get.
    function closeWithSwap(
        bytes32 loanId,
        address receiver,
        uint256 swapAmount,
        bool returnCollateral,
        uint256 minOut
    ) external returns (uint256 principal, uint256 paidOut, address tokenOut);

    /// @notice Pays debt of a loan at or below its maintenance margin, for collateral worth that plus the incentive.
    /// At a margin at or below the incentive it buys all the collateral, and the shortfall is written off.
    /// @param maxPayment The most that the caller pays. It is cut to the loan's `maxLiquidatable`.
    function liquidate(
        bytes32 loanId,
        address receiver,
        uint256 maxPayment,
        uint256 minSeized
    ) external payable returns (uint256 paid, uint256 seized, address collateralToken);

    /// @notice As `liquidate`, calling the caller's `ILiquidator.onLiquidation` before the payment is pulled.
    function liquidateWithCallback(
        bytes32 loanId,
        address receiver,
        uint256 maxPayment,
        uint256 minSeized,
        bytes calldata data
    ) external returns (uint256 paid, uint256 seized, address collateralToken);

    /// @notice Adds the caller's collateral to any loan, with no fee. Never paused, and needs no price.
    function depositCollateral(bytes32 loanId, uint256 amount) external payable;

    /// @notice Takes collateral out, down to the initial margin. Borrower or manager only.
    /// @param amount The maximum integer takes all that is spare.
    function withdrawCollateral(bytes32 loanId, address receiver, uint256 amount) external returns (uint256 withdrawn);

    /// @notice Pays a borrow's late interest from the caller's wallet, and with the rest of `amount` buys time at the
    /// higher of the loan's rate and the pool's. Open to anyone, never paused, and needs no price.
    /// @return secondsAdded Counted from the loan's end, or from now if that is later.
    function extendLoanDuration(bytes32 loanId, uint256 amount) external payable returns (uint256 secondsAdded);

    /// @notice As `extendLoanDuration`, selling at most `maxSold` of the collateral for `amount`, with no trading fee.
    /// The margin must stay above maintenance. Borrower or manager only.
    function extendWithCollateral(
        bytes32 loanId,
        uint256 amount,
        uint256 maxSold
    ) external returns (uint256 secondsAdded);

    /// @notice Takes prepaid interest back from a borrow that has its initial margin. Borrower or manager only.
    function reduceLoanDuration(
        bytes32 loanId,
        address receiver,
        uint256 amount
    ) external returns (uint256 secondsRemoved);

    /// @notice From an hour before a loan's end, sells at most `maxSold` of its collateral to pay for the late time
    /// and the next term. Open to anyone, and stopped by the liquidation switch.
    /// @return reward The collateral paid to `receiver`. If that is all of it, the loan is closed and written off.
    function rollover(bytes32 loanId, address receiver, uint256 maxSold) external returns (uint256 reward);

    /// @notice Turns the prepaid interest that these loans have used into cash that lenders can withdraw. Open to
    /// anyone and never paused. Loans that are not open are passed over.
    function settle(bytes32[] calldata loanIds) external;

    /// @notice Lets `manager` do all that the borrower can with this loan, short of adding debt and naming managers.
    /// That includes sending the collateral anywhere. Borrower only.
    function setDelegatedManager(bytes32 loanId, address manager, bool allowed) external;

    /// @notice Pays out what is set aside for the caller: referral fees, and what liquidations left of its loans.
    function claim(address token, address receiver) external returns (uint256 amount);

    /// @notice Pays out the protocol's fees in `token`. Treasury only.
    function withdrawFees(address token, address receiver) external returns (uint256 amount);

    /// @notice Makes `call` to this pool, paying native coin wherever it would pay out the wrapped coin.
    function withNativePayout(bytes calldata call) external payable returns (bytes memory result);

    /// @notice Moves an account's shares into or out of the mining contract, which alone may call.
    function moveStake(address account, uint256 shares, bool staking) external;

    /// @notice Sets the curve for new loans and new time. Admin only.
    function setCurve(Curve calldata curve) external;

    /// @notice Replaces all settings. Admin only.
    function setSettings(Settings calldata settings) external;

    /// @notice Lists a collateral, up to 32, or changes its terms. A loan keeps its margins until its borrower adds
    /// debt to it. Admin only.
    function setCollateral(CollateralTerms calldata terms) external;

    function marketState() external view returns (MarketState memory);

    function accountState(address account) external view returns (AccountState memory);

    function getLoan(bytes32 loanId) external view returns (LoanState memory);

    /// @notice Up to `limit` open loans from position `start`. Closing a loan changes the order, so read all pages at
    /// one block.
    function getActiveLoans(uint256 start, uint256 limit) external view returns (LoanState[] memory);

    /// @notice Those loans of the same page of `getActiveLoans` that can be liquidated or rolled over.
    function getDueLoans(uint256 start, uint256 limit) external view returns (bytes32[] memory loanIds);

    /// @notice Up to `limit` of a borrower's loans from position `start`, oldest first, closed ones included.
    function getUserLoans(address user, uint256 start, uint256 limit) external view returns (LoanState[] memory);

    function delegatedManagers(bytes32 loanId, address account) external view returns (bool);

    function claimable(address account, address token) external view returns (uint256);
}
