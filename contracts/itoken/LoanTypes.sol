// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {YEAR} from "../core/Constants.sol";

// Ratios and yearly rates count 1e18 as 100%, except in the pool's rate getters, which say so.

// Interest counts in fine units, of which a smallest unit of the asset has this many. Principal × rate × seconds is
// then an amount of interest with no division, so nothing is lost however often a loan is touched.
uint256 constant FINE = 1e18 * YEAR;

// A loan can be rolled over this long before its end, so a term must be longer.
uint256 constant ROLLOVER_WINDOW = 1 hours;

uint256 constant TRADE_TERM = 28 days;

/// @dev The settings in a pool's proxy code.
/// @param wrappedNative The zero address on a deployment without one.
struct PoolArgs {
    address asset;
    uint256 assetDecimals;
    address wrappedNative;
    address mining;
}

/// @param base The rate at no utilisation.
/// @param multiplier What the rate would rise by from no to full utilisation, up to the kink.
/// @param target Utilisation below this is priced as if at it.
/// @param kink From this utilisation on, the rate runs straight to `max`.
/// @param max The rate at full utilisation.
struct Curve {
    uint64 base;
    uint64 multiplier;
    uint64 target;
    uint64 kink;
    uint64 max;
}

/// @param borrowingFee The protocol's part of the collateral sent with a borrow.
/// @param maxTerm The furthest ahead that a loan may be prepaid, in seconds.
/// @param router A Uniswap V2 style router. Swaps work while the authority lists it.
/// @param tradingFee Charged on the swaps of trades, closes and rollovers.
/// @param minDebt The smallest principal of an open loan.
/// @param swapTolerance How far below the oracle's price a swap may be filled.
/// @param lendingFee The protocol's part of all interest.
/// @param affiliateShare A referrer's part of its traders' trading fees.
/// @param rolloverReward What a rollover pays its caller in collateral, as a part of the principal.
struct Settings {
    // Slot 0: 20 + 8 + 4 bytes.
    address oracle;
    uint64 borrowingFee;
    uint32 maxTerm;
    // Slot 1: 20 + 8 bytes.
    address router;
    uint64 tradingFee;
    // Slot 2: 16 + 8 + 8 bytes.
    uint128 minDebt;
    uint64 liquidationIncentive;
    uint64 swapTolerance;
    // Slot 3: 8 + 8 + 8 bytes.
    uint64 lendingFee;
    uint64 affiliateShare;
    uint64 rolloverReward;
}

/// @dev A margin is (collateral value − debt) ÷ debt.
/// @param borrowMargin The initial margin of a borrow. Zero refuses new borrows.
/// @param tradeMargin The initial margin of a trade, and so 1 ÷ the highest leverage. Zero refuses new trades.
/// @param maintenanceMargin At or below this a loan can be liquidated.
/// @param debtCap The most principal that all loans on this collateral may have together.
struct CollateralTerms {
    address token;
    uint64 borrowMargin;
    uint64 tradeMargin;
    uint64 maintenanceMargin;
    uint128 debtCap;
}

/// @dev What a new pool starts with, besides its `PoolArgs`.
struct PoolConfig {
    string name;
    string symbol;
    Curve curve;
    Settings settings;
    CollateralTerms[] collateral;
}

/// @dev The pool holds `yearlyInterest × (endTime − settledAt)` fine units of prepaid interest for a loan.
/// @param settledAt Up to when its interest has become pool cash. Never past `endTime`.
/// @param yearlyInterest Principal × rate, which is also its interest per second in fine units.
/// @param place Its position in the list of open loans.
struct Loan {
    // Slot 0: 20 + 5 + 5 + 1 bytes.
    address borrower;
    uint40 endTime;
    uint40 settledAt;
    bool isTrade;
    // Slot 1: 16 + 16 bytes.
    uint128 principal;
    uint128 collateral;
    // Slot 2: 24 + 8 bytes.
    uint192 yearlyInterest;
    uint64 initialMargin;
    // Slot 3: 20 + 8 + 4 bytes.
    address collateralToken;
    uint64 maintenanceMargin;
    uint32 place;
}

/// @dev A loan as of now. A closed one has no principal, and its `endTime` is when it closed.
/// @param interestDepositRemaining Prepaid interest not yet used.
/// @param lateInterest Interest since `endTime`, which is owed on top of the principal.
/// @param unsettledInterest Used prepaid interest that `settle` would turn into cash and fees.
/// @param priced False while the oracle has no price. The fields after it are then zero.
/// @param maxLiquidatable The most that a liquidator can pay, and `maxSeizable` the collateral that it gets for that.
struct LoanState {
    bytes32 loanId;
    address borrower;
    address collateralToken;
    bool isTrade;
    uint256 principal;
    uint256 collateral;
    uint256 rate;
    uint256 interestOwedPerDay;
    uint256 interestDepositRemaining;
    uint256 lateInterest;
    uint256 unsettledInterest;
    uint256 endTime;
    uint256 initialMargin;
    uint256 maintenanceMargin;
    bool priced;
    uint256 collateralValue;
    uint256 currentMargin;
    bool liquidatable;
    uint256 maxLiquidatable;
    uint256 maxSeizable;
}

/// @param debt The principal of all loans on this collateral.
/// @param fees What the treasury can collect in this token.
struct CollateralState {
    CollateralTerms terms;
    uint256 debt;
    uint256 fees;
}

/// @param unsettledInterest Interest that has run and is not yet cash, the lending fee included.
/// @param fees What the treasury can collect in the asset.
struct MarketState {
    PoolArgs args;
    uint8 switches;
    uint256 totalShares;
    uint256 totalAssets;
    uint256 tokenPrice;
    uint256 cash;
    uint256 borrowed;
    uint256 unsettledInterest;
    uint256 fees;
    uint256 borrowRate;
    uint256 supplyRate;
    uint256 loanCount;
    uint256 openLoanCount;
    Curve curve;
    Settings settings;
    CollateralState[] collateral;
}

/// @param assets What the held and the staked shares are worth.
/// @param loanCount How many loans it has ever had.
/// @param claimable What it can claim: first in the asset, then in each collateral in the pool's order.
struct AccountState {
    uint256 shares;
    uint256 staked;
    uint256 assets;
    int256 profit;
    uint256 rewards;
    address referrer;
    uint256 loanCount;
    uint256[] claimable;
}
