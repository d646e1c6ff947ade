// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IPriceOracle} from "../../oracles/interfaces/IPriceOracle.sol";
import {Quotes} from "../../oracles/Quotes.sol";
import {Store} from "./Store.sol";

/// @title Prices
/// @notice Collateral against the pool's asset, by the pool's oracle.
library Prices {
    function valueDown(address token, uint256 amount) internal view returns (uint256) {
        return Quotes.valueDown(Store.settings().oracle, amount, token, Store.asset());
    }

    function tryValueDown(address token, uint256 amount) internal view returns (bool priced, uint256 value) {
        return Quotes.tryValueDown(Store.settings().oracle, amount, token, Store.asset());
    }

    /// @dev The least of `token` that is worth `value`.
    function amountUp(address token, uint256 value) internal view returns (uint256 amount) {
        amount = IPriceOracle(Store.settings().oracle).getQuote(value, Store.asset(), token);
        if (valueDown(token, amount) < value) ++amount;
    }
}
