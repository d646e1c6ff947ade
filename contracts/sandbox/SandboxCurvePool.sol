// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {Bounds} from "../core/Bounds.sol";
import {ICoreErrors} from "../core/interfaces/ICoreErrors.sol";
import {Lockable} from "../core/Lockable.sol";
import {Rounding} from "../core/Rounding.sol";
import {Swaps} from "../core/Swaps.sol";
import {Tokens} from "../core/Tokens.sol";
import {SandboxLpToken} from "./SandboxLpToken.sol";

// solhint-disable func-name-mixedcase

/// @title SandboxCurvePool
/// @notice A two-coin constant-product pool with a fee of 0.3%, under the function names of a Curve crypto pool.
contract SandboxCurvePool is ICoreErrors, Lockable {
    uint256 private constant FEE = 30;
    uint256 private constant BPS = 10_000;
    /// @dev Minted to the pool itself by the first deposit, so that the supply never returns to a speck.
    uint256 private constant LOCKED = 1_000;

    SandboxLpToken private immutable LP;
    /// @dev Brings the product of both balances to 36 decimals.
    uint256 private immutable SCALE;

    address[2] public coins;
    uint256[2] public balances;

    event AddLiquidity(address indexed provider, uint256[2] amounts, uint256 minted);
    event RemoveLiquidity(address indexed provider, uint256[2] amounts, uint256 burned);
    event TokenExchange(address indexed buyer, uint256 soldCoin, uint256 sold, uint256 bought);

    constructor(address coin0, address coin1) {
        coins = [coin0, coin1];
        SCALE = 10 ** (36 - Tokens.decimalsOf(coin0) - Tokens.decimalsOf(coin1));
        LP = new SandboxLpToken();
    }

    /// @notice Takes the two coins in any ratio. The first deposit needs both, and sets the price.
    function add_liquidity(
        uint256[2] calldata amounts,
        uint256 minMint,
        bool,
        address receiver
    ) external locked returns (uint256 minted) {
        minted = calc_token_amount(amounts);
        if (minted == 0) revert ZeroAmount();
        Swaps.checkMinimum(address(LP), minted, minMint);
        if (LP.totalSupply() == 0) LP.mint(address(this), LOCKED);
        LP.mint(receiver, minted);
        emit AddLiquidity(msg.sender, amounts, minted);
        for (uint256 i; i < 2; ++i) {
            balances[i] += amounts[i];
            Tokens.pull(coins[i], msg.sender, amounts[i]);
        }
    }

    function remove_liquidity(
        uint256 burned,
        uint256[2] calldata minimums
    ) external locked returns (uint256[2] memory amounts) {
        if (burned == 0) revert ZeroAmount();
        uint256 supply = LP.totalSupply();
        LP.burn(msg.sender, burned);
        for (uint256 i; i < 2; ++i) {
            amounts[i] = Rounding.mulDivDown(balances[i], burned, supply);
            Swaps.checkMinimum(coins[i], amounts[i], minimums[i]);
            balances[i] -= amounts[i];
            Tokens.push(coins[i], msg.sender, amounts[i]);
        }
        emit RemoveLiquidity(msg.sender, amounts, burned);
    }

    /// @notice Sells `sold` of coin `i` for coin `j`.
    function exchange(uint256 i, uint256 j, uint256 sold, uint256 minBought) external locked returns (uint256 bought) {
        bought = get_dy(i, j, sold);
        if (bought == 0) revert ZeroAmount();
        Swaps.checkMinimum(coins[j], bought, minBought);
        balances[i] += sold;
        balances[j] -= bought;
        emit TokenExchange(msg.sender, i, sold, bought);
        Tokens.pull(coins[i], msg.sender, sold);
        Tokens.push(coins[j], msg.sender, bought);
    }

    function token() external view returns (address) {
        return address(LP);
    }

    function get_dy(uint256 i, uint256 j, uint256 sold) public view returns (uint256) {
        Bounds.check("coin", i, 0, 1);
        Bounds.check("other coin", j, 1 - i, 1 - i);
        uint256 afterFee = sold * (BPS - FEE);
        return sold == 0 ? 0 : Rounding.mulDivDown(balances[j], afterFee, balances[i] * BPS + afterFee);
    }

    /// @notice LP tokens grow as the root of the product. What is out of proportion is half a swap, and pays half the fee.
    function calc_token_amount(uint256[2] calldata amounts) public view returns (uint256) {
        uint256 supply = LP.totalSupply();
        if (supply == 0)
            return FixedPointMathLib.zeroFloorSub(FixedPointMathLib.sqrt(amounts[0] * amounts[1] * SCALE), LOCKED);

        // The supply as it would be if it grew with each coin alone.
        uint256 first = Rounding.mulDivDown(supply, balances[0] + amounts[0], balances[0]);
        uint256 second = Rounding.mulDivDown(supply, balances[1] + amounts[1], balances[1]);
        uint256 balanced = FixedPointMathLib.min(first, second);
        uint256 unbalanced = FixedPointMathLib.sqrt(first * second) - balanced;
        return balanced - supply + Rounding.mulDivDown(unbalanced, 2 * BPS - FEE, 2 * BPS);
    }
}
