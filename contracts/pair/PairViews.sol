// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {RISK_SWITCHES} from "../core/Constants.sol";
import {Lock} from "../core/Lock.sol";
import {Rounding} from "../core/Rounding.sol";
import {Tokens} from "../core/Tokens.sol";
import {ShareLedger} from "../core/vault/ShareLedger.sol";
import {IPriceOracle} from "../oracles/interfaces/IPriceOracle.sol";
import {Quotes} from "../oracles/Quotes.sol";
import {ILendingPair} from "./interfaces/ILendingPair.sol";
import {PairAccrual, State} from "./PairAccrual.sol";
import {PairLoans} from "./PairLoans.sol";
import {PairRates} from "./PairRates.sol";
import {PairStorage, pairStorage} from "./PairStorage.sol";
import {PERCENT, Terms} from "./PairTypes.sol";

/// @title PairViews
/// @notice The views that wallets and keepers read. Linked.
/// @dev Each gives an `EncodedAnswer`.
library PairViews {
    function marketState() external view returns (bytes memory) {
        (Terms memory t, State memory s) = _now();
        PairStorage.Pair storage $ = pairStorage();
        return
            abi.encode(
                ILendingPair.MarketState({
                    terms: t,
                    rateModel: PairAccrual.rateModel(t),
                    limits: $.limits,
                    totalAssets: s.assets,
                    totalDebt: s.debt,
                    totalDebtShares: s.debtShares,
                    collateralHeld: Tokens.held(t.collateral),
                    rate: s.rate,
                    nextRate: _nextRate(t, s),
                    protocolFee: $.protocolFee,
                    feeClaim: s.totals(t).toAssetsDown(ShareLedger.shares().own + s.feeShares)
                })
            );
    }

    function accountState(address account) external view returns (bytes memory) {
        (Terms memory t, State memory s) = _now();
        PairStorage.Position storage position = pairStorage().positions[account];
        ILendingPair.AccountState memory a;
        a.shares = ShareLedger.balanceOf(account) + (account == address(this) ? s.feeShares : 0);
        a.claim = s.totals(t).toAssetsDown(a.shares);
        (a.collateral, a.debtShares) = (position.collateral, position.debtShares);
        a.debt = s.toDebtUp(a.debtShares);
        if (a.debt == 0) a.removable = a.collateral;

        (a.priced, a.collateralValue) = Quotes.tryValueDown(t.oracle, a.collateral, t.collateral, t.asset);
        if (a.priced) _addPriced(t, s, a, account);
        return abi.encode(a);
    }

    function liquidatable(address[] calldata borrowers) external view returns (bytes memory) {
        (Terms memory t, State memory s) = _now();
        address[] memory found = new address[](borrowers.length);
        uint256 count;
        uint256 probeValue;
        for (uint256 i; i < borrowers.length; ++i) {
            PairStorage.Position storage position = pairStorage().positions[borrowers[i]];
            uint256 collateral = position.collateral;
            if (collateral == 0 || position.debtShares == 0) continue;
            // One quote puts a floor under every value, which clears most loans without a call to the oracle.
            if (probeValue == 0) probeValue = PairLoans.collateralValue(t, Quotes.PROBE);
            uint256 debt = s.toDebtUp(position.debtShares);
            if (!PairLoans.isLiquidatable(t, debt, Rounding.mulDivDown(collateral, probeValue, Quotes.PROBE))) continue;
            if (PairLoans.isLiquidatable(t, debt, PairLoans.collateralValue(t, collateral)))
                found[count++] = borrowers[i];
        }
        assembly ("memory-safe") {
            mstore(found, count)
        }
        return abi.encode(found);
    }

    function _now() private view returns (Terms memory t, State memory s) {
        Lock.checkFree();
        t = PairAccrual.terms();
        s = PairAccrual.current(t);
    }

    function _nextRate(Terms memory t, State memory s) private view returns (uint256) {
        if (t.maturity != 0 && block.timestamp >= t.maturity) return t.penaltyRate;
        if (s.debt == 0) return PairAccrual.rateModel(t).initialRate;
        return PairRates.next(PairAccrual.rateModel(t), s.rate, 0, Rounding.mulDivDown(s.debt, PERCENT, s.assets));
    }

    function _addPriced(
        Terms memory t,
        State memory s,
        ILendingPair.AccountState memory a,
        address account
    ) private view {
        bool open = pairStorage().switches & RISK_SWITCHES == 0;
        if (open && !PairAccrual.isPast(t.maturity) && PairLoans.mayBorrow(t, account))
            a.borrowable = _borrowable(t, s, a);
        if (a.debt == 0) return;

        a.ltv = a.collateralValue == 0 ? type(uint256).max : Rounding.mulDivUp(a.debt, PERCENT, a.collateralValue);
        a.liquidatable = a.collateral != 0 && PairLoans.isLiquidatable(t, a.debt, a.collateralValue);
        if (open && a.ltv <= t.borrowLtv && a.debt >= PairLoans.minDebt()) {
            uint256 valueNeeded = Rounding.mulDivUp(a.debt, PERCENT, t.borrowLtv);
            // The quote is rounded down, so one unit more is always enough.
            uint256 needed = IPriceOracle(t.oracle).getQuote(valueNeeded, t.asset, t.collateral) + 1;
            a.removable = FixedPointMathLib.zeroFloorSub(a.collateral, needed);
        }
    }

    /// @dev Counted in debt shares, because that is where a borrow rounds.
    function _borrowable(
        Terms memory t,
        State memory s,
        ILendingPair.AccountState memory a
    ) private view returns (uint256 assets) {
        uint256 maxShares = s.toDebtSharesDown(PairLoans.debtLimit(a.collateralValue, t.borrowLtv));
        assets = FixedPointMathLib.min(
            s.toDebtDown(FixedPointMathLib.zeroFloorSub(maxShares, a.debtShares)),
            FixedPointMathLib.zeroFloorSub(PairLoans.debtCap(s), s.debt)
        );
        if (a.debt + assets < PairLoans.minDebt()) return 0;
    }
}
