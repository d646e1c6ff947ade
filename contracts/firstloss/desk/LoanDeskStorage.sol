// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {DueQueue} from "../../core/DueQueue.sol";
import {Application, TermLoan} from "../FirstLossTypes.sol";
import {ILoanDesk} from "../interfaces/ILoanDesk.sol";

/// @title LoanDeskStorage
/// @dev The desk inherits this so that the upgrade checks see the layout. `LoanDeskRecords.desk` gives access.
abstract contract LoanDeskStorage {
    /// @dev One slot: 16 + 4 + 4 bytes.
    struct Borrower {
        uint128 exposure;
        uint32 recentApplicationId;
        uint32 recentLoanId;
    }

    /// @custom:storage-location erc7201:usance.LoanDesk
    struct Desk {
        // Slot 0: 12 + 4 × 4 bytes.
        ILoanDesk.LoanTemplate template;
        // Slot 1: 4 + 4 + 1 bytes.
        uint32 applicationCount;
        uint32 loanCount;
        bool isOpen;
        mapping(uint256 id => Application) applications;
        mapping(uint256 id => TermLoan) loans;
        mapping(uint256 loanId => uint256) unrecovered;
        mapping(address account => Borrower) borrowers;
        // Each loan has its own grace, so the two queues are in different orders.
        DueQueue.Queue pastDueTimes;
        DueQueue.Queue defaultTimes;
    }
}
