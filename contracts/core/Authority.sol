// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {AccessManager} from "@openzeppelin/contracts/access/manager/AccessManager.sol";
import {IAuthority} from "./interfaces/IAuthority.sol";
import {ICoreErrors} from "./interfaces/ICoreErrors.sol";
import {IPausable} from "./interfaces/IPausable.sol";
import {Roles} from "./Roles.sol";

/// @title Authority
/// @dev Not upgradeable: it guards every upgrade, and its address is in the code of every implementation.
contract Authority is IAuthority, ICoreErrors, AccessManager {
    /// @inheritdoc IAuthority
    address public treasury;

    constructor(address admin, address firstTreasury) AccessManager(admin) {
        _setTreasury(firstTreasury);
    }

    /// @inheritdoc IAuthority
    function setTreasury(address newTreasury) external onlyAuthorized {
        _setTreasury(newTreasury);
    }

    /// @inheritdoc IAuthority
    function pauseMarkets(address[] calldata markets, uint8 switches) external {
        require(holds(Roles.GUARDIAN, msg.sender), Unauthorized(msg.sender));
        for (uint256 i; i < markets.length; ++i) {
            IPausable(markets[i]).pause(switches);
        }
    }

    /// @inheritdoc IAuthority
    function holds(uint64 role, address account) public view returns (bool) {
        (bool isMember, uint32 delay) = hasRole(role, account);
        return isMember && delay == 0;
    }

    function _setTreasury(address newTreasury) private {
        require(newTreasury != address(0), InvalidAddress("treasury", newTreasury));
        treasury = newTreasury;
        emit TreasurySet(newTreasury);
    }
}
