// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {Bounds} from "../../core/Bounds.sol";
import {ALL, LIQUIDATION, RISK_SWITCHES, WAD, YEAR} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Rounding} from "../../core/Rounding.sol";
import {Switches} from "../../core/Switches.sol";
import {ILoanErrors} from "../interfaces/ILoanErrors.sol";
import {ILoanEvents} from "../interfaces/ILoanEvents.sol";
import {Deal, Deals} from "../libraries/Deals.sol";
import {LoanMath} from "../libraries/LoanMath.sol";
import {Payments} from "../libraries/Payments.sol";
import {Prices} from "../libraries/Prices.sol";
import {Store} from "../libraries/Store.sol";
import {Venue} from "../libraries/Venue.sol";
import {WriteOffs} from "../libraries/WriteOffs.sol";
import {FINE, Loan, ROLLOVER_WINDOW, TRADE_TERM} from "../LoanTypes.sol";

/// @title LoanUpkeep
/// @notice Changes the collateral and the end of open loans. Linked into `LoanBook`, which holds the lock.
library LoanUpkeep {
    using LoanMath for Loan;

    uint256 private constant BORROW_ROLLOVER_TERM = YEAR / 12;
    uint256 private constant MIN_ROLLOVER_TERM = 1 days;
    /// @dev A loan that a rollover would leave at or below this margin is for the liquidators.
    uint256 private constant MIN_ROLLOVER_MARGIN = 0.03e18;

    function settle(bytes32[] calldata loanIds) external {
        for (uint256 i; i < loanIds.length; ++i) {
            // A loan that closed while the call was pending must not fail the batch.
            if (Store.state().loans[loanIds[i]].principal != 0) Deals.touch(loanIds[i]).save();
        }
    }

    function depositCollateral(bytes32 loanId, uint256 amount) external {
        if (amount == 0) revert ICoreErrors.ZeroAmount();
        Deal memory deal = Deals.touch(loanId);
        deal.addCollateral(amount);
        deal.save();
        emit ILoanEvents.DepositCollateral(loanId, deal.loan.borrower, msg.sender, amount);
        Payments.collect(deal.loan.collateralToken, amount);
    }

    function withdrawCollateral(bytes32 loanId, address receiver, uint256 amount) external returns (uint256) {
        Deal memory deal = Deals.touchOwn(loanId);
        Switches.checkOff(deal.pool.switches, RISK_SWITCHES);
        Loan memory loan = deal.loan;
        uint256 needed = Prices.amountUp(loan.collateralToken, LoanMath.coverUp(loan.debtUp(), loan.initialMargin));
        uint256 spare = FixedPointMathLib.zeroFloorSub(loan.collateral, needed);
        if (amount == ALL) amount = spare;
        if (amount > spare) revert ILoanErrors.CollateralNeeded(amount, spare);
        deal.takeCollateral(amount);
        // `spare` trusts the oracle's inverse quote; this does not.
        deal.checkInitialMargin();
        if (amount == 0) revert ICoreErrors.ZeroAmount();
        deal.save();

        emit ILoanEvents.WithdrawCollateral(loanId, loan.borrower, receiver, amount);
        Payments.pay(loan.collateralToken, receiver, amount);
        return amount;
    }

    function extend(bytes32 loanId, uint256 amount) external returns (uint256 added) {
        Deal memory deal = Deals.touch(loanId);
        added = _extend(deal, amount);
        deal.save();
        Payments.collect(Store.asset(), amount);
    }

    function extendWithCollateral(bytes32 loanId, uint256 amount, uint256 maxSold) external returns (uint256 added) {
        Deal memory deal = Deals.touchOwn(loanId);
        Switches.checkOff(deal.pool.switches, RISK_SWITCHES);
        added = _extend(deal, amount);
        _sellFor(deal, amount, maxSold);
        deal.checkMarginAbove(deal.loan.maintenanceMargin);
        deal.save();
    }

    function reduce(bytes32 loanId, address receiver, uint256 amount) external returns (uint256 removed) {
        Deal memory deal = Deals.touchOwn(loanId);
        Switches.checkOff(deal.pool.switches, RISK_SWITCHES);
        _checkBorrow(deal, amount);
        deal.checkNotLate();
        uint256 unused = deal.loan.unusedFine();
        if (amount > LoanMath.unitsDown(unused)) revert ILoanErrors.PrepaidShort(amount, LoanMath.unitsDown(unused));
        removed = Rounding.mulDivUp(amount, FINE, deal.loan.yearlyInterest);
        uint256 term = deal.loan.secondsLeft() - removed;
        if (term <= ROLLOVER_WINDOW) Deals.checkTerm(term);
        deal.reschedule(unused - amount * FINE, deal.loan.yearlyInterest, term);
        deal.checkInitialMargin();
        deal.save();

        emit ILoanEvents.ReduceLoanDuration(loanId, deal.loan.borrower, receiver, amount, removed);
        Payments.pay(Store.asset(), receiver, amount);
    }

    function rollover(bytes32 loanId, address receiver, uint256 maxSold) external returns (uint256 reward) {
        Deal memory deal = Deals.touch(loanId);
        Switches.checkOff(deal.pool.switches, LIQUIDATION);
        Loan memory loan = deal.loan;
        if (loan.secondsLeft() > ROLLOVER_WINDOW) revert ILoanErrors.RolloverNotDue(loan.endTime - ROLLOVER_WINDOW);

        uint256 value = deal.collateralValue();
        uint256 rewardValue = Rounding.mulDivDown(loan.principal, Store.settings().rolloverReward, WAD);
        (uint256 interest, uint256 sold) = (0, 0);
        if (rewardValue >= value) {
            // The reward is at most 1% of the principal, so there is nothing left to save.
            reward = loan.collateral;
            WriteOffs.closeShort(deal, 0);
        } else {
            reward = Rounding.mulDivDown(loan.collateral, rewardValue, value);
            deal.takeCollateral(reward);
            interest = _roll(deal);
            sold = _sellFor(deal, interest + Venue.chargeFee(deal, Store.asset(), interest), maxSold);
            deal.checkMarginAbove(MIN_ROLLOVER_MARGIN);
        }
        deal.save();

        emit ILoanEvents.Rollover(loanId, loan.borrower, msg.sender, interest, sold, reward);
        Payments.pay(loan.collateralToken, receiver, reward);
    }

    function _extend(Deal memory deal, uint256 amount) private returns (uint256 added) {
        _checkBorrow(deal, amount);
        Bounds.check("amount", amount, 1, type(uint128).max);
        uint256 late = deal.loan.lateFine();
        if (amount * FINE <= late) revert ILoanErrors.LateInterestNotCovered(amount, LoanMath.unitsUp(late));
        uint256 yearlyInterest = _renewalInterest(deal);
        if (yearlyInterest == 0) revert ILoanErrors.LoanIsFree(deal.id);
        added = (amount * FINE - late) / yearlyInterest;
        Deals.checkTerm(deal.loan.secondsLeft() + added);
        _renew(deal, amount, yearlyInterest, added);
        emit ILoanEvents.ExtendLoanDuration(deal.id, deal.loan.borrower, msg.sender, amount, added);
    }

    /// @return interest What the late time and the next term cost.
    function _roll(Deal memory deal) private view returns (uint256 interest) {
        Loan memory loan = deal.loan;
        uint256 nextEnd = loan.endTime + (loan.isTrade ? TRADE_TERM : BORROW_ROLLOVER_TERM);
        uint256 term = FixedPointMathLib.zeroFloorSub(nextEnd, block.timestamp);
        uint256 added = FixedPointMathLib.clamp(term, MIN_ROLLOVER_TERM, Store.settings().maxTerm) - loan.secondsLeft();
        uint256 yearlyInterest = _renewalInterest(deal);
        interest = LoanMath.unitsUp(loan.lateFine() + yearlyInterest * added);
        _renew(deal, interest, yearlyInterest, added);
    }

    /// @dev Spends `amount` on the late time, then on `added` seconds at `yearlyInterest`. A loan has one rate, so the
    /// time that was prepaid already and the new time are averaged.
    function _renew(Deal memory deal, uint256 amount, uint256 yearlyInterest, uint256 added) private view {
        (uint256 late, uint256 unused) = (deal.loan.lateFine(), deal.loan.unusedFine());
        uint256 term = deal.loan.secondsLeft() + added;
        deal.pool.settle(late);
        deal.reschedule(unused + amount * FINE - late, (unused + yearlyInterest * added) / term, term);
    }

    function _sellFor(Deal memory deal, uint256 amount, uint256 maxSold) private returns (uint256 sold) {
        sold = Venue.buyAsset(deal, amount, FixedPointMathLib.min(maxSold, deal.loan.collateral));
        deal.takeCollateral(sold);
    }

    function _renewalInterest(Deal memory deal) private view returns (uint256) {
        return FixedPointMathLib.max(deal.loan.yearlyInterest, deal.loan.principal * deal.pool.renewalRate());
    }

    function _checkBorrow(Deal memory deal, uint256 amount) private pure {
        if (amount == 0) revert ICoreErrors.ZeroAmount();
        if (deal.loan.isTrade) revert ILoanErrors.WrongKind(deal.id, true);
    }
}
