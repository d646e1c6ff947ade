// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title What a liquidator without capital implements
interface IPairLiquidationCallback {
    /// @notice The caller, a pair, has sent `collateral`. It pulls `owed` of its asset when this returns.
    function onPairLiquidation(uint256 collateral, uint256 owed, bytes calldata data) external;
}
