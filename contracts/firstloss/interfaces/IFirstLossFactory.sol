// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "../../core/interfaces/IGoverned.sol";
import {IFirstLossPool} from "./IFirstLossPool.sol";

/// @title Creates first-loss pools with their loan desks
interface IFirstLossFactory is IGoverned {
    /// @param name The market's name in the registry.
    struct MarketParams {
        string name;
        address asset;
        uint256 minLoanAmount;
        IFirstLossPool.Setup pool;
    }

    event ImplementationsSet(address pool, address desk);
    event MarketCreated(address indexed pool, address indexed desk, address indexed asset);

    /// @notice Names the code of future markets. Admin only.
    function setImplementations(address pool, address desk) external;

    /// @notice Creates a pool and its desk, both closed, and lists the pool with the part "desk". Admin only.
    function createMarket(MarketParams calldata params) external returns (address pool, address desk);

    function implementations() external view returns (address pool, address desk);
}
