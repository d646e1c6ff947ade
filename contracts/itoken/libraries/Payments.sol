// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {IWrappedNative} from "../../core/interfaces/IWrappedNative.sol";
import {Tokens} from "../../core/Tokens.sol";
import {ILoanErrors} from "../interfaces/ILoanErrors.sol";
import {ILoanEvents} from "../interfaces/ILoanEvents.sol";
import {Store} from "./Store.sol";

/// @title Payments
/// @notice Money in and out of a pool, as tokens or as native coin.
library Payments {
    /// @dev Transient: the caller whose payouts of the wrapped coin are to be unwrapped.
    uint256 private constant UNWRAP_FOR = 0x1703;

    /// @dev Takes `amount` from the caller: out of the coin sent if there is any, returning the rest of it.
    /// Every payable action calls this exactly once.
    function collect(address token, uint256 amount) internal {
        if (msg.value == 0) return Tokens.pull(token, msg.sender, amount);
        if (token != Store.wrappedNative()) revert ILoanErrors.NativeNotAccepted();
        if (msg.value < amount) revert ILoanErrors.NativeShort(msg.value, amount);
        IWrappedNative(token).deposit{value: amount}();
        if (msg.value > amount) Address.sendValue(payable(msg.sender), msg.value - amount);
    }

    /// @dev Pays a receiver that the caller chose.
    function pay(address token, address receiver, uint256 amount) internal {
        Tokens.checkReceiver(receiver);
        address unwrapper;
        assembly ("memory-safe") {
            unwrapper := tload(UNWRAP_FOR)
        }
        if (unwrapper != msg.sender || token != Store.wrappedNative()) return Tokens.push(token, receiver, amount);
        IWrappedNative(token).withdraw(amount);
        Address.sendValue(payable(receiver), amount);
    }

    /// @dev Sets money aside for a third party to claim.
    function credit(address token, address account, uint256 amount) internal {
        if (amount == 0) return;
        Store.state().claims[account][token] += amount;
        emit ILoanEvents.Credited(account, token, amount);
    }

    function unwrapFor(address account) internal {
        assembly ("memory-safe") {
            tstore(UNWRAP_FOR, account)
        }
    }
}
