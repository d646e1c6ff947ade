// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {ALL} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {ILineErrors} from "../interfaces/ILineErrors.sol";
import {ILineEvents} from "../interfaces/ILineEvents.sol";
import {LineStorage} from "../LineStorage.sol";
import {LineTerms} from "./LineTerms.sol";

/// @title LineBooks
/// @notice A line's positions, their interest and the repayment queue. It moves no tokens.
library LineBooks {
    bytes32 private constant SLOT = 0x8540494d48f1727435dda61a439e81978a8911adfb3c833072bcb542af786500;

    /// @dev Opens a position under a fresh id. The caller has checked that there is room.
    function add(address lender, uint16 tokenNumber, uint96 deposit) internal returns (uint24 id) {
        LineStorage.Line storage $ = line();
        (uint24 lastId, uint8 count) = ($.lastId, $.openCount);
        id = lastId + 1;
        $.lastId = id;
        unchecked {
            $.openCount = count + 1;
        }
        $.open[count] = id;
        LineStorage.Position storage position = $.positions[id];
        position.deposit = deposit;
        position.tokenNumber = tokenNumber;
        position.isOpen = true;
        position.lender = lender;
    }

    /// @dev Takes a position off the open list, and gives the number that remain.
    function remove(LineStorage.Position storage position, uint256 id) internal returns (uint256 count) {
        LineStorage.Line storage $ = line();
        position.isOpen = false;
        $.books[tokenOf(position)].leftInClosed += uint240(withdrawable(position));
        count = --$.openCount;
        uint256 i;
        while ($.open[i] != id) ++i;
        for (; i < count; ++i) $.open[i] = $.open[i + 1];
    }

    /// @dev Books a position's interest up to now. The position must be open.
    function accrue(LineStorage.Position storage position, uint256 id) internal {
        accrueOn(position, id, position.principal, position.deposit);
    }

    /// @dev As `accrue`, for a caller that has read the two balances already.
    function accrueOn(LineStorage.Position storage position, uint256 id, uint256 principal, uint256 deposit) internal {
        uint256 amount = LineTerms.interestRate().accrueInterest(bytes32(id), principal, deposit);
        // A deposit has 96 bits, so even at the highest rate the sum takes millions of years to fill 128.
        unchecked {
            position.interestAccrued += uint128(amount);
        }
        emit ILineEvents.InterestAccrued(bytes32(id), amount);
    }

    /// @dev Puts a position that had nothing drawn at the end of the queue.
    function enqueue(uint256 id) internal {
        LineStorage.Line storage $ = line();
        if ($.head == 0) {
            $.head = uint24(id);
            $.tail = uint24(id);
        } else {
            $.positions[$.tail].next = uint24(id);
            $.tail = uint24(id);
        }
    }

    /// @dev Books a payment, interest first, on a position that is accrued and is the head or has nothing drawn.
    /// @param amount `ALL` for the whole debt.
    function pay(
        LineStorage.Position storage position,
        uint256 id,
        uint256 amount,
        address payer
    ) internal returns (uint256) {
        (uint256 interest, uint256 debt) = (position.interestAccrued, bookedDebt(position));
        if (amount == ALL) amount = debt;
        if (amount == 0) revert ICoreErrors.ZeroAmount();
        if (amount > debt) revert ILineErrors.PaymentExceedsDebt(tokenOf(position), amount, debt);
        if (amount < interest) interest = amount;
        uint256 principal = amount - interest;

        position.interestAccrued -= uint128(interest);
        position.interestRepaid = SafeCastLib.toUint128(position.interestRepaid + interest);
        if (principal != 0) {
            position.principal -= uint96(principal);
            if (amount == debt) (line().head, position.next) = (position.next, 0);
        }
        emit ILineEvents.Repay(bytes32(id), payer, interest, principal);
        return amount;
    }

    function known(bytes32 id) internal view returns (LineStorage.Position storage position) {
        position = line().positions[uint256(id)];
        if (position.tokenNumber == 0) revert ILineErrors.UnknownPosition(id);
    }

    function open(bytes32 id) internal view returns (LineStorage.Position storage position) {
        position = line().positions[uint256(id)];
        if (position.isOpen) return position;
        known(id);
        revert ILineErrors.PositionClosed(id);
    }

    function tokenOf(LineStorage.Position storage position) internal view returns (address) {
        return line().tokens[position.tokenNumber];
    }

    /// @dev As of the last accrual.
    function bookedDebt(LineStorage.Position storage position) internal view returns (uint256) {
        return uint256(position.principal) + position.interestAccrued;
    }

    function debtNow(LineStorage.Position storage position, uint256 id) internal view returns (uint256) {
        if (!position.isOpen) return 0;
        return
            bookedDebt(position) +
            LineTerms.interestRate().pendingInterest(address(this), bytes32(id), position.principal, position.deposit);
    }

    /// @dev What the line holds for a position's lender.
    function withdrawable(LineStorage.Position storage position) internal view returns (uint256) {
        return uint256(position.deposit - position.principal) + position.interestRepaid;
    }

    /// @dev The head of the queue, or else the oldest position with an unpaid facility fee. 0 when nothing is owed.
    function firstOwed() internal view returns (uint256) {
        LineStorage.Line storage $ = line();
        if ($.head != 0) return $.head;
        for (uint256 i; i < $.openCount; ++i) {
            uint256 id = $.open[i];
            if (debtNow($.positions[id], id) != 0) return id;
        }
        return 0;
    }

    /// @dev The lender's open position in the token of that number, or 0.
    function find(address lender, uint256 tokenNumber) internal view returns (uint256) {
        LineStorage.Line storage $ = line();
        uint256 count = $.openCount;
        for (uint256 i; i < count; ++i) {
            uint256 id = $.open[i];
            LineStorage.Position storage position = $.positions[id];
            if (position.lender == lender && position.tokenNumber == tokenNumber) return id;
        }
        return 0;
    }

    function line() internal pure returns (LineStorage.Line storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
