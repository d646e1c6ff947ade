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

    struct Read {
        address target;
        bytes data;
    }

    struct Answer {
        bool success;
        bytes data;
    }

    event MarketListed(address indexed market, bool curated, string kind, string name);
    event ServiceSet(string role, address indexed location);

    error AlreadyListed(address market);
    error NameTaken(string name);
    error NotListed(address market);
    /// @notice A batch of reads ran out of gas at this position. Send fewer at once.
    error BatchTooLarge(uint256 index);

    /// @notice Lists a market for good. For factories and the admin.
    function list(Listing calldata listing) external;

    /// @notice Names a contract that serves many markets, such as "router" or "pairFactory". Admin only.
    function setService(string calldata role, address location) external;

    function services() external view returns (Part[] memory);

    /// @notice No market has an event before this block.
    function firstBlock() external view returns (uint256);

    /// @notice Makes many view calls in one, so that a client reads one block in one request on any chain.
    function readAll(Read[] calldata reads) external view returns (Answer[] memory);

    function marketCount() external view returns (uint256);

    /// @notice Up to `limit` markets from position `start`, oldest first.
    function markets(uint256 start, uint256 limit) external view returns (Listing[] memory);

    function listingOf(address market) external view returns (Listing memory);

    /// @notice The curated market of that name, or the zero address.
    function marketByName(string calldata name) external view returns (address);
}
