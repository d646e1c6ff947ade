// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {PositionType, RewardCurve} from "./StakingTypes.sol";

/// @title StakingStorage
abstract contract StakingStorage {
    /// @dev Rewards count in 18 decimals.
    struct Position {
        // Slot 0: 14 + 5 + 5 + 4 + 3 + 1 bytes.
        uint112 amount;
        uint40 startTime;
        uint40 checkpointTime;
        uint32 vestingLength;
        /// @dev Its place in its owner's list.
        uint24 ownerIndex;
        PositionType positionType;
        // Slot 1: 16 + 16 bytes.
        uint128 snapshot;
        /// @dev All that it has ever earned, up to its checkpoint.
        uint128 earned;
        // Slot 2: 12 + 20 bytes. In both, 0 stands for 1e18, so most share positions never write this slot.
        uint96 multiplier;
        uint160 exchangeRate;
        // Slot 3.
        uint128 claimed;
    }

    /// @custom:storage-location erc7201:usance.Staking
    struct Staking {
        // Slot 0: 16 + 16 bytes.
        uint128 index;
        uint128 budget;
        // Slot 1: 16 + 5 + 5 + 4 + 1 bytes.
        uint128 supply;
        uint40 updatedAt;
        uint40 count;
        uint32 vestingLength;
        uint8 switches;
        // Slots 2 and 3.
        RewardCurve curve;
        // Slot 4: 12 + 12 + 8 bytes.
        uint96 shareMultiplier;
        uint96 curveMultiplier;
        uint64 priceBand;
        /// @dev All that was loaded and not removed. While it fits, so do the accumulator and each position's rewards.
        uint128 loaded;
        string baseURI;
        mapping(uint256 tokenId => Position) positions;
        mapping(address owner => mapping(uint256 index => uint256 tokenId)) owned;
    }
}

/// @dev The storage of the staking market that is running, for its libraries.
function stakingStorage() pure returns (StakingStorage.Staking storage $) {
    assembly ("memory-safe") {
        $.slot := 0x9f5f49c70c68193850f8db7be308f0bbc0e45103e002bf293934873d405eaa00
    }
}
