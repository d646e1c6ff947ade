// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {LibClone} from "solady/src/utils/LibClone.sol";
import {Bounds} from "../core/Bounds.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {IRegistry} from "../core/interfaces/IRegistry.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {ILiquidityMining} from "./interfaces/ILiquidityMining.sol";
import {ILoanToken} from "./interfaces/ILoanToken.sol";
import {ILoanTokenFactory} from "./interfaces/ILoanTokenFactory.sol";
import {PoolArgs} from "./LoanTypes.sol";

/// @title LoanTokenFactory
contract LoanTokenFactory is ILoanTokenFactory, Upgradeable {
    /// @custom:storage-location erc7201:usance.LoanTokenFactory
    struct FactoryStorage {
        IRegistry registry;
        address poolImplementation;
        address miningImplementation;
    }

    bytes32 private constant SLOT = 0xd6750702885b830be489a788bac60695092ed60c40a506ac3397608ee462da00;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @inheritdoc ILoanTokenFactory
    function initialize(IRegistry registry, address pool, address mining) external initializer {
        Bounds.checkContract("registry", address(registry));
        _storage().registry = registry;
        _setImplementations(pool, mining);
    }

    /// @inheritdoc ILoanTokenFactory
    function setImplementations(address pool, address mining) external restricted {
        _setImplementations(pool, mining);
    }

    /// @inheritdoc ILoanTokenFactory
    function create(NewPool calldata spec) external restricted returns (address pool, address mining) {
        FactoryStorage storage $ = _storage();
        if (spec.wrappedNative != address(0)) Bounds.checkContract("wrappedNative", spec.wrappedNative);
        mining = LibClone.deployERC1967($.miningImplementation);
        PoolArgs memory args = PoolArgs(spec.asset, Tokens.decimalsOf(spec.asset), spec.wrappedNative, mining);
        pool = LibClone.deployERC1967($.poolImplementation, abi.encode(args));
        ILoanToken(pool).initialize(abi.encode(spec.config));
        ILiquidityMining(mining).initialize(pool, spec.rewardToken, spec.rewardPerSecond);

        IRegistry.Part[] memory parts = new IRegistry.Part[](1);
        parts[0] = IRegistry.Part("mining", mining);
        $.registry.list(IRegistry.Listing(pool, true, "itoken", spec.name, parts));
        emit PoolCreated(pool, spec.asset, mining);
    }

    /// @inheritdoc ILoanTokenFactory
    function implementations() external view returns (address pool, address mining) {
        return (_storage().poolImplementation, _storage().miningImplementation);
    }

    function _setImplementations(address pool, address mining) private {
        Bounds.checkContract("pool implementation", pool);
        Bounds.checkContract("mining implementation", mining);
        (_storage().poolImplementation, _storage().miningImplementation) = (pool, mining);
        emit ImplementationsSet(pool, mining);
    }

    function _storage() private pure returns (FactoryStorage storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
