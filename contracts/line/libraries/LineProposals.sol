// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {ILineErrors} from "../interfaces/ILineErrors.sol";
import {ILineEvents} from "../interfaces/ILineEvents.sol";
import {LineStorage} from "../LineStorage.sol";
import {MAX_PROPOSALS, PROPOSAL_LIFE, ProposalKind} from "../LineTypes.sol";
import {LineBooks} from "./LineBooks.sol";
import {LineTerms} from "./LineTerms.sol";

/// @dev What a call consents to. The fields are those of a stored proposal, and `lender` is always filled in.
struct Motion {
    ProposalKind kind;
    uint24 target;
    uint96 amount;
    uint24 dRate;
    uint24 fRate;
    address lender;
}

/// @title LineProposals
/// @notice Collects consents, in a table with a fixed number of seats. It knows nothing of what a proposal does.
library LineProposals {
    uint8 internal constant BY_BORROWER = 1;
    uint8 internal constant BY_LENDER = 2;
    /// @dev Anyone can offer a position, so offers get only the lower seats and cannot crowd out the line's parties.
    uint256 private constant OFFER_SEATS = MAX_PROPOSALS / 2;

    /// @dev Records the caller's consent.
    /// @return complete Whether it was the last one needed. The proposal and its rivals are then gone.
    function consent(Motion memory motion) internal returns (bool complete) {
        bool everyLender = needsEveryLender(motion.kind, motion.target, motion.dRate, motion.fRate);
        uint8 role = _roleOf(motion.lender);
        if (role == 0 && !(everyLender && _lends(msg.sender))) revert ICoreErrors.Unauthorized(msg.sender);

        (uint256 seat, bool isNew) = _seatFor(motion, role);
        LineStorage.Line storage $ = LineBooks.line();
        LineStorage.Proposal storage proposal = $.proposals[seat];
        uint8 agreed = proposal.agreed | role;
        if (role == 0) $.seconded[proposal.number][msg.sender] = true;

        // A repeated call can complete a proposal too, where the lender that held it up has left.
        complete = _isComplete(proposal, motion.lender, agreed, everyLender);
        if (complete) {
            end(seat, ILineEvents.Outcome.Executed);
            _voidRivals(motion);
            if (everyLender) _voidOffers();
        } else if (!isNew) {
            proposal.agreed = agreed;
            emit ILineEvents.ConsentGiven(proposal.number, msg.sender);
        }
    }

    function end(uint256 seat, ILineEvents.Outcome outcome) internal {
        LineStorage.Line storage $ = LineBooks.line();
        $.takenSeats &= ~uint64(1 << seat);
        emit ILineEvents.ProposalEnded($.proposals[seat].number, msg.sender, outcome);
    }

    /// @dev Voids the top-ups and rate changes of a position that closes or changes hands.
    function voidFor(uint256 id) internal {
        LineStorage.Line storage $ = LineBooks.line();
        for (uint256 seat; $.takenSeats >> seat != 0; ++seat) {
            LineStorage.Proposal storage proposal = $.proposals[seat];
            if (isLive(seat) && proposal.target == id && proposal.kind != ProposalKind.AddCredit) {
                end(seat, ILineEvents.Outcome.Voided);
            }
        }
    }

    function seatOf(uint256 number) internal view returns (uint256 seat) {
        LineStorage.Line storage $ = LineBooks.line();
        for (; $.takenSeats >> seat != 0; ++seat) {
            if (isLive(seat) && $.proposals[seat].number == number) return seat;
        }
        revert ILineErrors.UnknownProposal(number);
    }

    function isLive(uint256 seat) internal view returns (bool) {
        LineStorage.Line storage $ = LineBooks.line();
        return ($.takenSeats >> seat) & 1 != 0 && block.timestamp < $.proposals[seat].expiry;
    }

    /// @dev Zero for an extension, whose target is no position.
    function lenderOf(LineStorage.Proposal storage proposal) internal view returns (address) {
        return
            proposal.kind == ProposalKind.AddCredit
                ? proposal.lender
                : LineBooks.line().positions[proposal.target].lender;
    }

    function hasAgreed(
        LineStorage.Proposal storage proposal,
        address lender,
        address account
    ) internal view returns (bool) {
        if (account == LineTerms.borrower()) return proposal.agreed & BY_BORROWER != 0;
        if (account == lender) return proposal.agreed & BY_LENDER != 0;
        return LineBooks.line().seconded[proposal.number][account];
    }

    /// @dev All lenders share the deadline, and on a secured line the collateral and the revenue.
    function needsEveryLender(
        ProposalKind kind,
        uint256 id,
        uint256 dRate,
        uint256 fRate
    ) internal view returns (bool) {
        if (kind == ProposalKind.ExtendDeadline) return true;
        if (!LineTerms.isSecured()) return false;
        if (kind != ProposalKind.SetRates) return true;
        (uint256 dNow, uint256 fNow, ) = LineTerms.interestRate().rates(address(this), bytes32(id));
        return dRate > dNow || fRate > fNow;
    }

    /// @dev The live proposal with these terms, or else a new one in the lowest seat that is free.
    function _seatFor(Motion memory motion, uint8 role) private returns (uint256 seat, bool isNew) {
        LineStorage.Line storage $ = LineBooks.line();
        uint256 live = $.takenSeats;
        for (; live >> seat != 0; ++seat) {
            if (!isLive(seat)) live &= ~(1 << seat);
            else if (_matches($.proposals[seat], motion)) return (seat, false);
        }
        for (seat = 0; (live >> seat) & 1 != 0;) ++seat;
        uint256 seats = motion.kind == ProposalKind.AddCredit && role == BY_LENDER ? OFFER_SEATS : MAX_PROPOSALS;
        if (seat >= seats) revert ILineErrors.TooManyProposals(seats);

        uint32 number = $.lastProposal + 1;
        ($.lastProposal, $.takenSeats) = (number, uint64(live | (1 << seat)));
        _store($.proposals[seat], motion, number, role);
        emit ILineEvents.ProposalMade(number, msg.sender, motion.lender, motion.kind);
        return (seat, true);
    }

    function _store(LineStorage.Proposal storage proposal, Motion memory motion, uint32 number, uint8 role) private {
        proposal.kind = motion.kind;
        (proposal.target, proposal.amount) = (motion.target, motion.amount);
        (proposal.dRate, proposal.fRate) = (motion.dRate, motion.fRate);
        (proposal.expiry, proposal.number, proposal.agreed) = (uint40(block.timestamp + PROPOSAL_LIFE), number, role);
        if (motion.kind == ProposalKind.AddCredit) proposal.lender = motion.lender;
    }

    function _voidRivals(Motion memory motion) private {
        LineStorage.Line storage $ = LineBooks.line();
        for (uint256 seat; $.takenSeats >> seat != 0; ++seat) {
            if (isLive(seat) && _sameSubject($.proposals[seat], motion)) end(seat, ILineEvents.Outcome.Voided);
        }
    }

    /// @dev Voids the new positions to which their lenders have agreed. Those lenders had no say in the change that has
    /// just executed, and must not be bound to a line other than the one that they saw.
    function _voidOffers() private {
        LineStorage.Line storage $ = LineBooks.line();
        for (uint256 seat; $.takenSeats >> seat != 0; ++seat) {
            LineStorage.Proposal storage proposal = $.proposals[seat];
            if (isLive(seat) && proposal.kind == ProposalKind.AddCredit && proposal.agreed & BY_LENDER != 0) {
                end(seat, ILineEvents.Outcome.Voided);
            }
        }
    }

    function _isComplete(
        LineStorage.Proposal storage proposal,
        address lender,
        uint8 agreed,
        bool everyLender
    ) private view returns (bool) {
        if (agreed != (lender == address(0) ? BY_BORROWER : BY_BORROWER | BY_LENDER)) return false;
        if (!everyLender) return true;
        LineStorage.Line storage $ = LineBooks.line();
        for (uint256 i; i < $.openCount; ++i) {
            address other = $.positions[$.open[i]].lender;
            if (other != lender && !$.seconded[proposal.number][other]) return false;
        }
        return true;
    }

    function _sameSubject(LineStorage.Proposal storage proposal, Motion memory motion) private view returns (bool) {
        return
            proposal.kind == motion.kind &&
            proposal.target == motion.target &&
            (motion.kind != ProposalKind.AddCredit || proposal.lender == motion.lender);
    }

    function _matches(LineStorage.Proposal storage proposal, Motion memory motion) private view returns (bool) {
        return
            proposal.amount == motion.amount &&
            proposal.dRate == motion.dRate &&
            proposal.fRate == motion.fRate &&
            _sameSubject(proposal, motion);
    }

    function _roleOf(address lender) private view returns (uint8) {
        if (msg.sender == LineTerms.borrower()) return BY_BORROWER;
        return msg.sender == lender ? BY_LENDER : 0;
    }

    function _lends(address account) private view returns (bool) {
        LineStorage.Line storage $ = LineBooks.line();
        for (uint256 i; i < $.openCount; ++i) {
            if ($.positions[$.open[i]].lender == account) return true;
        }
        return false;
    }
}
