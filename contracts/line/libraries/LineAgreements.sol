// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {NEW_RISK} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Switches} from "../../core/Switches.sol";
import {Tokens} from "../../core/Tokens.sol";
import {USD} from "../../oracles/interfaces/IPriceOracle.sol";
import {Quotes} from "../../oracles/Quotes.sol";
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
import {LineBooks} from "./LineBooks.sol";
import {LineHealth} from "./LineHealth.sol";
import {LineProposals} from "./LineProposals.sol";
import {LineTerms} from "./LineTerms.sol";
import {Motion, Motions} from "./Motions.sol";

/// @title LineAgreements
/// @notice The changes that need consent, and transfers of positions.
library LineAgreements {
    function addCredit(
        uint128 dRate,
        uint128 fRate,
        uint256 amount,
        address token,
        address lender
    ) internal returns (bytes32) {
        _checkDeposit(amount, 0);
        _checkRates(dRate, fRate);
        _checkRoom();
        uint16 number = _numberOf(token);
        _checkLender(lender);
        if (!LineProposals.consent(Motions.pack(ProposalKind.AddCredit, number, amount, dRate, fRate), lender))
            return 0;

        _checkHoldsNone(lender, number);
        uint256 id = LineBooks.add(lender, number, uint96(amount));
        LineTerms.interestRate().setRate(bytes32(id), dRate, fRate);
        emit ILineEvents.AddCredit(bytes32(id), lender, token, amount, dRate, fRate);
        _takeDeposit(lender, token, amount);
        return bytes32(id);
    }

    function increaseCredit(bytes32 id, uint256 amount) internal {
        LineStorage.Position storage position = LineBooks.open(id);
        _checkDeposit(amount, position.deposit);
        address lender = position.lender;
        Motion motion = Motions.pack(ProposalKind.IncreaseCredit, uint256(id), amount, 0, 0);
        if (!LineProposals.consent(motion, lender)) return;

        LineBooks.accrue(position, uint256(id));
        position.deposit += uint96(amount);
        emit ILineEvents.IncreaseCredit(id, lender, amount);
        _takeDeposit(lender, LineBooks.tokenOf(position), amount);
    }

    function setRates(bytes32 id, uint128 dRate, uint128 fRate) internal {
        LineStorage.Position storage position = LineBooks.open(id);
        _checkRates(dRate, fRate);
        address lender = position.lender;
        if (!LineProposals.consent(Motions.pack(ProposalKind.SetRates, uint256(id), 0, dRate, fRate), lender)) return;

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
        if (!LineProposals.consent(Motions.pack(ProposalKind.ExtendDeadline, 0, deadline, 0, 0), address(0))) return;

        Switches.checkOff(LineTerms.factory().pausedSwitches(), NEW_RISK);
        $.deadline = uint40(deadline);
        emit ILineEvents.DeadlineExtended(deadline);
    }

    function revokeConsent(uint256 number) internal {
        LineStorage.Proposal storage proposal = LineProposals.numbered(number);
        if (!LineProposals.hasAgreed(proposal, msg.sender)) revert ICoreErrors.Unauthorized(msg.sender);
        LineProposals.end(proposal, ILineEvents.Outcome.Revoked);
    }

    function declineProposal(uint256 number) internal {
        LineStorage.Proposal storage proposal = LineProposals.numbered(number);
        if (msg.sender != LineTerms.borrower() && msg.sender != LineProposals.lenderOf(proposal)) {
            revert ICoreErrors.Unauthorized(msg.sender);
        }
        LineProposals.end(proposal, ILineEvents.Outcome.Declined);
    }

    function transferPosition(bytes32 id, address to) internal {
        LineStorage.Position storage position = LineBooks.known(id);
        if (msg.sender != position.lender) revert ICoreErrors.Unauthorized(msg.sender);
        _checkLender(to);
        _checkHoldsNone(to, position.tokenNumber);
        position.lender = to;
        LineProposals.voidFor(uint256(id));
        LineTerms.factory().noteLender(to);
        emit ILineEvents.PositionTransferred(id, msg.sender, to);
    }

    function _takeDeposit(address lender, address token, uint256 amount) private {
        LineTerms.factory().admitDeposit(lender, token);
        Quotes.checkPriced(LineTerms.oracle(), token, USD);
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

    function _checkRoom() private view {
        LineStorage.Line storage $ = LineBooks.line();
        (uint256 deadline, uint256 count) = ($.deadline, $.openCount);
        if (block.timestamp >= deadline) revert ILineErrors.DeadlinePassed(deadline);
        if (count == MAX_POSITIONS) revert ILineErrors.TooManyPositions(MAX_POSITIONS);
    }

    function _checkDeposit(uint256 amount, uint256 deposited) private view {
        LineHealth.expect(LineHealth.strict(), LineStatus.Active);
        if (amount == 0) revert ICoreErrors.ZeroAmount();
        uint256 room = MAX_DEPOSIT - deposited;
        if (amount > room) revert ICoreErrors.OutOfBounds("deposit", amount, 1, room);
    }

    function _checkLender(address lender) private view {
        Tokens.checkReceiver(lender);
        FixedTerms memory terms = LineTerms.all();
        if (lender == terms.borrower || lender == terms.escrow || lender == terms.spigot) {
            revert ICoreErrors.InvalidAddress("lender", lender);
        }
    }

    function _checkHoldsNone(address lender, uint256 tokenNumber) private view {
        uint256 id = LineBooks.find(lender, tokenNumber);
        if (id != 0) revert ILineErrors.PositionExists(lender, bytes32(id));
    }

    function _checkRates(uint256 dRate, uint256 fRate) private pure {
        uint256 higher = dRate > fRate ? dRate : fRate;
        if (higher > MAX_RATE_BPS) revert ICoreErrors.OutOfBounds("rate", higher, 0, MAX_RATE_BPS);
    }
}
