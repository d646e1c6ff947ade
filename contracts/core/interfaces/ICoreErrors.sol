// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title Errors that any market can raise
/// @dev Every contract inherits these, so its ABI also decodes what its linked libraries raise.
interface ICoreErrors {
    /// @notice The caller lacks the role, or has not gone through the authority's delay.
    error Unauthorized(address caller);
    /// @notice A call came back into a market that was in the middle of another.
    error Reentered();
    /// @notice The guardian has turned on these switches: 1 is new risk, 2 is liquidation.
    error Paused(uint8 switches);
    /// @notice A setting is outside its bounds, which are inclusive.
    error OutOfBounds(string setting, uint256 value, uint256 min, uint256 max);
    /// @notice A setting holds an address that cannot serve: zero, without code, or the wrong one.
    error InvalidAddress(string setting, address value);
    /// @notice The amount is zero, or rounds to zero.
    error ZeroAmount();
    /// @notice Whatever went to this address would be lost.
    error InvalidReceiver(address receiver);
    /// @notice A transfer delivered less than was asked, as with a token that takes a fee.
    error TransferShort(address token, uint256 asked, uint256 received);
    /// @notice The token refused the permit, and the allowance does not already cover it.
    error PermitFailed(address token, uint256 amount);
    /// @notice The pool's free cash does not cover the request.
    error InsufficientCash(uint256 requested, uint256 available);
    /// @notice The oracle gives a price of zero for this token.
    error ZeroPrice(address token);
    /// @notice The admin has not listed this swap router.
    error RouterNotListed(address router);
    /// @notice A swap path must have two to four tokens, from `tokenIn` to `tokenOut`.
    error InvalidPath(address tokenIn, address tokenOut);
    /// @notice The caller would receive less than its minimum.
    error OutputTooLow(address token, uint256 received, uint256 minimum);
    /// @notice The router took less than the exact input that it was given.
    error InputNotSpent(address token, uint256 unspent);
    /// @notice A swap was filled too far below the oracle's price.
    error FillOffOracle(address token, uint256 received, uint256 minimum);
}
