// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title The wrapped native coin
interface IWrappedNative {
    function deposit() external payable;

    function withdraw(uint256 amount) external;
}
