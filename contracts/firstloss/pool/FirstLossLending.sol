// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {Bounds} from "../../core/Bounds.sol";
import {DueQueue} from "../../core/DueQueue.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Recoveries} from "../../core/Recoveries.sol";
import {Rounding} from "../../core/Rounding.sol";
import {Tokens} from "../../core/Tokens.sol";
import {ShareLedger} from "../../core/vault/ShareLedger.sol";
import {Totals} from "../../core/vault/ShareMath.sol";
import {FirstLossArgs} from "../FirstLossArgs.sol";
import {Booking, HUNDRED_PERCENT, MAX_FUNDS} from "../FirstLossTypes.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";
import {FirstLossBooks as Books} from "./FirstLossBooks.sol";
import {FirstLossLimits as Limits} from "./FirstLossLimits.sol";
import {FirstLossStorage} from "./FirstLossStorage.sol";

/// @title FirstLossLending
/// @notice The pool's side of offers, draws, payments, defaults and recoveries.
/// @dev Linked, and for the desk alone. Only a default changes the split of interest, so only it stores the indexes.
library FirstLossLending {
    function onOffer(uint256 previousAmount, uint256 amount, uint256 exposure) external {
        FirstLossStorage.Pool storage $ = Books.pool();
        if (amount > previousAmount) _checkOffer(amount - previousAmount, exposure);
        $.cash = SafeCastLib.toUint112($.cash + previousAmount - amount);
        // `_checkOffer` keeps both within 96 bits.
        $.committed = uint96($.committed + amount - previousAmount);
        $.offered = uint96($.offered + amount - previousAmount);
    }

    function onBorrow(address borrower, Booking calldata booking) external {
        FirstLossStorage.Pool storage $ = Books.pool();
        // A default that is due may be about to take the stake.
        DueQueue.checkNoneDue($.nextDefaultTime);
        _checkNewRisk();
        $.offered -= uint96(booking.principal);
        _book(booking);
        Tokens.push(FirstLossArgs.asset(), borrower, booking.principal);
    }

    function onRepay(uint256 loanId, Booking calldata booking) external {
        Books.pool().committed -= uint96(booking.principal);
        _book(booking);
        _collect(loanId, booking.paid, booking.protocolFee, booking.stakerFee);
    }

    /// @dev The stake is burned at the price before the loss, rounded up, so a loss that it covers lowers no lender.
    function onDefault(uint256 loanId, Booking calldata booking) external returns (uint256 loss) {
        FirstLossStorage.Pool storage $ = Books.pool();
        Books.accrue();
        Totals memory before = Books.totalsNow();
        $.committed -= uint96(booking.principal);
        _book(booking);
        loss = before.assets - Books.totalsNow().assets;

        (uint256 burned, uint256 stakerLoss) = (before.toSharesUp(loss), loss);
        if (burned > Books.stakedShares()) {
            burned = Books.stakedShares();
            stakerLoss = before.toAssetsDown(burned);
            $.lenderLoss += uint160(loss - stakerLoss);
        }
        if (burned != 0) ShareLedger.burn(address(this), burned);
        emit IFirstLossPool.LossBooked(loanId, stakerLoss, loss - stakerLoss);
    }

    /// @dev The lenders' loss is one sum over all loans. Kept by loan, it would depend on the order of defaults, and the
    /// staker could spend its stake on the loan most likely to pay.
    function onRecovery(uint256 loanId, uint256 paid, uint256 towardsLoss) external {
        FirstLossStorage.Pool storage $ = Books.pool();
        uint256 toLenders = Math.min(towardsLoss, $.lenderLoss);
        (uint256 toStaker, uint256 surplus) = (towardsLoss - toLenders, paid - towardsLoss);
        $.lenderLoss -= uint160(toLenders);
        $.stakerEarnings = SafeCastLib.toUint120($.stakerEarnings + toStaker);
        emit IFirstLossPool.RecoveryCollected(loanId, toLenders, toStaker, surplus);

        (uint256 protocolFee, uint256 stakerFee) = Books.feesDown(surplus);
        Recoveries.add($.recoveries, _collect(loanId, toLenders + surplus, protocolFee, stakerFee));
    }

    function _collect(
        uint256 loanId,
        uint256 paid,
        uint256 protocolFee,
        uint256 stakerFee
    ) private returns (uint256 toShares) {
        FirstLossStorage.Pool storage $ = Books.pool();
        toShares = paid - protocolFee - stakerFee;
        $.cash = SafeCastLib.toUint112($.cash + toShares);
        if (toShares == paid) return toShares;
        $.protocolFees = SafeCastLib.toUint120($.protocolFees + protocolFee);
        $.stakerEarnings = SafeCastLib.toUint120($.stakerEarnings + stakerFee);
        emit IFirstLossPool.FeesCollected(loanId, protocolFee, stakerFee);
    }

    function _book(Booking calldata booking) private {
        FirstLossStorage.Pool storage $ = Books.pool();
        // Principal is within 96 bits in all, a rate within 27 and an index within 64.
        $.weight = uint128(uint256(int256(uint256($.weight)) + booking.weight));
        ($.offset, $.nextDefaultTime) = (int216($.offset + booking.offset), uint40(booking.nextDefaultTime));
    }

    function _checkOffer(uint256 extra, uint256 exposure) private view {
        _checkNewRisk();
        Totals memory totals = Books.totalsNow();
        uint256 lendable = Limits.lendable(totals);
        if (extra > lendable) revert ICoreErrors.InsufficientCash(extra, lendable);
        Bounds.check("funds in use", Books.pool().committed + extra, 0, MAX_FUNDS);

        uint256 capPercent = Books.pool().settings.borrowerCapPercent;
        if (capPercent == 0) return;
        uint256 cap = Rounding.mulDivDown(totals.assets, capPercent, HUNDRED_PERCENT);
        if (exposure > cap) revert IFirstLossPool.BorrowerCapExceeded(exposure, cap);
    }

    function _checkNewRisk() private view {
        Limits.checkTakesRisk();
        uint256 target = Limits.targetShares(ShareLedger.shares().total);
        if (Books.stakedShares() >= target) return;
        Totals memory totals = Books.totalsNow();
        revert IFirstLossPool.StakeBelowTarget(totals.toAssetsDown(Books.stakedShares()), totals.toAssetsDown(target));
    }
}
