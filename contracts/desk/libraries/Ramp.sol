// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @dev An amount that grows evenly with the clock, in one word: 144 bits for its value at time 0 and 112 for its growth
/// per second, both with 32 binary places. The value at time 0 is usually negative and wraps, as do differences of ramps.
/// So a sum of ramps is a ramp, and taking one out again leaves no dust.
type Ramp is uint256;

using {addRamps as +, subtractRamps as -} for Ramp global;
using Ramps for Ramp global;

function addRamps(Ramp a, Ramp b) pure returns (Ramp) {
    unchecked {
        return Ramp.wrap(Ramp.unwrap(a) + Ramp.unwrap(b));
    }
}

function subtractRamps(Ramp a, Ramp b) pure returns (Ramp) {
    unchecked {
        return Ramp.wrap(Ramp.unwrap(a) - Ramp.unwrap(b));
    }
}

/// @title Ramps
/// @dev A sum must stay below 2^112 units and 2^80 units a second. The desk's bounds on amounts, rates and the
/// writedown period see to that.
library Ramps {
    uint256 private constant PLACES = 32;
    uint256 private constant SLOPE_BITS = 112;

    /// @dev Stays at `amount / divisor`.
    function flatDown(uint256 amount, uint256 divisor) internal pure returns (Ramp) {
        return Ramp.wrap(((amount << PLACES) / divisor) << SLOPE_BITS);
    }

    /// @dev Is 0 at `start`, and grows by `amount` every `duration`. It must not be read before `start`.
    function risingDown(uint256 amount, uint256 duration, uint256 start) internal pure returns (Ramp) {
        uint256 slope = (amount << PLACES) / duration;
        unchecked {
            return Ramp.wrap(slope - ((slope * start) << SLOPE_BITS));
        }
    }

    function growthDown(Ramp ramp, uint256 duration) internal pure returns (uint256) {
        return (uint112(Ramp.unwrap(ramp)) * duration) >> PLACES;
    }

    function nowDown(Ramp ramp) internal view returns (uint256) {
        return _scaledNow(ramp) >> PLACES;
    }

    function nowUp(Ramp ramp) internal view returns (uint256) {
        unchecked {
            return (_scaledNow(ramp) + (1 << PLACES) - 1) >> PLACES;
        }
    }

    function _scaledNow(Ramp ramp) private view returns (uint256) {
        uint256 word = Ramp.unwrap(ramp);
        unchecked {
            return uint144((word >> SLOPE_BITS) + uint112(word) * block.timestamp);
        }
    }
}
