// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {Pages} from "../../core/Pages.sol";
import {ILineErrors} from "../interfaces/ILineErrors.sol";
import {ILineOfCredit} from "../interfaces/ILineOfCredit.sol";
import {LineStorage} from "../LineStorage.sol";
import {MAX_POSITIONS} from "../LineTypes.sol";
import {LineBooks} from "./LineBooks.sol";
import {LineHealth} from "./LineHealth.sol";
import {LineProposals} from "./LineProposals.sol";
import {LineTerms} from "./LineTerms.sol";
import {LineValuation} from "./LineValuation.sol";
import {Motion} from "./Motions.sol";

/// @title LineViews
/// @notice The line's larger views. Linked to the line, and most are encoded for `EncodedAnswer`.
library LineViews {
    function idAt(uint256 index) external view returns (bytes32) {
        uint256[] memory order = _order();
        if (index >= order.length) revert ILineErrors.NoPositionAt(index, order.length);
        return bytes32(order[index]);
    }

    function credits(bytes32 id) external view returns (bytes memory) {
        ILineOfCredit.PositionState memory p = _position(uint256(id));
        uint8 decimals = p.token == address(0) ? 0 : IERC20Metadata(p.token).decimals();
        return
            abi.encode(
                p.deposit,
                p.principal,
                p.interestAccrued,
                p.interestRepaid,
                decimals,
                p.token,
                p.lender,
                p.isOpen
            );
    }

    function positions(uint256 start, uint256 limit) external view returns (bytes memory) {
        uint256 size = Pages.size(LineBooks.line().lastId, start, limit);
        ILineOfCredit.PositionState[] memory page = new ILineOfCredit.PositionState[](size);
        for (uint256 i; i < size; ++i) page[i] = _position(start + i + 1);
        return abi.encode(page);
    }

    function lineState() external view returns (bytes memory) {
        LineStorage.Line storage $ = LineBooks.line();
        ILineOfCredit.LineState memory state;
        (state.terms, state.status) = (LineTerms.all(), LineHealth.lenient());
        (state.deadline, state.positionCount) = ($.deadline, $.lastId);
        uint256 gasBefore = gasleft();
        try LineValuation.figures() returns (uint256 debt, uint256 collateral, uint256 ratio) {
            (state.priced, state.debtValue, state.collateralValue, state.ratio) = (true, debt, collateral, ratio);
        } catch {
            LineHealth.checkNotStarved(gasBefore);
        }

        uint256[] memory order = _order();
        state.positions = new ILineOfCredit.PositionState[](order.length);
        for (uint256 i; i < order.length; ++i) state.positions[i] = _position(order[i]);
        return abi.encode(state);
    }

    function proposals() external view returns (bytes memory) {
        uint256 seats = LineProposals.seatsInUse();
        ILineOfCredit.ProposalState[] memory live = new ILineOfCredit.ProposalState[](seats);
        uint256 count;
        for (uint256 seat; seat < seats; ++seat) {
            LineStorage.Proposal storage proposal = LineProposals.inSeat(seat);
            if (LineProposals.isLive(proposal)) live[count++] = _proposal(proposal);
        }
        assembly ("memory-safe") {
            mstore(live, count)
        }
        return abi.encode(live);
    }

    function agreementsHash() external view returns (bytes32 hash) {
        LineStorage.Line storage $ = LineBooks.line();
        hash = keccak256(abi.encode($.deadline));
        for (uint256 i; i < $.openCount; ++i) {
            uint256 id = $.open[i];
            (uint256 dRate, uint256 fRate, ) = LineTerms.interestRate().rates(address(this), bytes32(id));
            hash = keccak256(abi.encode(hash, id, $.positions[id].deposit, dRate, fRate));
        }
    }

    function _order() private view returns (uint256[] memory order) {
        LineStorage.Line storage $ = LineBooks.line();
        order = new uint256[]($.openCount);
        uint256 count;
        for (uint256 id = $.head; id != 0; id = $.positions[id].next) order[count++] = id;
        for (uint256 i; i < order.length; ++i) {
            if ($.positions[$.open[i]].principal == 0) order[count++] = $.open[i];
        }
    }

    function _position(uint256 id) private view returns (ILineOfCredit.PositionState memory state) {
        LineStorage.Position storage position = LineBooks.line().positions[id];
        (state.id, state.lender, state.isOpen) = (bytes32(id), position.lender, position.isOpen);
        (state.token, state.deposit) = (LineBooks.tokenOf(position), position.deposit);
        (state.principal, state.interestRepaid) = (position.principal, position.interestRepaid);
        state.interestAccrued = LineBooks.debtNow(position, id) - state.principal;
        (state.dRate, state.fRate, ) = LineTerms.interestRate().rates(address(this), bytes32(id));
    }

    function _proposal(
        LineStorage.Proposal storage proposal
    ) private view returns (ILineOfCredit.ProposalState memory state) {
        LineStorage.Line storage $ = LineBooks.line();
        Motion motion = proposal.motion;
        (state.number, state.expiry) = (proposal.number, proposal.expiry);
        (state.kind, state.amount, state.lender) = (motion.kind(), motion.amount(), LineProposals.lenderOf(proposal));
        (state.dRate, state.fRate) = motion.rates();
        uint256 target = motion.target();
        if (motion.isNewPosition()) state.token = $.tokens[target];
        else (state.id, state.token) = (bytes32(target), LineBooks.tokenOf($.positions[target]));

        (state.agreed, state.awaited) = (_emptyList(), _emptyList());
        _addParty(state, proposal, LineTerms.borrower());
        if (state.lender != address(0)) _addParty(state, proposal, state.lender);
        if (!LineProposals.needsEveryLender(motion)) return state;
        for (uint256 i; i < $.openCount; ++i) _addParty(state, proposal, $.positions[$.open[i]].lender);
    }

    function _addParty(
        ILineOfCredit.ProposalState memory state,
        LineStorage.Proposal storage proposal,
        address party
    ) private view {
        address[] memory list = LineProposals.hasAgreed(proposal, party) ? state.agreed : state.awaited;
        uint256 length = list.length;
        for (uint256 i; i < length; ++i) if (list[i] == party) return;
        assembly ("memory-safe") {
            mstore(list, add(length, 1))
        }
        list[length] = party;
    }

    /// @dev With room behind it for the borrower, a new lender and every open one.
    function _emptyList() private pure returns (address[] memory list) {
        list = new address[](MAX_POSITIONS + 2);
        assembly ("memory-safe") {
            mstore(list, 0)
        }
    }
}
