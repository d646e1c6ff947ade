// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "./IGoverned.sol";

/// @title The guardian's two switches
/// @notice A mask of 1 for new risk and 2 for liquidation. Neither stops repaying, adding collateral or withdrawing
/// free cash.
interface IPausable is IGoverned {
    /// @param switches All switches that are on after the change.
    event SwitchesSet(address indexed caller, uint8 switches);

    /// @notice Turns switches on. The guardian may do so at once; a switch that is on already is no error.
    function pause(uint8 switches) external;

    /// @notice Turns switches off. Admin only.
    function unpause(uint8 switches) external;

    /// @notice The switches that are on.
    function pausedSwitches() external view returns (uint8);
}
