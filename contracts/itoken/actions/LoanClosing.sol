// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {LIQUIDATION} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Rounding} from "../../core/Rounding.sol";
import {Swaps} from "../../core/Swaps.sol";
import {Switches} from "../../core/Switches.sol";
import {ILiquidator} from "../interfaces/ILiquidator.sol";
import {ILoanErrors} from "../interfaces/ILoanErrors.sol";
import {ILoanEvents} from "../interfaces/ILoanEvents.sol";
import {Deal, Deals} from "../libraries/Deals.sol";
import {LiquidationLimit, LoanMath} from "../libraries/LoanMath.sol";
import {Payments} from "../libraries/Payments.sol";
import {Store} from "../libraries/Store.sol";
import {Venue} from "../libraries/Venue.sol";
import {WriteOffs} from "../libraries/WriteOffs.sol";
import {FINE, Loan} from "../LoanTypes.sol";

/// @title LoanClosing
/// @notice Repays loans from a wallet, from their collateral, or by liquidation. Linked into `LoanBook`, which holds
/// the lock.
library LoanClosing {
    using LoanMath for Loan;

    struct Liquidation {
        bytes32 loanId;
        address receiver;
        uint256 maxPayment;
        uint256 minSeized;
        bool callBack;
    }

    function closeWithDeposit(
        bytes32 loanId,
        address receiver,
        uint256 amount
    ) external returns (uint256 principal, uint256 released, address token) {
        Deal memory deal = Deals.touchOwn(loanId);
        token = deal.loan.collateralToken;
        principal = FixedPointMathLib.min(amount, deal.loan.principal);
        released = Rounding.mulDivDown(deal.loan.collateral, principal, deal.loan.principal);
        uint256 owed = _repay(deal, principal, released);
        deal.save();

        emit ILoanEvents.CloseWithDeposit(loanId, deal.loan.borrower, msg.sender, principal, owed, released);
        Payments.collect(Store.asset(), owed);
        Payments.pay(token, receiver, released);
    }

    function closeWithSwap(
        bytes32 loanId,
        address receiver,
        uint256 amount,
        bool keepCollateral,
        uint256 minOut
    ) external returns (uint256 principal, uint256 paidOut, address token) {
        Deal memory deal = Deals.touchOwn(loanId);
        amount = FixedPointMathLib.min(amount, deal.loan.collateral);
        principal = Rounding.mulDivUp(deal.loan.principal, amount, deal.loan.collateral);
        // Rounding may close the last of the principal, and a closed loan keeps no collateral.
        if (principal == deal.loan.principal) amount = deal.loan.collateral;
        (paidOut, token) = _swapToRepay(deal, _repay(deal, principal, amount), amount, keepCollateral);
        Swaps.checkMinimum(token, paidOut, minOut);
        if (deal.loan.principal != 0) deal.checkMarginAbove(deal.loan.maintenanceMargin);
        deal.save();

        emit ILoanEvents.CloseWithSwap(loanId, deal.loan.borrower, msg.sender, principal, amount, token, paidOut);
        Payments.pay(token, receiver, paidOut);
    }

    function liquidate(
        Liquidation calldata order,
        bytes calldata data
    ) external returns (uint256 paid, uint256 seized, address token) {
        Deal memory deal = Deals.touch(order.loanId);
        Switches.checkOff(deal.pool.switches, LIQUIDATION);
        token = deal.loan.collateralToken;
        (paid, seized) = _seize(deal, order.maxPayment);
        Swaps.checkMinimum(token, seized, order.minSeized);
        deal.save();

        emit ILoanEvents.Liquidate(
            deal.id,
            deal.loan.borrower,
            msg.sender,
            deal.storedPrincipal - deal.loan.principal,
            paid,
            seized
        );
        Payments.pay(token, order.receiver, seized);
        if (order.callBack) ILiquidator(msg.sender).onLiquidation(token, seized, paid, data);
        Payments.collect(Store.asset(), paid);
    }

    /// @return owed What must come in, after the unused prepaid interest has counted towards it.
    function _repay(Deal memory deal, uint256 principal, uint256 released) private returns (uint256 owed) {
        if (principal == 0) revert ICoreErrors.ZeroAmount();
        (uint256 due, uint256 refund) = deal.retire(principal, 0);
        deal.takeCollateral(released);
        // At a high rate, a long extension can prepay more than the principal.
        Payments.credit(Store.asset(), deal.loan.borrower, FixedPointMathLib.zeroFloorSub(refund, due));
        return FixedPointMathLib.zeroFloorSub(due, refund);
    }

    function _swapToRepay(
        Deal memory deal,
        uint256 owed,
        uint256 released,
        bool keepCollateral
    ) private returns (uint256 rest, address token) {
        token = Store.asset();
        if (keepCollateral) {
            uint256 sold = Venue.buyAsset(deal, owed + Venue.chargeFee(deal, token, owed), released);
            return (released - sold, deal.loan.collateralToken);
        }
        uint256 proceeds = Venue.sellCollateral(deal, released);
        if (proceeds < owed) revert ILoanErrors.ProceedsShort(proceeds, owed);
        rest = proceeds - owed;
    }

    function _seize(Deal memory deal, uint256 offer) private returns (uint256 paid, uint256 seized) {
        Loan memory loan = deal.loan;
        (uint256 value, uint256 incentive) = (deal.collateralValue(), Store.settings().liquidationIncentive);
        LiquidationLimit memory limit = loan.liquidationLimit(value, incentive, Store.settings().minDebt);
        if (!limit.liquidatable) {
            revert ILoanErrors.LoanIsHealthy(LoanMath.marginDown(value, loan.debtUp()), loan.maintenanceMargin);
        }
        if (limit.insolvent) {
            if (offer < limit.payment) revert ILoanErrors.MustLiquidateAll(offer, limit.payment);
            WriteOffs.closeShort(deal, limit.payment);
            return (limit.payment, limit.seized);
        }

        offer = FixedPointMathLib.min(offer, limit.payment);
        uint256 principal = Rounding.mulDivDown(offer, loan.principal, loan.debtUp());
        if (principal == 0) revert ICoreErrors.ZeroAmount();
        paid = loan.debtPartUp(principal);
        (uint256 due, uint256 refund) = deal.retire(principal, 0);
        // On a late loan, the quoted payment can round one unit higher than the part's own late interest does.
        deal.pool.cash += (paid - due) * FINE;
        seized = loan.seizedDown(value, paid, incentive);
        deal.takeCollateral(seized);
        Payments.credit(Store.asset(), loan.borrower, refund);
        if (loan.principal == 0) {
            Payments.credit(loan.collateralToken, loan.borrower, loan.collateral);
            loan.collateral = 0;
        }
    }
}
