// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title What a senior pool may offer beyond ERC-4626
interface IGatedPool {
    /// @notice Does the work that must come before an entry.
    function assessDue(uint256 maxCount) external returns (uint256 count);

    function isAdmitted(address lender) external view returns (bool);
}
