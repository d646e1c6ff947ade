// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title The errors of an iToken pool and its book
/// @dev Margins, rates and leverage have 18 decimals. Terms are in seconds.
interface ILoanErrors {
    /// @notice No loan has ever had this id.
    error UnknownLoan(bytes32 loanId);
    /// @notice The loan is closed, or never was.
    error LoanNotOpen(bytes32 loanId);
    /// @notice The loan has reached its end: extend it or roll it over first.
    error LoanIsLate(bytes32 loanId, uint256 endTime);
    /// @notice The call is for a borrow and the loan is a trade, or the other way round.
    error WrongKind(bytes32 loanId, bool isTrade);
    /// @notice The loan has another collateral, which the error names.
    error WrongCollateral(bytes32 loanId, address collateralToken);
    /// @notice The pool takes no new borrows, or no new trades, on this token.
    error CollateralNotAccepted(address token, bool forTrade);
    /// @notice The loan would be prepaid for too short or too long a time.
    error TermOutOfBounds(uint256 term, uint256 min, uint256 max);
    /// @notice At this rate, the interest for this term is the whole principal or more.
    error InterestExceedsLoan(uint256 rate, uint256 term);
    /// @notice The loan would stay open with less than the minimum principal.
    error DebtTooSmall(uint256 principal, uint256 minimum);
    /// @notice The principal of all loans on this collateral would pass its cap.
    error DebtCapExceeded(address token, uint256 debt, uint256 cap);
    error LeverageTooHigh(uint256 leverage, uint256 maximum);
    /// @notice The loan would be left with too low a margin.
    error MarginTooLow(uint256 margin, uint256 required);
    /// @notice Only `spare` can be withdrawn without going below the initial margin.
    error CollateralNeeded(uint256 requested, uint256 spare);
    /// @notice The loan has less unused prepaid interest than is asked back.
    error PrepaidShort(uint256 requested, uint256 unused);
    /// @notice An extension must pay more than the late interest.
    error LateInterestNotCovered(uint256 amount, uint256 lateInterest);
    /// @notice Both the loan's rate and the pool's are zero, so no amount buys time. Roll it over instead.
    error LoanIsFree(bytes32 loanId);
    /// @notice The loan can be rolled over from the time given.
    error RolloverNotDue(uint256 from);
    /// @notice The loan's margin is above its maintenance margin.
    error LoanIsHealthy(uint256 margin, uint256 maintenanceMargin);
    /// @notice The margin is at or below the incentive, so a liquidation must buy all the collateral.
    error MustLiquidateAll(uint256 offered, uint256 required);
    /// @notice The sale of the collateral does not cover the debt that it closes.
    error ProceedsShort(uint256 proceeds, uint256 owed);
    /// @notice The swap needs more collateral than the caller allows or the loan has.
    error InputTooHigh(address token, uint256 needed, uint256 maximum);
    /// @notice Native coin was sent where the wrapped coin is not what is paid.
    error NativeNotAccepted();
    /// @notice Less native coin was sent than is to be paid.
    error NativeShort(uint256 sent, uint256 needed);
}
