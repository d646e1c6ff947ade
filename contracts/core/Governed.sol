// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "./Bounds.sol";
import {IAuthority} from "./interfaces/IAuthority.sol";
import {IGoverned} from "./interfaces/IGoverned.sol";

/// @title Governed
/// @dev The authority is in the implementation's code, which saves each proxy a slot and each check a cold read.
abstract contract Governed is IGoverned {
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    IAuthority internal immutable AUTHORITY;

    /// @dev For the admin: the access manager gives it every function that has no other role.
    modifier restricted() {
        _checkAdmin();
        _;
    }

    modifier onlyTreasury() {
        require(msg.sender == AUTHORITY.treasury(), Unauthorized(msg.sender));
        _;
    }

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) {
        Bounds.checkContract("authority", address(authority_));
        AUTHORITY = authority_;
    }

    /// @inheritdoc IGoverned
    function authority() external view returns (IAuthority) {
        return AUTHORITY;
    }

    function _checkAdmin() internal view {
        (bool immediate, ) = AUTHORITY.canCall(msg.sender, address(this), msg.sig);
        require(immediate, Unauthorized(msg.sender));
    }

    function _checkRole(uint64 role) internal view {
        require(AUTHORITY.holds(role, msg.sender), Unauthorized(msg.sender));
    }
}
