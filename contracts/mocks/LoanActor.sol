// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {ILiquidator} from "../itoken/interfaces/ILiquidator.sol";

/// @notice A contract user of a pool. It makes any calls in one transaction, also from a liquidation's callback, and
/// refuses native coin.
contract LoanActor is ILiquidator {
    struct Call {
        address to;
        bytes data;
    }

    function onLiquidation(address, uint256, uint256, bytes calldata data) external {
        run(abi.decode(data, (Call[])));
    }

    function run(Call[] memory calls) public {
        for (uint256 i; i < calls.length; ++i) {
            Address.functionCall(calls[i].to, calls[i].data);
        }
    }
}
