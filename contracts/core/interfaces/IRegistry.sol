// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "./IGoverned.sol";

/// @title The list of all markets
/// @notice From this one address a client finds every market, its type, its name and its other contracts.
interface IRegistry is IGoverned {
    /// @param role What the contract is to its market, such as "oracle" or "desk".
    struct Part {
        string role;
        address location;
    }

    /// @param market The market's main contract, which holds its pause switches.
    /// @param curated True for the admin's markets, false for those that anyone created.
    /// @param kind The `type` of the deployment file.
    /// @param name Unique among curated markets. For the others it comes from token contracts: trust nothing in it.
    struct Listing {
        address market;
        bool curated;
        string kind;
        string name;
        Part[] parts;
    }

    event MarketListed(address indexed market, bool curated, string kind, string name);

    error AlreadyListed(address market);
    error NameTaken(string name);
    error NotListed(address market);

    /// @notice Lists a market for good. For factories and the admin.
    function list(Listing calldata listing) external;

    function marketCount() external view returns (uint256);

    /// @notice Up to `limit` markets from position `start`, oldest first.
    function markets(uint256 start, uint256 limit) external view returns (Listing[] memory);

    function listingOf(address market) external view returns (Listing memory);

    /// @notice The curated market of that name, or the zero address.
    function marketByName(string calldata name) external view returns (address);
}
