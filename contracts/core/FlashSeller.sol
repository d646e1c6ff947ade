// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Governed} from "./Governed.sol";
import {Swaps} from "./Swaps.sol";
import {Tokens} from "./Tokens.sol";

/// @title FlashSeller
/// @notice The base of the helpers that liquidate without capital: they sell the seized collateral inside the market's
/// callback, pay the market from the proceeds, and hand the rest to their caller.
/// @dev They hold no tokens between transactions and nobody approves them, so they have nothing to lose to a market
/// that the caller made up.
abstract contract FlashSeller is Governed {
    /// @dev The market whose callback is expected.
    address private transient _market;

    modifier liquidating(address market) {
        if (_market != address(0)) revert Reentered();
        _market = market;
        _;
        _market = address(0);
    }

    /// @dev In the callback: sells `collateral` along `path`, and lets the market pull `owed`.
    function _sell(address router, address[] memory path, uint256 collateral, uint256 owed) internal {
        if (msg.sender != _market) revert Unauthorized(msg.sender);
        address asset = path[path.length - 1];
        Swaps.exactIn(Swaps.route(AUTHORITY, router, path, path[0], asset), collateral, owed);
        SafeERC20.forceApprove(IERC20(asset), msg.sender, owed);
    }

    function _payProfit(address asset, uint256 minProfit) internal returns (uint256 profit) {
        profit = Tokens.held(asset);
        Swaps.checkMinimum(asset, profit, minProfit);
        Tokens.push(asset, msg.sender, profit);
    }
}
