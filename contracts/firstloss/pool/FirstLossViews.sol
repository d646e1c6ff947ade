// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {Bounds} from "../../core/Bounds.sol";
import {Lock} from "../../core/Lock.sol";
import {Rounding} from "../../core/Rounding.sol";
import {Totals} from "../../core/vault/ShareMath.sol";
import {HUNDRED_PERCENT, MAX_PROTOCOL_FEE} from "../FirstLossTypes.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";
import {EarningsSplit} from "./EarningsSplit.sol";
import {FirstLossBooks as Books} from "./FirstLossBooks.sol";
import {FirstLossStorage} from "./FirstLossStorage.sol";

/// @title FirstLossViews
/// @notice The pool's views that answer with a struct, ABI-encoded for `EncodedAnswer`.
/// @dev Linked.
library FirstLossViews {
    /// @dev The arguments of `projectedAPYBreakdown`.
    struct Scenario {
        uint256 totalShares;
        uint256 stakedShares;
        uint256 funds;
        uint256 lent;
        uint256 apr;
        uint256 protocolFee;
        uint256 earnFactor;
    }

    function marketState() external view returns (bytes memory) {
        return abi.encode(_state());
    }

    function currentApy() external view returns (bytes memory) {
        IFirstLossPool.MarketState memory state = _state();
        return
            _apy(
                Scenario(
                    state.totalShares,
                    state.stakedShares,
                    state.poolFunds,
                    state.lent,
                    state.averageApr,
                    state.settings.protocolFeePercent,
                    state.settings.stakerEarnFactor
                )
            );
    }

    function projectedApy(Scenario calldata scenario) external pure returns (bytes memory) {
        Bounds.check("stakedTokens", scenario.stakedShares, 0, scenario.totalShares);
        Bounds.check("strategizedFunds", scenario.lent, 0, scenario.funds);
        Bounds.check("protocolFee", scenario.protocolFee, 0, MAX_PROTOCOL_FEE);
        Bounds.check("earnFactor", scenario.earnFactor, HUNDRED_PERCENT, type(uint32).max);
        return _apy(scenario);
    }

    function _state() private view returns (IFirstLossPool.MarketState memory state) {
        Lock.checkFree();
        FirstLossStorage.Pool storage $ = Books.pool();
        Totals memory totals = Books.totalsNow();
        (state.totalShares, state.stakedShares) = (totals.shares, Books.stakedShares());
        (state.poolFunds, state.liquidity) = (totals.assets, totals.cash);
        (state.offered, state.lent) = ($.offered, $.committed - $.offered);
        if (state.lent != 0) state.averageApr = $.weight / state.lent;
        (state.unreleasedRecoveries, state.lenderLoss) = (totals.entryAssets - totals.assets, $.lenderLoss);
        (state.protocolFees, state.stakerEarnings) = ($.protocolFees, $.stakerEarnings);
        (state.nextDefaultTime, state.staker, state.nominee) = ($.nextDefaultTime, $.staker, $.nominee);
        (state.switches, state.seeded, state.closed) = ($.switches, $.seeded, !$.isOpen);
        state.settings = $.settings;
    }

    function _apy(Scenario memory scenario) private pure returns (bytes memory) {
        uint256 total = scenario.funds == 0 ? 0 : Rounding.mulDivDown(scenario.apr, scenario.lent, scenario.funds);
        (uint256 protocolPart, uint256 stakerPart) = EarningsSplit.feesDown(
            total,
            scenario.stakedShares,
            scenario.totalShares,
            scenario.protocolFee,
            scenario.earnFactor
        );
        return abi.encode(SafeCastLib.toUint32(total), protocolPart, stakerPart, total - protocolPart - stakerPart);
    }
}
