// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title Errors of the pools whose losses follow from the clock
interface ILossErrors {
    /// @notice Work on a loan has been due since this time. Entries and exits wait for it, and anyone can do it.
    error DueWorkPending(uint256 since);
    /// @notice The pool is worth over 5% more to those who enter than to those who leave, so it takes no deposits.
    error PriceGapTooWide(uint256 exitAssets, uint256 entryAssets);
}
