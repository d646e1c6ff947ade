// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title The caller of `liquidateWithCallback`
interface ILiquidator {
    /// @notice Called once the collateral has been paid out. When it returns, the pool pulls `owed` of its asset from
    /// this contract. The pool is locked meanwhile. Check that the caller is the pool.
    function onLiquidation(address collateralToken, uint256 seized, uint256 owed, bytes calldata data) external;
}
