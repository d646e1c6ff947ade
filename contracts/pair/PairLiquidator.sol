// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FlashSeller} from "../core/FlashSeller.sol";
import {Governed} from "../core/Governed.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {ILendingPair} from "./interfaces/ILendingPair.sol";
import {IPairLiquidationCallback} from "./interfaces/IPairLiquidationCallback.sol";

/// @title PairLiquidator
/// @notice Lets anyone liquidate a pair's loan without capital.
contract PairLiquidator is IPairLiquidationCallback, FlashSeller {
    constructor(IAuthority authority_) Governed(authority_) {}

    /// @notice Liquidates up to `debtShares`, sells the collateral along `path` and pays the caller what is left.
    function liquidate(
        ILendingPair pair,
        address borrower,
        uint256 debtShares,
        address router,
        address[] memory path,
        uint256 minProfit
    ) external liquidating(address(pair)) returns (uint256 profit) {
        pair.liquidate(debtShares, borrower, 0, abi.encode(router, path));
        return _payProfit(pair.asset(), minProfit);
    }

    /// @inheritdoc IPairLiquidationCallback
    function onPairLiquidation(uint256 collateral, uint256 owed, bytes calldata data) external {
        (address router, address[] memory path) = abi.decode(data, (address, address[]));
        _sell(router, path, collateral, owed);
    }
}
