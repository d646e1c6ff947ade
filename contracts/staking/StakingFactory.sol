// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC4626} from "@openzeppelin/contracts/interfaces/IERC4626.sol";
import {LibClone} from "solady/src/utils/LibClone.sol";
import {Bounds} from "../core/Bounds.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {IRegistry} from "../core/interfaces/IRegistry.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {ICurvePool} from "./interfaces/ICurvePool.sol";
import {IGatedPool} from "./interfaces/IGatedPool.sol";
import {IStakingFactory} from "./interfaces/IStakingFactory.sol";
import {IStakingRewards} from "./interfaces/IStakingRewards.sol";
import {StakingConfig, StakingTerms} from "./StakingTypes.sol";

/// @title StakingFactory
contract StakingFactory is IStakingFactory, Upgradeable {
    /// @custom:storage-location erc7201:usance.StakingFactory
    struct FactoryStorage {
        address implementation;
    }

    bytes32 private constant SLOT = 0xa3960a7fb65a942c10d3818146cd8664b8cb1573a2e69c21f82b993b82e62300;

    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    IRegistry private immutable REGISTRY;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_, IRegistry registry) Upgradeable(authority_) {
        REGISTRY = registry;
    }

    function initialize(address firstImplementation) external initializer {
        _setImplementation(firstImplementation);
    }

    /// @inheritdoc IStakingFactory
    function createMarket(StakingConfig calldata config) external restricted returns (address market) {
        market = LibClone.deployERC1967(_storage().implementation, abi.encode(_termsOf(config)));
        IStakingRewards(market).initialize(config);
        REGISTRY.list(IRegistry.Listing(market, true, "staking", config.name, new IRegistry.Part[](0)));
        emit MarketCreated(market, config.vault, config.rewardToken);
    }

    /// @inheritdoc IStakingFactory
    function setImplementation(address newImplementation) external restricted {
        _setImplementation(newImplementation);
    }

    /// @inheritdoc IStakingFactory
    function implementation() external view returns (address) {
        return _storage().implementation;
    }

    function _setImplementation(address newImplementation) private {
        Bounds.checkContract("implementation", newImplementation);
        _storage().implementation = newImplementation;
        emit ImplementationSet(newImplementation);
    }

    function _termsOf(StakingConfig calldata config) private view returns (StakingTerms memory t) {
        Bounds.check("share decimals", Tokens.decimalsOf(config.vault), 18, 18);
        (t.vault, t.asset) = (config.vault, IERC4626(config.vault).asset());
        t.assetDecimals = Tokens.decimalsOf(t.asset);
        (t.rewardToken, t.rewardScale) = (config.rewardToken, 10 ** (18 - Tokens.decimalsOf(config.rewardToken)));
        // Asked once, here, so that a later failure of this call refuses a deposit instead of letting it through.
        (t.gated, ) = config.vault.staticcall(abi.encodeCall(IGatedPool.isAdmitted, address(this)));
        if (config.curvePool == address(0)) return t;

        Bounds.checkContract("curvePool", config.curvePool);
        (t.curvePool, t.lpToken) = (config.curvePool, ICurvePool(config.curvePool).token());
        Bounds.check("LP token decimals", Tokens.decimalsOf(t.lpToken), 18, 18);
    }

    function _storage() private pure returns (FactoryStorage storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
