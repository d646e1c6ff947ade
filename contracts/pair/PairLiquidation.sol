// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {LIQUIDATION} from "../core/Constants.sol";
import {ICoreErrors} from "../core/interfaces/ICoreErrors.sol";
import {Rounding} from "../core/Rounding.sol";
import {Swaps} from "../core/Swaps.sol";
import {Switches} from "../core/Switches.sol";
import {Tokens} from "../core/Tokens.sol";
import {IPriceOracle} from "../oracles/interfaces/IPriceOracle.sol";
import {ILendingPair} from "./interfaces/ILendingPair.sol";
import {IPairLiquidationCallback} from "./interfaces/IPairLiquidationCallback.sol";
import {PairAccrual, State} from "./PairAccrual.sol";
import {PairLoans} from "./PairLoans.sol";
import {pairStorage} from "./PairStorage.sol";
import {PERCENT, Terms} from "./PairTypes.sol";

/// @title PairLiquidation
/// @notice What a liquidator pays and gets, and what is then written off.
library PairLiquidation {
    function liquidate(
        uint256 offered,
        address borrower,
        uint256 minCollateral,
        bytes calldata data
    ) internal returns (uint256 seized, uint256 paid) {
        Switches.checkOff(pairStorage().switches, LIQUIDATION);
        Terms memory t = PairAccrual.terms();
        (seized, paid) = _book(t, PairAccrual.accrue(t), borrower, offered);
        Swaps.checkMinimum(t.collateral, seized, minCollateral);

        Tokens.push(t.collateral, msg.sender, seized);
        if (data.length != 0) IPairLiquidationCallback(msg.sender).onPairLiquidation(seized, paid, data);
        Tokens.pull(t.asset, msg.sender, paid);
    }

    function _book(
        Terms memory t,
        State memory s,
        address borrower,
        uint256 debtShares
    ) private returns (uint256 seized, uint256 paid) {
        uint256 owed = PairLoans.owedShares(borrower);
        uint256 posted = pairStorage().positions[borrower].collateral;
        uint256 value = _checkLiquidatable(t, borrower, s.toDebtUp(owed), posted);
        if (debtShares > owed) debtShares = owed;
        if (debtShares == 0 || posted == 0) revert ICoreErrors.ZeroAmount();

        paid = s.toDebtUp(debtShares);
        seized = IPriceOracle(t.oracle).getQuote(s.toDebtDown(debtShares), t.asset, t.collateral);
        seized = Rounding.mulDivDown(seized, PERCENT + t.liquidationFee, PERCENT);
        if (seized >= posted) {
            seized = posted;
            // Collateral worth less than one unit still costs one.
            uint256 price = FixedPointMathLib.max(1, Rounding.mulDivUp(value, PERCENT, PERCENT + t.liquidationFee));
            if (price < paid) (paid, debtShares) = (price, s.toDebtSharesDown(price));
        }

        PairLoans.reduceDebt(s, borrower, paid, debtShares);
        emit ILendingPair.RepayAsset(msg.sender, borrower, paid, debtShares);
        if (seized != 0) PairLoans.bookCollateralOut(borrower, msg.sender, seized);
        emit ILendingPair.Liquidate(borrower, seized, debtShares);

        if (debtShares == owed) return (seized, paid);
        if (seized < posted)
            _checkRest(s.toDebtUp(owed - debtShares), Rounding.mulDivDown(value, posted - seized, posted));
        else if (!PairLoans.isUndercollateralized(t)) PairLoans.bookWriteOff(s, borrower);
    }

    function _checkLiquidatable(
        Terms memory t,
        address borrower,
        uint256 debt,
        uint256 posted
    ) private view returns (uint256 value) {
        value = PairLoans.collateralValue(t, posted);
        if (!PairLoans.isLiquidatable(t, debt, value)) {
            revert ILendingPair.BorrowerSolvent(borrower, debt, PairLoans.debtLimit(value, t.maxLtv));
        }
    }

    /// @dev What a partial liquidation leaves must be worth liquidating again.
    function _checkRest(uint256 debt, uint256 value) private view {
        if (debt > value) revert ILendingPair.LeavesBadDebt(debt, value);
        PairLoans.checkMinDebt(debt);
    }
}
