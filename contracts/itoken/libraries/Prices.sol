// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IPriceOracle} from "../../oracles/interfaces/IPriceOracle.sol";
import {ILoanErrors} from "../interfaces/ILoanErrors.sol";
import {Store} from "./Store.sol";

/// @title Prices
/// @notice Collateral against the pool's asset, by the pool's oracle.
library Prices {
    /// @dev So much of a token is worth something at any price above zero.
    uint256 internal constant PROBE = type(uint128).max;

    function valueDown(address token, uint256 amount) internal view returns (uint256 value) {
        value = _quote(amount, token, Store.asset());
        if (value == 0 && _quote(PROBE, token, Store.asset()) == 0) revert ILoanErrors.NoPrice(token);
    }

    /// @dev As `valueDown`, for views that must answer without a price.
    function tryValueDown(address token, uint256 amount) internal view returns (bool priced, uint256 value) {
        try IPriceOracle(Store.settings().oracle).getQuote(amount, token, Store.asset()) returns (uint256 quoted) {
            if (quoted != 0) return (true, quoted);
            if (amount != PROBE) (priced, ) = tryValueDown(token, PROBE);
        } catch {
            return (false, 0);
        }
    }

    /// @dev The least of `token` that is worth `value`.
    function amountUp(address token, uint256 value) internal view returns (uint256 amount) {
        amount = _quote(value, Store.asset(), token);
        if (valueDown(token, amount) < value) ++amount;
    }

    function _quote(uint256 amount, address base, address quote) private view returns (uint256) {
        return IPriceOracle(Store.settings().oracle).getQuote(amount, base, quote);
    }
}
