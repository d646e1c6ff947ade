// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IMarketFactory} from "../../core/interfaces/IMarketFactory.sol";
import {StakingConfig} from "../StakingTypes.sol";

/// @title Creates staking markets and lists them in the registry
/// @notice Its one implementation is `StakingRewards`.
interface IStakingFactory is IMarketFactory {
    /// @notice Admin only. Where the senior pool has a list of lenders, the admin must also admit the new market.
    function createMarket(StakingConfig calldata config) external returns (address market);
}
