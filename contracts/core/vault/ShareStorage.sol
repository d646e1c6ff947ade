// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title ShareStorage
/// @dev The upgrade checks see a namespace only in a contract that the implementation inherits, so the struct is here
/// and not in the library that works on it.
abstract contract ShareStorage {
    /// @custom:storage-location erc7201:usance.Shares
    struct Shares {
        // Slot 0: 16 + 16 bytes.
        uint128 total;
        /// @dev The balance of the pool's own address, such as fee shares or a manager's stake.
        uint128 own;
        mapping(address account => uint256) balances;
        mapping(address owner => mapping(address spender => uint256)) allowances;
        mapping(address owner => uint256) nonces;
        string name;
        string symbol;
    }
}
