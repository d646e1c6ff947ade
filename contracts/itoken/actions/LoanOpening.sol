// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {RISK_SWITCHES} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Switches} from "../../core/Switches.sol";
import {Tokens} from "../../core/Tokens.sol";
import {ILoanErrors} from "../interfaces/ILoanErrors.sol";
import {ILoanEvents} from "../interfaces/ILoanEvents.sol";
import {Deal, Deals} from "../libraries/Deals.sol";
import {LoanLists} from "../libraries/LoanLists.sol";
import {LoanMath} from "../libraries/LoanMath.sol";
import {Offers} from "../libraries/Offers.sol";
import {Payments} from "../libraries/Payments.sol";
import {Pools} from "../libraries/Pools.sol";
import {Store} from "../libraries/Store.sol";
import {Venue} from "../libraries/Venue.sol";
import {LoanStorage} from "../LoanStorage.sol";
import {FINE, Loan} from "../LoanTypes.sol";

/// @title LoanOpening
/// @notice Opens borrows and trades, and adds to them. Linked into `LoanToken`, which holds the lock.
library LoanOpening {
    using LoanMath for Loan;

    struct BorrowOrder {
        bytes32 loanId;
        uint256 amount;
        uint256 term;
        uint256 collateralSent;
        address collateralToken;
        address borrower;
        address receiver;
    }

    struct TradeOrder {
        bytes32 loanId;
        uint256 leverage;
        uint256 assetSent;
        uint256 collateralSent;
        address collateralToken;
        address trader;
        uint256 minEntryPrice;
        address referrer;
    }

    function borrow(BorrowOrder calldata order) external returns (uint256 principal, uint256 collateral) {
        Deal memory deal = _start(order.loanId, order.borrower, order.collateralToken, false);
        Deals.checkTerm(order.term);
        uint256 rate;
        (principal, rate) = _lend(deal, order.amount, order.term);
        Deals.checkTerm(deal.loan.secondsLeft());

        address token = deal.loan.collateralToken;
        uint256 fee = LoanMath.feeUp(order.collateralSent, Store.settings().borrowingFee);
        collateral = order.collateralSent - fee;
        deal.addCollateral(collateral);
        Store.state().fees[token] += fee;
        deal.checkInitialMargin();
        deal.save();

        emit ILoanEvents.Borrow(deal.id, order.borrower, token, order.amount, principal, collateral, fee, rate);
        Payments.collect(token, order.collateralSent);
        Payments.pay(Store.asset(), order.receiver == address(0) ? order.borrower : order.receiver, order.amount);
    }

    function trade(TradeOrder calldata order) external returns (uint256 principal, uint256 collateral) {
        _bindReferrer(order.trader, order.referrer);
        Deal memory deal = _start(order.loanId, order.trader, order.collateralToken, true);
        address token = deal.loan.collateralToken;
        uint256 size = Offers.tradeSize(token, order.leverage, order.assetSent, order.collateralSent);
        uint256 rate;
        (principal, rate) = _lend(deal, size, order.loanId == 0 ? Offers.tradeTerm() : deal.loan.secondsLeft());

        _collectDeposit(token, order.assetSent, order.collateralSent);
        collateral = Venue.buyCollateral(deal, size + order.assetSent);
        Venue.checkEntryPrice(token, size + order.assetSent, collateral, order.minEntryPrice);
        collateral += order.collateralSent;
        deal.addCollateral(collateral);
        deal.checkMarginAbove(deal.loan.maintenanceMargin);
        deal.save();
        emit ILoanEvents.Trade(deal.id, order.trader, token, order.leverage, principal, collateral, rate);
    }

    /// @dev A new loan, or the caller's own that it adds to. Either way the loan takes the collateral's present margins.
    function _start(bytes32 loanId, address borrower, address token, bool isTrade) private returns (Deal memory deal) {
        if (loanId == 0) {
            Tokens.checkReceiver(borrower);
            deal.pool = Pools.begin();
            (deal.id, deal.loan.place) = LoanLists.add(borrower);
            (deal.loan.borrower, deal.loan.isTrade) = (borrower, isTrade);
            deal.loan.collateralToken = Offers.resolve(token);
        } else {
            deal = Deals.touch(loanId);
            if (msg.sender != deal.loan.borrower || msg.sender != borrower) revert ICoreErrors.Unauthorized(msg.sender);
            if (deal.loan.isTrade != isTrade) revert ILoanErrors.WrongKind(loanId, deal.loan.isTrade);
            if (token != address(0) && token != deal.loan.collateralToken) {
                revert ILoanErrors.WrongCollateral(loanId, deal.loan.collateralToken);
            }
            deal.checkNotLate();
        }
        Switches.checkOff(deal.pool.switches, RISK_SWITCHES);
        deal.loan.initialMargin = Offers.initialMargin(deal.loan.collateralToken, isTrade);
        deal.loan.maintenanceMargin = Store.state().collateral[deal.loan.collateralToken].maintenanceMargin;
    }

    /// @dev Lends `net` and its interest for `term`. The loan's end becomes the mean of its two parts' ends, weighted
    /// by their interest.
    function _lend(Deal memory deal, uint256 net, uint256 term) private view returns (uint256 principal, uint256 rate) {
        if (net == 0) revert ICoreErrors.ZeroAmount();
        uint256 cash = deal.pool.cashDown();
        if (net > cash) revert ICoreErrors.InsufficientCash(net, cash);
        rate = deal.pool.openingRate(net);
        principal = LoanMath.principalUp(net, rate, term);
        if (principal == type(uint256).max) revert ILoanErrors.InterestExceedsLoan(rate, term);
        if (principal > cash) revert ICoreErrors.InsufficientCash(principal, cash);
        _checkCap(deal.loan.collateralToken, principal);

        deal.pool.cash -= principal * FINE;
        deal.pool.borrowed += principal;
        // The cap has 128 bits.
        deal.loan.principal += uint128(principal);
        uint256 unused = deal.loan.unusedFine();
        uint256 yearlyInterest = deal.loan.yearlyInterest + principal * rate;
        if (yearlyInterest != 0) term = (unused + principal * rate * term) / yearlyInterest;
        deal.reschedule(unused + (principal - net) * FINE, yearlyInterest, term);
    }

    /// @dev Native coin pays for whichever of the two is the wrapped coin.
    function _collectDeposit(address token, uint256 assetSent, uint256 collateralSent) private {
        if (token == Store.wrappedNative()) {
            Tokens.pull(Store.asset(), msg.sender, assetSent);
            Payments.collect(token, collateralSent);
        } else {
            Tokens.pull(token, msg.sender, collateralSent);
            Payments.collect(Store.asset(), assetSent);
        }
    }

    /// @dev A referrer that cannot be bound is passed over, so that a front end may name its own on every trade.
    function _bindReferrer(address trader, address referrer) private {
        if (referrer == address(0) || referrer == address(this) || referrer == trader || trader != msg.sender) return;
        LoanStorage.Borrower storage account = Store.state().borrowers[trader];
        if (account.hasOpened || account.referrer != address(0)) return;
        account.referrer = referrer;
        emit ILoanEvents.ReferrerSet(trader, referrer);
    }

    function _checkCap(address token, uint256 principal) private view {
        LoanStorage.Collateral storage terms = Store.state().collateral[token];
        uint256 debt = terms.debt + principal;
        if (debt > terms.debtCap) revert ILoanErrors.DebtCapExceeded(token, debt, terms.debtCap);
    }
}
