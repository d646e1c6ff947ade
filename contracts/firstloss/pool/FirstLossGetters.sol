// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {EncodedAnswer} from "../../core/EncodedAnswer.sol";
import {ShareLedger} from "../../core/vault/ShareLedger.sol";
import {Totals} from "../../core/vault/ShareMath.sol";
import {ShareVault} from "../../core/vault/ShareVault.sol";
import {FirstLossArgs} from "../FirstLossArgs.sol";
import {FeeIndex, INDEX_DAY} from "../FirstLossTypes.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";
import {FirstLossBooks as Books} from "./FirstLossBooks.sol";
import {FirstLossHolders as Holders} from "./FirstLossHolders.sol";
import {FirstLossLimits as Limits} from "./FirstLossLimits.sol";
import {FirstLossViews as Views} from "./FirstLossViews.sol";
import {WithdrawalWindows} from "./WithdrawalWindows.sol";

/// @title FirstLossGetters
/// @notice The views of the first-loss pool.
/// @custom:oz-upgrades-unsafe-allow external-library-linking
abstract contract FirstLossGetters is IFirstLossPool, ShareVault {
    /// @inheritdoc IFirstLossPool
    function feeIndex() external view returns (FeeIndex memory index) {
        (index.protocol, index.staker) = Books.indexesNow();
        (index.protocolDaily, index.stakerDaily) = Books.feesDown(INDEX_DAY);
    }

    /// @inheritdoc IFirstLossPool
    function marketState() external view returns (MarketState memory) {
        EncodedAnswer.give(Views.marketState());
    }

    /// @inheritdoc IFirstLossPool
    function loanDesk() external view returns (address) {
        return FirstLossArgs.counterpart();
    }

    /// @inheritdoc IFirstLossPool
    function staker() external view returns (address) {
        return Books.pool().staker;
    }

    /// @inheritdoc IFirstLossPool
    function closed() external view returns (bool) {
        return !Books.pool().isOpen;
    }

    /// @inheritdoc IFirstLossPool
    function tokenConfig() external view returns (address poolToken, address liquidityToken, uint8 tokenDecimals) {
        return (address(this), asset(), uint8(FirstLossArgs.decimals()));
    }

    /// @inheritdoc IFirstLossPool
    function config()
        external
        view
        returns (
            uint256 minWithdrawalRequestAmount,
            uint32 targetStakePercent,
            uint32 protocolFeePercent,
            uint32 stakerEarnFactorMax,
            uint32 stakerEarnFactor,
            uint32 targetLiquidityPercent,
            uint32 exitFeePercent
        )
    {
        Settings memory settings = Books.pool().settings;
        return (
            0,
            settings.targetStakePercent,
            settings.protocolFeePercent,
            settings.stakerEarnFactorMax,
            settings.stakerEarnFactor,
            settings.targetLiquidityPercent,
            settings.exitFeePercent
        );
    }

    /// @inheritdoc IFirstLossPool
    function balances() external view returns (uint256 preSettledYield, uint256 stakedShares) {
        Totals memory totals = _totals();
        return (Math.zeroFloorSub(totals.assets, totals.cash + Books.pool().committed), Books.stakedShares());
    }

    /// @inheritdoc IFirstLossPool
    function withdrawalAllowances(
        address owner
    ) external view returns (uint256 amount, uint256 timeFrom, uint256 timeTo) {
        amount = WithdrawalWindows.covered(_totals(), owner);
        (timeFrom, timeTo) = WithdrawalWindows.window(owner);
    }

    /// @inheritdoc IFirstLossPool
    function poolFunds() external view returns (uint256) {
        return _totals().assets;
    }

    /// @inheritdoc IFirstLossPool
    function poolFundsLimit() external view returns (uint256) {
        return Limits.fundsLimit(_totals());
    }

    /// @inheritdoc IFirstLossPool
    function liquidity() external view returns (uint256) {
        return _totals().cash;
    }

    /// @inheritdoc IFirstLossPool
    function strategyLiquidity() external view returns (uint256) {
        return Limits.lendable(_totals());
    }

    /// @inheritdoc IFirstLossPool
    function amountDepositable() external view returns (uint256) {
        return Limits.depositable(_totals());
    }

    /// @inheritdoc IFirstLossPool
    function amountWithdrawable(address wallet) external view returns (uint256) {
        return Books.isDefaultDue() ? 0 : Math.min(_totals().cash, assetBalanceOf(wallet));
    }

    /// @inheritdoc IFirstLossPool
    function amountUnstakable() external view returns (uint256) {
        return Holders.unstakable();
    }

    /// @inheritdoc IFirstLossPool
    function balanceStaked() external view returns (uint256) {
        return assetBalanceOf(address(this));
    }

    /// @inheritdoc IFirstLossPool
    function fundsToShares(uint256 funds) external view returns (uint256) {
        return _totals().toSharesDown(funds);
    }

    /// @inheritdoc IFirstLossPool
    function maintainsStakeRatio() external view returns (bool) {
        return Books.stakedShares() >= Limits.targetShares(ShareLedger.shares().total);
    }

    /// @inheritdoc IFirstLossPool
    function currentAPY() external view returns (APYBreakdown memory) {
        EncodedAnswer.give(Views.currentApy());
    }

    /// @inheritdoc IFirstLossPool
    function projectedAPYBreakdown(
        uint256 totalPoolTokens,
        uint256 stakedTokens,
        uint256 totalFunds,
        uint256 strategizedFunds,
        uint256 avgStrategyAPR,
        uint32 protocolFeePercent,
        uint32 stakerEarnFactor
    ) external pure returns (APYBreakdown memory) {
        Views.Scenario memory scenario = Views.Scenario(
            totalPoolTokens,
            stakedTokens,
            totalFunds,
            strategizedFunds,
            avgStrategyAPR,
            protocolFeePercent,
            stakerEarnFactor
        );
        EncodedAnswer.give(Views.projectedApy(scenario));
    }

    /// @inheritdoc IFirstLossPool
    function percentDecimals() external pure returns (uint8) {
        return 6;
    }

    /// @inheritdoc IFirstLossPool
    function assetBalanceOf(address wallet) public view returns (uint256) {
        return sharesToFunds(ShareLedger.balanceOf(wallet));
    }

    /// @inheritdoc IFirstLossPool
    function sharesToFunds(uint256 shares) public view returns (uint256) {
        return _totals().toAssetsDown(shares);
    }
}
