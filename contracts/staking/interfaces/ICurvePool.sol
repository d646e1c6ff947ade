// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

// solhint-disable func-name-mixedcase

/// @title The calls that staking makes to a two-coin Curve crypto pool
interface ICurvePool {
    function add_liquidity(
        uint256[2] calldata amounts,
        uint256 minMint,
        bool useEth,
        address receiver
    ) external returns (uint256);

    /// @notice The LP token.
    function token() external view returns (address);

    function balances(uint256 coin) external view returns (uint256);

    function calc_token_amount(uint256[2] calldata amounts) external view returns (uint256);
}
