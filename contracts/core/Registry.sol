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
        Part[] services;
        uint256 firstBlock;
    }

    bytes32 private constant SLOT = 0x041b0a435353be2644276c2edc7ce0f38d2f08b5218cf5eb522ebdcc079c1000;
    uint256 private constant MAX_NAME_BYTES = 64;
    uint256 private constant MAX_PARTS = 16;
    uint256 private constant MAX_SERVICES = 64;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    function initialize() external initializer {
        _storage().firstBlock = block.number;
    }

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
    function setService(string calldata role, address location) external restricted {
        Bounds.checkContract("location", location);
        Part[] storage all = _storage().services;
        uint256 i;
        while (i < all.length && keccak256(bytes(all[i].role)) != keccak256(bytes(role))) ++i;
        Bounds.check("services", i + 1, 1, MAX_SERVICES);
        if (i == all.length) all.push().role = role;
        all[i].location = location;
        emit ServiceSet(role, location);
    }

    /// @inheritdoc IRegistry
    function services() external view returns (Part[] memory) {
        return _storage().services;
    }

    /// @inheritdoc IRegistry
    function firstBlock() external view returns (uint256) {
        return _storage().firstBlock;
    }

    /// @inheritdoc IRegistry
    function readAll(Read[] calldata reads) external view returns (Answer[] memory answers) {
        answers = new Answer[](reads.length);
        for (uint256 i; i < reads.length; ++i) {
            uint256 gasBefore = gasleft();
            (answers[i].success, answers[i].data) = reads[i].target.staticcall(reads[i].data);
            // Each frame keeps back a 64th of its gas. A read that used nearly all may have failed for want of it,
            // even if it caught that failure and answered.
            if (gasleft() < gasBefore / 8) revert BatchTooLarge(i);
        }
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
