// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {CREATE3} from "solady/src/utils/CREATE3.sol";
import {LibClone} from "solady/src/utils/LibClone.sol";
import {Bounds} from "../core/Bounds.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {IRegistry} from "../core/interfaces/IRegistry.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {FirstLossPool} from "./FirstLossPool.sol";
import {IFirstLossFactory} from "./interfaces/IFirstLossFactory.sol";
import {LoanDesk} from "./LoanDesk.sol";

/// @title FirstLossFactory
contract FirstLossFactory is IFirstLossFactory, Upgradeable {
    /// @custom:storage-location erc7201:usance.FirstLossFactory
    struct FactoryStorage {
        IRegistry registry;
        address poolCode;
        address deskCode;
    }

    bytes32 private constant SLOT = 0xa5de3f2bb871dab6a68509c4a1ac28d676686142d345ffc52df691d0b4714700;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @notice Called as the proxy is created.
    function initialize(IRegistry registry, address pool, address desk) external initializer {
        Bounds.checkContract("registry", address(registry));
        _factory().registry = registry;
        _setImplementations(pool, desk);
    }

    /// @inheritdoc IFirstLossFactory
    function setImplementations(address pool, address desk) external restricted {
        _setImplementations(pool, desk);
    }

    /// @inheritdoc IFirstLossFactory
    function createMarket(MarketParams calldata params) external restricted returns (address pool, address desk) {
        FactoryStorage storage $ = _factory();
        uint256 decimals = Tokens.decimalsOf(params.asset);

        // Each proxy names the other in its code. CREATE3 gives the desk an address before that code is known.
        bytes32 salt = bytes32($.registry.marketCount());
        desk = CREATE3.predictDeterministicAddress(salt);
        pool = LibClone.deployERC1967($.poolCode, abi.encode(params.asset, decimals, desk));
        CREATE3.deployDeterministic(
            LibClone.initCodeERC1967($.deskCode, abi.encode(params.asset, decimals, pool)),
            salt
        );
        FirstLossPool(pool).initialize(params.pool);
        LoanDesk(desk).initialize(params.minLoanAmount);

        IRegistry.Part[] memory parts = new IRegistry.Part[](1);
        parts[0] = IRegistry.Part("desk", desk);
        $.registry.list(IRegistry.Listing(pool, true, "firstloss", params.name, parts));
        emit MarketCreated(pool, desk, params.asset);
    }

    /// @inheritdoc IFirstLossFactory
    function implementations() external view returns (address pool, address desk) {
        return (_factory().poolCode, _factory().deskCode);
    }

    function _setImplementations(address pool, address desk) private {
        Bounds.checkContract("pool", pool);
        Bounds.checkContract("desk", desk);
        (_factory().poolCode, _factory().deskCode) = (pool, desk);
        emit ImplementationsSet(pool, desk);
    }

    function _factory() private pure returns (FactoryStorage storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
