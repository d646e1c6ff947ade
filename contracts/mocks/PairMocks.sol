// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {Swaps} from "../core/Swaps.sol";
import {PairRates} from "../pair/PairRates.sol";
import {RateModel} from "../pair/PairTypes.sol";
import {TestToken} from "./TestToken.sol";

// solhint-disable one-contract-per-file

contract PairRatesHarness {
    function next(RateModel memory model, uint256 rate, uint256 elapsed, uint256 used) external pure returns (uint256) {
        return PairRates.next(model, rate, elapsed, used);
    }

    function check(RateModel memory model) external pure {
        PairRates.check(model);
    }
}

/// @notice An oracle that does not revert without a price: it multiplies both ways by whatever it is given.
contract CarelessOracle {
    uint256 public price = 1;

    function setPrice(uint256 newPrice) external {
        price = newPrice;
    }

    function getQuote(uint256 amount, address, address) external view returns (uint256) {
        return amount * price;
    }
}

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
