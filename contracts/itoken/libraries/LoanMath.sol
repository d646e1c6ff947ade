// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {WAD} from "../../core/Constants.sol";
import {Rounding} from "../../core/Rounding.sol";
import {Curve, FINE, Loan} from "../LoanTypes.sol";

/// @dev What a liquidation may do to a loan.
/// @param insolvent The margin is at or below the incentive, so it takes all the collateral or nothing.
struct LiquidationLimit {
    bool liquidatable;
    bool insolvent;
    uint256 payment;
    uint256 seized;
}

/// @title LoanMath
/// @notice The formulas of rates, interest, margins and liquidation. It reads no storage.
library LoanMath {
    /// @dev A liquidation lifts the margin this far above maintenance.
    uint256 private constant LIQUIDATION_BUFFER = 0.05e18;

    /// @dev Fine units of prepaid interest not yet used.
    function unusedFine(Loan memory loan) internal view returns (uint256) {
        return loan.yearlyInterest * secondsLeft(loan);
    }

    /// @dev Fine units of interest since the loan's end.
    function lateFine(Loan memory loan) internal view returns (uint256) {
        return loan.yearlyInterest * FixedPointMathLib.zeroFloorSub(block.timestamp, loan.endTime);
    }

    /// @dev Fine units of prepaid interest that are used and not yet cash.
    function unsettledFine(Loan memory loan) internal view returns (uint256) {
        return loan.yearlyInterest * (FixedPointMathLib.min(block.timestamp, loan.endTime) - loan.settledAt);
    }

    function secondsLeft(Loan memory loan) internal view returns (uint256) {
        return FixedPointMathLib.zeroFloorSub(loan.endTime, block.timestamp);
    }

    function debtUp(Loan memory loan) internal view returns (uint256) {
        return loan.principal + unitsUp(lateFine(loan));
    }

    /// @dev The debt that goes with `principal` of the loan.
    function debtPartUp(Loan memory loan, uint256 principal) internal view returns (uint256) {
        return Rounding.mulDivUp(principal, debtUp(loan), loan.principal);
    }

    /// @dev Whether collateral worth `value` leaves the loan's margin above `margin`.
    function isAbove(Loan memory loan, uint256 value, uint256 margin) internal view returns (bool) {
        return value > Rounding.mulDivDown(debtUp(loan), WAD + margin, WAD);
    }

    function liquidationLimit(
        Loan memory loan,
        uint256 value,
        uint256 incentive,
        uint256 minDebt
    ) internal view returns (LiquidationLimit memory limit) {
        if (isAbove(loan, value, loan.maintenanceMargin)) return limit;
        if (!isAbove(loan, value, incentive)) {
            return LiquidationLimit(true, true, Rounding.mulDivUp(value, WAD, WAD + incentive), loan.collateral);
        }
        uint256 debt = debtUp(loan);
        uint256 goal = loan.maintenanceMargin + LIQUIDATION_BUFFER;
        uint256 payment = FixedPointMathLib.divUp(debt * (WAD + goal) - value * WAD, goal - incentive);
        // Rounded up to a whole unit of principal, so that the payment always closes some.
        uint256 principal = Rounding.mulDivUp(payment, loan.principal, debt);
        payment = principal + minDebt > loan.principal ? debt : debtPartUp(loan, principal);
        return LiquidationLimit(true, false, payment, seizedDown(loan, value, payment, incentive));
    }

    function seizedDown(
        Loan memory loan,
        uint256 value,
        uint256 payment,
        uint256 incentive
    ) internal pure returns (uint256) {
        return Rounding.mulDivDown(loan.collateral, payment * (WAD + incentive), value * WAD);
    }

    function rateAt(Curve memory curve, uint256 borrowed, uint256 supply) internal pure returns (uint256) {
        uint256 used = borrowed < supply ? Rounding.mulDivDown(borrowed, WAD, supply) : (borrowed == 0 ? 0 : WAD);
        used = FixedPointMathLib.max(used, curve.target);
        uint256 rate = rateBelowKink(curve, FixedPointMathLib.min(used, curve.kink));
        if (used <= curve.kink) return rate;
        return rate + Rounding.mulDivDown(used - curve.kink, curve.max - rate, WAD - curve.kink);
    }

    function rateBelowKink(Curve memory curve, uint256 used) internal pure returns (uint256) {
        return curve.base + Rounding.mulDivDown(used, curve.multiplier, WAD);
    }

    /// @dev The principal that leaves `net` after its own interest for `term` seconds is prepaid from it. The maximum
    /// integer if the interest would take all of any principal.
    function principalUp(uint256 net, uint256 rate, uint256 term) internal pure returns (uint256) {
        if (rate * term >= FINE) return type(uint256).max;
        return Rounding.mulDivUp(net, FINE, FINE - rate * term);
    }

    /// @dev The collateral value that gives `debt` a margin of `margin`.
    function coverUp(uint256 debt, uint256 margin) internal pure returns (uint256) {
        return Rounding.mulDivUp(debt, WAD + margin, WAD);
    }

    function marginDown(uint256 value, uint256 debt) internal pure returns (uint256) {
        return value > debt ? Rounding.mulDivDown(value - debt, WAD, debt) : 0;
    }

    function feeUp(uint256 amount, uint256 fee) internal pure returns (uint256) {
        return Rounding.mulDivUp(amount, fee, WAD);
    }

    function unitsDown(uint256 fine) internal pure returns (uint256) {
        return fine / FINE;
    }

    function unitsUp(uint256 fine) internal pure returns (uint256) {
        return FixedPointMathLib.divUp(fine, FINE);
    }
}
