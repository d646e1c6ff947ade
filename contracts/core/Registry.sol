// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "./Bounds.sol";
import {IAuthority} from "./interfaces/IAuthority.sol";
import {IRegistry} from "./interfaces/IRegistry.sol";
import {Pages} from "./Pages.sol";
import {Roles} from "./Roles.sol";
import {Upgradeable} from "./Upgradeable.sol";

/// @title Registry
contract Registry is IRegistry, Upgradeable {
    /// @custom:storage-location erc7201:usance.Registry
    struct RegistryStorage {
        address[] markets;
        mapping(address market => Listing) listings;
        mapping(string name => address market) curatedByName;
    }

    bytes32 private constant SLOT = 0x041b0a435353be2644276c2edc7ce0f38d2f08b5218cf5eb522ebdcc079c1000;
    uint256 private constant MAX_NAME_BYTES = 64;
    uint256 private constant MAX_PARTS = 16;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @notice Marks the proxy as initialised. The registry starts empty.
    // solhint-disable-next-line no-empty-blocks
    function initialize() external initializer {}

    /// @inheritdoc IRegistry
    function list(Listing calldata listing) external {
        if (!AUTHORITY.holds(Roles.FACTORY, msg.sender)) _checkAdmin();
        Bounds.checkContract("market", listing.market);
        Bounds.check("name length", bytes(listing.name).length, 1, MAX_NAME_BYTES);
        Bounds.check("parts", listing.parts.length, 0, MAX_PARTS);
        RegistryStorage storage $ = _storage();
        require($.listings[listing.market].market == address(0), AlreadyListed(listing.market));

        // Only curated names are reserved, so nobody can take a name before the admin does.
        if (listing.curated) {
            require($.curatedByName[listing.name] == address(0), NameTaken(listing.name));
            $.curatedByName[listing.name] = listing.market;
        }
        $.markets.push(listing.market);
        $.listings[listing.market] = listing;
        emit MarketListed(listing.market, listing.curated, listing.kind, listing.name);
    }

    /// @inheritdoc IRegistry
    function marketCount() external view returns (uint256) {
        return _storage().markets.length;
    }

    /// @inheritdoc IRegistry
    function markets(uint256 start, uint256 limit) external view returns (Listing[] memory page) {
        RegistryStorage storage $ = _storage();
        page = new Listing[](Pages.size($.markets.length, start, limit));
        for (uint256 i; i < page.length; ++i) {
            page[i] = listingOf($.markets[start + i]);
        }
    }

    /// @inheritdoc IRegistry
    function marketByName(string calldata name) external view returns (address) {
        return _storage().curatedByName[name];
    }

    /// @inheritdoc IRegistry
    function listingOf(address market) public view returns (Listing memory listing) {
        listing = _storage().listings[market];
        require(listing.market != address(0), NotListed(market));
    }

    function _storage() private pure returns (RegistryStorage storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
