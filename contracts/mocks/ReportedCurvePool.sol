// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {TestToken} from "./TestToken.sol";

/// @notice A two-coin pool, and its own LP token, that reports whatever state it is given.
contract ReportedCurvePool is TestToken("LP", 18) {
    uint256[2] public balances;
    uint256 private _supply;

    function report(uint256 shares, uint256 assets, uint256 supply) external {
        (balances, _supply) = ([shares, assets], supply);
    }

    function token() external view returns (address) {
        return address(this);
    }

    function totalSupply() public view override returns (uint256) {
        return _supply;
    }
}
