// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {CREATE3} from "solady/src/utils/CREATE3.sol";
import {LibClone} from "solady/src/utils/LibClone.sol";
import {Bounds} from "../core/Bounds.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {IRegistry} from "../core/interfaces/IRegistry.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {CreditDesk} from "./CreditDesk.sol";
import {IDeskFactory} from "./interfaces/IDeskFactory.sol";
import {SeniorPool} from "./SeniorPool.sol";

/// @title DeskFactory
contract DeskFactory is IDeskFactory, Upgradeable {
    /// @custom:storage-location erc7201:usance.DeskFactory
    struct FactoryStorage {
        IRegistry registry;
        Blueprints blueprints;
    }

    bytes32 private constant SLOT = 0xe03ffac2dbdd26871bfcd4104a26e3d6fc581eb94961103a0f817de0d8546e00;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @notice Called as the proxy is created.
    function initialize(IRegistry registry, Blueprints calldata firstBlueprints) external initializer {
        Bounds.checkContract("registry", address(registry));
        _storage().registry = registry;
        _setBlueprints(firstBlueprints);
    }

    /// @inheritdoc IDeskFactory
    function setBlueprints(Blueprints calldata newBlueprints) external restricted {
        _setBlueprints(newBlueprints);
    }

    /// @inheritdoc IDeskFactory
    function createMarket(MarketParams calldata params) external restricted returns (address pool, address desk) {
        Blueprints memory code = _storage().blueprints;
        IRegistry registry = _storage().registry;

        // Each proxy has the other's address in its code, so the desk's address must not depend on its code.
        bytes32 salt = bytes32(registry.marketCount());
        desk = CREATE3.predictDeterministicAddress(salt);
        pool = LibClone.deployERC1967(code.pool, abi.encode(params.asset, Tokens.decimalsOf(params.asset), desk));
        bytes memory deskSettings = abi.encode(params.asset, pool, code.lineBeacon);
        CREATE3.deployDeterministic(LibClone.initCodeERC1967(code.desk, deskSettings), salt);
        SeniorPool(pool).initialize(params.shareName, params.shareSymbol, params.pool);
        CreditDesk(desk).initialize(params.desk);

        IRegistry.Part[] memory parts = new IRegistry.Part[](1);
        parts[0] = IRegistry.Part("desk", desk);
        registry.list(IRegistry.Listing(pool, true, "desk", params.name, parts));
        emit MarketCreated(pool, desk, params.asset);
    }

    /// @inheritdoc IDeskFactory
    function blueprints() external view returns (Blueprints memory) {
        return _storage().blueprints;
    }

    function _setBlueprints(Blueprints calldata code) private {
        Bounds.checkContract("pool", code.pool);
        Bounds.checkContract("desk", code.desk);
        Bounds.checkContract("lineBeacon", code.lineBeacon);
        _storage().blueprints = code;
        emit BlueprintsSet(code);
    }

    function _storage() private pure returns (FactoryStorage storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
