// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {LineStatus} from "../LineTypes.sol";

/// @title What a line, its escrow, its spigot and its factory refuse
interface ILineErrors is ICoreErrors {
    /// @notice The line's status does not allow the call.
    error WrongStatus(LineStatus status);
    /// @notice No position is added at or after the deadline.
    error DeadlinePassed(uint256 deadline);
    /// @notice The call needs an escrow and a spigot, and the line has none.
    error NotSecured();
    error UnknownLine(address line);
    /// @notice The market does not lend this token.
    error TokenNotListed(address token);
    /// @notice A price could not be read, perhaps for want of gas.
    error GasTooLow();

    error UnknownPosition(bytes32 id);
    /// @notice The line has only `count` open positions.
    error NoPositionAt(uint256 index, uint256 count);
    error PositionClosed(bytes32 id);
    /// @notice A lender has one open position in each token.
    error PositionExists(address lender, bytes32 id);
    error TooManyPositions(uint256 max);
    /// @notice A line with positions ends when the last of them is closed.
    error PositionsOpen(uint256 count);
    /// @notice More was asked than the position has undrawn, or than its lender may take.
    error NotAvailable(address token, uint256 requested, uint256 available);
    /// @notice No position has anything for this payment to repay.
    error NothingToRepay();
    error PaymentExceedsDebt(address token, uint256 amount, uint256 debt);
    error PrincipalOutstanding(address token, uint256 principal);

    /// @notice The deadline or a position's deposit or rates are no longer those that the caller saw.
    error AgreementsChanged(bytes32 seen, bytes32 current);
    /// @notice The proposal never existed, or has executed, lapsed or been withdrawn.
    error UnknownProposal(uint256 number);
    error TooManyProposals(uint256 max);

    /// @notice Both ratios are in basis points.
    error RatioTooLow(uint256 ratio, uint256 minRatio);
    error CollateralNotAccepted(address token);
    error TooManyCollaterals(uint256 max);
    error CollateralTooLow(address token, uint256 requested, uint256 held);
    /// @notice Insolvency comes after the collateral has been liquidated.
    error CollateralRemains(address token, uint256 amount);
    /// @notice Insolvency comes after the revenue in the head's token has been applied.
    error RevenueRemains(address token, uint256 amount);

    error ReserveTooLow(address token, uint256 requested, uint256 reserve);
    error NoRevenue(address token);
    /// @notice The line has given up its spigot.
    error SpigotReleased(address spigot);
    error UnknownStream(address stream);
    error StreamExists(address stream);
    error TooManyStreams(uint256 max);
    /// @notice All push streams of a spigot have one split.
    error PushSplitDiffers(uint256 split, uint256 pushSplit);
    /// @notice The function is not one that this caller may have the spigot call on the stream.
    error CallNotAllowed(address stream, bytes4 selector);
}
