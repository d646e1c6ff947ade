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

    /// @dev Books a position's interest up to now. The position must be open.
    function accrue(LineStorage.Position storage position, uint256 id) internal {
        uint256 amount = LineTerms.interestRate().accrueInterest(bytes32(id), position.principal, position.deposit);
        // A deposit has 96 bits, so even at the highest rate the sum takes millions of years to fill 128.
        unchecked {
            position.interestAccrued += uint128(amount);
        }
        emit ILineEvents.InterestAccrued(bytes32(id), amount);
    }

    /// @dev Puts a position that had nothing drawn at the end of the queue.
    function enqueue(uint256 id) internal {
        LineStorage.Line storage $ = line();
        if ($.head == 0) $.head = uint24(id);
        else $.positions[$.tail].next = uint24(id);
        $.tail = uint24(id);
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
        position = known(id);
        if (!position.isOpen) revert ILineErrors.PositionClosed(id);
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
        for (uint256 i; i < $.openCount; ++i) {
            LineStorage.Position storage position = $.positions[$.open[i]];
            if (position.lender == lender && position.tokenNumber == tokenNumber) return $.open[i];
        }
        return 0;
    }

    function line() internal pure returns (LineStorage.Line storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
