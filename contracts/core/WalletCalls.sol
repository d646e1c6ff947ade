// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Permit.sol";
import {Multicall} from "@openzeppelin/contracts/utils/Multicall.sol";
import {ICoreErrors} from "./interfaces/ICoreErrors.sol";
import {IWalletCalls} from "./interfaces/IWalletCalls.sol";

/// @title WalletCalls
/// @dev `multicall` is not payable, so no call in a batch ever sees native coin.
abstract contract WalletCalls is IWalletCalls, Multicall {
    /// @inheritdoc IWalletCalls
    function applyPermit(address token, uint256 amount, uint256 deadline, uint8 v, bytes32 r, bytes32 s) public {
        // solhint-disable-next-line no-empty-blocks
        try IERC20Permit(token).permit(msg.sender, address(this), amount, deadline, v, r, s) {} catch {}
        if (IERC20(token).allowance(msg.sender, address(this)) < amount) revert ICoreErrors.PermitFailed(token, amount);
    }
}
