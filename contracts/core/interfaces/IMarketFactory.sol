// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "./IGoverned.sol";

/// @title What the factories of pooled markets share
interface IMarketFactory is IGoverned {
    /// @param part The market's second contract, or the zero address if it has none.
    event MarketCreated(address indexed market, address indexed part, bool curated);
    event ImplementationsSet(address[] implementations);

    /// @notice Names the code of markets created from now on, in the order that the factory gives. Admin only.
    function setImplementations(address[] calldata code) external;

    /// @notice The code of markets created from now on.
    function implementations() external view returns (address[] memory);
}
