// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title Approve and act in one transaction
interface IWalletCalls {
    /// @notice Submits the caller's ERC-2612 permit for this contract. Put it first in a `multicall`.
    /// @dev A permit that someone else submitted first is no error, as long as the allowance is there.
    function applyPermit(address token, uint256 amount, uint256 deadline, uint8 v, bytes32 r, bytes32 s) external;
}
