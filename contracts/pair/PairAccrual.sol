// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {WAD} from "../core/Constants.sol";
import {ProxyArgs} from "../core/ProxyArgs.sol";
import {Rounding} from "../core/Rounding.sol";
import {ShareLedger} from "../core/vault/ShareLedger.sol";
import {ShareMath, Totals} from "../core/vault/ShareMath.sol";
import {ILendingPair} from "./interfaces/ILendingPair.sol";
import {PairRates} from "./PairRates.sol";
import {PairStorage, pairStorage} from "./PairStorage.sol";
import {PERCENT, RateModel, Terms} from "./PairTypes.sol";

/// @dev The pair's totals with interest up to now. The fields from `elapsed` on describe that last accrual.
struct State {
    uint256 shares;
    uint256 assets;
    uint256 debt;
    uint256 debtShares;
    uint256 rate;
    uint256 remainder;
    uint256 elapsed;
    uint256 utilization;
    uint256 interest;
    uint256 fee;
    uint256 feeShares;
}

using PairAccrual for State global;

/// @title PairAccrual
/// @notice The state of a pair now. Views read it with `current`; actions store it with `accrue`.
library PairAccrual {
    /// @dev `Terms` has twelve words, and the rate model follows it in the proxy's code.
    uint256 private constant TERMS_SIZE = 12 * 32;

    function terms() internal view returns (Terms memory t) {
        uint256 pointer = ProxyArgs.load(ProxyArgs.UUPS);
        assembly ("memory-safe") {
            t := pointer
        }
    }

    /// @dev `t` must come from `terms()`, which copies the model along with it.
    function rateModel(Terms memory t) internal pure returns (RateModel memory model) {
        assembly ("memory-safe") {
            model := add(t, TERMS_SIZE)
        }
    }

    function accrue(Terms memory t) internal returns (State memory s) {
        _load(s, t);
        if (s.elapsed == 0) return s;

        PairStorage.Pair storage $ = pairStorage();
        if (s.rate != $.rate) emit ILendingPair.UpdateRate($.rate, s.elapsed, s.utilization, s.rate);
        if (s.debtShares != 0) emit ILendingPair.AddInterest(s.interest, s.rate, s.elapsed, s.fee, s.feeShares);
        if (s.feeShares != 0) ShareLedger.mint(address(this), s.feeShares);
        // `_charge` keeps the totals within 112 bits, and creation keeps every rate within 40.
        ($.assets, $.debt, $.accruedAt) = (uint112(s.assets), uint112(s.debt), uint32(block.timestamp));
        ($.rate, $.remainder) = (uint40(s.rate), uint64(s.remainder));
    }

    function current(Terms memory t) internal view returns (State memory s) {
        _load(s, t);
    }

    function pastMaturity(Terms memory t) internal view returns (bool) {
        return t.maturity != 0 && block.timestamp > t.maturity;
    }

    function totals(State memory s, Terms memory t) internal pure returns (Totals memory result) {
        (result.shares, result.assets, result.entryAssets) = (s.shares, s.assets, s.assets);
        (result.cash, result.assetDecimals) = (s.cash(), t.assetDecimals);
    }

    function cash(State memory s) internal pure returns (uint256) {
        return s.assets - s.debt;
    }

    // Debt shares need no virtual ones. They start at one a unit and every rounding keeps the debt at or above their
    // number, so nobody can inflate that number to block borrowing.

    function toDebtUp(State memory s, uint256 debtShares) internal pure returns (uint256) {
        return s.debtShares == 0 ? debtShares : Rounding.mulDivUp(debtShares, s.debt, s.debtShares);
    }

    function toDebtDown(State memory s, uint256 debtShares) internal pure returns (uint256) {
        return s.debtShares == 0 ? debtShares : Rounding.mulDivDown(debtShares, s.debt, s.debtShares);
    }

    function toDebtSharesUp(State memory s, uint256 assets) internal pure returns (uint256) {
        return s.debtShares == 0 ? assets : Rounding.mulDivUp(assets, s.debtShares, s.debt);
    }

    function toDebtSharesDown(State memory s, uint256 assets) internal pure returns (uint256) {
        return s.debtShares == 0 ? assets : Rounding.mulDivDown(assets, s.debtShares, s.debt);
    }

    function _load(State memory s, Terms memory t) private view {
        PairStorage.Pair storage $ = pairStorage();
        s.shares = ShareLedger.shares().total;
        unchecked {
            (s.assets, s.debt, s.elapsed) = ($.assets, $.debt, uint32(block.timestamp) - $.accruedAt);
        }
        (s.debtShares, s.rate, s.remainder) = ($.debtShares, $.rate, $.remainder);
        if (s.elapsed == 0) return;
        if (s.debtShares == 0) {
            (s.rate, s.remainder) = (rateModel(t).initialRate, 0);
            return;
        }

        // Amounts fit 112 bits, and debt is at most the assets.
        unchecked {
            s.utilization = (s.debt * PERCENT) / s.assets;
            uint256 late = pastMaturity(t) ? FixedPointMathLib.min(s.elapsed, block.timestamp - t.maturity) : 0;
            uint256 onTime = s.elapsed - late;
            if (onTime != 0) _charge(s, PairRates.next(rateModel(t), s.rate, onTime, s.utilization), onTime);
            if (late != 0) _charge(s, t.penaltyRate, late);

            s.fee = (s.interest * $.protocolFee) / PERCENT;
            if (s.fee == 0) return;
            s.feeShares = FixedPointMathLib.min(
                ShareMath.entrySharesDown(s.fee, s.shares, s.assets - s.fee, t.assetDecimals),
                type(uint128).max - s.shares
            );
            s.shares += s.feeShares;
        }
    }

    /// @dev Interest that the books cannot hold is dropped, so that an absurd debt still locks nobody in.
    function _charge(State memory s, uint256 rate, uint256 elapsed) private pure {
        // 112 + 40 + 32 bits.
        unchecked {
            uint256 scaled = s.debt * rate * elapsed + s.remainder;
            uint256 interest = FixedPointMathLib.min(scaled / WAD, type(uint112).max - s.assets);
            (s.rate, s.remainder) = (rate, scaled % WAD);
            s.interest += interest;
            s.assets += interest;
            s.debt += interest;
        }
    }
}
