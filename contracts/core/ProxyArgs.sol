// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title ProxyArgs
/// @notice Reads the fixed settings that follow the code of a proxy made by Solady's `LibClone`.
/// @dev The settings are the ABI encoding of a struct of value types. That is also the struct's layout in memory,
/// so a reader points its struct at the copy and decodes nothing. Such a struct can never change or grow: an upgrade
/// does not reach the proxy's code.
library ProxyArgs {
    /// @dev Bytes of code before the settings, for `deployERC1967` and for `deployERC1967BeaconProxy`.
    uint256 internal constant UUPS = 0x3d;
    uint256 internal constant BEACON = 0x52;

    /// @dev Copies this proxy's settings to fresh memory.
    function load(uint256 proxyKind) internal view returns (uint256 pointer) {
        assembly ("memory-safe") {
            pointer := mload(0x40)
            let size := sub(extcodesize(address()), proxyKind)
            extcodecopy(address(), pointer, proxyKind, size)
            mstore(0x40, add(pointer, size))
        }
    }

    /// @dev Reads one of this proxy's settings, counting from 0.
    function word(uint256 proxyKind, uint256 index) internal view returns (uint256 value) {
        assembly ("memory-safe") {
            extcodecopy(address(), 0, add(proxyKind, shl(5, index)), 0x20)
            value := mload(0)
        }
    }
}
