// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

// 100%, for rates, ratios and the earn factor.
uint256 constant HUNDRED_PERCENT = 1e8;
uint256 constant MAX_PROTOCOL_FEE = HUNDRED_PERCENT / 2;
// The most that entries may bring the pool to, and the most that it has on loan and on offer.
uint256 constant MAX_FUNDS = type(uint96).max;
// A loan's weight is principal × rate. Weight × days over this is interest.
uint256 constant RATE_YEAR = 365 * HUNDRED_PERCENT;
// One whole day's interest, in a fee index.
uint256 constant INDEX_DAY = 1e12;
// Weight × index over this is an amount.
uint256 constant INDEX_YEAR = RATE_YEAR * INDEX_DAY;

/// @dev The fees' parts of each day's interest, summed over the pool's life, where `INDEX_DAY` is a whole day's.
/// A loan remembers both sums as its marks, so the split of each day stays what it was on that day.
/// @param protocolDaily What `protocol` gains at the next midnight, as things stand.
/// @param stakerDaily The same for `staker`.
struct FeeIndex {
    uint256 protocol;
    uint256 staker;
    uint256 protocolDaily;
    uint256 stakerDaily;
}

/// @dev What a draw, a payment or a default changes in the pool's books.
/// @param principal The principal lent, repaid or written off.
/// @param weight The change in the sum of principal × rate.
/// @param offset The change in the sum of `TermLoans.offset`.
/// @param paid A payment, with its interest and the two fees in it.
/// @param nextDefaultTime When a loan can next be defaulted, or 0 if none is outstanding.
struct Booking {
    uint256 principal;
    int256 weight;
    int256 offset;
    uint256 paid;
    uint256 protocolFee;
    uint256 stakerFee;
    uint256 nextDefaultTime;
}

enum ApplicationStatus {
    None,
    Applied,
    Denied,
    Drafted,
    Locked,
    Offered,
    Accepted,
    Cancelled
}

/// @dev `Recovered` is a defaulted loan that was then paid in full.
enum LoanStatus {
    None,
    Outstanding,
    Repaid,
    Defaulted,
    Recovered
}

/// @dev A request, then the offer made for it, then the terms of its loan. Times are in seconds.
/// @param installmentAmount What must be paid in each of `installments` equal periods, or 0 for nothing before the end.
/// @param changedAt When it was made, drafted, changed, locked or offered, whichever came last.
struct Application {
    // Slot 0: 20 + 12 bytes.
    address borrower;
    uint96 amount;
    // Slot 1: 12 + 4 + 4 + 4 + 2 + 5 + 1 bytes.
    uint96 installmentAmount;
    uint32 duration;
    uint32 gracePeriod;
    uint32 apr;
    uint16 installments;
    uint40 changedAt;
    ApplicationStatus status;
}

/// @param previousLoanId The same borrower's loan before this one, or 0.
/// @param principal What is left of it.
/// @param paidDay The UTC day, counted from 1970, up to whose start interest is paid.
/// @param carry Interest below one unit that the next payment picks up, where `RATE_YEAR` is one unit.
/// @param protocolMark The protocol's fee index up to which this loan's fees are credited.
struct TermLoan {
    // Slot 0: 4 + 4 + 5 + 12 + 3 + 1 bytes.
    uint32 applicationId;
    uint32 previousLoanId;
    uint40 borrowedTime;
    uint96 principal;
    uint24 paidDay;
    LoanStatus status;
    // Slot 1: 13 + 5 + 7 + 7 bytes.
    uint104 totalRepaid;
    uint40 carry;
    uint56 protocolMark;
    uint56 stakerMark;
}

/// @dev Interest counts UTC midnights.
function today() view returns (uint256) {
    return block.timestamp / 1 days;
}
