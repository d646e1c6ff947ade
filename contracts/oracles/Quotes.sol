// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "../core/interfaces/ICoreErrors.sol";
import {IPriceOracle} from "./interfaces/IPriceOracle.sol";

/// @title Quotes
/// @notice Tells dust, which is worth nothing at a true price, from an oracle that gives a price of zero.
library Quotes {
    /// @dev So much of a token is worth something at any price above zero.
    uint256 internal constant PROBE = type(uint128).max;

    /// @dev Reverts without a price.
    function valueDown(
        address oracle,
        uint256 amount,
        address base,
        address quote
    ) internal view returns (uint256 value) {
        value = IPriceOracle(oracle).getQuote(amount, base, quote);
        if (value == 0) checkPriced(oracle, base, quote);
    }

    /// @dev As `valueDown`, for views that must answer without a price.
    function tryValueDown(
        address oracle,
        uint256 amount,
        address base,
        address quote
    ) internal view returns (bool priced, uint256 value) {
        try IPriceOracle(oracle).getQuote(amount, base, quote) returns (uint256 quoted) {
            if (quoted != 0) return (true, quoted);
            if (amount != PROBE) (priced, ) = tryValueDown(oracle, PROBE, base, quote);
        } catch {
            return (false, 0);
        }
    }

    function checkPriced(address oracle, address base, address quote) internal view {
        if (IPriceOracle(oracle).getQuote(PROBE, base, quote) == 0) revert ICoreErrors.ZeroPrice(base);
    }
}
