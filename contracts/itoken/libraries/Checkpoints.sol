// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {WAD} from "../../core/Constants.sol";
import {ShareLedger} from "../../core/vault/ShareLedger.sol";
import {Totals} from "../../core/vault/ShareMath.sol";
import {ILiquidityMining} from "../interfaces/ILiquidityMining.sol";
import {LoanStorage} from "../LoanStorage.sol";
import {Store} from "./Store.sol";

/// @title Checkpoints
/// @notice Each lender's profit, on its held and its staked shares together.
/// @dev No payment depends on these figures, so an absurd price saturates them instead of stopping a transfer.
library Checkpoints {
    /// @dev Books the profit so far. Call it before the account's shares change.
    function mark(address account, uint256 price) internal {
        LoanStorage.Checkpoint storage point = Store.state().checkpoints[account];
        (point.profit, point.price) = (int160(_profit(account, price)), _saturated(price));
    }

    /// @dev Moves shares to or from the mining contract. They stay the account's, so its checkpoint holds.
    function moveStake(address account, uint256 shares, bool staking) internal {
        Store.state().checkpoints[account].hasStaked = true;
        (address from, address to) = staking ? (account, Store.mining()) : (Store.mining(), account);
        ShareLedger.move(from, to, shares);
    }

    function stakedOf(address account) internal view returns (uint256) {
        return Store.state().checkpoints[account].hasStaked ? ILiquidityMining(Store.mining()).stakedOf(account) : 0;
    }

    function holdingOf(address account) internal view returns (uint256) {
        return ShareLedger.balanceOf(account) + stakedOf(account);
    }

    /// @dev In smallest units of the asset. The mining contract's shares earn for their stakers, not for it.
    function profitOf(Totals memory totals, address account) internal view returns (int256) {
        if (account == Store.mining()) return 0;
        return _profit(account, priceOf(totals)) / int256(10 ** (18 - totals.assetDecimals));
    }

    /// @dev Whole tokens per whole share, with 18 decimals.
    function priceOf(Totals memory totals) internal pure returns (uint256) {
        // Decimals are at most 18.
        unchecked {
            return totals.toAssetsDown(10 ** (36 - totals.assetDecimals));
        }
    }

    function _profit(address account, uint256 price) private view returns (int256) {
        LoanStorage.Checkpoint storage point = Store.state().checkpoints[account];
        int256 holding = int256(holdingOf(account));
        // Prices have 88 bits and holdings 128.
        unchecked {
            int256 rise = int256(uint256(_saturated(price))) - int256(uint256(point.price));
            return point.profit + (rise * holding) / int256(WAD);
        }
    }

    function _saturated(uint256 price) private pure returns (uint88) {
        return uint88(FixedPointMathLib.min(price, type(uint88).max));
    }
}
