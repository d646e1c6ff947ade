// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {ALL, RISK_SWITCHES} from "../core/Constants.sol";
import {ICoreErrors} from "../core/interfaces/ICoreErrors.sol";
import {Rounding} from "../core/Rounding.sol";
import {Switches} from "../core/Switches.sol";
import {Quotes} from "../oracles/Quotes.sol";
import {ILendingPair} from "./interfaces/ILendingPair.sol";
import {PairAccrual, State} from "./PairAccrual.sol";
import {PairStorage, pairStorage} from "./PairStorage.sol";
import {PERCENT, Terms} from "./PairTypes.sol";

/// @title PairLoans
/// @notice The bookings and checks that all of a borrower's actions are made of. None of them moves a token.
/// @dev Each booking updates the accrued `State` that it is given along with storage.
library PairLoans {
    function bookBorrow(
        Terms memory t,
        State memory s,
        uint256 assets,
        address receiver
    ) internal returns (uint256 debtShares) {
        PairStorage.Pair storage $ = pairStorage();
        Switches.checkOff($.switches, RISK_SWITCHES);
        if (PairAccrual.isPast(t.maturity)) revert ILendingPair.PastMaturity(t.maturity);
        if (!mayBorrow(t, msg.sender)) revert ILendingPair.BorrowerNotListed(msg.sender);
        if (assets == 0) revert ICoreErrors.ZeroAmount();
        if (assets > s.cash()) revert ICoreErrors.InsufficientCash(assets, s.cash());

        debtShares = s.toDebtSharesUp(assets);
        // The debt stays within the assets, and its shares within the debt, so all fit 112 bits.
        unchecked {
            s.debt += assets;
            s.debtShares += debtShares;
            $.positions[msg.sender].debtShares += uint112(debtShares);
        }
        if ($.limited && s.debt > debtCap(s)) revert ILendingPair.BorrowCapExceeded(s.debt, debtCap(s));
        ($.debt, $.debtShares) = (uint112(s.debt), uint112(s.debtShares));
        emit ILendingPair.BorrowAsset(msg.sender, receiver, assets, debtShares);
    }

    /// @dev Repays up to `offered`. Less than the whole debt burns shares rounded down.
    function bookRepayAmount(
        State memory s,
        address payer,
        address borrower,
        uint256 offered
    ) internal returns (uint256 assets, uint256 debtShares) {
        debtShares = owedShares(borrower);
        assets = s.toDebtUp(debtShares);
        if (offered < assets) (assets, debtShares) = (offered, s.toDebtSharesDown(offered));
        bookRepay(s, payer, borrower, assets, debtShares);
    }

    function bookRepay(State memory s, address payer, address borrower, uint256 assets, uint256 debtShares) internal {
        if (debtShares == 0) revert ICoreErrors.ZeroAmount();
        reduceDebt(s, borrower, assets, debtShares);
        emit ILendingPair.RepayAsset(payer, borrower, assets, debtShares);
    }

    /// @dev Takes all that `borrower` still owes out of the lenders' assets.
    function bookWriteOff(State memory s, address borrower) internal {
        uint256 debtShares = owedShares(borrower);
        uint256 loss = s.toDebtUp(debtShares);
        reduceDebt(s, borrower, loss, debtShares);
        s.assets -= loss;
        pairStorage().assets = uint112(s.assets);
        emit ILendingPair.WriteOff(borrower, loss, debtShares);
    }

    /// @dev `debtShares` are at most the borrower's, and `assets` at most their worth rounded up.
    function reduceDebt(State memory s, address borrower, uint256 assets, uint256 debtShares) internal {
        PairStorage.Pair storage $ = pairStorage();
        s.debt -= assets;
        s.debtShares -= debtShares;
        $.positions[borrower].debtShares -= uint112(debtShares);
        ($.debt, $.debtShares) = (uint112(s.debt), uint112(s.debtShares));
    }

    function bookCollateralIn(address payer, address borrower, uint256 collateral) internal {
        PairStorage.Position storage position = pairStorage().positions[borrower];
        position.collateral = SafeCastLib.toUint128(position.collateral + collateral);
        emit ILendingPair.AddCollateral(payer, borrower, collateral);
    }

    function bookCollateralOut(
        address borrower,
        address receiver,
        uint256 asked
    ) internal returns (uint256 collateral) {
        PairStorage.Position storage position = pairStorage().positions[borrower];
        uint256 posted = position.collateral;
        collateral = asked == ALL ? posted : asked;
        if (collateral == 0) revert ICoreErrors.ZeroAmount();
        if (collateral > posted) revert ILendingPair.InsufficientCollateral(collateral, posted);
        unchecked {
            position.collateral = uint128(posted - collateral);
        }
        emit ILendingPair.RemoveCollateral(msg.sender, collateral, receiver, borrower);
    }

    /// @dev Checks the caller's loan, which has debt, against `ltv` and the minimum debt.
    function checkHealth(Terms memory t, State memory s, uint256 ltv) internal view {
        PairStorage.Position storage position = pairStorage().positions[msg.sender];
        (uint256 collateral, uint256 debt) = (position.collateral, s.toDebtUp(position.debtShares));
        checkMinDebt(debt);
        uint256 limit = debtLimit(collateralValue(t, collateral), ltv);
        if (debt > limit) revert ILendingPair.Insolvent(debt, limit, collateral);
    }

    function checkMinDebt(uint256 debt) internal view {
        if (debt < minDebt()) revert ILendingPair.DebtBelowMinimum(debt, minDebt());
    }

    function minDebt() internal view returns (uint256) {
        PairStorage.Pair storage $ = pairStorage();
        return $.limited ? $.limits.minDebt : 0;
    }

    function owedShares(address borrower) internal view returns (uint256 debtShares) {
        debtShares = pairStorage().positions[borrower].debtShares;
        if (debtShares == 0) revert ILendingPair.NothingOwed(borrower);
    }

    function mayBorrow(Terms memory t, address account) internal view returns (bool) {
        return !t.borrowerList || pairStorage().borrowers[account];
    }

    /// @dev The most that all may owe under the borrow cap and the utilization cap.
    function debtCap(State memory s) internal view returns (uint256 cap) {
        PairStorage.Pair storage $ = pairStorage();
        (uint256 borrowCap, uint256 utilizationCap) = ($.limits.borrowCap, $.limits.utilizationCap);
        cap = utilizationCap == 0 ? s.assets : Rounding.mulDivDown(s.assets, utilizationCap, PERCENT);
        if (borrowCap != 0) cap = FixedPointMathLib.min(cap, borrowCap);
    }

    function collateralValue(Terms memory t, uint256 collateral) internal view returns (uint256) {
        return Quotes.valueDown(t.oracle, collateral, t.collateral, t.asset);
    }

    function debtLimit(uint256 value, uint256 ltv) internal pure returns (uint256) {
        return Rounding.mulDivDown(value, ltv, PERCENT);
    }

    /// @dev Whether a loan of `debt` against collateral worth `value` is over `maxLtv`, or overdue.
    function isLiquidatable(Terms memory t, uint256 debt, uint256 value) internal view returns (bool) {
        return debt > debtLimit(value, t.maxLtv) || (t.maturity != 0 && block.timestamp > t.maturity + t.grace);
    }

    /// @dev Whether the terms let a loan owe more than a liquidation at the limit could collect.
    function isUndercollateralized(Terms memory t) internal pure returns (bool) {
        return t.maxLtv >= PERCENT || t.maxLtv * (PERCENT + t.liquidationFee) > PERCENT * PERCENT;
    }
}
