// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {Bounds} from "./Bounds.sol";
import {ILossErrors} from "./interfaces/ILossErrors.sol";

/// @title DueQueue
/// @notice The time at which each loan next needs work. One read tells whether any is due, however many there are.
/// @dev A tournament tree over loan ids, which should count up from 0 or 1. A word holds six lanes: on level 0 those of
/// six loans, and above that the most urgent lane of each of six words below. A change writes at most one word a level,
/// and the tree gains a level only when the highest id grows sixfold: 4 levels hold 1,296 loans and 8 hold 1.6 million.
/// A lane holds the complement of its time, so that the largest is the most urgent and an empty one is 0.
library DueQueue {
    /// @param earliest The soonest time in the queue, or 0 when it is empty.
    /// @param top The level of the root.
    struct Queue {
        uint40 earliest;
        uint8 top;
        mapping(uint256 levelAndIndex => uint256) words;
    }

    uint256 private constant LANES = 6;
    uint256 private constant LANE_BITS = 40;
    uint256 private constant LANE_MASK = type(uint40).max;

    /// @dev Sets, moves or, with a `time` of 0, removes a loan's entry.
    function schedule(Queue storage queue, uint32 id, uint256 time) internal {
        if (time >= LANE_MASK) Bounds.check("due time", time, 0, LANE_MASK - 1);
        uint256 top = _growFor(queue, id);
        uint256 urgency = _flip(time);
        uint256 index = id;
        // Levels stay below 13 and shifts below 256.
        unchecked {
            for (uint256 level; level <= top; ++level) {
                uint256 shift = (index % LANES) * LANE_BITS;
                index /= LANES;
                uint256 key = _key(level, index);
                uint256 word = queue.words[key];
                uint256 updated = (word & ~(LANE_MASK << shift)) | (urgency << shift);
                if (updated == word) return;
                queue.words[key] = updated;
                urgency = _mostUrgent(updated);
            }
        }
        queue.earliest = uint40(_flip(urgency));
    }

    /// @dev The loan with the soonest time; of several, the lowest id. The queue must not be empty.
    function first(Queue storage queue) internal view returns (uint32) {
        uint256 urgency = _flip(queue.earliest);
        uint256 index;
        unchecked {
            for (uint256 level = uint256(queue.top) + 1; level != 0; --level) {
                uint256 word = queue.words[_key(level - 1, index)];
                index *= LANES;
                for (; word != 0 && word & LANE_MASK != urgency; word >>= LANE_BITS) ++index;
            }
        }
        return uint32(index);
    }

    /// @dev A loan's time, or 0 if it has none.
    function timeOf(Queue storage queue, uint32 id) internal view returns (uint256) {
        return _flip((queue.words[_key(0, id / LANES)] >> ((id % LANES) * LANE_BITS)) & LANE_MASK);
    }

    /// @dev Takes a queue's `earliest`, so that a pool can keep a copy of it while another contract keeps the queue.
    /// Work is due from its very second.
    function isDue(uint256 earliest) internal view returns (bool) {
        return earliest != 0 && earliest <= block.timestamp;
    }

    function checkNoneDue(uint256 earliest) internal view {
        if (isDue(earliest)) revert ILossErrors.DueWorkPending(earliest);
    }

    /// @dev Adds roots until the tree has a lane for `id`. The old root is the first child of each new one.
    function _growFor(Queue storage queue, uint256 id) private returns (uint256 top) {
        top = queue.top;
        unchecked {
            while (id >= LANES ** (top + 1)) {
                queue.top = uint8(++top);
                queue.words[_key(top, 0)] = _flip(queue.earliest);
            }
        }
    }

    function _mostUrgent(uint256 word) private pure returns (uint256 urgency) {
        for (; word != 0; word >>= LANE_BITS) urgency = FixedPointMathLib.max(urgency, word & LANE_MASK);
    }

    /// @dev Turns a time into its urgency, and back.
    function _flip(uint256 value) private pure returns (uint256) {
        return value == 0 ? 0 : value ^ LANE_MASK;
    }

    function _key(uint256 level, uint256 index) private pure returns (uint256) {
        return (level << 32) | index;
    }
}
