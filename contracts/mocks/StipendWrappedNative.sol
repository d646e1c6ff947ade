// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {TestToken} from "./TestToken.sol";

/// @notice A wrapped coin that, like the usual one, forwards only 2,300 gas when it unwraps.
contract StipendWrappedNative is TestToken {
    constructor() TestToken("WETH", 18) {}

    function deposit() external payable {
        _mint(msg.sender, msg.value);
    }

    function withdraw(uint256 amount) external {
        _burn(msg.sender, amount);
        assembly ("memory-safe") {
            if iszero(call(0, caller(), amount, 0, 0, 0, 0)) {
                revert(0, 0)
            }
        }
    }
}
