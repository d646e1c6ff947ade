// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {IRegistry} from "../core/interfaces/IRegistry.sol";
import {MarketFactory} from "../core/MarketFactory.sol";
import {Tokens} from "../core/Tokens.sol";
import {CreditDesk} from "./CreditDesk.sol";
import {IDeskFactory} from "./interfaces/IDeskFactory.sol";
import {SeniorPool} from "./SeniorPool.sol";

/// @title DeskFactory
contract DeskFactory is IDeskFactory, MarketFactory {
    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_, IRegistry registry) MarketFactory(authority_, registry, 3) {}

    /// @inheritdoc IDeskFactory
    function createMarket(MarketParams calldata params) external restricted returns (address pool, address desk) {
        desk = _reservedAddress();
        pool = _deploy(0, abi.encode(params.asset, Tokens.decimalsOf(params.asset), desk));
        _deployReserved(1, abi.encode(params.asset, pool, _code(2)));
        SeniorPool(pool).initialize(params.shareName, params.shareSymbol, params.pool);
        CreditDesk(desk).initialize(params.desk);
        _list("desk", params.name, true, pool, "desk", desk);
    }
}
