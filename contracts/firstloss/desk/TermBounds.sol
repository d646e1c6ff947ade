// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {Bounds} from "../../core/Bounds.sol";
import {FirstLossArgs} from "../FirstLossArgs.sol";
import {HUNDRED_PERCENT, MAX_FUNDS} from "../FirstLossTypes.sol";

/// @title TermBounds
/// @notice The bounds that an offer and the desk's template share.
library TermBounds {
    function checkAmount(string memory setting, uint256 amount) internal view {
        Bounds.check(setting, amount, Math.min(1e6, FirstLossArgs.oneToken()), MAX_FUNDS);
    }

    function checkGrace(uint256 gracePeriod) internal pure {
        Bounds.check("gracePeriod", gracePeriod, 3 days, 365 days);
    }

    function checkApr(uint256 apr) internal pure {
        Bounds.check("apr", apr, 0, HUNDRED_PERCENT);
    }
}
