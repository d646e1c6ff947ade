// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {ICreditDesk} from "./ICreditDesk.sol";

/// @title One borrower's credit line
/// @notice It holds the line's payments until they are applied, so a plain transfer of the asset to it is a
/// prepayment. That money counts from the first desk call that sees it. The desk keeps the books.
interface ICreditLine is ICoreErrors {
    /// @notice Moves held money to another contract of the market, and reverts unless all of it arrives. Desk only.
    function forward(address holder, uint256 amount) external;

    /// @notice Pays held money out. Desk only.
    function release(address receiver, uint256 amount) external;

    function desk() external view returns (ICreditDesk);

    function asset() external view returns (address);

    /// @notice The desk's `lineState` for this line.
    function state() external view returns (ICreditDesk.LineState memory);
}
