// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IMarketFactory} from "../../core/interfaces/IMarketFactory.sol";
import {ICreditDesk} from "./ICreditDesk.sol";
import {ISeniorPool} from "./ISeniorPool.sol";

/// @title Creates credit desks with their senior pools
/// @notice Its implementations are `SeniorPool`, `CreditDesk` and the beacon of `CreditLine`.
interface IDeskFactory is IMarketFactory {
    /// @param name The market's name in the registry.
    struct MarketParams {
        string name;
        string shareName;
        string shareSymbol;
        address asset;
        ISeniorPool.Settings pool;
        ICreditDesk.Settings desk;
    }

    /// @notice Creates a pool and its desk, and lists the pool with the part "desk". Admin only.
    function createMarket(MarketParams calldata params) external returns (address pool, address desk);
}
