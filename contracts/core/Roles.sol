// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title Roles
/// @notice The protocol-wide roles of the authority.
library Roles {
    /// @dev The access manager's own first role. It upgrades and sets parameters, after its delay.
    uint64 internal constant ADMIN = 0;
    /// @dev May pause, at once.
    uint64 internal constant GUARDIAN = 1;
    /// @dev May list markets in the registry.
    uint64 internal constant FACTORY = 2;
    /// @dev Held by the swap routers that markets may call. It gives the holder no power.
    uint64 internal constant ROUTER = 3;

    /// @dev The id of a role that exists once per market. The top bit keeps it clear of the roles above.
    function ofMarket(address market, bytes32 name) internal pure returns (uint64) {
        return uint64(bytes8(keccak256(abi.encode(market, name)))) | (1 << 63);
    }
}
