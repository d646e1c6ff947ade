// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "../core/Bounds.sol";
import {WAD} from "../core/Constants.sol";
import {PERCENT, RateModel} from "./PairTypes.sol";

/// @title PairRates
/// @notice The two interest models, with Fraxlend's rounding. Rates are per second, scaled by 1e18.
library PairRates {
    /// @dev 461.5% a year, which is 10,000% compounded.
    uint256 internal constant MAX_RATE = 146_248_508_681;

    /// @dev The variable rate holds still between these two utilizations.
    uint256 private constant BAND_LOW = 75_000;
    uint256 private constant BAND_HIGH = 85_000;
    /// @dev One step of this length halves the variable rate at no utilization, and doubles it at full.
    uint256 private constant HALF_LIFE = 12 hours * WAD * WAD;

    /// @dev The rate for the `elapsed` seconds that have just ended. `utilization` is at most 100%, and `elapsed`
    /// fits 32 bits, so with a checked model nothing here overflows.
    function next(
        RateModel memory model,
        uint256 rate,
        uint256 elapsed,
        uint256 utilization
    ) internal pure returns (uint256) {
        return model.variable ? _variable(model, rate, elapsed, utilization) : _linear(model, utilization);
    }

    function check(RateModel memory model) internal pure {
        Bounds.check("maxRate", model.maxRate, 1, MAX_RATE);
        if (model.variable) {
            // The variable rate moves by factors, so it could never leave zero.
            Bounds.check("minRate", model.minRate, 1, model.maxRate);
            Bounds.check("initialRate", model.initialRate, model.minRate, model.maxRate);
            Bounds.check("vertex", model.vertexRate | model.vertexUtilization, 0, 0);
        } else {
            Bounds.check("minRate", model.minRate, 0, MAX_RATE - 1);
            Bounds.check("vertexRate", model.vertexRate, model.minRate, model.maxRate);
            Bounds.check("vertexUtilization", model.vertexUtilization, 1, PERCENT - 1);
            Bounds.check("initialRate", model.initialRate, 0, MAX_RATE);
        }
    }

    function _linear(RateModel memory model, uint256 utilization) private pure returns (uint256) {
        uint256 vertex = model.vertexUtilization;
        unchecked {
            if (utilization < vertex) return _along(model.minRate, model.vertexRate, utilization, vertex);
            return _along(model.vertexRate, model.maxRate, utilization - vertex, PERCENT - vertex);
        }
    }

    /// @dev The slope is rounded down before it is applied.
    function _along(uint256 from, uint256 to, uint256 distance, uint256 span) private pure returns (uint256) {
        unchecked {
            return from + (distance * (((to - from) * PERCENT) / span)) / PERCENT;
        }
    }

    function _variable(
        RateModel memory model,
        uint256 rate,
        uint256 elapsed,
        uint256 utilization
    ) private pure returns (uint256) {
        unchecked {
            if (utilization < BAND_LOW) {
                uint256 gap = ((BAND_LOW - utilization) * WAD) / BAND_LOW;
                rate = (rate * HALF_LIFE) / (HALF_LIFE + gap * gap * elapsed);
                if (rate < model.minRate) return model.minRate;
            } else if (utilization > BAND_HIGH) {
                uint256 gap = ((utilization - BAND_HIGH) * WAD) / (PERCENT - BAND_HIGH);
                rate = (rate * (HALF_LIFE + gap * gap * elapsed)) / HALF_LIFE;
                if (rate > model.maxRate) return model.maxRate;
            }
            return rate;
        }
    }
}
