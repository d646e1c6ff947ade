// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "../../core/interfaces/IGoverned.sol";
import {ICreditDesk} from "./ICreditDesk.sol";
import {ISeniorPool} from "./ISeniorPool.sol";

/// @title Creates credit desks with their senior pools
interface IDeskFactory is IGoverned {
    /// @param lineBeacon The beacon of all credit lines.
    struct Blueprints {
        address pool;
        address desk;
        address lineBeacon;
    }

    /// @param name The market's name in the registry.
    struct MarketParams {
        string name;
        string shareName;
        string shareSymbol;
        address asset;
        ISeniorPool.Settings pool;
        ICreditDesk.Settings desk;
    }

    event BlueprintsSet(Blueprints blueprints);
    event MarketCreated(address indexed pool, address indexed desk, address indexed asset);

    /// @notice Names the code of future markets. Admin only.
    function setBlueprints(Blueprints calldata newBlueprints) external;

    /// @notice Creates a pool and its desk, and lists the pool with the part "desk". Admin only.
    function createMarket(MarketParams calldata params) external returns (address pool, address desk);

    function blueprints() external view returns (Blueprints memory);
}
