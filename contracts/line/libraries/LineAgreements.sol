// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {NEW_RISK} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Switches} from "../../core/Switches.sol";
import {Tokens} from "../../core/Tokens.sol";
import {ILineErrors} from "../interfaces/ILineErrors.sol";
import {ILineEvents} from "../interfaces/ILineEvents.sol";
import {LineStorage} from "../LineStorage.sol";
import {
    FixedTerms,
    LineStatus,
    MAX_DEPOSIT,
    MAX_POSITIONS,
    MAX_RATE_BPS,
    MAX_TTL,
    ProposalKind
} from "../LineTypes.sol";
import {DollarValues} from "./DollarValues.sol";
import {LineBooks} from "./LineBooks.sol";
import {LineHealth} from "./LineHealth.sol";
import {LineProposals, Motion} from "./LineProposals.sol";
import {LineTerms} from "./LineTerms.sol";

/// @title LineAgreements
/// @notice The changes that need consent, and transfers of positions. The terms are checked at every consent.
library LineAgreements {
    function addCredit(
        uint128 dRate,
        uint128 fRate,
        uint256 amount,
        address token,
        address lender
    ) internal returns (bytes32) {
        LineStorage.Line storage $ = LineBooks.line();
        _checkDeposit(amount, 0);
        _checkRates(dRate, fRate);
        if (block.timestamp >= $.deadline) revert ILineErrors.DeadlinePassed($.deadline);
        if ($.openCount == MAX_POSITIONS) revert ILineErrors.TooManyPositions(MAX_POSITIONS);
        uint16 number = _numberOf(token);
        _checkHolder(lender, number);
        Motion memory motion = Motion(
            ProposalKind.AddCredit,
            number,
            uint96(amount),
            uint24(dRate),
            uint24(fRate),
            lender
        );
        if (!LineProposals.consent(motion)) return 0;

        uint24 id = ++$.lastId;
        $.open[$.openCount++] = id;
        LineStorage.Position storage position = $.positions[id];
        (position.deposit, position.tokenNumber, position.isOpen) = (uint96(amount), number, true);
        position.lender = lender;
        LineTerms.interestRate().setRate(bytes32(uint256(id)), dRate, fRate);
        emit ILineEvents.AddCredit(bytes32(uint256(id)), lender, token, amount);
        _takeDeposit(lender, token, amount);
        return bytes32(uint256(id));
    }

    function increaseCredit(bytes32 id, uint256 amount) internal {
        LineStorage.Position storage position = LineBooks.open(id);
        _checkDeposit(amount, position.deposit);
        address lender = position.lender;
        Motion memory motion = Motion(ProposalKind.IncreaseCredit, uint24(uint256(id)), uint96(amount), 0, 0, lender);
        if (!LineProposals.consent(motion)) return;

        LineBooks.accrue(position, uint256(id));
        position.deposit += uint96(amount);
        emit ILineEvents.IncreaseCredit(id, lender, amount);
        _takeDeposit(lender, LineBooks.tokenOf(position), amount);
    }

    function setRates(bytes32 id, uint128 dRate, uint128 fRate) internal {
        LineStorage.Position storage position = LineBooks.open(id);
        _checkRates(dRate, fRate);
        address lender = position.lender;
        Motion memory motion = Motion(
            ProposalKind.SetRates,
            uint24(uint256(id)),
            0,
            uint24(dRate),
            uint24(fRate),
            lender
        );
        if (!LineProposals.consent(motion)) return;

        LineBooks.accrue(position, uint256(id));
        LineTerms.interestRate().setRate(id, dRate, fRate);
        emit ILineEvents.SetRates(id, lender, dRate, fRate);
    }

    function extendDeadline(uint256 deadline) internal {
        LineStorage.Line storage $ = LineBooks.line();
        LineHealth.expect($.stage, LineStatus.Active);
        uint256 earliest = ($.deadline > block.timestamp ? $.deadline : block.timestamp) + 1;
        if (deadline < earliest || deadline > block.timestamp + MAX_TTL) {
            revert ICoreErrors.OutOfBounds("deadline", deadline, earliest, block.timestamp + MAX_TTL);
        }
        if (!LineProposals.consent(Motion(ProposalKind.ExtendDeadline, 0, uint96(deadline), 0, 0, address(0)))) return;

        Switches.checkOff(LineTerms.factory().pausedSwitches(), NEW_RISK);
        $.deadline = uint40(deadline);
        emit ILineEvents.DeadlineExtended(deadline);
    }

    function revokeConsent(uint256 number) internal {
        uint256 seat = LineProposals.seatOf(number);
        LineStorage.Proposal storage proposal = LineBooks.line().proposals[seat];
        if (!LineProposals.hasAgreed(proposal, LineProposals.lenderOf(proposal), msg.sender)) {
            revert ICoreErrors.Unauthorized(msg.sender);
        }
        LineProposals.end(seat, ILineEvents.Outcome.Revoked);
    }

    function declineProposal(uint256 number) internal {
        uint256 seat = LineProposals.seatOf(number);
        address lender = LineProposals.lenderOf(LineBooks.line().proposals[seat]);
        if (msg.sender != LineTerms.borrower() && msg.sender != lender) revert ICoreErrors.Unauthorized(msg.sender);
        LineProposals.end(seat, ILineEvents.Outcome.Declined);
    }

    function transferPosition(bytes32 id, address to) internal {
        LineStorage.Position storage position = LineBooks.known(id);
        if (msg.sender != position.lender) revert ICoreErrors.Unauthorized(msg.sender);
        _checkHolder(to, position.tokenNumber);
        position.lender = to;
        LineProposals.voidFor(uint256(id));
        LineTerms.factory().noteLender(to);
        emit ILineEvents.PositionTransferred(id, msg.sender, to);
    }

    function _takeDeposit(address lender, address token, uint256 amount) private {
        LineTerms.factory().admitDeposit(lender, token);
        DollarValues.checkPriced(LineTerms.all().oracle, token);
        Tokens.pull(token, lender, amount);
    }

    /// @dev Only the market's tokens get a number, so nobody can use the numbers up.
    function _numberOf(address token) private returns (uint16 number) {
        LineStorage.Line storage $ = LineBooks.line();
        number = $.books[token].number;
        if (number != 0) return number;
        if (!LineTerms.factory().isListed(token)) revert ILineErrors.TokenNotListed(token);
        number = ++$.tokenCount;
        ($.books[token].number, $.tokens[number]) = (number, token);
    }

    function _checkDeposit(uint256 amount, uint256 deposited) private view {
        LineHealth.expect(LineHealth.strict(), LineStatus.Active);
        if (amount == 0) revert ICoreErrors.ZeroAmount();
        uint256 room = MAX_DEPOSIT - deposited;
        if (amount > room) revert ICoreErrors.OutOfBounds("deposit", amount, 1, room);
    }

    function _checkHolder(address lender, uint256 tokenNumber) private view {
        Tokens.checkReceiver(lender);
        FixedTerms memory terms = LineTerms.all();
        if (lender == terms.borrower || lender == terms.escrow || lender == terms.spigot) {
            revert ICoreErrors.InvalidAddress("lender", lender);
        }
        uint256 id = LineBooks.find(lender, tokenNumber);
        if (id != 0) revert ILineErrors.PositionExists(lender, bytes32(id));
    }

    function _checkRates(uint256 dRate, uint256 fRate) private pure {
        uint256 higher = dRate > fRate ? dRate : fRate;
        if (higher > MAX_RATE_BPS) revert ICoreErrors.OutOfBounds("rate", higher, 0, MAX_RATE_BPS);
    }
}
