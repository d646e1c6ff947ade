// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Motion} from "./libraries/Motions.sol";
import {LineStatus, MAX_POSITIONS, MAX_PROPOSALS} from "./LineTypes.sol";

/// @title LineStorage
/// @dev Declared in a contract that the line inherits, so that the upgrade checks see it. `LineBooks` gives access.
abstract contract LineStorage {
    struct Position {
        // One slot: 12 + 12 + 2 + 3 + 1 bytes.
        uint96 deposit;
        uint96 principal;
        uint16 tokenNumber;
        /// @dev The position behind this one in the repayment queue, or 0.
        uint24 next;
        bool isOpen;
        // One slot: 16 + 16 bytes.
        uint128 interestAccrued;
        uint128 interestRepaid;
        address lender;
    }

    struct Proposal {
        // One slot: 20 + 5 + 5 + 1 + 1 bytes.
        Motion motion;
        /// @dev 0 once it has ended.
        uint40 expiry;
        uint40 number;
        /// @dev One bit each for the borrower's consent and that of the position's lender.
        uint8 agreed;
        /// @dev Only in the first seat, and for the whole table: a lone proposal then touches a single slot.
        uint8 seatsInUse;
        /// @dev Only for a new position.
        address lender;
    }

    struct TokenBook {
        // One slot: 2 + 30 bytes.
        /// @dev From 1, in the order in which the line met its credit tokens.
        uint16 number;
        /// @dev What the lenders of closed positions have yet to withdraw.
        uint240 leftInClosed;
        /// @dev Revenue that the line holds and has not applied.
        uint256 reserve;
    }

    /// @custom:storage-location erc7201:usance.LineOfCredit
    struct Line {
        // One slot: 5 + 1 + 1 + 3 + 3 + 3 + 2 bytes.
        uint40 deadline;
        /// @dev Never `Liquidatable`, which is worked out whenever it is needed.
        LineStatus stage;
        uint8 openCount;
        uint24 head;
        uint24 tail;
        uint24 lastId;
        uint16 tokenCount;
        /// @dev The first `openCount` are the open positions, oldest first.
        uint24[MAX_POSITIONS] open;
        mapping(uint256 id => Position) positions;
        mapping(uint256 number => address) tokens;
        mapping(address token => TokenBook) books;
        Proposal[MAX_PROPOSALS] proposals;
        /// @dev The consent of lenders to proposals about positions other than their own.
        mapping(uint256 number => mapping(address lender => bool)) seconded;
    }
}
