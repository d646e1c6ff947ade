// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IBeacon} from "@openzeppelin/contracts/proxy/beacon/IBeacon.sol";
import {Bounds} from "./Bounds.sol";
import {Governed} from "./Governed.sol";
import {IAuthority} from "./interfaces/IAuthority.sol";

/// @title Beacon
/// @notice Names the code of every per-borrower contract of one kind.
contract Beacon is IBeacon, Governed {
    /// @inheritdoc IBeacon
    address public implementation;

    event Upgraded(address indexed implementation);

    constructor(IAuthority authority_, address firstImplementation) Governed(authority_) {
        _setImplementation(firstImplementation);
    }

    /// @notice Replaces the code of all proxies of this beacon. Admin only.
    function upgradeTo(address newImplementation) external restricted {
        _setImplementation(newImplementation);
    }

    function _setImplementation(address newImplementation) private {
        Bounds.checkContract("implementation", newImplementation);
        implementation = newImplementation;
        emit Upgraded(newImplementation);
    }
}
