// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IWrappedNative} from "../core/interfaces/IWrappedNative.sol";
import {SandboxToken} from "./SandboxToken.sol";

/// @title SandboxWrappedNative
/// @notice A sandbox token that also wraps the native coin.
/// @dev What the owner mints has no coin behind it, so unwrapping works only as far as the coin held goes.
/// `usance dev` gives the contract enough; on a testnet it holds only what was wrapped.
contract SandboxWrappedNative is IWrappedNative, SandboxToken {
    constructor(string memory name_, string memory symbol_, address owner_) SandboxToken(name_, symbol_, 18, owner_) {}

    receive() external payable {
        deposit();
    }

    function withdraw(uint256 amount) external {
        _burn(msg.sender, amount);
        Address.sendValue(payable(msg.sender), amount);
    }

    function deposit() public payable {
        _mint(msg.sender, msg.value);
    }
}
