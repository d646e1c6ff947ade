// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {TestToken} from "./TestToken.sol";

/// @notice A router that takes and gives whatever it was told to, and reports success.
contract FixedRouter {
    uint256 private _takes;
    uint256 private _gives;

    function setFill(uint256 takes, uint256 gives) external {
        (_takes, _gives) = (takes, gives);
    }

    function swapExactTokensForTokens(
        uint256,
        uint256,
        address[] calldata path,
        address to,
        uint256
    ) external returns (uint256[] memory) {
        return _fill(path, to);
    }

    function swapTokensForExactTokens(
        uint256,
        uint256,
        address[] calldata path,
        address to,
        uint256
    ) external returns (uint256[] memory) {
        return _fill(path, to);
    }

    function _fill(address[] calldata path, address to) private returns (uint256[] memory) {
        IERC20(path[0]).transferFrom(msg.sender, address(this), _takes);
        TestToken(path[path.length - 1]).mint(to, _gives);
        return new uint256[](path.length);
    }
}
