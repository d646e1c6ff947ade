// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IMarketFactory} from "../../core/interfaces/IMarketFactory.sol";
import {IFirstLossPool} from "./IFirstLossPool.sol";

/// @title Creates first-loss pools with their loan desks
/// @notice Its implementations are `FirstLossPool` and `LoanDesk`.
interface IFirstLossFactory is IMarketFactory {
    /// @param name The market's name in the registry.
    struct MarketParams {
        string name;
        address asset;
        uint256 minLoanAmount;
        IFirstLossPool.Setup pool;
    }

    /// @notice Creates a pool and its desk, both closed, and lists the pool with the part "desk". Admin only.
    function createMarket(MarketParams calldata params) external returns (address pool, address desk);
}
