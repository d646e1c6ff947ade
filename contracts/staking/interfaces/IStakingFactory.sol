// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "../../core/interfaces/IGoverned.sol";
import {StakingConfig} from "../StakingTypes.sol";

/// @title Creates staking markets and lists them in the registry
interface IStakingFactory is IGoverned {
    event MarketCreated(address indexed market, address indexed vault, address indexed rewardToken);
    event ImplementationSet(address indexed implementation);

    /// @notice Admin only. Where the senior pool has a list of lenders, the admin must also admit the new market.
    function createMarket(StakingConfig calldata config) external returns (address market);

    /// @notice Sets the code of markets created from now on. Admin only.
    function setImplementation(address newImplementation) external;

    function implementation() external view returns (address);
}
