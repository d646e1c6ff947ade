// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "./Bounds.sol";
import {LIQUIDATION, NEW_RISK} from "./Constants.sol";
import {Governed} from "./Governed.sol";
import {IPausable} from "./interfaces/IPausable.sol";
import {Roles} from "./Roles.sol";

/// @title Pausable
/// @dev Each market keeps the mask in a slot that its actions read anyway.
abstract contract Pausable is IPausable, Governed {
    /// @inheritdoc IPausable
    function pause(uint8 switches) external {
        // The authority calls for the guardian's batch, and for the admin once its delay has passed.
        if (msg.sender != address(AUTHORITY) && !AUTHORITY.holds(Roles.GUARDIAN, msg.sender)) _checkAdmin();
        _switch(switches, _loadSwitches() | switches);
    }

    /// @inheritdoc IPausable
    function unpause(uint8 switches) external restricted {
        _switch(switches, _loadSwitches() & ~switches);
    }

    /// @inheritdoc IPausable
    function pausedSwitches() external view returns (uint8) {
        return _loadSwitches();
    }

    function _loadSwitches() internal view virtual returns (uint8);

    function _storeSwitches(uint8 switches) internal virtual;

    function _switch(uint8 named, uint8 result) private {
        Bounds.check("switches", named, NEW_RISK, NEW_RISK | LIQUIDATION);
        _storeSwitches(result);
        emit SwitchesSet(msg.sender, result);
    }
}
