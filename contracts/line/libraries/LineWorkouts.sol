// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {LIQUIDATION} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Rounding} from "../../core/Rounding.sol";
import {Swaps} from "../../core/Swaps.sol";
import {Switches} from "../../core/Switches.sol";
import {Tokens} from "../../core/Tokens.sol";
import {USD} from "../../oracles/interfaces/IPriceOracle.sol";
import {Quotes} from "../../oracles/Quotes.sol";
import {IEscrow} from "../interfaces/IEscrow.sol";
import {ILineErrors} from "../interfaces/ILineErrors.sol";
import {ILineEvents} from "../interfaces/ILineEvents.sol";
import {LineStorage} from "../LineStorage.sol";
import {BPS, FixedTerms, LineStatus} from "../LineTypes.sol";
import {LineBooks} from "./LineBooks.sol";
import {LineHealth} from "./LineHealth.sol";
import {LineRevenue} from "./LineRevenue.sol";
import {LineTerms} from "./LineTerms.sol";
import {Strays} from "./Strays.sol";

/// @title LineWorkouts
/// @notice Liquidation, insolvency and stray tokens. Linked to the line, which takes the lock.
library LineWorkouts {
    function liquidate(uint256 amount, address token, uint256 minOut) external returns (uint256 paid, uint256 seized) {
        uint256 id;
        (id, paid, seized) = quote(amount, token);
        Swaps.checkMinimum(token, seized, minOut);

        LineStorage.Position storage position = LineBooks.line().positions[id];
        LineBooks.accrue(position, id);
        LineBooks.pay(position, id, paid, msg.sender);
        emit ILineEvents.Liquidate(bytes32(id), msg.sender, token, paid, seized);
        Tokens.pull(LineBooks.tokenOf(position), msg.sender, paid);
        LineTerms.escrow().seize(seized, token, msg.sender);
    }

    function declareInsolvent() external {
        _checkArbiter();
        LineHealth.expect(LineHealth.strict(), LineStatus.Liquidatable);
        if (LineTerms.isSecured()) {
            (address token, uint256 amount) = _someCollateral();
            if (amount != 0) revert ILineErrors.CollateralRemains(token, amount);
            (token, amount) = _revenueDue(false);
            if (amount != 0) revert ILineErrors.RevenueRemains(token, amount);
        }
        LineHealth.enter(LineStatus.Insolvent);
    }

    function recoverStray(address token, address to) external {
        _checkArbiter();
        LineStorage.Line storage $ = LineBooks.line();
        LineStorage.TokenBook storage book = $.books[token];
        uint256 booked = book.reserve + book.leftInClosed;
        for (uint256 i; i < $.openCount; ++i) {
            LineStorage.Position storage position = $.positions[$.open[i]];
            if (position.tokenNumber == book.number) booked += LineBooks.withdrawable(position);
        }
        Strays.recover(token, booked, to);
    }

    function dueWork() external view returns (bool seizable, uint256 revenue) {
        if (!LineTerms.isSecured() || LineBooks.firstOwed() == 0) return (false, 0);
        bool healthy = !LineHealth.inDefault(LineHealth.lenient());
        (, revenue) = _revenueDue(healthy);
        if (healthy) return (false, revenue);
        (, uint256 collateral) = _someCollateral();
        seizable = collateral != 0;
    }

    /// @dev Past the deadline it needs only the prices of the two tokens that change hands.
    function quote(uint256 amount, address token) public view returns (uint256 id, uint256 paid, uint256 seized) {
        FixedTerms memory terms = LineTerms.secured();
        Switches.checkOff(LineTerms.factory().pausedSwitches(), LIQUIDATION);
        LineStatus status = LineHealth.strict();
        if (!LineHealth.inDefault(status)) revert ILineErrors.WrongStatus(status);
        id = LineBooks.firstOwed();
        if (id == 0) revert ILineErrors.NothingToRepay();

        LineStorage.Position storage position = LineBooks.line().positions[id];
        paid = Math.min(amount, LineBooks.debtNow(position, id));
        (paid, seized) = _exchange(terms, LineBooks.tokenOf(position), paid, token);
    }

    function _exchange(
        FixedTerms memory terms,
        address credit,
        uint256 offered,
        address collateral
    ) private view returns (uint256 paid, uint256 seized) {
        (uint256 held, uint256 heldValue) = IEscrow(terms.escrow).collateralOf(collateral);
        if (held == 0) revert ILineErrors.CollateralTooLow(collateral, 1, 0);
        uint256 claim = Quotes.valueDown(terms.oracle, offered, credit, USD);
        claim = Rounding.mulDivDown(claim, BPS + terms.liquidationBonus, BPS);
        if (claim == 0) revert ICoreErrors.ZeroAmount();

        // Dust that is worth nothing still costs one unit, so that it can be cleared and is never free.
        if (claim >= heldValue) return (Math.max(1, Rounding.mulDivUp(offered, heldValue, claim)), held);
        (paid, seized) = (offered, Rounding.mulDivDown(held, claim, heldValue));
        if (seized == 0) revert ICoreErrors.ZeroAmount();
    }

    /// @dev What revenue could repay now without a swap.
    function _revenueDue(bool healthy) private view returns (address token, uint256 amount) {
        uint256 id = LineRevenue.nextToRepay(healthy);
        if (id == 0) return (address(0), 0);
        LineStorage.Position storage position = LineBooks.line().positions[id];
        token = LineBooks.tokenOf(position);
        amount = Math.min(LineRevenue.usable(token, healthy), LineBooks.debtNow(position, id));
    }

    function _someCollateral() private view returns (address token, uint256 amount) {
        IEscrow.Holding[] memory holdings = LineTerms.escrow().holdings();
        for (uint256 i; i < holdings.length && amount == 0; ++i) {
            (token, amount) = (holdings[i].token, holdings[i].amount);
        }
    }

    function _checkArbiter() private view {
        if (msg.sender != LineTerms.all().arbiter) revert ICoreErrors.Unauthorized(msg.sender);
    }
}
