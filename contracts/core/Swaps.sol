// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {WAD} from "./Constants.sol";
import {IAuthority} from "./interfaces/IAuthority.sol";
import {ICoreErrors} from "./interfaces/ICoreErrors.sol";
import {ISwapRouter} from "./interfaces/ISwapRouter.sol";
import {Roles} from "./Roles.sol";
import {Rounding} from "./Rounding.sol";
import {Tokens} from "./Tokens.sol";

/// @dev A listed router and a checked path. Make one with `Swaps.route`.
struct Route {
    address router;
    address[] path;
}

/// @title Swaps
/// @notice Bounded swaps: a listed router, an exact allowance that is gone afterwards, and amounts that are measured
/// instead of taken from the router's answer.
library Swaps {
    uint256 private constant MAX_PATH = 4;

    function route(
        IAuthority authority,
        address router,
        address[] memory path,
        address tokenIn,
        address tokenOut
    ) internal view returns (Route memory) {
        if (!authority.holds(Roles.ROUTER, router)) revert ICoreErrors.RouterNotListed(router);
        if (path.length < 2 || path.length > MAX_PATH || path[0] != tokenIn || path[path.length - 1] != tokenOut) {
            revert ICoreErrors.InvalidPath(tokenIn, tokenOut);
        }
        return Route(router, path);
    }

    /// @dev Sells all of `amountIn`.
    function exactIn(Route memory via, uint256 amountIn, uint256 minOut) internal returns (uint256 received) {
        IERC20 tokenIn = IERC20(via.path[0]);
        address tokenOut = via.path[via.path.length - 1];
        uint256 before = Tokens.held(tokenOut);

        SafeERC20.forceApprove(tokenIn, via.router, amountIn);
        // The minimum is checked below, on what really arrived.
        ISwapRouter(via.router).swapExactTokensForTokens(amountIn, 0, via.path, address(this), block.timestamp);

        uint256 unspent = tokenIn.allowance(address(this), via.router);
        if (unspent != 0) revert ICoreErrors.InputNotSpent(address(tokenIn), unspent);
        received = Tokens.held(tokenOut) - before;
        checkMinimum(tokenOut, received, minOut);
    }

    /// @dev Buys `amountOut` for at most `maxIn`.
    function exactOut(Route memory via, uint256 amountOut, uint256 maxIn) internal returns (uint256 spent) {
        IERC20 tokenIn = IERC20(via.path[0]);
        address tokenOut = via.path[via.path.length - 1];
        uint256 before = Tokens.held(tokenOut);

        SafeERC20.forceApprove(tokenIn, via.router, maxIn);
        ISwapRouter(via.router).swapTokensForExactTokens(amountOut, maxIn, via.path, address(this), block.timestamp);

        // By the allowance, not the balance: a gift during the swap must not pass for input that was saved.
        uint256 unspent = tokenIn.allowance(address(this), via.router);
        if (unspent != 0) SafeERC20.forceApprove(tokenIn, via.router, 0);
        spent = maxIn - unspent;
        checkMinimum(tokenOut, Tokens.held(tokenOut) - before, amountOut);
    }

    function checkMinimum(address token, uint256 received, uint256 minimum) internal pure {
        if (received < minimum) revert ICoreErrors.OutputTooLow(token, received, minimum);
    }

    /// @dev For swaps whose bad fill could cost someone besides the caller.
    /// @param oracleValue What the input is worth in `token`, by the oracle.
    /// @param tolerance How far below that the fill may be, where 1e18 is 100%.
    function checkFill(address token, uint256 received, uint256 oracleValue, uint256 tolerance) internal pure {
        uint256 minimum = Rounding.mulDivUp(oracleValue, WAD - tolerance, WAD);
        if (received < minimum) revert ICoreErrors.FillOffOracle(token, received, minimum);
    }
}
