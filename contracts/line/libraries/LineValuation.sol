// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Rounding} from "../../core/Rounding.sol";
import {USD} from "../../oracles/interfaces/IPriceOracle.sol";
import {Quotes} from "../../oracles/Quotes.sol";
import {LineStorage} from "../LineStorage.sol";
import {BPS} from "../LineTypes.sol";
import {LineBooks} from "./LineBooks.sol";
import {LineTerms} from "./LineTerms.sol";

/// @title LineValuation
/// @notice A line's debt and collateral in US dollars. Linked to the line, which can then catch a missing price.
library LineValuation {
    /// @dev Without debt it needs no price.
    function ratio() external view returns (uint256) {
        uint256 debt = debtValue();
        return _ratio(debt == 0 ? 0 : _collateralValue(), debt);
    }

    function figures() external view returns (uint256 debt, uint256 collateral, uint256 ratioBps) {
        (debt, collateral) = (debtValue(), _collateralValue());
        ratioBps = _ratio(collateral, debt);
    }

    function debtValue() public view returns (uint256 value) {
        LineStorage.Line storage $ = LineBooks.line();
        address oracle = LineTerms.oracle();
        for (uint256 i; i < $.openCount; ++i) {
            uint256 id = $.open[i];
            LineStorage.Position storage position = $.positions[id];
            uint256 debt = LineBooks.debtNow(position, id);
            if (debt != 0) value += Quotes.valueDown(oracle, debt, LineBooks.tokenOf(position), USD);
        }
    }

    function _collateralValue() private view returns (uint256) {
        return LineTerms.isSecured() ? LineTerms.escrow().getCollateralValue() : 0;
    }

    /// @dev To the nearest basis point, with a half going up.
    function _ratio(uint256 collateral, uint256 debt) private pure returns (uint256) {
        return debt == 0 ? type(uint256).max : (Rounding.mulDivDown(collateral, 2 * BPS, debt) + 1) / 2;
    }
}
