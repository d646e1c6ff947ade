// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "./interfaces/ICoreErrors.sol";

/// @title Lock
/// @notice The one re-entrancy lock of a market, in transient storage.
/// @dev A library, so that linked libraries share it. Other contracts of the market take it through `LockHolder`.
library Lock {
    /// @dev Transient slots are empty between transactions, so a short number cannot collide across upgrades.
    uint256 private constant SLOT = 0x10c4;

    function acquire() internal {
        checkFree();
        assembly ("memory-safe") {
            tstore(SLOT, 1)
        }
    }

    function release() internal {
        assembly ("memory-safe") {
            tstore(SLOT, 0)
        }
    }

    /// @dev For views whose answer could be wrong in the middle of an action.
    function checkFree() internal view {
        bool held;
        assembly ("memory-safe") {
            held := tload(SLOT)
        }
        if (held) revert ICoreErrors.Reentered();
    }
}
