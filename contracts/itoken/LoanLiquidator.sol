// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC4626} from "@openzeppelin/contracts/interfaces/IERC4626.sol";
import {ALL} from "../core/Constants.sol";
import {FlashSeller} from "../core/FlashSeller.sol";
import {Governed} from "../core/Governed.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {ILiquidator} from "./interfaces/ILiquidator.sol";
import {ILoanBook} from "./interfaces/ILoanBook.sol";

/// @title LoanLiquidator
/// @notice Lets anyone liquidate an iToken pool's loan without capital.
contract LoanLiquidator is ILiquidator, FlashSeller {
    constructor(IAuthority authority_) Governed(authority_) {}

    /// @notice Liquidates all that it may, sells the collateral along `path` and pays the caller what is left.
    function liquidate(
        address pool,
        bytes32 loanId,
        address router,
        address[] memory path,
        uint256 minProfit
    ) external liquidating(pool) returns (uint256 profit) {
        ILoanBook(pool).liquidateWithCallback(loanId, address(this), ALL, 0, abi.encode(router, path));
        return _payProfit(IERC4626(pool).asset(), minProfit);
    }

    /// @inheritdoc ILiquidator
    function onLiquidation(address, uint256 seized, uint256 owed, bytes calldata data) external {
        (address router, address[] memory path) = abi.decode(data, (address, address[]));
        _sell(router, path, seized, owed);
    }
}
