// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {PairRates} from "../pair/PairRates.sol";
import {RateModel} from "../pair/PairTypes.sol";

contract PairRatesHarness {
    function next(RateModel memory model, uint256 rate, uint256 elapsed, uint256 used) external pure returns (uint256) {
        return PairRates.next(model, rate, elapsed, used);
    }

    function check(RateModel memory model) external pure {
        PairRates.check(model);
    }
}
