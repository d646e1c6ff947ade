// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {TestToken} from "./TestToken.sol";

/// @notice A share that anyone can mint, and that is always worth one whole token of a 6-decimal asset.
contract ReportedVault is TestToken("SHARE", 18) {
    address public asset;

    constructor(address asset_) {
        asset = asset_;
    }

    function convertToAssets(uint256 shares) external pure returns (uint256) {
        return shares / 1e12;
    }
}
