// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {LibMap} from "solady/src/utils/LibMap.sol";
import {Curve, Loan, Settings} from "./LoanTypes.sol";

/// @title LoanStorage
/// @notice All that a pool and its book store, besides the shares.
abstract contract LoanStorage {
    struct Collateral {
        // Slot 0: 8 + 8 + 8 bytes. The maintenance margin is zero only for a token that was never listed.
        uint64 borrowMargin;
        uint64 tradeMargin;
        uint64 maintenanceMargin;
        // Slot 1: 16 + 16 bytes.
        uint128 debtCap;
        uint128 debt;
    }

    struct Borrower {
        // Slot 0: 20 + 4 + 4 + 1 bytes. The first loan is here so that it costs no slot of its own.
        address referrer;
        uint32 loanCount;
        uint32 firstLoan;
        /// @dev Whether it has opened a loan by its own call, after which it takes no referrer.
        bool hasOpened;
        LibMap.Uint32Map laterLoans;
    }

    /// @dev One slot: 11 + 20 + 1 bytes. The profit has 18 decimals, whatever the asset's.
    struct Checkpoint {
        uint88 price;
        int160 profit;
        /// @dev Spares those who never staked the call to the mining contract.
        bool hasStaked;
    }

    /// @custom:storage-location erc7201:usance.LoanPool
    struct State {
        // Slot 0: 27 + 1 bytes. Cash, interest and the two kinds of lending fee are in fine units.
        uint216 cash;
        uint8 switches;
        // Slot 1: 24 + 8 bytes. The fee is a copy of the setting, here because every price needs it.
        uint192 yearlyInterest;
        uint64 lendingFee;
        // Slot 2: 27 + 5 bytes.
        uint216 unsettled;
        uint40 accruedAt;
        // Slot 3: 16 + 4 + 4 bytes.
        uint128 borrowed;
        uint32 loanCount;
        uint32 openLoanCount;
        uint256 unsettledFees;
        uint256 lendingFees;
        mapping(address token => uint256) fees;
        mapping(address account => mapping(address token => uint256)) claims;
        mapping(bytes32 loanId => Loan) loans;
        mapping(bytes32 loanId => mapping(address account => bool)) managers;
        LibMap.Uint32Map openLoans;
        mapping(address account => Borrower) borrowers;
        mapping(address account => Checkpoint) checkpoints;
        mapping(address token => Collateral) collateral;
        address[] collateralTokens;
        Curve curve;
        Settings settings;
    }
}
