// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {ILineErrors} from "../interfaces/ILineErrors.sol";
import {ILineEvents} from "../interfaces/ILineEvents.sol";
import {LineStorage} from "../LineStorage.sol";
import {MAX_PROPOSALS, PROPOSAL_LIFE, ProposalKind} from "../LineTypes.sol";
import {LineBooks} from "./LineBooks.sol";
import {LineTerms} from "./LineTerms.sol";
import {Motion} from "./Motions.sol";

/// @title LineProposals
/// @notice Collects consents, in a table with a fixed number of seats. It knows nothing of what a proposal does.
/// @dev Seats are used again and never cleared, as a fresh slot costs four times as much.
library LineProposals {
    uint8 private constant BY_BORROWER = 1;
    uint8 private constant BY_LENDER = 2;
    /// @dev Anyone can offer a position, so offers get only the lower seats and cannot crowd out the line's parties.
    uint256 private constant OFFER_SEATS = MAX_PROPOSALS / 2;

    /// @dev Records the caller's consent.
    /// @param lender The lender of the position concerned, or zero for an extension.
    /// @return complete Whether it was the last one needed. The proposal and its rivals are then gone.
    function consent(Motion motion, address lender) internal returns (bool complete) {
        bool everyLender = needsEveryLender(motion);
        uint8 role = _roleOf(msg.sender, lender);
        if (role == 0 && !(everyLender && _lends(msg.sender))) revert ICoreErrors.Unauthorized(msg.sender);

        (LineStorage.Proposal storage proposal, bool isNew) = _findOrOpen(motion, lender, role);
        uint8 agreed = proposal.agreed | role;
        if (role == 0) LineBooks.line().seconded[proposal.number][msg.sender] = true;

        // A repeated call can complete a proposal too, where the lender that held it up has left.
        complete =
            agreed == (lender == address(0) ? BY_BORROWER : BY_BORROWER | BY_LENDER) &&
            (!everyLender || _allSeconded(proposal.number, lender));
        if (complete) {
            end(proposal, ILineEvents.Outcome.Executed);
            _voidOutdated(motion, lender, everyLender);
        } else if (!isNew) {
            proposal.agreed = agreed;
            emit ILineEvents.ConsentGiven(proposal.number, msg.sender);
        }
    }

    function end(LineStorage.Proposal storage proposal, ILineEvents.Outcome outcome) internal {
        emit ILineEvents.ProposalEnded(proposal.number, msg.sender, outcome);
        proposal.expiry = 0;
    }

    /// @dev Voids the top-ups and rate changes of a position that closes or changes hands. Id 0 voids every proposal.
    function voidFor(uint256 id) internal {
        uint256 seats = seatsInUse();
        for (uint256 seat; seat < seats; ++seat) {
            LineStorage.Proposal storage proposal = inSeat(seat);
            bool concerned = id == 0 || (proposal.motion.target() == id && !proposal.motion.isNewPosition());
            if (concerned && isLive(proposal)) end(proposal, ILineEvents.Outcome.Voided);
        }
    }

    function numbered(uint256 number) internal view returns (LineStorage.Proposal storage proposal) {
        proposal = inSeat(number % MAX_PROPOSALS);
        if (proposal.number != number || !isLive(proposal)) revert ILineErrors.UnknownProposal(number);
    }

    function inSeat(uint256 seat) internal view returns (LineStorage.Proposal storage) {
        return LineBooks.line().proposals[seat];
    }

    /// @dev No seat from this one up holds a live proposal.
    function seatsInUse() internal view returns (uint256) {
        return LineBooks.line().proposals[0].seatsInUse;
    }

    function isLive(LineStorage.Proposal storage proposal) internal view returns (bool) {
        return block.timestamp < proposal.expiry;
    }

    /// @dev Zero for an extension, whose target is no position.
    function lenderOf(LineStorage.Proposal storage proposal) internal view returns (address) {
        Motion motion = proposal.motion;
        return motion.isNewPosition() ? proposal.lender : LineBooks.line().positions[motion.target()].lender;
    }

    function hasAgreed(LineStorage.Proposal storage proposal, address account) internal view returns (bool) {
        uint8 role = _roleOf(account, lenderOf(proposal));
        return role != 0 ? proposal.agreed & role != 0 : LineBooks.line().seconded[proposal.number][account];
    }

    /// @dev All lenders share the deadline, and on a secured line the collateral and the revenue.
    function needsEveryLender(Motion motion) internal view returns (bool) {
        ProposalKind kind = motion.kind();
        if (kind == ProposalKind.ExtendDeadline) return true;
        if (!LineTerms.isSecured()) return false;
        if (kind != ProposalKind.SetRates) return true;
        (uint256 dRate, uint256 fRate) = motion.rates();
        (uint256 dNow, uint256 fNow, ) = LineTerms.interestRate().rates(address(this), bytes32(motion.target()));
        return dRate > dNow || fRate > fNow;
    }

    /// @dev The live proposal with these terms, or else a new one in the lowest seat that is free.
    function _findOrOpen(
        Motion motion,
        address lender,
        uint8 role
    ) private returns (LineStorage.Proposal storage proposal, bool isNew) {
        uint256 seats = seatsInUse();
        (uint256 free, uint256 used) = (seats, 0);
        for (uint256 seat; seat < seats; ++seat) {
            proposal = inSeat(seat);
            if (isLive(proposal)) {
                if (proposal.motion.equals(motion) && _isFor(proposal, motion, lender)) return (proposal, false);
                used = seat + 1;
            } else if (seat < free) {
                free = seat;
            }
        }
        seats = role == BY_LENDER && motion.isNewPosition() ? OFFER_SEATS : MAX_PROPOSALS;
        if (free >= seats) revert ILineErrors.TooManyProposals(seats);
        return (_open(free, free < used ? used : free + 1, motion, lender, role), true);
    }

    function _open(
        uint256 seat,
        uint256 seats,
        Motion motion,
        address lender,
        uint8 role
    ) private returns (LineStorage.Proposal storage proposal) {
        proposal = inSeat(seat);
        // The low bits of a number name its seat, and the rest count the seat's uses, so no number comes twice.
        uint40 number = (proposal.number | uint40(seat)) + uint40(MAX_PROPOSALS);
        uint40 expiry;
        unchecked {
            expiry = uint40(block.timestamp + PROPOSAL_LIFE);
        }
        proposal.motion = motion;
        proposal.expiry = expiry;
        proposal.number = number;
        proposal.agreed = role;
        LineBooks.line().proposals[0].seatsInUse = uint8(seats);
        if (motion.isNewPosition()) proposal.lender = lender;
        emit ILineEvents.ProposalMade(number, msg.sender, lender, motion.kind());
    }

    /// @dev Voids the rivals of what has just executed. Where that concerned every lender, it also voids the new
    /// positions to which their lenders have agreed: those had no say, and must not be bound to a line other than the
    /// one that they saw.
    function _voidOutdated(Motion motion, address lender, bool everyLender) private {
        uint256 seats = seatsInUse();
        // The only seat in use is that of the proposal itself.
        if (seats == 1) return;
        for (uint256 seat; seat < seats; ++seat) {
            LineStorage.Proposal storage other = inSeat(seat);
            if (!isLive(other)) continue;
            bool isRival = other.motion.sameSubject(motion) && _isFor(other, motion, lender);
            bool isOffer = other.motion.isNewPosition() && other.agreed & BY_LENDER != 0;
            if (isRival || (everyLender && isOffer)) end(other, ILineEvents.Outcome.Voided);
        }
    }

    /// @dev A motion names its position, except that a new one also goes by its lender.
    function _isFor(LineStorage.Proposal storage proposal, Motion motion, address lender) private view returns (bool) {
        return !motion.isNewPosition() || proposal.lender == lender;
    }

    function _allSeconded(uint256 number, address lender) private view returns (bool) {
        LineStorage.Line storage $ = LineBooks.line();
        for (uint256 i; i < $.openCount; ++i) {
            address other = $.positions[$.open[i]].lender;
            if (other != lender && !$.seconded[number][other]) return false;
        }
        return true;
    }

    function _roleOf(address account, address lender) private view returns (uint8) {
        if (account == LineTerms.borrower()) return BY_BORROWER;
        return account == lender ? BY_LENDER : 0;
    }

    function _lends(address account) private view returns (bool) {
        LineStorage.Line storage $ = LineBooks.line();
        for (uint256 i; i < $.openCount; ++i) {
            if ($.positions[$.open[i]].lender == account) return true;
        }
        return false;
    }
}
