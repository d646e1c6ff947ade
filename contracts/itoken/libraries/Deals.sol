// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Rounding} from "../../core/Rounding.sol";
import {ILoanErrors} from "../interfaces/ILoanErrors.sol";
import {ILoanEvents} from "../interfaces/ILoanEvents.sol";
import {LoanStorage} from "../LoanStorage.sol";
import {FINE, Loan, ROLLOVER_WINDOW} from "../LoanTypes.sol";
import {LoanLists} from "./LoanLists.sol";
import {LoanMath} from "./LoanMath.sol";
import {Pool, Pools} from "./Pools.sol";
import {Prices} from "./Prices.sol";
import {Store} from "./Store.sol";

/// @dev One loan and its pool, in memory for the length of an action.
struct Deal {
    bytes32 id;
    Loan loan;
    Pool pool;
    uint256 storedPrincipal;
}

using Deals for Deal global;

/// @title Deals
/// @notice The steps that all actions on a loan share. An action calls `touch`, changes the deal, then calls `save`.
library Deals {
    using LoanMath for Loan;

    /// @dev Loads an open loan, and turns the prepaid interest that it has used into cash.
    function touch(bytes32 loanId) internal returns (Deal memory deal) {
        Loan memory loan = Store.state().loans[loanId];
        if (loan.principal == 0) revert ILoanErrors.LoanNotOpen(loanId);
        deal = Deal(loanId, loan, Pools.begin(), loan.principal);
        deal.pool.settle(loan.unsettledFine());
        loan.settledAt = uint40(FixedPointMathLib.min(block.timestamp, loan.endTime));
    }

    /// @dev As `touch`, for the borrower and its managers only.
    function touchOwn(bytes32 loanId) internal returns (Deal memory deal) {
        deal = touch(loanId);
        if (msg.sender != deal.loan.borrower && !Store.state().managers[loanId][msg.sender]) {
            revert ICoreErrors.Unauthorized(msg.sender);
        }
    }

    function save(Deal memory deal) internal {
        LoanStorage.State storage $ = Store.state();
        Loan memory loan = deal.loan;
        if (loan.principal != deal.storedPrincipal) {
            uint256 minDebt = $.settings.minDebt;
            if (loan.principal == 0) {
                LoanLists.remove(loan.place);
                (loan.endTime, loan.settledAt) = (uint40(block.timestamp), uint40(block.timestamp));
                loan.initialMargin = 0;
            } else if (loan.principal < minDebt) {
                revert ILoanErrors.DebtTooSmall(loan.principal, minDebt);
            }
            LoanStorage.Collateral storage terms = $.collateral[loan.collateralToken];
            terms.debt = SafeCastLib.toUint128(uint256(terms.debt) + loan.principal - deal.storedPrincipal);
        }
        $.loans[deal.id] = loan;
        deal.pool.save();
        emit ILoanEvents.LoanUpdated(
            deal.id,
            loan.borrower,
            loan.principal,
            loan.collateral,
            loan.yearlyInterest,
            loan.endTime
        );
    }

    /// @dev Sets the interest and the end of a loan that is not late, out of `prepaid` fine units held for it.
    /// What is over, less than a second's interest or a smallest unit, goes with the lending fee.
    function reschedule(Deal memory deal, uint256 prepaid, uint256 yearlyInterest, uint256 term) internal view {
        deal.pool.newFees += prepaid - yearlyInterest * term;
        deal.pool.yearlyInterest = deal.pool.yearlyInterest + yearlyInterest - deal.loan.yearlyInterest;
        deal.loan.yearlyInterest = SafeCastLib.toUint192(yearlyInterest);
        (deal.loan.settledAt, deal.loan.endTime) = (uint40(block.timestamp), uint40(block.timestamp + term));
    }

    /// @dev Closes `principal` of the loan, with the same part of its late or unused interest.
    /// @param unpaid What is written off: late interest first, then principal.
    /// @return due The principal and the late interest, of which the caller must bring in all but `unpaid`.
    /// @return refund The unused prepaid interest, which the caller must give an owner.
    function retire(
        Deal memory deal,
        uint256 principal,
        uint256 unpaid
    ) internal view returns (uint256 due, uint256 refund) {
        (Loan memory loan, Pool memory pool) = (deal.loan, deal.pool);
        (uint256 late, uint256 unused) = (loan.lateFine(), loan.unusedFine());
        uint256 interest = Rounding.mulDivDown(loan.yearlyInterest, principal, loan.principal);
        loan.yearlyInterest -= uint192(interest);
        loan.principal -= uint128(principal);
        pool.yearlyInterest -= interest;
        pool.borrowed -= principal;
        late -= loan.lateFine();
        unused -= loan.unusedFine();
        (due, refund) = (principal + LoanMath.unitsUp(late), LoanMath.unitsDown(unused));

        uint256 lost = FixedPointMathLib.min(unpaid * FINE, late);
        pool.forgo(lost);
        pool.settle(late - lost);
        pool.cash += (due - unpaid) * FINE - (late - lost) + (unused % FINE);
    }

    function addCollateral(Deal memory deal, uint256 amount) internal pure {
        deal.loan.collateral = SafeCastLib.toUint128(FixedPointMathLib.saturatingAdd(deal.loan.collateral, amount));
    }

    /// @dev `amount` is at most the loan's collateral.
    function takeCollateral(Deal memory deal, uint256 amount) internal pure {
        deal.loan.collateral -= uint128(amount);
    }

    function collateralValue(Deal memory deal) internal view returns (uint256) {
        return Prices.valueDown(deal.loan.collateralToken, deal.loan.collateral);
    }

    function checkInitialMargin(Deal memory deal) internal view {
        (uint256 value, uint256 debt) = (collateralValue(deal), deal.loan.debtUp());
        if (value < LoanMath.coverUp(debt, deal.loan.initialMargin)) {
            revert ILoanErrors.MarginTooLow(LoanMath.marginDown(value, debt), deal.loan.initialMargin);
        }
    }

    function checkMarginAbove(Deal memory deal, uint256 margin) internal view {
        uint256 value = collateralValue(deal);
        if (!deal.loan.isAbove(value, margin)) {
            revert ILoanErrors.MarginTooLow(LoanMath.marginDown(value, deal.loan.debtUp()), margin);
        }
    }

    function checkNotLate(Deal memory deal) internal view {
        if (deal.loan.secondsLeft() == 0) revert ILoanErrors.LoanIsLate(deal.id, deal.loan.endTime);
    }

    function checkTerm(uint256 term) internal view {
        uint256 maxTerm = Store.settings().maxTerm;
        if (term <= ROLLOVER_WINDOW || term > maxTerm) {
            revert ILoanErrors.TermOutOfBounds(term, ROLLOVER_WINDOW + 1, maxTerm);
        }
    }
}
