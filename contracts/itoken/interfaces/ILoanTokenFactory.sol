// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IMarketFactory} from "../../core/interfaces/IMarketFactory.sol";
import {PoolConfig} from "../LoanTypes.sol";

/// @title Creates iToken pools
/// @notice Its implementations are `LoanToken` and `LiquidityMining`.
interface ILoanTokenFactory is IMarketFactory {
    /// @param name The market's name in the registry.
    /// @param wrappedNative The wrapped native coin, or the zero address for a pool that takes no coin.
    /// @param rewardToken What stakers earn. With the zero address the admin can choose it later.
    /// @param rewardPerSecond Whole reward tokens per second, with 18 decimals.
    struct MarketParams {
        string name;
        address asset;
        address wrappedNative;
        address rewardToken;
        uint256 rewardPerSecond;
        PoolConfig config;
    }

    /// @notice Creates, initialises and lists a pool with its mining contract. Admin only.
    function createMarket(MarketParams calldata params) external returns (address pool, address mining);
}
