// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {ALL} from "../../core/Constants.sol";
import {ShareLedger} from "../../core/vault/ShareLedger.sol";
import {Totals} from "../../core/vault/ShareMath.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";
import {FirstLossBooks as Books} from "./FirstLossBooks.sol";
import {FirstLossStorage} from "./FirstLossStorage.sol";

/// @title WithdrawalWindows
/// @notice Lenders' withdrawal allowances. One locks neither shares nor cash.
library WithdrawalWindows {
    uint256 private constant WAIT = 1 minutes;
    uint256 private constant WINDOW = 10 minutes;

    function request(Totals memory totals, uint256 amount) internal {
        uint256 shares = ShareLedger.balanceOf(msg.sender);
        uint256 balance = totals.toAssetsDown(shares);
        if (amount != ALL && amount > balance) revert IFirstLossPool.RequestExceedsBalance(amount, balance);
        if (amount == 0) delete Books.pool().allowances[msg.sender];
        else {
            Books.pool().allowances[msg.sender] = FirstLossStorage.Allowance(
                uint96(Math.min(amount, type(uint96).max)),
                uint120(Math.min(shares, type(uint120).max)),
                uint40(block.timestamp + WAIT)
            );
        }
        (uint256 timeFrom, uint256 timeTo) = window(msg.sender);
        emit IFirstLossPool.WithdrawalAllowanceRequested(msg.sender, amount, timeFrom, timeTo);
    }

    /// @dev One exit of any size uses the allowance up.
    function spend(Totals memory totals, address owner, uint256 gross) internal {
        if (!isOpen(owner)) {
            (uint256 timeFrom, uint256 timeTo) = window(owner);
            revert IFirstLossPool.OutsideWithdrawalWindow(timeFrom, timeTo);
        }
        uint256 allowed = covered(totals, owner);
        if (gross > allowed) revert IFirstLossPool.WithdrawalAllowanceExceeded(gross, allowed);
        delete Books.pool().allowances[owner];
    }

    /// @dev Shares that have left stop being covered, so that others cannot take their place.
    function shrinkToBalance(address owner) internal {
        FirstLossStorage.Allowance storage allowance = Books.pool().allowances[owner];
        uint256 balance = ShareLedger.balanceOf(owner);
        if (balance < allowance.shares) allowance.shares = uint120(balance);
    }

    function covered(Totals memory totals, address owner) internal view returns (uint256) {
        FirstLossStorage.Allowance storage allowance = Books.pool().allowances[owner];
        return Math.min(allowance.amount, totals.toAssetsDown(allowance.shares));
    }

    function isOpen(address owner) internal view returns (bool) {
        (uint256 timeFrom, uint256 timeTo) = window(owner);
        return timeFrom <= block.timestamp && block.timestamp < timeTo;
    }

    /// @dev Zeros for an owner with no allowance.
    function window(address owner) internal view returns (uint256 timeFrom, uint256 timeTo) {
        timeFrom = Books.pool().allowances[owner].timeFrom;
        if (timeFrom != 0) timeTo = timeFrom + WINDOW;
    }
}
