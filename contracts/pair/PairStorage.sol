// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Limits} from "./PairTypes.sol";

/// @title PairStorage
abstract contract PairStorage {
    /// @dev One slot: 16 + 14 bytes.
    struct Position {
        uint128 collateral;
        uint112 debtShares;
    }

    /// @dev An accrual writes the first two slots and the share ledger's first, and most actions need no other.
    /// @custom:storage-location erc7201:usance.Pair
    struct Pair {
        // Slot 0: 14 + 14 + 4 bytes.
        /// @dev Cash and debt.
        uint112 assets;
        uint112 debt;
        /// @dev Modulo 2^32. Only the difference from now is used.
        uint32 accruedAt;
        // Slot 1: 14 + 5 + 8 + 2 + 1 + 1 bytes.
        uint112 debtShares;
        uint40 rate;
        /// @dev Interest below one smallest unit, scaled by 1e18.
        uint64 remainder;
        uint16 protocolFee;
        uint8 switches;
        /// @dev Whether any of `limits` is set. A pair without limits does not pay to read them.
        bool limited;
        // Slot 2.
        uint256 totalCollateral;
        // Slots 3 and 4.
        Limits limits;
        mapping(address borrower => Position) positions;
        mapping(address account => bool) lenders;
        mapping(address account => bool) borrowers;
    }
}

/// @dev The storage of the pair that is running, for its libraries.
function pairStorage() pure returns (PairStorage.Pair storage $) {
    assembly ("memory-safe") {
        $.slot := 0x1541863d2599569d9d6e564866cb79bf93d8fb9517c2928e709f272514633a00
    }
}
