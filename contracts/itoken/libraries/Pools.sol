// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {WAD} from "../../core/Constants.sol";
import {Lock} from "../../core/Lock.sol";
import {Rounding} from "../../core/Rounding.sol";
import {ShareLedger} from "../../core/vault/ShareLedger.sol";
import {Totals} from "../../core/vault/ShareMath.sol";
import {LoanStorage} from "../LoanStorage.sol";
import {FINE} from "../LoanTypes.sol";
import {LoanMath} from "./LoanMath.sol";
import {Store} from "./Store.sol";

/// @dev A pool's books as of now. `borrowed` is in smallest units, and the other amounts are in fine units.
/// @param unsettled Interest that has run and is not yet cash: still in a loan's prepayment, or late.
/// @param unsettledFees The protocol's part of `unsettled`.
/// @param newFees Lending fees that the running action has made collectable.
struct Pool {
    uint256 cash;
    uint256 borrowed;
    uint256 yearlyInterest;
    uint256 unsettled;
    uint256 unsettledFees;
    uint256 newFees;
    uint8 switches;
}

using Pools for Pool global;

/// @title Pools
/// @notice The lenders' side of the books, and the rates that follow from it.
library Pools {
    /// @dev Transient: the assets plus one, and the principal, before this transaction first changed the pool.
    uint256 private constant START_ASSETS = 0x1701;
    uint256 private constant START_BORROWED = 0x1702;

    /// @dev For actions: the books now, noting how the transaction found them.
    function begin() internal returns (Pool memory pool) {
        pool = current();
        (uint256 assets, uint256 borrowed) = (assetsDown(pool), pool.borrowed);
        assembly ("memory-safe") {
            if iszero(tload(START_ASSETS)) {
                tstore(START_ASSETS, add(assets, 1))
                tstore(START_BORROWED, borrowed)
            }
        }
    }

    function save(Pool memory pool) internal {
        LoanStorage.State storage $ = Store.state();
        $.cash = SafeCastLib.toUint216(pool.cash);
        $.yearlyInterest = SafeCastLib.toUint192(pool.yearlyInterest);
        ($.unsettled, $.accruedAt) = (SafeCastLib.toUint216(pool.unsettled), uint40(block.timestamp));
        $.borrowed = SafeCastLib.toUint128(pool.borrowed);
        $.unsettledFees = pool.unsettledFees;
        if (pool.newFees != 0) $.lendingFees += pool.newFees;
    }

    /// @dev For views: the books now, unless an action is under way.
    function read() internal view returns (Pool memory) {
        Lock.checkFree();
        return current();
    }

    function current() internal view returns (Pool memory pool) {
        LoanStorage.State storage $ = Store.state();
        (pool.cash, pool.switches, pool.borrowed) = ($.cash, $.switches, $.borrowed);
        pool.yearlyInterest = $.yearlyInterest;
        uint256 interest = pool.yearlyInterest * (block.timestamp - $.accruedAt);
        pool.unsettled = $.unsettled + interest;
        pool.unsettledFees = $.unsettledFees + Rounding.mulDivDown(interest, $.lendingFee, WAD);
    }

    function totals(Pool memory pool) internal view returns (Totals memory) {
        uint256 assets = assetsDown(pool);
        return Totals(ShareLedger.shares().total, assets, assets, cashDown(pool), 0, Store.assetDecimals());
    }

    /// @dev The rate of a new loan of `amount`. Deposits of this transaction do not count.
    function openingRate(Pool memory pool, uint256 amount) internal view returns (uint256) {
        (uint256 supply, ) = _atStart(pool);
        supply = FixedPointMathLib.min(supply, assetsDown(pool));
        return LoanMath.rateAt(Store.state().curve, FixedPointMathLib.saturatingAdd(pool.borrowed, amount), supply);
    }

    /// @dev The pool's rate for new time on a loan. Strangers can renew a loan too, so nothing in this transaction
    /// may move the rate, up or down.
    function renewalRate(Pool memory pool) internal view returns (uint256) {
        (uint256 supply, uint256 borrowed) = _atStart(pool);
        return LoanMath.rateAt(Store.state().curve, borrowed, supply);
    }

    /// @dev What lenders of `supply` earn from the open loans.
    function supplyRate(Pool memory pool, uint256 supply) internal view returns (uint256) {
        if (supply == 0) return 0;
        return Rounding.mulDivDown(pool.yearlyInterest, WAD - Store.state().lendingFee, WAD) / supply;
    }

    /// @dev Books `interest` that has run as received. The lenders' assets stay as they are.
    function settle(Pool memory pool, uint256 interest) internal pure {
        uint256 fee = forgo(pool, interest);
        pool.cash += interest - fee;
        pool.newFees += fee;
    }

    /// @dev Takes `interest` that has run off the books, with the protocol's part of it.
    function forgo(Pool memory pool, uint256 interest) internal pure returns (uint256 fee) {
        if (interest == 0) return 0;
        fee = Rounding.mulDivDown(pool.unsettledFees, interest, pool.unsettled);
        pool.unsettled -= interest;
        pool.unsettledFees -= fee;
    }

    function assetsDown(Pool memory pool) internal pure returns (uint256) {
        return pool.borrowed + (pool.cash + pool.unsettled - pool.unsettledFees) / FINE;
    }

    function cashDown(Pool memory pool) internal pure returns (uint256) {
        return pool.cash / FINE;
    }

    function _atStart(Pool memory pool) private view returns (uint256 assets, uint256 borrowed) {
        assembly ("memory-safe") {
            assets := tload(START_ASSETS)
            borrowed := tload(START_BORROWED)
        }
        return assets == 0 ? (assetsDown(pool), pool.borrowed) : (assets - 1, borrowed);
    }
}
