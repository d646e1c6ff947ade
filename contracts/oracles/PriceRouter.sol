// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Governed} from "../core/Governed.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {ChainlinkReader} from "./ChainlinkReader.sol";
import {IPriceOracle, USD} from "./interfaces/IPriceOracle.sol";

/// @title PriceRouter
/// @notice Prices any two of several tokens, or one of them in US dollars, from one Chainlink USD feed per token.
contract PriceRouter is ChainlinkReader, Governed {
    /// @dev One slot: 20 + 4 + 1 bytes.
    struct Source {
        address feed;
        uint32 maxAge;
        uint8 scale;
    }

    /// @notice Each token's feed, or the zero address, and the seconds for which its answer is trusted.
    mapping(address token => Source) public sources;

    event FeedSet(address indexed token, address indexed feed, uint32 maxAge);

    constructor(
        IAuthority authority_,
        address sequencerFeed,
        uint256 sequencerGrace
    ) ChainlinkReader(sequencerFeed, sequencerGrace) Governed(authority_) {}

    /// @notice Sets or replaces a token's USD feed. The zero address takes its price away. Admin only.
    function setFeed(address token, address feed, uint32 maxAge) external restricted {
        require(token != USD, InvalidAddress("token", token));
        sources[token] = Source(feed, maxAge, _checkSource(token, feed, maxAge));
        emit FeedSet(token, feed, maxAge);
    }

    /// @inheritdoc IPriceOracle
    function getQuote(uint256 amount, address base, address quote) external view returns (uint256) {
        _checkSequencer();
        (uint256 basePrice, uint256 baseScale) = _usdPrice(base);
        (uint256 quotePrice, uint256 quoteScale) = _usdPrice(quote);
        if (basePrice == 0 || quotePrice == 0) revert PairNotSupported(base, quote);
        return _valueDown(amount, basePrice, baseScale, quotePrice, quoteScale);
    }

    /// @dev A price of 0 means that the token has no feed.
    function _usdPrice(address token) private view returns (uint256 price, uint256 scale) {
        if (token == USD) return (1, 18);
        Source storage source = sources[token];
        (address feed, uint256 maxAge, uint256 storedScale) = (source.feed, source.maxAge, source.scale);
        return feed == address(0) ? (0, 0) : (_price(feed, maxAge), storedScale);
    }
}
