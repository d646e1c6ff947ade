// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {LibClone} from "solady/src/utils/LibClone.sol";

/// @notice Makes one call from many fresh accounts in one transaction, for benchmarks.
contract Crowd {
    /// @notice Each account gets `amount` of `token` from this contract, and approves `target` for it.
    function gather(uint256 count, IERC20 token, uint256 amount, address target, bytes calldata data) external {
        for (uint256 i; i < count; ++i) {
            Crowd member = Crowd(LibClone.clone(address(this)));
            token.transfer(address(member), amount);
            member.act(token, amount, target, data);
        }
    }

    function act(IERC20 token, uint256 amount, address target, bytes calldata data) external {
        token.approve(target, amount);
        Address.functionCall(target, data);
    }
}
