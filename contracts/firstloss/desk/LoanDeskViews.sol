// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {DynamicArrayLib} from "solady/src/utils/DynamicArrayLib.sol";
import {DueQueue} from "../../core/DueQueue.sol";
import {Pages} from "../../core/Pages.sol";
import {Application, ApplicationStatus, LoanStatus, TermLoan} from "../FirstLossTypes.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";
import {ILoanDesk} from "../interfaces/ILoanDesk.sol";
import {LoanApplications} from "./LoanApplications.sol";
import {LoanDeskRecords as Records} from "./LoanDeskRecords.sol";
import {LoanDeskStorage} from "./LoanDeskStorage.sol";
import {TermLoans} from "./TermLoans.sol";

/// @title LoanDeskViews
/// @notice The desk's views. Those that return bytes give the ABI encoding of the answer, for `EncodedAnswer`.
/// @dev Linked.
library LoanDeskViews {
    using TermLoans for TermLoan;

    function outstanding() external view returns (uint256 principal, uint256 averageApr) {
        IFirstLossPool.MarketState memory state = Records.pool().marketState();
        return (state.lent, state.averageApr);
    }

    function balanceDue(uint256 id) external view returns (uint256) {
        return _loanState(id).balanceDue;
    }

    function canDefault(uint256 id) external view returns (bool) {
        return _loanState(id).loan.status == LoanStatus.Outstanding && _isDefaultable(id);
    }

    function applicationState(uint256 id) external view returns (bytes memory) {
        Application storage application = Records.desk().applications[id];
        if (application.status == ApplicationStatus.None) {
            revert ILoanDesk.WrongApplicationStatus(id, ApplicationStatus.None);
        }
        return abi.encode(ILoanDesk.ApplicationState(id, application, LoanApplications.lapseTime(application)));
    }

    function loanState(uint256 id) external view returns (bytes memory) {
        return abi.encode(_loanState(id));
    }

    function loansOf(address borrower, uint256 afterId, uint256 limit) external view returns (bytes memory) {
        LoanDeskStorage.Desk storage $ = Records.desk();
        uint256 id = $.borrowers[borrower].recentLoanId;
        if (afterId != 0) {
            ILoanDesk.LoanState memory last = _loanState(afterId);
            if (last.terms.borrower != borrower) revert ILoanDesk.WrongBorrower(afterId, last.terms.borrower);
            id = last.loan.previousLoanId;
        }
        uint256 count;
        for (uint256 next = id; next != 0 && count < limit; next = $.loans[next].previousLoanId) ++count;

        ILoanDesk.LoanState[] memory page = new ILoanDesk.LoanState[](count);
        for (uint256 i; i < count; ++i) {
            page[i] = _loanState(id);
            id = page[i].loan.previousLoanId;
        }
        return abi.encode(page);
    }

    /// @param stage A `Stage`, as a number for the sake of the library's ABI.
    function applicationsAt(uint8 stage, uint256 start, uint256 limit) external view returns (bytes memory) {
        LoanDeskStorage.Desk storage $ = Records.desk();
        uint256[] memory ids = new uint256[](Pages.size($.applicationCount, start, limit));
        uint256 found;
        for (uint256 i; i < ids.length; ++i) {
            uint256 id = start + i + 1;
            if (_isAt(ILoanDesk.Stage(stage), $.applications[id])) ids[found++] = id;
        }
        return abi.encode(DynamicArrayLib.truncate(ids, found));
    }

    function defaultableLoans(uint256 start, uint256 limit) external view returns (bytes memory) {
        uint256[] memory ids = new uint256[](Pages.size(Records.desk().loanCount, start, limit));
        uint256 found;
        for (uint256 i; i < ids.length; ++i) {
            if (_isDefaultable(start + i + 1)) ids[found++] = start + i + 1;
        }
        return abi.encode(DynamicArrayLib.truncate(ids, found));
    }

    function _loanState(uint256 id) private view returns (ILoanDesk.LoanState memory state) {
        LoanDeskStorage.Desk storage $ = Records.desk();
        TermLoan memory loan = $.loans[id];
        if (loan.status == LoanStatus.None) revert ILoanDesk.WrongLoanStatus(id, LoanStatus.None);
        Application storage terms = $.applications[loan.applicationId];
        (state.id, state.loan, state.terms) = (id, loan, terms);
        state.balanceDue = loan.principal + loan.interestDown(terms.apr, loan.unpaidDays());
        if (loan.status == LoanStatus.Outstanding) state.dueTime = loan.dueTime(terms);
        else state.unrecovered = $.unrecovered[id];
    }

    function _isAt(ILoanDesk.Stage stage, Application storage application) private view returns (bool) {
        if (stage == ILoanDesk.Stage.Unanswered) return application.status == ApplicationStatus.Applied;
        if (stage == ILoanDesk.Stage.Lapsed) return LoanApplications.hasLapsed(application);
        return LoanApplications.lapseTime(application) != 0;
    }

    function _isDefaultable(uint256 id) private view returns (bool) {
        return DueQueue.isDue(DueQueue.timeOf(Records.desk().defaultTimes, uint32(id)));
    }
}
