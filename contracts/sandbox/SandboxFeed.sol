// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Ownable} from "@openzeppelin/contracts/access/Ownable.sol";
import {IChainlinkFeed} from "../oracles/interfaces/IChainlinkFeed.sol";

/// @title SandboxFeed
/// @notice A Chainlink-style feed that its owner sets. It reports the current time, so it outlives time travel.
contract SandboxFeed is IChainlinkFeed, Ownable {
    uint8 private immutable DECIMALS;

    // One slot: 24 + 8 bytes.
    int192 public answer;
    /// @notice The time that the feed reports instead of the current one, or 0.
    uint64 public frozenAt;

    event AnswerSet(int192 answer);
    event Frozen(uint64 time);

    constructor(uint8 decimals_, int192 firstAnswer, address owner_) Ownable(owner_) {
        DECIMALS = decimals_;
        answer = firstAnswer;
    }

    function setAnswer(int192 newAnswer) external onlyOwner {
        answer = newAnswer;
        emit AnswerSet(newAnswer);
    }

    /// @notice Makes the feed report `time` as its last update, so that it goes stale. 0 thaws it.
    function freeze(uint64 time) external onlyOwner {
        frozenAt = time;
        emit Frozen(time);
    }

    function decimals() external view returns (uint8) {
        return DECIMALS;
    }

    function latestRoundData() external view returns (uint80, int256, uint256, uint256, uint80) {
        (int256 price, uint256 time) = (answer, frozenAt);
        if (time == 0) time = block.timestamp;
        return (1, price, time, time, 1);
    }
}
