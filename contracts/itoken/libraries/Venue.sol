// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {WAD} from "../../core/Constants.sol";
import {IGoverned} from "../../core/interfaces/IGoverned.sol";
import {ISwapRouter} from "../../core/interfaces/ISwapRouter.sol";
import {Rounding} from "../../core/Rounding.sol";
import {Route, Swaps} from "../../core/Swaps.sol";
import {ILoanErrors} from "../interfaces/ILoanErrors.sol";
import {ILoanEvents} from "../interfaces/ILoanEvents.sol";
import {Deal} from "./Deals.sol";
import {LoanMath} from "./LoanMath.sol";
import {Payments} from "./Payments.sol";
import {Prices} from "./Prices.sol";
import {Store} from "./Store.sol";

/// @title Venue
/// @notice A loan's swaps between the asset and its collateral, with the trading fee and the oracle's bound.
library Venue {
    /// @dev Spends `amount` of the asset, fee included, on collateral, within the oracle's tolerance.
    function buyCollateral(Deal memory deal, uint256 amount) internal returns (uint256 bought) {
        (address asset, address token) = (Store.asset(), deal.loan.collateralToken);
        amount -= chargeFee(deal, asset, amount);
        bought = Swaps.exactIn(_route(asset, token), amount, 0);
        Swaps.checkFill(asset, Prices.valueDown(token, bought), amount, Store.settings().swapTolerance);
        emit ILoanEvents.LoanSwap(deal.id, deal.loan.borrower, asset, token, amount, bought);
    }

    /// @dev Sells `amount` of collateral, fee included.
    function sellCollateral(Deal memory deal, uint256 amount) internal returns (uint256 proceeds) {
        address token = deal.loan.collateralToken;
        amount -= chargeFee(deal, token, amount);
        proceeds = Swaps.exactIn(_route(token, Store.asset()), amount, 0);
        _recordSale(deal, amount, proceeds);
    }

    /// @dev Buys exactly `amount` of the asset for at most `maxSold` of collateral. It charges no fee.
    function buyAsset(Deal memory deal, uint256 amount, uint256 maxSold) internal returns (uint256 sold) {
        if (amount == 0) return 0;
        Route memory via = _route(deal.loan.collateralToken, Store.asset());
        // Asked first, so that a refusal names the amounts instead of being the router's bare string.
        sold = ISwapRouter(via.router).getAmountsIn(amount, via.path)[0];
        if (sold > maxSold) revert ILoanErrors.InputTooHigh(deal.loan.collateralToken, sold, maxSold);
        sold = Swaps.exactOut(via, amount, sold);
        _recordSale(deal, sold, amount);
    }

    /// @dev Books the trading fee on `amount` for the treasury and the borrower's referrer.
    function chargeFee(Deal memory deal, address token, uint256 amount) internal returns (uint256 fee) {
        fee = LoanMath.feeUp(amount, Store.settings().tradingFee);
        if (fee == 0) return 0;
        address referrer = Store.state().borrowers[deal.loan.borrower].referrer;
        uint256 share = referrer == address(0) ? 0 : Rounding.mulDivDown(fee, Store.settings().affiliateShare, WAD);
        Payments.credit(token, referrer, share);
        Store.state().fees[token] += fee - share;
        emit ILoanEvents.PayTradingFee(deal.id, deal.loan.borrower, referrer, token, fee, share);
    }

    /// @dev What `buyCollateral` would get for `amount`.
    function quoteCollateral(address token, uint256 amount) internal view returns (uint256) {
        Route memory via = _route(Store.asset(), token);
        amount -= LoanMath.feeUp(amount, Store.settings().tradingFee);
        return amount == 0 ? 0 : ISwapRouter(via.router).getAmountsOut(amount, via.path)[1];
    }

    /// @dev `minEntryPrice` is smallest units of collateral per smallest unit of the asset, with 18 decimals.
    function checkEntryPrice(address token, uint256 spent, uint256 bought, uint256 minEntryPrice) internal pure {
        Swaps.checkMinimum(token, bought, Rounding.mulDivUp(spent, minEntryPrice, WAD));
    }

    /// @dev While any principal is left, a bad fill could cost the lenders, so the oracle bounds it.
    function _recordSale(Deal memory deal, uint256 sold, uint256 proceeds) private {
        (address asset, address token) = (Store.asset(), deal.loan.collateralToken);
        if (deal.loan.principal != 0) {
            Swaps.checkFill(asset, proceeds, Prices.valueDown(token, sold), Store.settings().swapTolerance);
        }
        emit ILoanEvents.LoanSwap(deal.id, deal.loan.borrower, token, asset, sold, proceeds);
    }

    function _route(address tokenIn, address tokenOut) private view returns (Route memory) {
        address[] memory path = new address[](2);
        (path[0], path[1]) = (tokenIn, tokenOut);
        return Swaps.route(IGoverned(address(this)).authority(), Store.settings().router, path, tokenIn, tokenOut);
    }
}
