// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC4626} from "@openzeppelin/contracts/interfaces/IERC4626.sol";
import {Bounds} from "../core/Bounds.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {IRegistry} from "../core/interfaces/IRegistry.sol";
import {MarketFactory} from "../core/MarketFactory.sol";
import {Tokens} from "../core/Tokens.sol";
import {ICurvePool} from "./interfaces/ICurvePool.sol";
import {IGatedPool} from "./interfaces/IGatedPool.sol";
import {IStakingFactory} from "./interfaces/IStakingFactory.sol";
import {IStakingRewards} from "./interfaces/IStakingRewards.sol";
import {StakingConfig, StakingTerms} from "./StakingTypes.sol";

/// @title StakingFactory
contract StakingFactory is IStakingFactory, MarketFactory {
    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_, IRegistry registry) MarketFactory(authority_, registry, 1) {}

    /// @inheritdoc IStakingFactory
    function createMarket(StakingConfig calldata config) external restricted returns (address market) {
        market = _deploy(0, abi.encode(_termsOf(config)));
        IStakingRewards(market).initialize(config);
        _list("staking", config.name, true, market, "", address(0));
    }

    function _termsOf(StakingConfig calldata config) private view returns (StakingTerms memory t) {
        Bounds.check("share decimals", Tokens.decimalsOf(config.vault), 18, 18);
        (t.vault, t.asset) = (config.vault, IERC4626(config.vault).asset());
        t.assetDecimals = Tokens.decimalsOf(t.asset);
        (t.rewardToken, t.rewardScale) = (config.rewardToken, 10 ** (18 - Tokens.decimalsOf(config.rewardToken)));
        // Asked once, here, so that a later failure of this call refuses a deposit instead of letting it through.
        (t.gated, ) = config.vault.staticcall(abi.encodeCall(IGatedPool.isAdmitted, address(this)));
        if (config.curvePool == address(0)) return t;

        Bounds.checkContract("curvePool", config.curvePool);
        (t.curvePool, t.lpToken) = (config.curvePool, ICurvePool(config.curvePool).token());
        Bounds.check("LP token decimals", Tokens.decimalsOf(t.lpToken), 18, 18);
    }
}
