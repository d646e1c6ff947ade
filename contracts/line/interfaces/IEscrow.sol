// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ILineErrors} from "./ILineErrors.sol";

/// @title The collateral of a secured line
/// @dev Tokens must not rebase. An ERC-4626 share that the oracle does not know is worth what `previewRedeem` gives of
/// its asset, so the arbiter must enable only vaults whose share price cannot be moved within a transaction.
interface IEscrow is ILineErrors {
    /// @param asset What the oracle prices: the token itself, or a vault's asset.
    /// @param accepted False once the token is delisted.
    struct Holding {
        address token;
        address asset;
        uint256 amount;
        bool accepted;
    }

    event EnableCollateral(address indexed token, address asset);
    event DelistCollateral(address indexed token);
    event AddCollateral(address indexed token, address indexed payer, uint256 amount);
    event RemoveCollateral(address indexed token, address indexed to, uint256 amount);
    event LineSet(address indexed line);

    /// @notice Accepts a token that has a price, or the shares of a vault whose asset has one. Arbiter only.
    function enableCollateral(address token) external;

    /// @notice Stops new deposits of a token. What is held still counts, and its slot is freed at zero. Arbiter only.
    function delistCollateral(address token) external;

    /// @notice Posts the caller's tokens for the borrower. It needs no price.
    function addCollateral(uint256 amount, address token) external;

    /// @notice Takes collateral out, or all of a token for the maximum integer. Borrower only, while the line is
    /// repaid, or is active and stays so.
    function releaseCollateral(uint256 amount, address token, address to) external;

    /// @notice Sends away what the escrow holds beyond what it has booked, and emits `StrayRecovered` as a line
    /// does. Arbiter only.
    function recoverStray(address token, address to) external;

    /// @notice Hands collateral to a liquidator. Line only.
    function seize(uint256 amount, address token, address to) external;

    /// @notice Passes the escrow to another line. Line only.
    function updateLine(address newLine) external;

    /// @notice All collateral, in US dollars with 18 decimals. Reverts without a price for a token that is held.
    function getCollateralValue() external view returns (uint256);

    /// @notice The booked amount of one token, and its value as in `getCollateralValue`.
    function collateralOf(address token) external view returns (uint256 amount, uint256 value);

    /// @notice The tokens that are accepted or still held.
    function holdings() external view returns (Holding[] memory);

    function line() external view returns (address);
}
