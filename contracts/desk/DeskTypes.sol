// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Ramp} from "./libraries/Ramp.sol";

// 100% a year, for interest and late fees.
uint256 constant RATE_SCALE = 1e8;
uint256 constant MAX_RATE = 10 * RATE_SCALE;
// The largest limit, balance or held amount, and the most that a pool has on loan.
uint256 constant MAX_AMOUNT = type(uint96).max;
// The longest payment period, grace and writedown period.
uint256 constant MAX_PERIOD = 3650 days;
uint256 constant MAX_TERM = 36500 days;

enum Status {
    None,
    Open,
    WrittenOff,
    Closed
}

/// @dev How far past due a line is. The pool values it by a different formula in each phase.
enum Phase {
    Current,
    InGrace,
    WritingDown,
    WrittenDown
}

/// @dev Fixed when a line is created. Times are in seconds. One slot: 7 × 4 bytes.
/// @param id The line's position in the desk's list.
struct Terms {
    uint32 id;
    uint32 interestApr;
    uint32 lateFeeApr;
    uint32 paymentPeriod;
    uint32 term;
    uint32 gracePeriod;
    uint32 writedownPeriod;
}

/// @dev A time that is not set is 0.
/// @param held Payments that the line holds and that are not applied yet.
/// @param interestOwed Interest and late fees booked up to `interestAccruedAsOf` and not paid, due or not.
/// @param reserveShare The reserve's part of this line's unpaid interest, where 1e18 is 100%.
/// @param lastDueTime The latest due time of this term that has passed.
/// @param lastFullPaymentTime The latest due time whose interest is known to be paid, or the start of the term.
/// @param oldestUnpaidTime The oldest due time that is not fully paid. The line is late while it is set.
/// @param runCount How many `Run`s describe the arrears.
/// @param arrears The part of `interestOwed` that fell due at a due time.
/// @param carriedInterest The part of `interestOwed` that was out of the share price before a restructuring.
struct Debt {
    // Slot 0: 12 + 12 + 5 + 1 + 1 bytes.
    uint96 balance;
    uint96 held;
    uint40 termEndTime;
    Status status;
    Phase phase;
    // Slot 1: 14 + 5 + 5 + 8 bytes.
    uint112 interestOwed;
    uint40 interestAccruedAsOf;
    uint40 nextDueTime;
    uint64 reserveShare;
    // Slot 2: 14 + 5 + 5 + 5 + 2 bytes.
    uint112 totalInterestPaid;
    uint40 lastDueTime;
    uint40 lastFullPaymentTime;
    uint40 oldestUnpaidTime;
    uint16 runCount;
    // Slot 3: 14 + 12 bytes.
    uint112 arrears;
    uint96 carriedInterest;
}

/// @dev Missed instalments of equal size at consecutive due times. A run lasts until the next one starts.
/// @param start What `totalInterestPaid` is once all earlier instalments are paid.
struct Run {
    uint40 firstDueTime;
    uint104 instalment;
    uint112 start;
}

/// @dev A line in memory, while a call or a view works on it.
/// @param newRuns The runs from position `storedRuns` on, which storage does not have yet.
/// @param arrived Money that came by plain transfer, and that this call is the first to see.
/// @param unused What the last payment applied had left over.
/// @param stuck The line's held money cannot be moved, so none of it is applied.
/// @param changed More than `debt.held` differs from storage.
struct Loan {
    address line;
    Terms terms;
    Debt debt;
    Run[] newRuns;
    uint256 storedRuns;
    uint256 arrived;
    uint256 interestPaid;
    uint256 principalPaid;
    uint256 unused;
    bool stuck;
    bool changed;
}

/// @dev What a line adds to the pool's books until its next due work. Interest is net of the reserve share.
/// @param accrued Interest that is in the share price.
/// @param withheld Interest that only the entry price counts.
struct Exposure {
    uint256 principal;
    Ramp accrued;
    Ramp withheld;
    Ramp writedown;
}
