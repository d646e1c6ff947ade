// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "../../core/interfaces/IGoverned.sol";
import {IRegistry} from "../../core/interfaces/IRegistry.sol";
import {PoolConfig} from "../LoanTypes.sol";

/// @title Creates iToken pools
interface ILoanTokenFactory is IGoverned {
    /// @param name The market's name in the registry.
    /// @param wrappedNative The wrapped native coin, or the zero address for a pool that takes no coin.
    /// @param rewardToken What stakers earn. With the zero address the admin can choose it later.
    /// @param rewardPerSecond Whole reward tokens per second, with 18 decimals.
    struct NewPool {
        string name;
        address asset;
        address wrappedNative;
        address rewardToken;
        uint256 rewardPerSecond;
        PoolConfig config;
    }

    event PoolCreated(address indexed pool, address indexed asset, address mining);
    event ImplementationsSet(address pool, address mining);

    function initialize(IRegistry registry, address pool, address mining) external;

    /// @notice Names the code of pools created from now on. Admin only.
    function setImplementations(address pool, address mining) external;

    /// @notice Creates, initialises and lists a pool with its mining contract. Admin only.
    function create(NewPool calldata spec) external returns (address pool, address mining);

    function implementations() external view returns (address pool, address mining);
}
