// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {ALL, WAD} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Route, Swaps} from "../../core/Swaps.sol";
import {Tokens} from "../../core/Tokens.sol";
import {IPriceOracle} from "../../oracles/interfaces/IPriceOracle.sol";
import {IEscrow} from "../interfaces/IEscrow.sol";
import {ILineErrors} from "../interfaces/ILineErrors.sol";
import {ILineEvents} from "../interfaces/ILineEvents.sol";
import {ILineOfCredit} from "../interfaces/ILineOfCredit.sol";
import {ISpigot} from "../interfaces/ISpigot.sol";
import {LineStorage} from "../LineStorage.sol";
import {BPS, FixedTerms, LineStatus} from "../LineTypes.sol";
import {LineBooks} from "./LineBooks.sol";
import {LineHealth} from "./LineHealth.sol";
import {LineTerms} from "./LineTerms.sol";

/// @title LineRevenue
/// @notice The reserve, and the line's side of its spigot. Linked to the line, which takes the lock.
library LineRevenue {
    function repayFromRevenue() external returns (uint256) {
        (uint256 id, address token, bool healthy) = _target();
        _collect(token, true, healthy);
        if (LineBooks.line().books[token].reserve == 0) revert ILineErrors.NoRevenue(token);
        return _repay(id, token, ALL);
    }

    function claimToReserve(address token) external returns (uint256 amount) {
        amount = _collect(token, false, false);
        if (amount == 0) revert ILineErrors.NoRevenue(token);
    }

    function useAndRepay(uint256 amount) external returns (uint256) {
        (uint256 id, address token, ) = _target();
        return _repay(id, token, amount);
    }

    /// @return What was paid with `repay`, and otherwise what was bought.
    function trade(ILineOfCredit.Trade calldata order, bool repay) external returns (uint256) {
        FixedTerms memory terms = LineTerms.secured();
        if (msg.sender != terms.arbiter) revert ICoreErrors.Unauthorized(msg.sender);
        (uint256 id, address token, bool healthy) = _target();
        if (order.token == token) revert ICoreErrors.InvalidPath(token, token);
        _collect(order.token, true, healthy);
        uint256 bought = _sell(terms, order, token);
        return repay ? _repay(id, token, ALL) : bought;
    }

    function sweep(address to, address token, uint256 amount) external {
        _checkEntitled();
        Tokens.checkReceiver(to);
        _collect(token, false, false);
        amount = _spend(token, amount);
        emit ILineEvents.ReserveSwept(token, to, amount);
        Tokens.push(token, to, amount);
    }

    function releaseSpigot(address to) external {
        _checkEntitled();
        Tokens.checkReceiver(to);
        _heldSpigot().updateOwner(to);
    }

    function handOver(address newLine) external {
        FixedTerms memory terms = LineTerms.secured();
        if (msg.sender != terms.factory) revert ICoreErrors.Unauthorized(msg.sender);
        LineHealth.expect(LineHealth.byClock(), LineStatus.Repaid);
        _heldSpigot().updateLine(newLine);
        IEscrow(terms.escrow).updateLine(newLine);
    }

    /// @dev The reserve in a token, with what the spigot would add to it now.
    function usable(address token, bool healthy) internal view returns (uint256 amount) {
        ISpigot spigot = ISpigot(LineTerms.secured().spigot);
        amount = LineBooks.line().books[token].reserve;
        if (spigot.owner() == address(this)) amount += spigot.collectable(token, healthy);
    }

    /// @dev The position that revenue repays, or 0. Facility fees are paid from it only in default.
    function nextToRepay(bool healthy) internal view returns (uint256) {
        return healthy ? LineBooks.line().head : LineBooks.firstOwed();
    }

    /// @dev Moves the line's share from the spigot to the reserve. A spigot that was released gives nothing.
    function _collect(address token, bool withPushed, bool healthy) private returns (uint256 amount) {
        ISpigot spigot = ISpigot(LineTerms.secured().spigot);
        if (spigot.owner() != address(this)) return 0;
        uint256 before = Tokens.held(token);
        amount = withPushed ? spigot.collect(token, healthy) : spigot.claimOwnerTokens(token);
        if (amount == 0) return 0;
        Tokens.checkArrived(token, amount, Tokens.held(token) - before);
        LineBooks.line().books[token].reserve += amount;
        emit ILineEvents.RevenueReceived(token, amount);
    }

    function _sell(
        FixedTerms memory terms,
        ILineOfCredit.Trade calldata order,
        address tokenOut
    ) private returns (uint256 bought) {
        uint256 sold = _spend(order.token, order.amount);
        uint256 fair = IPriceOracle(terms.oracle).getQuote(sold, order.token, tokenOut);
        if (fair == 0) revert ICoreErrors.ZeroPrice(order.token);
        Route memory via = Swaps.route(
            LineTerms.factory().authority(),
            order.router,
            order.path,
            order.token,
            tokenOut
        );
        bought = Swaps.exactIn(via, sold, order.minOut);
        Swaps.checkFill(tokenOut, bought, fair, terms.maxSlippage * (WAD / BPS));
        LineBooks.line().books[tokenOut].reserve += bought;
        emit ILineEvents.RevenueTraded(order.token, tokenOut, sold, bought);
    }

    function _repay(uint256 id, address token, uint256 amount) private returns (uint256) {
        LineStorage.Line storage $ = LineBooks.line();
        LineStorage.Position storage position = $.positions[id];
        LineBooks.accrue(position, id);
        if (amount == ALL) amount = Math.min($.books[token].reserve, LineBooks.bookedDebt(position));
        return LineBooks.pay(position, id, _spend(token, amount), address(this));
    }

    function _spend(address token, uint256 amount) private returns (uint256) {
        LineStorage.TokenBook storage book = LineBooks.line().books[token];
        uint256 reserve = book.reserve;
        if (amount == ALL) amount = reserve;
        if (amount == 0) revert ICoreErrors.ZeroAmount();
        if (amount > reserve) revert ILineErrors.ReserveTooLow(token, amount, reserve);
        book.reserve = reserve - amount;
        return amount;
    }

    function _target() private view returns (uint256 id, address token, bool healthy) {
        if (!LineTerms.isSecured()) revert ILineErrors.NotSecured();
        healthy = !LineHealth.inDefault(LineHealth.lenient());
        id = nextToRepay(healthy);
        if (id == 0) revert ILineErrors.NothingToRepay();
        token = LineBooks.tokenOf(LineBooks.line().positions[id]);
    }

    function _heldSpigot() private view returns (ISpigot spigot) {
        spigot = ISpigot(LineTerms.secured().spigot);
        if (spigot.owner() != address(this)) revert ILineErrors.SpigotReleased(address(spigot));
    }

    /// @dev The revenue is the borrower's once the line is repaid, and the arbiter's to recover while it is insolvent.
    function _checkEntitled() private view {
        FixedTerms memory terms = LineTerms.secured();
        LineStatus stage = LineBooks.line().stage;
        if (stage == LineStatus.Active) revert ILineErrors.WrongStatus(LineHealth.lenient());
        address entitled = stage == LineStatus.Repaid ? terms.borrower : terms.arbiter;
        if (msg.sender != entitled) revert ICoreErrors.Unauthorized(msg.sender);
    }
}
