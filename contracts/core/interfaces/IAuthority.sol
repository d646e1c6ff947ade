// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IAccessManager} from "@openzeppelin/contracts/access/manager/IAccessManager.sol";

/// @title The one holder of every role
/// @notice An OpenZeppelin access manager. An admin with a delay calls `schedule`, waits, then calls `execute`.
interface IAuthority is IAccessManager {
    event TreasurySet(address indexed treasury);

    /// @notice Names the account that may pull protocol fees. Admin only.
    function setTreasury(address newTreasury) external;

    /// @notice Turns on `switches` in each of `markets`, at once. Guardian only.
    function pauseMarkets(address[] calldata markets, uint8 switches) external;

    /// @notice The account that may pull protocol fees.
    function treasury() external view returns (address);

    /// @notice Whether `account` holds `role` and may use it without waiting.
    function holds(uint64 role, address account) external view returns (bool);
}
