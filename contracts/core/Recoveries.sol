// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";

/// @title Recoveries
/// @notice Lets money recovered after a final write-off into the share price evenly over 90 days.
/// @dev Each recovery has its own 90 days, so a later one neither delays nor hastens an earlier one. Running sums give
/// the total of those still under way by a binary search, and one read shows that none is.
library Recoveries {
    /// @param end When this recovery is fully released.
    /// @param amounts The sum of all amounts up to and including this one.
    /// @param moments The sum of amount × end over the same recoveries.
    struct Checkpoint {
        uint40 end;
        uint216 amounts;
        uint256 moments;
    }

    /// @dev Checkpoints count from 1, so that the empty one at 0 stands for the sums before the first.
    struct Schedule {
        uint40 lastEnd;
        uint64 count;
        mapping(uint256 position => Checkpoint) checkpoints;
    }

    uint256 internal constant RELEASE_TIME = 90 days;

    function add(Schedule storage schedule, uint256 amount) internal {
        if (amount == 0) return;
        uint40 end = uint40(block.timestamp + RELEASE_TIME);
        Checkpoint storage last = schedule.checkpoints[schedule.count];
        // Recoveries of one second share a checkpoint.
        if (end != schedule.lastEnd) (schedule.lastEnd, schedule.count) = (end, schedule.count + 1);
        schedule.checkpoints[schedule.count] = Checkpoint(
            end,
            SafeCastLib.toUint216(last.amounts + amount),
            last.moments + amount * end
        );
    }

    /// @dev What is still kept out of the exit price.
    function unreleasedUp(Schedule storage schedule) internal view returns (uint256) {
        if (schedule.lastEnd <= block.timestamp) return 0;
        (uint256 finished, uint256 running) = (0, schedule.count);
        Checkpoint storage last = schedule.checkpoints[running];
        while (running - finished > 1) {
            uint256 middle = (finished + running) / 2;
            if (schedule.checkpoints[middle].end <= block.timestamp) finished = middle;
            else running = middle;
        }
        Checkpoint storage done = schedule.checkpoints[finished];
        uint256 amountSeconds = last.moments - done.moments - (last.amounts - done.amounts) * block.timestamp;
        return FixedPointMathLib.divUp(amountSeconds, RELEASE_TIME);
    }
}
