// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {DueQueue} from "../core/DueQueue.sol";
import {Debt, Run, Terms} from "./DeskTypes.sol";
import {ICreditDesk} from "./interfaces/ICreditDesk.sol";

/// @title DeskStorage
/// @dev Declared in a contract that the desk inherits, so that the upgrade checks see it. `Books` gives access.
abstract contract DeskStorage {
    struct Record {
        Terms terms;
        Debt debt;
        // One slot: 20 + 12 bytes.
        address borrower;
        uint96 limit;
        address underwriter;
        mapping(uint256 position => Run) runs;
    }

    struct Account {
        // One slot: 12 + 12 bytes.
        uint96 governanceLimit;
        uint96 creditExtended;
        address[] underwritten;
        address[] borrowed;
    }

    /// @custom:storage-location erc7201:usance.CreditDesk
    struct Desk {
        ICreditDesk.Settings settings;
        address[] lines;
        mapping(address line => Record) records;
        mapping(address account => Account) accounts;
        DueQueue.Queue queue;
    }
}
