// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {CREATE3} from "solady/src/utils/CREATE3.sol";
import {LibClone} from "solady/src/utils/LibClone.sol";
import {Bounds} from "./Bounds.sol";
import {IAuthority} from "./interfaces/IAuthority.sol";
import {IMarketFactory} from "./interfaces/IMarketFactory.sol";
import {IRegistry} from "./interfaces/IRegistry.sol";
import {Upgradeable} from "./Upgradeable.sol";

/// @title MarketFactory
/// @notice Keeps the code of new markets, makes their proxies and lists them in the registry.
abstract contract MarketFactory is IMarketFactory, Upgradeable {
    /// @custom:storage-location erc7201:usance.MarketFactory
    struct CodeStorage {
        mapping(uint256 index => address) code;
    }

    bytes32 private constant CODE_SLOT = 0x3648c97f8b3d3329c43fada53f14ab04461c53f4bb29dbc83f4988f92eb73200;
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    IRegistry private immutable REGISTRY;
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    uint256 private immutable CODE_COUNT;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_, IRegistry registry, uint256 codeCount) Upgradeable(authority_) {
        Bounds.checkContract("registry", address(registry));
        (REGISTRY, CODE_COUNT) = (registry, codeCount);
    }

    /// @notice Called as the proxy is created.
    function initialize(address[] calldata code) external initializer {
        _setImplementations(code);
    }

    /// @inheritdoc IMarketFactory
    function setImplementations(address[] calldata code) external restricted {
        _setImplementations(code);
    }

    /// @inheritdoc IMarketFactory
    function implementations() external view returns (address[] memory code) {
        code = new address[](CODE_COUNT);
        for (uint256 i; i < code.length; ++i) code[i] = _code(i);
    }

    /// @dev Makes a proxy of implementation `index` with `settings` in its code.
    function _deploy(uint256 index, bytes memory settings) internal returns (address) {
        return LibClone.deployERC1967(_code(index), settings);
    }

    /// @dev As `_deploy`, at `_reservedAddress()`.
    function _deployReserved(uint256 index, bytes memory settings) internal {
        CREATE3.deployDeterministic(LibClone.initCodeERC1967(_code(index), settings), bytes32(_nextPosition()));
    }

    /// @param part The zero address for a market of one contract.
    function _list(
        string memory kind,
        string memory name,
        bool curated,
        address market,
        string memory partRole,
        address part
    ) internal {
        IRegistry.Part[] memory parts = new IRegistry.Part[](part == address(0) ? 0 : 1);
        if (part != address(0)) parts[0] = IRegistry.Part(partRole, part);
        REGISTRY.list(IRegistry.Listing(market, curated, kind, name, parts));
        emit MarketCreated(market, part, curated);
    }

    /// @dev An address that does not depend on the code put there, for two proxies that name each other in theirs. It
    /// holds until the next market is listed.
    function _reservedAddress() internal view returns (address) {
        return CREATE3.predictDeterministicAddress(bytes32(_nextPosition()));
    }

    /// @dev Where the registry will list the next market, counting from 0.
    function _nextPosition() internal view returns (uint256) {
        return REGISTRY.marketCount();
    }

    function _code(uint256 index) internal view returns (address) {
        return _codeStorage().code[index];
    }

    function _setImplementations(address[] calldata code) private {
        Bounds.check("implementations", code.length, CODE_COUNT, CODE_COUNT);
        for (uint256 i; i < code.length; ++i) {
            Bounds.checkContract("implementation", code[i]);
            _codeStorage().code[i] = code[i];
        }
        emit ImplementationsSet(code);
    }

    function _codeStorage() private pure returns (CodeStorage storage $) {
        assembly ("memory-safe") {
            $.slot := CODE_SLOT
        }
    }
}
