// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "../../core/Bounds.sol";
import {WAD, YEAR} from "../../core/Constants.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Tokens} from "../../core/Tokens.sol";
import {ShareLedger} from "../../core/vault/ShareLedger.sol";
import {ILoanEvents} from "../interfaces/ILoanEvents.sol";
import {LoanMath} from "../libraries/LoanMath.sol";
import {Pools} from "../libraries/Pools.sol";
import {Store} from "../libraries/Store.sol";
import {LoanStorage} from "../LoanStorage.sol";
import {CollateralTerms, Curve, PoolConfig, Settings} from "../LoanTypes.sol";

/// @title LoanSettings
/// @notice Checks and stores a pool's settings. Linked into `LoanToken` and `LoanBook`, which check the caller.
library LoanSettings {
    /// @dev At this rate a trade's term still costs less than its principal.
    uint256 private constant MAX_RATE = 10e18;
    uint256 private constant MAX_MARGIN = 10e18;
    uint256 private constant MAX_COLLATERAL_TOKENS = 32;

    function initialize(bytes calldata encodedConfig) external {
        PoolConfig memory config = abi.decode(encodedConfig, (PoolConfig));
        (ShareLedger.shares().name, ShareLedger.shares().symbol) = (config.name, config.symbol);
        setCurve(config.curve);
        setSettings(config.settings);
        for (uint256 i; i < config.collateral.length; ++i) {
            setCollateral(config.collateral[i]);
        }
    }

    function setCurve(Curve memory curve) public {
        Bounds.check("target", curve.target, 0, WAD);
        Bounds.check("kink", curve.kink, 0, WAD);
        Bounds.check("max rate", curve.max, LoanMath.rateBelowKink(curve, curve.kink), MAX_RATE);
        Store.state().curve = curve;
        emit ILoanEvents.CurveSet(curve);
    }

    function setSettings(Settings memory settings) public {
        LoanStorage.State storage $ = Store.state();
        Bounds.checkContract("oracle", settings.oracle);
        if (settings.router != address(0)) Bounds.checkContract("router", settings.router);
        Bounds.check("maxTerm", settings.maxTerm, 1 days, YEAR);
        Bounds.check("minDebt", settings.minDebt, 1, type(uint128).max);
        Bounds.check("lendingFee", settings.lendingFee, 0, 0.5e18);
        Bounds.check("borrowingFee", settings.borrowingFee, 0, 0.05e18);
        Bounds.check("tradingFee", settings.tradingFee, 0, 0.05e18);
        Bounds.check("affiliateShare", settings.affiliateShare, 0, WAD);
        Bounds.check("rolloverReward", settings.rolloverReward, 0, 0.01e18);
        Bounds.check("swapTolerance", settings.swapTolerance, 0, 0.25e18);
        // Above a maintenance margin, the incentive would make a loss of every liquidation.
        uint256 maxIncentive = 0.5e18;
        for (uint256 i; i < $.collateralTokens.length; ++i) {
            uint256 margin = $.collateral[$.collateralTokens[i]].maintenanceMargin;
            if (margin < maxIncentive) maxIncentive = margin;
        }
        Bounds.check("liquidationIncentive", settings.liquidationIncentive, 0, maxIncentive);

        // Interest so far keeps the old fee.
        Pools.current().save();
        $.lendingFee = settings.lendingFee;
        $.settings = settings;
        emit ILoanEvents.SettingsSet(settings);
    }

    function setCollateral(CollateralTerms memory terms) public {
        LoanStorage.State storage $ = Store.state();
        if (terms.token == Store.asset() || terms.token == address(this)) {
            revert ICoreErrors.InvalidAddress("collateral", terms.token);
        }
        Tokens.decimalsOf(terms.token);
        uint256 maintenance = terms.maintenanceMargin;
        uint256 incentive = $.settings.liquidationIncentive;
        Bounds.check("maintenanceMargin", maintenance, incentive == 0 ? 1 : incentive, MAX_MARGIN);
        if (terms.borrowMargin != 0) Bounds.check("borrowMargin", terms.borrowMargin, maintenance + 1, MAX_MARGIN);
        if (terms.tradeMargin != 0) Bounds.check("tradeMargin", terms.tradeMargin, maintenance + 1, MAX_MARGIN);

        LoanStorage.Collateral storage stored = $.collateral[terms.token];
        if (stored.maintenanceMargin == 0) {
            $.collateralTokens.push(terms.token);
            Bounds.check("collateral tokens", $.collateralTokens.length, 1, MAX_COLLATERAL_TOKENS);
        }
        (stored.borrowMargin, stored.tradeMargin) = (terms.borrowMargin, terms.tradeMargin);
        (stored.maintenanceMargin, stored.debtCap) = (terms.maintenanceMargin, terms.debtCap);
        emit ILoanEvents.CollateralSet(terms.token, terms);
    }
}
