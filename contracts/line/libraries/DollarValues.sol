// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IPriceOracle, USD} from "../../oracles/interfaces/IPriceOracle.sol";
import {ILineErrors} from "../interfaces/ILineErrors.sol";

/// @title DollarValues
/// @notice Values in US dollars with 18 decimals. A missing price reverts, and never counts as zero.
library DollarValues {
    /// @dev So many smallest units that any real price gives them a value.
    uint256 internal constant PROBE = 1e30;

    function valueDown(address oracle, address token, uint256 amount) internal view returns (uint256 value) {
        value = IPriceOracle(oracle).getQuote(amount, token, USD);
        // Dust may round to nothing, which is not the same as a price of zero.
        if (value == 0) checkPriced(oracle, token);
    }

    function checkPriced(address oracle, address token) internal view {
        if (IPriceOracle(oracle).getQuote(PROBE, token, USD) == 0) revert ILineErrors.WorthlessToken(token);
    }
}
