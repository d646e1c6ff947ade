// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Initializable} from "@openzeppelin/contracts/proxy/utils/Initializable.sol";
import {UUPSUpgradeable} from "@openzeppelin/contracts/proxy/utils/UUPSUpgradeable.sol";
import {Governed} from "./Governed.sol";
import {IAuthority} from "./interfaces/IAuthority.sol";

/// @title Upgradeable
/// @notice A UUPS implementation that only the admin can replace, and that nobody can initialise directly.
abstract contract Upgradeable is Governed, Initializable, UUPSUpgradeable {
    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Governed(authority_) {
        _disableInitializers();
    }

    function _authorizeUpgrade(address) internal view override {
        _checkAdmin();
    }
}
