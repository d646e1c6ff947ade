// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title The price interface, ERC-7726
/// @dev An oracle reverts instead of answering with a price that it does not trust.
interface IPriceOracle {
    /// @notice The oracle has no price between these two tokens.
    error PairNotSupported(address base, address quote);
    /// @notice The feed's last answer is older than its maximum age, in seconds.
    error StalePrice(address feed, uint256 updatedAt, uint256 maxAge);
    /// @notice The feed answered zero, less, or more than 128 bits hold.
    error InvalidPrice(address feed, int256 answer);
    /// @notice The call to the feed reverted.
    error FeedFailed(address feed);
    /// @notice The rollup's sequencer is down, or came back less than the grace time ago.
    error SequencerDown(address feed);

    /// @notice What `amount` of `base` is worth in `quote`, in smallest units, rounded down.
    /// @dev US dollars are `address(840)`, with 18 decimals.
    function getQuote(uint256 amount, address base, address quote) external view returns (uint256);
}

// The ISO 4217 number of the US dollar, which is how ERC-7726 names it.
address constant USD = address(840);
