// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {RISK_SWITCHES, WAD} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Rounding} from "../../core/Rounding.sol";
import {Checkpoints} from "../libraries/Checkpoints.sol";
import {Deals} from "../libraries/Deals.sol";
import {LoanMath} from "../libraries/LoanMath.sol";
import {Offers} from "../libraries/Offers.sol";
import {Pool, Pools} from "../libraries/Pools.sol";
import {Prices} from "../libraries/Prices.sol";
import {Store} from "../libraries/Store.sol";
import {Venue} from "../libraries/Venue.sol";
import {FINE} from "../LoanTypes.sol";

/// @title LoanQuotes
/// @notice The rates and quotes of `LoanToken`, into which it is linked.
library LoanQuotes {
    /// @dev The rate getters count 1e20 as 100%.
    uint256 private constant PERCENT = 100;

    function averageRate() external view returns (uint256) {
        Pool memory pool = Pools.read();
        return pool.borrowed == 0 ? 0 : Rounding.mulDivDown(pool.yearlyInterest, PERCENT, pool.borrowed);
    }

    function borrowRate(uint256 amount) external view returns (uint256) {
        return Pools.read().openingRate(amount) * PERCENT;
    }

    function supplyRate(uint256 borrowed, uint256 supply) external view returns (uint256) {
        return borrowed == 0 || supply < borrowed ? 0 : Pools.read().supplyRate(supply) * PERCENT;
    }

    function supplyRateAfter(uint256 deposit) external view returns (uint256) {
        Pool memory pool = Pools.read();
        return pool.supplyRate(FixedPointMathLib.saturatingAdd(pool.assetsDown(), deposit)) * PERCENT;
    }

    function profitOf(address account) external view returns (int256) {
        return Checkpoints.profitOf(Pools.read().totals(), account);
    }

    function maxEscrow(uint256 leverage) external view returns (uint256) {
        if (leverage == 0) revert ICoreErrors.ZeroAmount();
        Pool memory pool = Pools.read();
        if (pool.switches & RISK_SWITCHES != 0) return 0;
        uint256 net = Rounding.mulDivDown(pool.cashDown(), FINE - Store.state().curve.max * Offers.tradeTerm(), FINE);
        return Rounding.mulDivDown(net, WAD, leverage);
    }

    function tradeDetails(
        uint256 leverage,
        uint256 assetSent,
        uint256 collateralSent,
        address token
    ) external view returns (uint256 principal, uint256 collateral, uint256 rate) {
        Pool memory pool = Pools.read();
        token = Offers.resolve(token);
        uint256 size = Offers.tradeSize(token, leverage, assetSent, collateralSent);
        principal = _principalFor(pool, size, Offers.tradeTerm());
        if (principal == 0 || principal > Offers.room(pool, token)) return (0, 0, 0);
        collateral = collateralSent + Venue.quoteCollateral(token, size + assetSent);
        rate = pool.openingRate(size) * PERCENT;
    }

    function depositForBorrow(uint256 amount, uint256 term, address token) external view returns (uint256) {
        Pool memory pool = Pools.read();
        token = Offers.resolve(token);
        uint256 margin = Offers.initialMargin(token, false);
        Deals.checkTerm(term);
        uint256 principal = _principalFor(pool, amount, term);
        if (principal == 0 || principal > Offers.room(pool, token)) return 0;
        uint256 required = Prices.amountUp(token, LoanMath.coverUp(principal, margin));
        return Rounding.mulDivUp(required, WAD, WAD - Store.settings().borrowingFee);
    }

    function borrowForDeposit(uint256 deposit, uint256 term, address token) external view returns (uint256 amount) {
        Pool memory pool = Pools.read();
        token = Offers.resolve(token);
        Deals.checkTerm(term);
        uint256 value = Prices.valueDown(token, deposit - LoanMath.feeUp(deposit, Store.settings().borrowingFee));
        uint256 limit = Rounding.mulDivDown(value, WAD, WAD + Offers.initialMargin(token, false));
        limit = FixedPointMathLib.min(limit, Offers.room(pool, token));

        // The rate depends on the amount, and the principal rises with both, so bisect: at most 128 steps.
        for (uint256 high = limit; amount < high;) {
            uint256 middle = (amount + high + 1) / 2;
            if (_principalFor(pool, middle, term) <= limit) amount = middle;
            else high = middle - 1;
        }
        if (_principalFor(pool, amount, term) < Store.settings().minDebt) return 0;
    }

    function checkEntryPrice(uint256 amount, address token, uint256 minEntryPrice) external view {
        token = Offers.resolve(token);
        Venue.checkEntryPrice(token, amount, Venue.quoteCollateral(token, amount), minEntryPrice);
    }

    function _principalFor(Pool memory pool, uint256 net, uint256 term) private view returns (uint256) {
        return net > pool.cashDown() ? type(uint256).max : LoanMath.principalUp(net, pool.openingRate(net), term);
    }
}
