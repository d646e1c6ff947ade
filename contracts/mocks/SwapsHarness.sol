// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {Swaps} from "../core/Swaps.sol";

contract SwapsHarness {
    function exactOut(
        IAuthority authority,
        address router,
        address[] memory path,
        uint256 amountOut,
        uint256 maxIn
    ) external returns (uint256) {
        return Swaps.exactOut(Swaps.route(authority, router, path, path[0], path[path.length - 1]), amountOut, maxIn);
    }

    function checkFill(address token, uint256 received, uint256 oracleValue, uint256 tolerance) external pure {
        Swaps.checkFill(token, received, oracleValue, tolerance);
    }
}
