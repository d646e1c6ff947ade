// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "./interfaces/ICoreErrors.sol";

/// @title Switches
library Switches {
    /// @dev Reverts when any of the `needed` switches is on.
    function checkOff(uint8 paused, uint8 needed) internal pure {
        if (paused & needed != 0) revert ICoreErrors.Paused(paused & needed);
    }
}
