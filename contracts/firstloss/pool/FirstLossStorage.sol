// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Recoveries} from "../../core/Recoveries.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";

/// @title FirstLossStorage
/// @dev The pool inherits this so that the upgrade checks see the layout. `FirstLossBooks.pool` gives access.
abstract contract FirstLossStorage {
    /// @dev One slot: 12 + 15 + 5 bytes.
    /// @param shares The owner's lowest balance since the request.
    struct Allowance {
        uint96 amount;
        uint120 shares;
        uint40 timeFrom;
    }

    /// @custom:storage-location erc7201:usance.FirstLossPool
    struct Pool {
        // Slot 0, the only one here that an entry writes: 14 + 7 + 7 + 3 + 1 bytes.
        /// @dev The shareholders' tokens that are not on offer, with recoveries not yet released.
        uint112 cash;
        uint56 protocolIndex;
        uint56 stakerIndex;
        uint24 indexDay;
        uint8 switches;
        // Slot 1: 12 + 16 + 1 bytes.
        /// @dev Principal on loan and cash on offer.
        uint96 committed;
        /// @dev The sum of principal × rate over outstanding loans.
        uint128 weight;
        bool isOpen;
        // Slot 2: 27 + 5 bytes.
        /// @dev The sum of `TermLoans.offset` over outstanding loans.
        int216 offset;
        uint40 nextDefaultTime;
        // Slot 3: 7 × 4 bytes.
        IFirstLossPool.Settings settings;
        // Slot 4: 12 + 20 bytes.
        uint96 offered;
        uint160 lenderLoss;
        // Slot 5: 15 + 15 + 1 bytes. The flag keeps the slot in use, so no payer bears the cost of a fresh one.
        uint120 protocolFees;
        uint120 stakerEarnings;
        bool seeded;
        // Slot 6: 20 bytes.
        address staker;
        // Slot 7: 20 + 1 bytes.
        address nominee;
        bool nominatedByAdmin;
        Recoveries.Schedule recoveries;
        mapping(address owner => Allowance) allowances;
    }
}
