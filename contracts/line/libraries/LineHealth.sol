// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {NEW_RISK, RISK_SWITCHES} from "../../core/Constants.sol";
import {Switches} from "../../core/Switches.sol";
import {ILineErrors} from "../interfaces/ILineErrors.sol";
import {ILineEvents} from "../interfaces/ILineEvents.sol";
import {LineStorage} from "../LineStorage.sol";
import {LineStatus} from "../LineTypes.sol";
import {LineBooks} from "./LineBooks.sol";
import {LineTerms} from "./LineTerms.sol";
import {LineValuation} from "./LineValuation.sol";

/// @title LineHealth
/// @notice The status machine.
library LineHealth {
    function enter(LineStatus stage) internal {
        LineBooks.line().stage = stage;
        emit ILineEvents.UpdateStatus(stage);
    }

    /// @dev The status as far as it needs no price.
    function byClock() internal view returns (LineStatus stage) {
        LineStorage.Line storage $ = LineBooks.line();
        uint256 deadline = $.deadline;
        stage = $.stage;
        if (block.timestamp >= deadline && stage == LineStatus.Active && $.openCount != 0)
            return LineStatus.Liquidatable;
    }

    /// @dev Reverts where the status depends on a price that is missing.
    function strict() internal view returns (LineStatus stage) {
        stage = byClock();
        uint256 minRatio = LineTerms.minRatio();
        if (stage == LineStatus.Active && minRatio != 0 && LineValuation.ratio() < minRatio) {
            return LineStatus.Liquidatable;
        }
    }

    /// @dev Rests on the clock where a price is missing.
    function lenient() internal view returns (LineStatus stage) {
        stage = byClock();
        uint256 minRatio = LineTerms.minRatio();
        if (stage != LineStatus.Active || minRatio == 0) return stage;
        uint256 gasBefore = gasleft();
        try LineValuation.ratio() returns (uint256 ratio) {
            if (ratio < minRatio) return LineStatus.Liquidatable;
        } catch {
            checkNotStarved(gasBefore);
        }
    }

    /// @dev After a valuation that failed. Otherwise a caller could make a line look healthy by giving it too little gas.
    function checkNotStarved(uint256 gasBefore) internal view {
        if (gasleft() < gasBefore / 4) revert ILineErrors.GasTooLow();
    }

    /// @dev After a draw, or a release of collateral from a line with debt.
    function checkNewRisk() internal view {
        expect(byClock(), LineStatus.Active);
        uint8 paused = LineTerms.factory().pausedSwitches();
        // A secured line takes no risk that could not be liquidated.
        if (paused != 0) Switches.checkOff(paused, LineTerms.isSecured() ? RISK_SWITCHES : NEW_RISK);
        uint256 minRatio = LineTerms.minRatio();
        if (minRatio == 0) return;
        uint256 ratio = LineValuation.ratio();
        if (ratio < minRatio) revert ILineErrors.RatioTooLow(ratio, minRatio);
    }

    function expect(LineStatus status, LineStatus wanted) internal pure {
        if (status != wanted) revert ILineErrors.WrongStatus(status);
    }

    function inDefault(LineStatus status) internal pure returns (bool) {
        return status == LineStatus.Liquidatable || status == LineStatus.Insolvent;
    }
}
