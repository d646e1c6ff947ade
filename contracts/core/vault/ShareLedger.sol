// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20Errors} from "@openzeppelin/contracts/interfaces/draft-IERC6093.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {ShareStorage} from "./ShareStorage.sol";

/// @title ShareLedger
/// @notice The balances of a pool's shares. A library, so that a pool's linked libraries can mint and burn too.
/// @dev Written here instead of inherited because the supply shares a slot with the pool's own shares: minting a fee
/// or burning a stake then writes one slot, not two.
library ShareLedger {
    bytes32 private constant SLOT = 0xc9b74cdf09e03e88b623456984b9e80c133184bf30a69bb1df3a76fb0264d000;

    function mint(address to, uint256 amount) internal {
        ShareStorage.Shares storage $ = shares();
        $.total = SafeCastLib.toUint128($.total + amount);
        _credit($, to, amount);
        emit IERC20.Transfer(address(0), to, amount);
    }

    function burn(address from, uint256 amount) internal {
        ShareStorage.Shares storage $ = shares();
        _debit($, from, amount);
        // No balance exceeds the total.
        unchecked {
            $.total -= uint128(amount);
        }
        emit IERC20.Transfer(from, address(0), amount);
    }

    function move(address from, address to, uint256 amount) internal {
        ShareStorage.Shares storage $ = shares();
        _debit($, from, amount);
        _credit($, to, amount);
        emit IERC20.Transfer(from, to, amount);
    }

    function balanceOf(address account) internal view returns (uint256) {
        return account == address(this) ? shares().own : shares().balances[account];
    }

    function shares() internal pure returns (ShareStorage.Shares storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }

    function _credit(ShareStorage.Shares storage $, address account, uint256 amount) private {
        // No balance exceeds the total, which fits 128 bits.
        unchecked {
            if (account == address(this)) $.own += uint128(amount);
            else $.balances[account] += amount;
        }
    }

    function _debit(ShareStorage.Shares storage $, address account, uint256 amount) private {
        uint256 balance = balanceOf(account);
        if (balance < amount) revert IERC20Errors.ERC20InsufficientBalance(account, balance, amount);
        unchecked {
            if (account == address(this)) $.own = uint128(balance - amount);
            else $.balances[account] = balance - amount;
        }
    }
}
