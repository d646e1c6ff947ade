// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {DueQueue} from "../core/DueQueue.sol";
import {PriceGap} from "../core/PriceGap.sol";
import {Recoveries} from "../core/Recoveries.sol";
import {Totals} from "../core/vault/ShareMath.sol";

/// @notice Opens the due-work queue, the release of recoveries and the price gap to tests.
contract LossRulesHarness {
    DueQueue.Queue private _queue;
    Recoveries.Schedule private _recoveries;

    function schedule(uint32 id, uint256 time) external {
        DueQueue.schedule(_queue, id, time);
    }

    function recover(uint256 amount) external {
        Recoveries.add(_recoveries, amount);
    }

    function first() external view returns (uint32 id, uint256 time) {
        return (DueQueue.first(_queue), _queue.earliest);
    }

    function timeOf(uint32 id) external view returns (uint256) {
        return DueQueue.timeOf(_queue, id);
    }

    function checkNoneDue() external view {
        DueQueue.checkNoneDue(_queue.earliest);
    }

    function unreleased() external view returns (uint256) {
        return Recoveries.unreleasedUp(_recoveries);
    }

    function checkGap(uint256 assets, uint256 entryAssets) external pure {
        PriceGap.check(Totals(0, assets, entryAssets, 0, 0, 0));
    }
}
