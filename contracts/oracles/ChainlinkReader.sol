// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "../core/Bounds.sol";
import {Rounding} from "../core/Rounding.sol";
import {Tokens} from "../core/Tokens.sol";
import {IChainlinkFeed} from "./interfaces/IChainlinkFeed.sol";
import {IPriceOracle, USD} from "./interfaces/IPriceOracle.sol";

/// @title ChainlinkReader
/// @notice What both oracles share: reading a feed safely, and valuing an amount between two feeds.
abstract contract ChainlinkReader is IPriceOracle {
    /// @notice The rollup's sequencer uptime feed, or the zero address on a chain without one.
    address public immutable SEQUENCER_FEED;
    /// @notice Seconds after the sequencer's return during which prices are still refused.
    uint256 public immutable SEQUENCER_GRACE;

    constructor(address sequencerFeed, uint256 sequencerGrace) {
        if (sequencerFeed != address(0)) Bounds.checkContract("sequencerFeed", sequencerFeed);
        SEQUENCER_FEED = sequencerFeed;
        SEQUENCER_GRACE = sequencerGrace;
    }

    /// @dev Checks a token's feed, and returns n such that answer / 10^n is the price of one smallest unit.
    /// Without a feed the token is the currency of the other feed, and its price is 1.
    function _checkSource(address token, address feed, uint256 maxAge) internal view returns (uint8 scale) {
        scale = token == USD ? 18 : Tokens.decimalsOf(token);
        if (feed == address(0)) return scale;
        Bounds.checkContract("feed", feed);
        Bounds.check("maxAge", maxAge, 1, type(uint32).max);
        uint8 feedDecimals = IChainlinkFeed(feed).decimals();
        Bounds.check("feed decimals", feedDecimals, 0, 18);
        return scale + feedDecimals;
    }

    function _price(address feed, uint256 maxAge) internal view returns (uint256) {
        if (feed == address(0)) return 1;
        (int256 answer, , uint256 updatedAt) = _latest(feed);
        if (answer <= 0 || answer > int256(uint256(type(uint128).max))) revert InvalidPrice(feed, answer);
        if (updatedAt > block.timestamp || block.timestamp - updatedAt > maxAge) {
            revert StalePrice(feed, updatedAt, maxAge);
        }
        return uint256(answer);
    }

    function _checkSequencer() internal view {
        if (SEQUENCER_FEED == address(0)) return;
        // The answer is 0 while it is up. A start time of 0 marks a feed that has not begun to report.
        (int256 answer, uint256 since, ) = _latest(SEQUENCER_FEED);
        if (answer != 0 || since == 0 || block.timestamp < since + SEQUENCER_GRACE)
            revert SequencerDown(SEQUENCER_FEED);
    }

    /// @dev One division, so one rounding.
    function _valueDown(
        uint256 amount,
        uint256 basePrice,
        uint256 baseScale,
        uint256 quotePrice,
        uint256 quoteScale
    ) internal pure returns (uint256) {
        // Prices fit 128 bits, and scales are at most 36, so a power fits 120.
        unchecked {
            return Rounding.mulDivDown(amount, basePrice * 10 ** quoteScale, quotePrice * 10 ** baseScale);
        }
    }

    function _latest(address feed) private view returns (int256, uint256, uint256) {
        try IChainlinkFeed(feed).latestRoundData() returns (
            uint80,
            int256 answer,
            uint256 startedAt,
            uint256 updatedAt,
            uint80
        ) {
            return (answer, startedAt, updatedAt);
        } catch {
            revert FeedFailed(feed);
        }
    }
}
