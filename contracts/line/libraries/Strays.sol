// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Tokens} from "../../core/Tokens.sol";
import {ILineEvents} from "../interfaces/ILineEvents.sol";

/// @title Strays
/// @notice Tokens that reached a line or an escrow without being booked.
library Strays {
    function recover(address token, uint256 booked, address to) internal {
        Tokens.checkReceiver(to);
        uint256 amount = Math.zeroFloorSub(Tokens.held(token), booked);
        if (amount == 0) revert ICoreErrors.ZeroAmount();
        emit ILineEvents.StrayRecovered(token, to, amount);
        Tokens.push(token, to, amount);
    }
}
