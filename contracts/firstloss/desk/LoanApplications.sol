// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "../../core/Bounds.sol";
import {NEW_RISK} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Switches} from "../../core/Switches.sol";
import {Application, ApplicationStatus as Status, MAX_FUNDS} from "../FirstLossTypes.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";
import {ILoanDesk} from "../interfaces/ILoanDesk.sol";
import {LoanDeskRecords as Records} from "./LoanDeskRecords.sol";
import {LoanDeskStorage} from "./LoanDeskStorage.sol";
import {TermBounds} from "./TermBounds.sol";

/// @title LoanApplications
/// @notice A loan's life before the draw. From its draft on, an application's amount is set aside in the pool.
library LoanApplications {
    struct Draft {
        uint256 amount;
        uint256 duration;
        uint256 gracePeriod;
        uint256 installmentAmount;
        uint16 installments;
        uint32 apr;
    }

    uint256 private constant VETO_WINDOW = 2 days;
    uint256 private constant LIFETIME = 30 days;

    function request(uint256 amount, uint256 duration) internal returns (uint32 id) {
        LoanDeskStorage.Desk storage $ = Records.desk();
        _checkDeskOpen();
        if (msg.sender == Records.pool().staker()) revert IFirstLossPool.NotForStaker(msg.sender);
        LoanDeskStorage.Borrower storage borrower = $.borrowers[msg.sender];
        uint256 recent = borrower.recentApplicationId;
        if (recent != 0 && isOpen(recent)) revert ILoanDesk.ApplicationPending(recent);
        _checkTemplate(amount, duration);

        id = ++$.applicationCount;
        borrower.recentApplicationId = id;
        Application storage application = $.applications[id];
        (application.borrower, application.amount) = (msg.sender, uint96(amount));
        application.duration = uint32(duration);
        _advance(application, Status.Applied);
    }

    function deny(uint256 id) internal {
        Application storage application = _inStatus(id, Status.Applied);
        application.status = Status.Denied;
        emit ILoanDesk.LoanRequestDenied(application.borrower, id);
    }

    /// @param from `Applied` for a new draft, and `Drafted` for a change.
    function draft(uint256 id, Status from, Draft memory terms) internal {
        Application storage application = live(id, from);
        _checkTemplate(terms.amount, terms.duration);
        TermBounds.checkGrace(terms.gracePeriod);
        TermBounds.checkApr(terms.apr);
        if (terms.installmentAmount != 0) TermBounds.checkAmount("installmentAmount", terms.installmentAmount);
        Bounds.check("installments", terms.installments, 1, terms.duration / 1 days);

        _setAside(application, terms.amount);
        Application memory drafted = Application(
            application.borrower,
            uint96(terms.amount),
            uint96(terms.installmentAmount),
            uint32(terms.duration),
            uint32(terms.gracePeriod),
            terms.apr,
            terms.installments,
            uint40(block.timestamp),
            Status.Drafted
        );
        Records.desk().applications[id] = drafted;
        emit ILoanDesk.LoanDrafted(drafted.borrower, id, drafted);
    }

    function lock(uint256 id) internal {
        Application storage application = live(id, Status.Drafted);
        _advance(application, Status.Locked);
        emit ILoanDesk.LoanDraftLocked(application.borrower, id);
    }

    function offer(uint256 id) internal {
        Application storage application = live(id, Status.Locked);
        Switches.checkOff(Records.pool().pausedSwitches(), NEW_RISK);
        uint256 until = application.changedAt + VETO_WINDOW;
        if (block.timestamp <= until) revert ILoanDesk.VetoWindowOpen(id, until);
        _advance(application, Status.Offered);
        emit ILoanDesk.LoanOffered(application.borrower, id);
    }

    function retract(uint256 id) internal {
        Application storage application = Records.desk().applications[id];
        if (!isOpen(id)) revert ILoanDesk.WrongApplicationStatus(id, application.status);
        if (msg.sender != application.borrower) revert ICoreErrors.Unauthorized(msg.sender);
        cancel(id);
    }

    /// @dev The application must be open.
    function cancel(uint256 id) internal {
        Application storage application = Records.desk().applications[id];
        _setAside(application, 0);
        application.status = Status.Cancelled;
        emit ILoanDesk.ApplicationCancelled(application.borrower, id, msg.sender);
    }

    function checkVetoable(uint256 id) internal view {
        uint256 until = _inStatus(id, Status.Locked).changedAt + VETO_WINDOW;
        if (block.timestamp >= until) revert ILoanDesk.VetoWindowOver(id, until);
    }

    /// @dev An application that can take its next step from `status`.
    function live(uint256 id, Status status) internal view returns (Application storage application) {
        _checkDeskOpen();
        application = _inStatus(id, status);
        if (hasLapsed(application)) revert ILoanDesk.OfferLapsed(id, lapseTime(application));
    }

    /// @dev A draft or an offer.
    function withCash(uint256 id) internal view returns (Application storage application) {
        application = Records.desk().applications[id];
        if (!_holdsCash(application.status)) revert ILoanDesk.WrongApplicationStatus(id, application.status);
    }

    function isOpen(uint256 id) internal view returns (bool) {
        Status status = Records.desk().applications[id].status;
        return status == Status.Applied || _holdsCash(status);
    }

    function hasLapsed(Application storage application) internal view returns (bool) {
        uint256 time = lapseTime(application);
        return time != 0 && time <= block.timestamp;
    }

    function lapseTime(Application storage application) internal view returns (uint256) {
        return _holdsCash(application.status) ? application.changedAt + LIFETIME : 0;
    }

    function _setAside(Application storage application, uint256 amount) private {
        uint256 previous = _holdsCash(application.status) ? application.amount : 0;
        if (amount == previous) return;
        LoanDeskStorage.Borrower storage borrower = Records.desk().borrowers[application.borrower];
        // Each of at most 2^32 loans adds less than 2^96.
        uint128 exposure = uint128(borrower.exposure + amount - previous);
        borrower.exposure = exposure;
        Records.pool().onOffer(previous, amount, exposure);
    }

    function _advance(Application storage application, Status status) private {
        (application.status, application.changedAt) = (status, uint40(block.timestamp));
    }

    function _inStatus(uint256 id, Status status) private view returns (Application storage application) {
        application = Records.desk().applications[id];
        if (application.status != status) revert ILoanDesk.WrongApplicationStatus(id, application.status);
    }

    function _checkDeskOpen() private view {
        if (!Records.desk().isOpen) revert ILoanDesk.DeskClosed();
    }

    function _checkTemplate(uint256 amount, uint256 duration) private view {
        ILoanDesk.LoanTemplate storage template = Records.desk().template;
        Bounds.check("amount", amount, template.minAmount, MAX_FUNDS);
        Bounds.check("duration", duration, template.minDuration, template.maxDuration);
    }

    function _holdsCash(Status status) private pure returns (bool) {
        return status >= Status.Drafted && status <= Status.Offered;
    }
}
