// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Rounding} from "../../core/Rounding.sol";
import {ShareLedger} from "../../core/vault/ShareLedger.sol";
import {Totals} from "../../core/vault/ShareMath.sol";
import {Quotes} from "../../oracles/Quotes.sol";
import {ILiquidityMining} from "../interfaces/ILiquidityMining.sol";
import {LoanStorage} from "../LoanStorage.sol";
import {
    AccountState,
    CollateralTerms,
    CollateralState,
    Loan,
    LoanState,
    PoolArgs,
    MarketState,
    ROLLOVER_WINDOW
} from "../LoanTypes.sol";
import {Checkpoints} from "./Checkpoints.sol";
import {LoanLists} from "./LoanLists.sol";
import {LiquidationLimit, LoanMath} from "./LoanMath.sol";
import {Pool, Pools} from "./Pools.sol";
import {Prices} from "./Prices.sol";
import {Store} from "./Store.sol";

/// @title LoanViews
/// @notice Builds the records that `LoanBook` returns.
library LoanViews {
    using LoanMath for Loan;

    function ofLoan(bytes32 loanId) internal view returns (LoanState memory v) {
        Loan memory loan = Store.state().loans[loanId];
        (v.loanId, v.borrower, v.collateralToken) = (loanId, loan.borrower, loan.collateralToken);
        (v.isTrade, v.endTime) = (loan.isTrade, loan.endTime);
        if (loan.principal == 0) return v;

        (v.principal, v.collateral) = (loan.principal, loan.collateral);
        (v.initialMargin, v.maintenanceMargin) = (loan.initialMargin, loan.maintenanceMargin);
        v.rate = loan.yearlyInterest / loan.principal;
        v.interestOwedPerDay = LoanMath.unitsDown(uint256(loan.yearlyInterest) * 1 days);
        v.interestDepositRemaining = LoanMath.unitsDown(loan.unusedFine());
        v.lateInterest = LoanMath.unitsUp(loan.lateFine());
        v.unsettledInterest = LoanMath.unitsDown(loan.unsettledFine());
        (v.priced, v.collateralValue) = Prices.tryValueDown(loan.collateralToken, loan.collateral);
        if (!v.priced) return v;

        v.currentMargin = LoanMath.marginDown(v.collateralValue, v.principal + v.lateInterest);
        LiquidationLimit memory limit = loan.liquidationLimit(
            v.collateralValue,
            Store.settings().liquidationIncentive,
            Store.settings().minDebt
        );
        (v.liquidatable, v.maxLiquidatable, v.maxSeizable) = (limit.liquidatable, limit.payment, limit.seized);
    }

    /// @dev Those of `count` open loans from `start` that can be liquidated or rolled over.
    function dueLoans(uint256 start, uint256 count) internal view returns (bytes32[] memory loanIds) {
        loanIds = new bytes32[](count);
        (uint256 found, uint256 probeValue) = (0, 0);
        // Only what a loan that is not late needs for its margin.
        Loan memory part;
        for (uint256 i; i < count; ++i) {
            bytes32 loanId = LoanLists.openAt(start + i);
            Loan storage loan = Store.state().loans[loanId];
            // One quote puts a floor under every value in a token, which clears most loans without a call to the oracle.
            if (loan.collateralToken != part.collateralToken) {
                part.collateralToken = loan.collateralToken;
                (, probeValue) = Prices.tryValueDown(part.collateralToken, Quotes.PROBE);
            }
            part.principal = loan.principal;
            uint256 least = Rounding.mulDivDown(loan.collateral, probeValue, Quotes.PROBE);
            if (loan.endTime > block.timestamp + ROLLOVER_WINDOW && part.isAbove(least, loan.maintenanceMargin))
                continue;
            if (_isDue(loan)) loanIds[found++] = loanId;
        }
        assembly ("memory-safe") {
            mstore(loanIds, found)
        }
    }

    function ofPool() internal view returns (MarketState memory v) {
        LoanStorage.State storage $ = Store.state();
        Pool memory pool = Pools.read();
        Totals memory totals = pool.totals();
        v.args = PoolArgs(Store.asset(), totals.assetDecimals, Store.wrappedNative(), Store.mining());
        (v.switches, v.totalShares, v.totalAssets) = (pool.switches, totals.shares, totals.assets);
        (v.tokenPrice, v.cash, v.borrowed) = (Checkpoints.priceOf(totals), totals.cash, pool.borrowed);
        v.unsettledInterest = LoanMath.unitsDown(pool.unsettled);
        v.fees = $.fees[v.args.asset] + LoanMath.unitsDown($.lendingFees);
        (v.borrowRate, v.supplyRate) = (pool.openingRate(0), pool.supplyRate(totals.assets));
        (v.loanCount, v.openLoanCount) = ($.loanCount, $.openLoanCount);
        (v.curve, v.settings) = ($.curve, $.settings);
        v.collateral = new CollateralState[]($.collateralTokens.length);
        for (uint256 i; i < v.collateral.length; ++i) {
            address token = $.collateralTokens[i];
            LoanStorage.Collateral storage c = $.collateral[token];
            v.collateral[i] = CollateralState(
                CollateralTerms(token, c.borrowMargin, c.tradeMargin, c.maintenanceMargin, c.debtCap),
                c.debt,
                $.fees[token]
            );
        }
    }

    function ofAccount(address account) internal view returns (AccountState memory v) {
        LoanStorage.State storage $ = Store.state();
        Totals memory totals = Pools.read().totals();
        (v.shares, v.staked) = (ShareLedger.balanceOf(account), Checkpoints.stakedOf(account));
        (v.assets, v.profit) = (totals.toAssetsDown(v.shares + v.staked), Checkpoints.profitOf(totals, account));
        v.rewards = ILiquidityMining(Store.mining()).rewardsOf(account);
        (v.referrer, v.loanCount) = ($.borrowers[account].referrer, $.borrowers[account].loanCount);
        v.claimable = new uint256[]($.collateralTokens.length + 1);
        for (uint256 i; i < v.claimable.length; ++i) {
            v.claimable[i] = $.claims[account][i == 0 ? Store.asset() : $.collateralTokens[i - 1]];
        }
    }

    function _isDue(Loan memory loan) private view returns (bool) {
        (bool priced, uint256 value) = Prices.tryValueDown(loan.collateralToken, loan.collateral);
        return priced && (loan.secondsLeft() <= ROLLOVER_WINDOW || !loan.isAbove(value, loan.maintenanceMargin));
    }
}
