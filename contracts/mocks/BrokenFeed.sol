// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @notice A feed whose every read reverts.
contract BrokenFeed {
    error Broken();

    function decimals() external pure returns (uint8) {
        return 8;
    }

    function latestRoundData() external pure {
        revert Broken();
    }
}
