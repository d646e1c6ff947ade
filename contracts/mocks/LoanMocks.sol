// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {ILiquidator} from "../itoken/interfaces/ILiquidator.sol";
import {TestToken} from "./TestToken.sol";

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

/// @notice A wrapped coin that, like the usual one, forwards only 2,300 gas when it unwraps.
contract StipendWrappedNative is TestToken {
    constructor() TestToken("WETH", 18) {}

    function deposit() external payable {
        _mint(msg.sender, msg.value);
    }

    function withdraw(uint256 amount) external {
        _burn(msg.sender, amount);
        assembly ("memory-safe") {
            if iszero(call(0, caller(), amount, 0, 0, 0, 0)) {
                revert(0, 0)
            }
        }
    }
}

/// @notice An oracle that answers zero instead of reverting.
contract ZeroPriceOracle {
    function getQuote(uint256, address, address) external pure returns (uint256) {
        return 0;
    }
}
