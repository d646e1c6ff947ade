// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {RISK_SWITCHES, WAD} from "../../core/Constants.sol";
import {Rounding} from "../../core/Rounding.sol";
import {ILoanErrors} from "../interfaces/ILoanErrors.sol";
import {LoanStorage} from "../LoanStorage.sol";
import {TRADE_TERM} from "../LoanTypes.sol";
import {Pool} from "./Pools.sol";
import {Prices} from "./Prices.sol";
import {Store} from "./Store.sol";

/// @title Offers
/// @notice What the pool offers to a new loan. Opening and quoting both read it here, so that they agree.
library Offers {
    /// @dev The zero address stands for the native coin.
    function resolve(address token) internal view returns (address) {
        return token == address(0) ? Store.wrappedNative() : token;
    }

    function initialMargin(address token, bool isTrade) internal view returns (uint64 margin) {
        LoanStorage.Collateral storage terms = Store.state().collateral[token];
        margin = isTrade ? terms.tradeMargin : terms.borrowMargin;
        if (margin == 0) revert ILoanErrors.CollateralNotAccepted(token, isTrade);
    }

    /// @dev The most new principal that the pool takes on `token`.
    function room(Pool memory pool, address token) internal view returns (uint256) {
        if (pool.switches & RISK_SWITCHES != 0) return 0;
        LoanStorage.Collateral storage terms = Store.state().collateral[token];
        return FixedPointMathLib.min(pool.cashDown(), FixedPointMathLib.zeroFloorSub(terms.debtCap, terms.debt));
    }

    function tradeTerm() internal view returns (uint256) {
        return FixedPointMathLib.min(TRADE_TERM, Store.settings().maxTerm);
    }

    /// @dev What a trade borrows to swap: its deposit, at the oracle's price, times its leverage.
    function tradeSize(
        address token,
        uint256 leverage,
        uint256 assetSent,
        uint256 collateralSent
    ) internal view returns (uint256) {
        uint256 maxLeverage = (WAD * WAD) / initialMargin(token, true);
        if (leverage > maxLeverage) revert ILoanErrors.LeverageTooHigh(leverage, maxLeverage);
        uint256 value = collateralSent == 0 ? 0 : Prices.valueDown(token, collateralSent);
        return Rounding.mulDivDown(FixedPointMathLib.saturatingAdd(assetSent, value), leverage, WAD);
    }
}
