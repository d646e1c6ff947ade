// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "../core/interfaces/ICoreErrors.sol";
import {ChainlinkReader} from "./ChainlinkReader.sol";
import {IPriceOracle} from "./interfaces/IPriceOracle.sol";

/// @title ChainlinkAdapter
/// @notice Prices two tokens against each other, in either direction. All settings are in its code: it reads no
/// storage of its own, and nobody can change it.
contract ChainlinkAdapter is ChainlinkReader {
    /// @param feed The token's price in the currency that both feeds share. Zero for the quote token when it is that
    /// currency itself.
    /// @param maxAge Seconds for which an answer is trusted.
    struct Source {
        address token;
        address feed;
        uint32 maxAge;
    }

    address public immutable BASE;
    address public immutable BASE_FEED;
    uint256 public immutable BASE_MAX_AGE;
    address public immutable QUOTE;
    address public immutable QUOTE_FEED;
    uint256 public immutable QUOTE_MAX_AGE;
    uint256 private immutable BASE_SCALE;
    uint256 private immutable QUOTE_SCALE;

    constructor(
        Source memory base,
        Source memory quote,
        address sequencerFeed,
        uint256 sequencerGrace
    ) ChainlinkReader(sequencerFeed, sequencerGrace) {
        require(base.token != quote.token, ICoreErrors.InvalidAddress("quote", quote.token));
        require(base.feed != address(0), ICoreErrors.InvalidAddress("feed", base.feed));
        (BASE, BASE_FEED, BASE_MAX_AGE) = (base.token, base.feed, base.maxAge);
        (QUOTE, QUOTE_FEED, QUOTE_MAX_AGE) = (quote.token, quote.feed, quote.maxAge);
        BASE_SCALE = _checkSource(base.token, base.feed, base.maxAge);
        QUOTE_SCALE = _checkSource(quote.token, quote.feed, quote.maxAge);
    }

    /// @inheritdoc IPriceOracle
    function getQuote(uint256 amount, address base, address quote) external view returns (uint256) {
        bool forward = base == BASE && quote == QUOTE;
        if (!forward && (base != QUOTE || quote != BASE)) revert PairNotSupported(base, quote);
        _checkSequencer();
        uint256 basePrice = _price(BASE_FEED, BASE_MAX_AGE);
        uint256 quotePrice = _price(QUOTE_FEED, QUOTE_MAX_AGE);
        return
            forward
                ? _valueDown(amount, basePrice, BASE_SCALE, quotePrice, QUOTE_SCALE)
                : _valueDown(amount, quotePrice, QUOTE_SCALE, basePrice, BASE_SCALE);
    }
}
