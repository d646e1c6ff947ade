// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {UpgradeableProxy} from "../core/UpgradeableProxy.sol";
import {FACTORY_SLOT} from "./LineTypes.sol";

/// @title LineFactoryProxy
/// @notice The proxy of a `LineFactory`. Every draw asks for the pause switches, and answering here instead of in the
/// implementation saves each about 5,000 gas.
/// @dev So every implementation must keep the switches in the lowest byte of its first slot.
contract LineFactoryProxy is UpgradeableProxy {
    constructor(address implementation, bytes memory initialization) UpgradeableProxy(implementation, initialization) {}

    receive() external payable {
        _fallback();
    }

    /// @notice The switches that are on.
    function pausedSwitches() external view returns (uint8 switches) {
        bytes32 slot = FACTORY_SLOT;
        assembly ("memory-safe") {
            switches := and(sload(slot), 0xff)
        }
    }
}
