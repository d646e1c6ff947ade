// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title The contract that keeps the lock of a market with several contracts
interface ILockHolder {
    /// @notice Takes the market's lock. Only the market's other contracts may call.
    function acquireLock() external;

    /// @notice Frees the market's lock. Only the market's other contracts may call.
    function releaseLock() external;

    /// @notice Reverts while the lock is held.
    function checkUnlocked() external view;
}
