// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC4626} from "@openzeppelin/contracts/interfaces/IERC4626.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {ALL, WAD} from "../core/Constants.sol";
import {ICoreErrors} from "../core/interfaces/ICoreErrors.sol";
import {Rounding} from "../core/Rounding.sol";
import {Swaps} from "../core/Swaps.sol";
import {Tokens} from "../core/Tokens.sol";
import {ICurvePool} from "./interfaces/ICurvePool.sol";
import {IGatedPool} from "./interfaces/IGatedPool.sol";
import {IStakingRewards} from "./interfaces/IStakingRewards.sol";
import {StakingBook} from "./StakingBook.sol";
import {stakingStorage} from "./StakingStorage.sol";
import {StakingTerms} from "./StakingTypes.sol";

/// @title StakingDeposits
/// @notice All that staking does in the senior pool and the two-coin pool. Linked, and run under the lock.
library StakingDeposits {
    /// @dev As a minimum, this asks for the floor from the share price. No real minimum could be as high.
    uint256 internal constant FAIR_FLOOR = ALL;

    function toSeniorPool(uint256 assets) external returns (uint256 shares) {
        StakingTerms memory t = StakingBook.terms();
        if (t.gated && !IGatedPool(t.vault).isAdmitted(msg.sender)) revert IStakingRewards.NotAdmitted(msg.sender);
        _takeFor(t.vault, t.asset, assets);
        return IERC4626(t.vault).deposit(assets, address(this));
    }

    function toCurve(
        uint256 shares,
        uint256 assets,
        uint256 minimum,
        address receiver
    ) external returns (uint256 minted) {
        StakingTerms memory t = _curveTerms();
        if (shares == 0 && assets == 0) revert ICoreErrors.ZeroAmount();
        // An empty pool has no LP price to hold a deposit against, so the deposit's own ratio must be in the band.
        bool setsPrice = minimum == FAIR_FLOOR && IERC20(t.lpToken).totalSupply() == 0;
        if (minimum == FAIR_FLOOR) minimum = setsPrice ? 0 : _fairFloor(t, shares, assets);

        _takeFor(t.curvePool, t.vault, shares);
        _takeFor(t.curvePool, t.asset, assets);
        uint256 before = IERC20(t.lpToken).balanceOf(receiver);
        // The minimum is checked below, on what really arrived.
        ICurvePool(t.curvePool).add_liquidity([shares, assets], 0, false, receiver);
        minted = IERC20(t.lpToken).balanceOf(receiver) - before;
        Swaps.checkMinimum(t.lpToken, minted, minimum);
        if (setsPrice) _checkBand(t);
    }

    /// @dev The exchange rate for a position that opens now. It lasts, so the pool must not be tilted.
    function checkedExchangeRate() external view returns (uint256 rate) {
        _checkBand(_curveTerms());
        rate = exchangeRate();
        if (rate == 0) revert ICoreErrors.ZeroAmount();
    }

    function exchangeRate() public view returns (uint256) {
        StakingTerms memory t = _curveTerms();
        uint256 supply = IERC20(t.lpToken).totalSupply();
        return supply == 0 ? 0 : Rounding.mulDivDown(ICurvePool(t.curvePool).balances(0), WAD, supply);
    }

    /// @dev Pulls the caller's tokens, and lets `spender` take exactly those.
    function _takeFor(address spender, address token, uint256 amount) private {
        if (amount == 0) return;
        Tokens.pull(token, msg.sender, amount);
        SafeERC20.forceApprove(IERC20(token), spender, amount);
    }

    function _checkBand(StakingTerms memory t) private view {
        (uint256 shares, uint256 assets) = _reserves(t);
        uint256 poolPrice = shares == 0 ? 0 : Rounding.mulDivDown(assets, WAD, shares);
        (uint256 price, uint256 band) = (_sharePrice(t), stakingStorage().priceBand);
        if (
            poolPrice <= Rounding.mulDivDown(price, WAD - band, WAD) ||
            poolPrice >= Rounding.mulDivDown(price, WAD + band, WAD)
        ) {
            revert IStakingRewards.PoolOffBand(poolPrice, price, band);
        }
    }

    /// @dev The pool is valued at twice the geometric mean of its two sides at the share price. That is its worth in
    /// balance, and a swap cannot lower it, so tilting the pool first does not lower the floor beyond the swap's fee.
    function _fairFloor(StakingTerms memory t, uint256 shares, uint256 assets) private view returns (uint256) {
        uint256 price = _sharePrice(t);
        (uint256 pooledShares, uint256 pooledAssets) = _reserves(t);
        uint256 poolValue = 2 * FixedPointMathLib.sqrt(Rounding.mulDivDown(pooledShares, price, WAD) * pooledAssets);
        if (poolValue == 0) revert IStakingRewards.PoolOffBand(0, price, stakingStorage().priceBand);
        uint256 value = Rounding.mulDivDown(shares, price, WAD) + _toWad(t, assets);
        uint256 fair = Rounding.mulDivUp(value, IERC20(t.lpToken).totalSupply(), poolValue);
        return Rounding.mulDivUp(fair, WAD - stakingStorage().priceBand, WAD);
    }

    /// @dev Both in 18 decimals.
    function _reserves(StakingTerms memory t) private view returns (uint256 shares, uint256 assets) {
        return (ICurvePool(t.curvePool).balances(0), _toWad(t, ICurvePool(t.curvePool).balances(1)));
    }

    /// @dev Whole assets per whole share, in 18 decimals.
    function _sharePrice(StakingTerms memory t) private view returns (uint256) {
        return IERC4626(t.vault).convertToAssets(_toWad(t, WAD));
    }

    function _curveTerms() private view returns (StakingTerms memory t) {
        t = StakingBook.terms();
        if (t.curvePool == address(0)) revert IStakingRewards.NoCurvePool();
    }

    function _toWad(StakingTerms memory t, uint256 assets) private pure returns (uint256) {
        return assets * 10 ** (18 - t.assetDecimals);
    }
}
