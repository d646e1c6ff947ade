// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @notice An oracle that answers zero instead of reverting.
contract ZeroPriceOracle {
    function getQuote(uint256, address, address) external pure returns (uint256) {
        return 0;
    }
}
