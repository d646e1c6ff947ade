// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20Errors} from "@openzeppelin/contracts/interfaces/draft-IERC6093.sol";
import {IERC4626} from "@openzeppelin/contracts/interfaces/IERC4626.sol";
import {IERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Permit.sol";
import {IPausable} from "./IPausable.sol";
import {IWalletCalls} from "./IWalletCalls.sol";

/// @title What all pools have in common
/// @notice An ERC-4626 vault with ERC-2612 permit. Shares have 18 decimals and start at one per whole token.
/// Every view includes interest up to now, and those that give a price revert inside a callback. In `withdraw` and
/// `redeem` the maximum integer means the owner's whole balance.
/// @dev The asset has 0 to 18 decimals and does not rebase. It may return nothing from a transfer, keep a blocklist or
/// call back. One that delivers less than asked is refused. Tokens sent without a call are not counted.
interface IShareVault is IERC4626, IERC20Permit, IERC20Errors, IPausable, IWalletCalls {
    error ERC2612ExpiredSignature(uint256 deadline);
    error ERC2612InvalidSigner(address signer, address owner);
}
