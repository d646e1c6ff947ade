// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {SandboxToken} from "./SandboxToken.sol";

/// @title SandboxLpToken
/// @notice The LP token of a `SandboxCurvePool`, which owns it.
contract SandboxLpToken is SandboxToken {
    constructor() SandboxToken("Sandbox LP", "LP", 18, msg.sender) {}

    function burn(address from, uint256 amount) external onlyOwner {
        _burn(from, amount);
    }
}
