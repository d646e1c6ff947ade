// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {RISK_SWITCHES} from "../core/Constants.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {Route, Swaps} from "../core/Swaps.sol";
import {Switches} from "../core/Switches.sol";
import {Tokens} from "../core/Tokens.sol";
import {ILendingPair} from "./interfaces/ILendingPair.sol";
import {PairAccrual, State} from "./PairAccrual.sol";
import {PairLoans} from "./PairLoans.sol";
import {PairStorage, pairStorage} from "./PairStorage.sol";
import {Terms} from "./PairTypes.sol";

/// @title PairSwaps
/// @notice The two actions that go through a router. Linked, and run under the pair's lock.
/// @dev Neither holds its fill against the oracle. Both end with a health check at the oracle's price, so a bad fill
/// costs the caller alone.
library PairSwaps {
    function leverage(
        IAuthority authority,
        address router,
        uint256 assets,
        uint256 posted,
        uint256 minBought,
        address[] memory path
    ) external returns (uint256) {
        Terms memory t = PairAccrual.terms();
        State memory s = PairAccrual.accrue(t);
        Route memory via = Swaps.route(authority, router, path, t.asset, t.collateral);

        uint256 debtShares = PairLoans.bookBorrow(t, s, assets, address(this));
        if (posted != 0) {
            PairLoans.bookCollateralIn(msg.sender, msg.sender, posted);
            Tokens.pull(t.collateral, msg.sender, posted);
        }
        uint256 bought = Swaps.exactIn(via, assets, minBought);
        PairLoans.bookCollateralIn(address(this), msg.sender, bought);

        PairLoans.checkHealth(t, s, t.borrowLtv);
        emit ILendingPair.LeveragedPosition(msg.sender, via.router, assets, debtShares, posted, bought);
        return posted + bought;
    }

    function repayWithCollateral(
        IAuthority authority,
        address router,
        uint256 sold,
        uint256 minProceeds,
        address[] memory path
    ) external returns (uint256 proceeds) {
        Terms memory t = PairAccrual.terms();
        State memory s = PairAccrual.accrue(t);
        Route memory via = Swaps.route(authority, router, path, t.collateral, t.asset);

        sold = PairLoans.bookCollateralOut(msg.sender, address(this), sold);
        proceeds = Swaps.exactIn(via, sold, minProceeds);
        (uint256 repaid, uint256 debtShares) = PairLoans.bookRepayAmount(s, address(this), msg.sender, proceeds);

        _checkRest(t, s, sold, debtShares);
        emit ILendingPair.RepayAssetWithCollateral(msg.sender, via.router, sold, repaid, debtShares);
        if (proceeds > repaid) {
            emit ILendingPair.Refund(msg.sender, proceeds - repaid);
            Tokens.push(t.asset, msg.sender, proceeds - repaid);
        }
    }

    /// @dev A sale that lowers the ratio is a repayment, and only has to end within `maxLtv`. One that raises it is a
    /// removal of collateral.
    function _checkRest(Terms memory t, State memory s, uint256 sold, uint256 repaidShares) private view {
        PairStorage.Pair storage $ = pairStorage();
        PairStorage.Position storage position = $.positions[msg.sender];
        if (position.debtShares == 0) return;
        bool safer = repaidShares * position.collateral >= sold * position.debtShares;
        if (!safer) Switches.checkOff($.switches, RISK_SWITCHES);
        PairLoans.checkHealth(t, s, safer ? t.maxLtv : t.borrowLtv);
    }
}
