// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {CollateralTerms, Curve, Settings} from "../LoanTypes.sol";

/// @title The events of an iToken pool and its book
/// @dev Rates and leverage have 18 decimals.
interface ILoanEvents {
    /// @notice A loan's state after any change. It is closed when the principal is zero.
    /// @param yearlyInterest Principal × rate.
    event LoanUpdated(
        bytes32 indexed loanId,
        address indexed borrower,
        uint256 principal,
        uint256 collateral,
        uint256 yearlyInterest,
        uint256 endTime
    );

    /// @notice The amounts and the rate are those of this call alone. `fee` is the borrowing fee, in collateral.
    event Borrow(
        bytes32 indexed loanId,
        address indexed borrower,
        address indexed collateralToken,
        uint256 paidOut,
        uint256 principal,
        uint256 collateral,
        uint256 fee,
        uint256 rate
    );
    event Trade(
        bytes32 indexed loanId,
        address indexed borrower,
        address indexed collateralToken,
        uint256 leverage,
        uint256 principal,
        uint256 collateral,
        uint256 rate
    );
    /// @param paid The principal, less its unused prepaid interest or plus its late interest.
    event CloseWithDeposit(
        bytes32 indexed loanId,
        address indexed borrower,
        address caller,
        uint256 principal,
        uint256 paid,
        uint256 collateral
    );
    event CloseWithSwap(
        bytes32 indexed loanId,
        address indexed borrower,
        address caller,
        uint256 principal,
        uint256 collateral,
        address tokenOut,
        uint256 paidOut
    );
    event Liquidate(
        bytes32 indexed loanId,
        address indexed borrower,
        address indexed liquidator,
        uint256 principal,
        uint256 paid,
        uint256 seized
    );
    /// @param covered The part of the shortfall that the loan's unused prepaid interest paid.
    /// @param loss The late interest and the principal that were never paid.
    event WriteOff(bytes32 indexed loanId, address indexed borrower, uint256 covered, uint256 loss);
    event Rollover(
        bytes32 indexed loanId,
        address indexed borrower,
        address indexed caller,
        uint256 interest,
        uint256 sold,
        uint256 reward
    );
    event DepositCollateral(bytes32 indexed loanId, address indexed borrower, address payer, uint256 amount);
    event WithdrawCollateral(bytes32 indexed loanId, address indexed borrower, address receiver, uint256 amount);
    event ExtendLoanDuration(
        bytes32 indexed loanId,
        address indexed borrower,
        address caller,
        uint256 amount,
        uint256 secondsAdded
    );
    event ReduceLoanDuration(
        bytes32 indexed loanId,
        address indexed borrower,
        address receiver,
        uint256 amount,
        uint256 secondsRemoved
    );
    event LoanSwap(
        bytes32 indexed loanId,
        address indexed borrower,
        address tokenIn,
        address tokenOut,
        uint256 amountIn,
        uint256 amountOut
    );
    /// @param referrerShare The part of `fee` that goes to the referrer.
    event PayTradingFee(
        bytes32 indexed loanId,
        address indexed borrower,
        address indexed referrer,
        address token,
        uint256 fee,
        uint256 referrerShare
    );
    event DelegatedManagerSet(bytes32 indexed loanId, address indexed borrower, address indexed manager, bool allowed);
    event ReferrerSet(address indexed trader, address indexed referrer);
    /// @notice Money was set aside for `account` to claim.
    event Credited(address indexed account, address indexed token, uint256 amount);
    event Claimed(address indexed account, address indexed token, address receiver, uint256 amount);
    event FeesCollected(address indexed token, address indexed receiver, uint256 amount);
    event CurveSet(Curve curve);
    event SettingsSet(Settings settings);
    event CollateralSet(address indexed token, CollateralTerms terms);
}
