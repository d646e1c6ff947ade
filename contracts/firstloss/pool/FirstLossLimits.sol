// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {NEW_RISK, WAD} from "../../core/Constants.sol";
import {PriceGap} from "../../core/PriceGap.sol";
import {Rounding} from "../../core/Rounding.sol";
import {Switches} from "../../core/Switches.sol";
import {Totals} from "../../core/vault/ShareMath.sol";
import {FirstLossArgs} from "../FirstLossArgs.sol";
import {HUNDRED_PERCENT, MAX_FUNDS} from "../FirstLossTypes.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";
import {FirstLossBooks as Books} from "./FirstLossBooks.sol";

/// @title FirstLossLimits
/// @notice What the stake ratio and the pool's health allow.
library FirstLossLimits {
    /// @dev Entries stop below a twentieth of the starting share price.
    uint256 private constant COLLAPSE_DIVISOR = 20;

    /// @dev What a deposit and a stake must both pass, besides the absence of due work.
    function checkEntry(Totals memory totals, uint256 assets) internal view {
        checkTakesRisk();
        if (_isCollapsed(totals)) revert IFirstLossPool.PoolCollapsed(totals.assets);
        PriceGap.check(totals);
        if (assets < FirstLossArgs.oneToken()) revert IFirstLossPool.EntryTooSmall(assets, FirstLossArgs.oneToken());
    }

    function checkTakesRisk() internal view {
        Switches.checkOff(Books.pool().switches, NEW_RISK);
        if (!Books.pool().isOpen) revert IFirstLossPool.PoolClosed();
    }

    function depositable(Totals memory totals) internal view returns (uint256) {
        bool shut = Books.pool().switches & NEW_RISK != 0 || !Books.pool().isOpen || Books.isDefaultDue();
        return shut || _isCollapsed(totals) || PriceGap.isTooWide(totals) ? 0 : depositRoom(totals);
    }

    function depositRoom(Totals memory totals) internal view returns (uint256) {
        return Math.zeroFloorSub(Math.min(fundsLimit(totals), MAX_FUNDS), totals.assets);
    }

    function fundsLimit(Totals memory totals) internal view returns (uint256) {
        return totals.toAssetsDown(Rounding.mulDivDown(Books.stakedShares(), HUNDRED_PERCENT, _target()));
    }

    function lendable(Totals memory totals) internal view returns (uint256) {
        uint256 kept = Rounding.mulDivDown(
            totals.assets,
            Books.pool().settings.targetLiquidityPercent,
            HUNDRED_PERCENT
        );
        return Math.zeroFloorSub(totals.cash, kept);
    }

    /// @dev The staked shares that meet the target.
    function targetShares(uint256 totalShares) internal view returns (uint256) {
        return Rounding.mulDivDown(totalShares, _target(), HUNDRED_PERCENT);
    }

    /// @dev What the stake can lose and still meet its target, as far as there is cash for it.
    function freeStake(Totals memory totals) internal view returns (uint256) {
        uint256 free = Books.stakedShares();
        if (Books.pool().isOpen) {
            // An open pool always has the seed's shares beside the stake.
            uint256 target = _target();
            if (target == HUNDRED_PERCENT) return 0;
            free = Math.zeroFloorSub(free, Rounding.mulDivUp(totals.shares - free, target, HUNDRED_PERCENT - target));
        }
        return Math.min(totals.cash, totals.toAssetsDown(free));
    }

    function _target() private view returns (uint256) {
        return Books.pool().settings.targetStakePercent;
    }

    function _isCollapsed(Totals memory totals) private view returns (bool) {
        // Neither side passes 200 bits.
        unchecked {
            return totals.assets * (COLLAPSE_DIVISOR * WAD) < totals.shares * FirstLossArgs.oneToken();
        }
    }
}
