// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {IRegistry} from "../core/interfaces/IRegistry.sol";
import {MarketFactory} from "../core/MarketFactory.sol";
import {Tokens} from "../core/Tokens.sol";
import {FirstLossPool} from "./FirstLossPool.sol";
import {IFirstLossFactory} from "./interfaces/IFirstLossFactory.sol";
import {LoanDesk} from "./LoanDesk.sol";

/// @title FirstLossFactory
contract FirstLossFactory is IFirstLossFactory, MarketFactory {
    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_, IRegistry registry) MarketFactory(authority_, registry, 2) {}

    /// @inheritdoc IFirstLossFactory
    function createMarket(MarketParams calldata params) external restricted returns (address pool, address desk) {
        uint256 decimals = Tokens.decimalsOf(params.asset);
        desk = _reservedAddress();
        pool = _deploy(0, abi.encode(params.asset, decimals, desk));
        _deployReserved(1, abi.encode(params.asset, decimals, pool));
        FirstLossPool(pool).initialize(params.pool);
        LoanDesk(desk).initialize(params.minLoanAmount);
        _list("firstloss", params.name, true, pool, "desk", desk);
    }
}
