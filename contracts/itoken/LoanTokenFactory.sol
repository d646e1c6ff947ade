// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "../core/Bounds.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {IRegistry} from "../core/interfaces/IRegistry.sol";
import {MarketFactory} from "../core/MarketFactory.sol";
import {Tokens} from "../core/Tokens.sol";
import {ILiquidityMining} from "./interfaces/ILiquidityMining.sol";
import {ILoanToken} from "./interfaces/ILoanToken.sol";
import {ILoanTokenFactory} from "./interfaces/ILoanTokenFactory.sol";
import {PoolArgs} from "./LoanTypes.sol";

/// @title LoanTokenFactory
contract LoanTokenFactory is ILoanTokenFactory, MarketFactory {
    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_, IRegistry registry) MarketFactory(authority_, registry, 2) {}

    /// @inheritdoc ILoanTokenFactory
    function createMarket(MarketParams calldata params) external restricted returns (address pool, address mining) {
        if (params.wrappedNative != address(0)) Bounds.checkContract("wrappedNative", params.wrappedNative);
        mining = _deploy(1, "");
        PoolArgs memory args = PoolArgs(params.asset, Tokens.decimalsOf(params.asset), params.wrappedNative, mining);
        pool = _deploy(0, abi.encode(args));
        ILoanToken(pool).initialize(abi.encode(params.config));
        ILiquidityMining(mining).initialize(pool, params.rewardToken, params.rewardPerSecond);
        _list("itoken", params.name, true, pool, "mining", mining);
    }
}
