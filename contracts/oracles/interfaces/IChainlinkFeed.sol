// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title The calls that oracles make to a Chainlink feed
interface IChainlinkFeed {
    function decimals() external view returns (uint8);

    function latestRoundData()
        external
        view
        returns (uint80 roundId, int256 answer, uint256 startedAt, uint256 updatedAt, uint80 answeredInRound);
}
