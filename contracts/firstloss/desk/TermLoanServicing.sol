// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {DueQueue} from "../../core/DueQueue.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Tokens} from "../../core/Tokens.sol";
import {FirstLossArgs} from "../FirstLossArgs.sol";
import {
    Application,
    ApplicationStatus,
    Booking,
    FeeIndex,
    INDEX_YEAR,
    LoanStatus,
    TermLoan,
    today
} from "../FirstLossTypes.sol";
import {ILoanDesk} from "../interfaces/ILoanDesk.sol";
import {LoanApplications} from "./LoanApplications.sol";
import {LoanDeskRecords as Records} from "./LoanDeskRecords.sol";
import {LoanDeskStorage} from "./LoanDeskStorage.sol";
import {TermLoans} from "./TermLoans.sol";

/// @title TermLoanServicing
/// @notice A loan's life from the draw on: payments, default and recoveries.
library TermLoanServicing {
    using TermLoans for TermLoan;

    function borrow(uint256 applicationId) internal returns (uint32 id) {
        LoanDeskStorage.Desk storage $ = Records.desk();
        Application storage terms = LoanApplications.live(applicationId, ApplicationStatus.Offered);
        if (msg.sender != terms.borrower) revert ICoreErrors.Unauthorized(msg.sender);
        terms.status = ApplicationStatus.Accepted;

        id = ++$.loanCount;
        FeeIndex memory index = Records.pool().feeIndex();
        TermLoan memory loan = TermLoan({
            applicationId: uint32(applicationId),
            previousLoanId: $.borrowers[msg.sender].recentLoanId,
            borrowedTime: uint40(block.timestamp),
            principal: terms.amount,
            paidDay: uint24(today()),
            status: LoanStatus.Outstanding,
            totalRepaid: 0,
            carry: 0,
            protocolMark: uint56(index.protocol),
            stakerMark: uint56(index.staker)
        });
        $.loans[id] = loan;
        $.borrowers[msg.sender].recentLoanId = id;

        Booking memory booking;
        booking.principal = loan.principal;
        _enterBooks(booking, id, loan, terms);
        emit ILoanDesk.LoanBorrowed(msg.sender, id, applicationId, loan.principal);
        Records.pool().onBorrow(msg.sender, booking);
    }

    function repay(uint256 id, uint256 offered, address borrower) internal returns (uint256) {
        LoanDeskStorage.Desk storage $ = Records.desk();
        TermLoan memory loan = $.loans[id];
        if (loan.principal == 0) revert ILoanDesk.WrongLoanStatus(id, loan.status);
        Application storage terms = $.applications[loan.applicationId];
        if (borrower != terms.borrower) revert ILoanDesk.WrongBorrower(id, terms.borrower);
        if (offered == 0) revert ICoreErrors.ZeroAmount();

        (uint256 interest, uint256 principal) = loan.status == LoanStatus.Outstanding
            ? _payOutstanding(id, loan, terms, offered)
            : _payDefaulted(id, loan, terms, offered);
        $.loans[id] = loan;
        if (principal != 0) $.borrowers[borrower].exposure -= uint128(principal);
        emit ILoanDesk.LoanRepaid(borrower, id, msg.sender, principal, interest);
        if (loan.principal == 0) emit ILoanDesk.LoanClosed(borrower, id);
        Tokens.pullTo(FirstLossArgs.asset(), msg.sender, address(Records.pool()), interest + principal);
        return interest + principal;
    }

    function writeOff(uint256 id) internal {
        LoanDeskStorage.Desk storage $ = Records.desk();
        TermLoan memory loan = $.loans[id];
        if (loan.status != LoanStatus.Outstanding) revert ILoanDesk.WrongLoanStatus(id, loan.status);
        uint256 defaultTime = DueQueue.timeOf($.defaultTimes, uint32(id));
        if (!DueQueue.isDue(defaultTime)) revert ILoanDesk.GraceNotOver(id, defaultTime);

        Application storage terms = $.applications[loan.applicationId];
        Booking memory booking = _leaveBooks(loan, terms.apr);
        booking.principal = loan.principal;
        booking.nextDefaultTime = _schedule(id, 0, 0);
        $.loans[id].status = LoanStatus.Defaulted;
        uint256 loss = Records.pool().onDefault(id, booking);
        $.unrecovered[id] = loss;
        emit ILoanDesk.LoanDefaulted(terms.borrower, id, loss);
    }

    function _payOutstanding(
        uint256 id,
        TermLoan memory loan,
        Application storage terms,
        uint256 offered
    ) private returns (uint256 interest, uint256 principal) {
        uint256 apr = terms.apr;
        Booking memory booking = _leaveBooks(loan, apr);
        uint256 daysOwed = loan.unpaidDays();
        uint256 daysPaid;
        (interest, principal, daysPaid) = loan.pay(apr, offered);
        (booking.principal, booking.paid) = (principal, interest + principal);
        _takeFees(booking, loan, apr, daysPaid, daysOwed);

        if (loan.principal != 0) _enterBooks(booking, id, loan, terms);
        else (loan.status, booking.nextDefaultTime) = (LoanStatus.Repaid, _schedule(id, 0, 0));
        Records.pool().onRepay(id, booking);
    }

    function _payDefaulted(
        uint256 id,
        TermLoan memory loan,
        Application storage terms,
        uint256 offered
    ) private returns (uint256 interest, uint256 principal) {
        (interest, principal, ) = loan.pay(terms.apr, offered);
        if (loan.principal == 0) loan.status = LoanStatus.Recovered;
        uint256 towardsLoss = Math.min(interest + principal, Records.desk().unrecovered[id]);
        Records.desk().unrecovered[id] -= towardsLoss;
        Records.pool().onRecovery(id, interest + principal, towardsLoss);
    }

    /// @dev Adds the loan, as it now stands, to the booking and to the queues.
    function _enterBooks(Booking memory booking, uint256 id, TermLoan memory loan, Application storage terms) private {
        uint256 apr = terms.apr;
        booking.weight += int256(loan.weight(apr));
        booking.offset += loan.offset(apr);
        // A loan is late from the second after its due time.
        uint256 pastDueTime = loan.dueTime(terms) + 1;
        booking.nextDefaultTime = _schedule(id, pastDueTime, pastDueTime + terms.gracePeriod);
    }

    function _schedule(uint256 id, uint256 pastDueTime, uint256 defaultTime) private returns (uint256 nextDefaultTime) {
        LoanDeskStorage.Desk storage $ = Records.desk();
        DueQueue.schedule($.pastDueTimes, uint32(id), pastDueTime);
        DueQueue.schedule($.defaultTimes, uint32(id), defaultTime);
        return $.defaultTimes.earliest;
    }

    /// @dev Works out the fees that accrued on the days just paid, and moves the marks past them. `loan` is as the payment
    /// leaves it.
    function _takeFees(
        Booking memory booking,
        TermLoan memory loan,
        uint256 apr,
        uint256 daysPaid,
        uint256 daysOwed
    ) private view {
        FeeIndex memory index = Records.pool().feeIndex();
        // No mark is above its index, and no product passes 200 bits.
        unchecked {
            uint256 weight = booking.principal * apr;
            (uint256 protocolPart, uint256 stakerPart) = (index.protocolDaily, index.stakerDaily);
            // On the first day only the repaid principal's fees are known. Those on the rest accrue at midnight.
            if (!loan.isFirstDay()) {
                weight += loan.weight(apr);
                (protocolPart, stakerPart) = (index.protocol - loan.protocolMark, index.staker - loan.stakerMark);
                if (daysPaid < daysOwed) {
                    protocolPart = (protocolPart * daysPaid) / daysOwed;
                    stakerPart = (stakerPart * daysPaid) / daysOwed;
                }
                loan.protocolMark += uint56(protocolPart);
                loan.stakerMark += uint56(stakerPart);
            }
            // The fees on a prepaid first day can exceed a tiny next payment. The shareholders then keep the rest.
            booking.protocolFee = Math.min((weight * protocolPart) / INDEX_YEAR, booking.paid);
            booking.stakerFee = Math.min((weight * stakerPart) / INDEX_YEAR, booking.paid - booking.protocolFee);
        }
    }

    /// @dev A booking that takes the loan, as it is stored, out of the pool's sums.
    function _leaveBooks(TermLoan memory loan, uint256 apr) private pure returns (Booking memory booking) {
        booking.weight = -int256(loan.weight(apr));
        booking.offset = -loan.offset(apr);
    }
}
