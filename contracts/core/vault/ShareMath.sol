// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {WAD} from "../Constants.sol";
import {Rounding} from "../Rounding.sol";

/// @dev A pool's totals as of now.
/// @param assets What the shares are worth to those who leave.
/// @param entryAssets What they are worth to those who enter: `assets` plus all that may still come back.
/// @param cash What can be paid out at once.
/// @param exitFee The part of each exit that the owner does not receive, where 1e18 is 100%. Below 100%.
struct Totals {
    uint256 shares;
    uint256 assets;
    uint256 entryAssets;
    uint256 cash;
    uint256 exitFee;
    uint256 assetDecimals;
}

using ShareMath for Totals global;

/// @title ShareMath
/// @notice Converts between assets and shares, always in the pool's favour.
/// @dev Against inflation of the share price, a pool counts 10^max(18 − decimals, 3) virtual shares and the virtual
/// assets that they are worth at the start.
library ShareMath {
    function toEntrySharesDown(Totals memory t, uint256 assets) internal pure returns (uint256) {
        return entrySharesDown(assets, t.shares, t.entryAssets, t.assetDecimals);
    }

    /// @dev The same without `Totals`, for a fee that is minted in the middle of an accrual.
    function entrySharesDown(
        uint256 assets,
        uint256 totalShares,
        uint256 totalAssets,
        uint256 assetDecimals
    ) internal pure returns (uint256) {
        (uint256 virtualAssets, uint256 virtualShares) = virtuals(assetDecimals);
        return Rounding.mulDivDown(assets, totalShares + virtualShares, totalAssets + virtualAssets);
    }

    function toEntryAssetsUp(Totals memory t, uint256 shares) internal pure returns (uint256) {
        (uint256 virtualAssets, uint256 virtualShares) = virtuals(t.assetDecimals);
        return Rounding.mulDivUp(shares, t.entryAssets + virtualAssets, t.shares + virtualShares);
    }

    function toAssetsDown(Totals memory t, uint256 shares) internal pure returns (uint256) {
        if (t.assets == 0 && t.shares != 0) return 0;
        (uint256 allAssets, uint256 allShares) = _exitPrice(t);
        return Rounding.mulDivDown(shares, allAssets, allShares);
    }

    function toSharesDown(Totals memory t, uint256 assets) internal pure returns (uint256) {
        (uint256 allAssets, uint256 allShares) = _exitPrice(t);
        return Rounding.mulDivDown(assets, allShares, allAssets);
    }

    function toSharesUp(Totals memory t, uint256 assets) internal pure returns (uint256) {
        (uint256 allAssets, uint256 allShares) = _exitPrice(t);
        return Rounding.mulDivUp(assets, allShares, allAssets);
    }

    /// @dev What the owner receives of an exit of `gross`. The fee is rounded down, as both originals do.
    function afterFee(Totals memory t, uint256 gross) internal pure returns (uint256) {
        return t.exitFee == 0 ? gross : gross - Rounding.mulDivDown(gross, t.exitFee, WAD);
    }

    /// @dev The smallest exit of which the owner receives exactly `net`.
    function beforeFee(Totals memory t, uint256 net) internal pure returns (uint256) {
        return t.exitFee == 0 || net == 0 ? net : Rounding.mulDivDown(net - 1, WAD, WAD - t.exitFee) + 1;
    }

    function virtuals(uint256 assetDecimals) internal pure returns (uint256 assets, uint256 shares) {
        // Decimals are at most 18.
        unchecked {
            if (assetDecimals > 15) return (10 ** (assetDecimals - 15), 1000);
            return (1, 10 ** (18 - assetDecimals));
        }
    }

    /// @dev Below the starting price the virtual assets would promise holders money that the pool does not have, so
    /// exits are then priced on the real totals.
    function _exitPrice(Totals memory t) private pure returns (uint256 assets, uint256 shares) {
        (uint256 virtualAssets, uint256 virtualShares) = virtuals(t.assetDecimals);
        if (t.assets != 0 && t.assets * virtualShares < t.shares * virtualAssets) return (t.assets, t.shares);
        return (t.assets + virtualAssets, t.shares + virtualShares);
    }
}
