// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "./interfaces/ICoreErrors.sol";

/// @title Bounds
/// @notice Checks on settings, each naming the setting that it refuses.
library Bounds {
    function check(string memory setting, uint256 value, uint256 min, uint256 max) internal pure {
        require(value >= min && value <= max, ICoreErrors.OutOfBounds(setting, value, min, max));
    }

    function checkContract(string memory setting, address value) internal view {
        require(value.code.length != 0, ICoreErrors.InvalidAddress(setting, value));
    }
}
