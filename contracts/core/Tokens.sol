// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {SafeTransferLib} from "solady/src/utils/SafeTransferLib.sol";
import {Bounds} from "./Bounds.sol";
import {ICoreErrors} from "./interfaces/ICoreErrors.sol";

/// @title Tokens
/// @notice Every movement of an ERC-20 token. A zero amount makes no call, as some tokens refuse one.
library Tokens {
    /// @dev Takes `amount` from `payer`, and reverts unless all of it arrives.
    function pull(address token, address payer, uint256 amount) internal {
        pullTo(token, payer, address(this), amount);
    }

    /// @dev As `pull`, straight into another contract of the same market.
    function pullTo(address token, address payer, address holder, uint256 amount) internal {
        if (amount == 0) return;
        uint256 before = SafeTransferLib.balanceOf(token, holder);
        SafeERC20.safeTransferFrom(IERC20(token), payer, holder, amount);
        checkArrived(token, amount, SafeTransferLib.balanceOf(token, holder) - before);
    }

    /// @dev What arrives is not checked: a token that starts to take a fee must not shut the way out.
    function push(address token, address receiver, uint256 amount) internal {
        if (amount != 0) SafeERC20.safeTransfer(IERC20(token), receiver, amount);
    }

    function held(address token) internal view returns (uint256) {
        return SafeTransferLib.balanceOf(token, address(this));
    }

    /// @dev Refuses the two addresses at which tokens or positions would be lost for certain.
    function checkReceiver(address receiver) internal view {
        if (receiver == address(0) || receiver == address(this)) revert ICoreErrors.InvalidReceiver(receiver);
    }

    /// @dev Reads a token's decimals, and refuses more than 18.
    function decimalsOf(address token) internal view returns (uint8 decimals) {
        Bounds.checkContract("token", token);
        decimals = IERC20Metadata(token).decimals();
        Bounds.check("decimals", decimals, 0, 18);
    }

    function checkArrived(address token, uint256 amount, uint256 received) internal pure {
        if (received < amount) revert ICoreErrors.TransferShort(token, amount, received);
    }
}
