// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "../../core/Bounds.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {ShareLedger} from "../../core/vault/ShareLedger.sol";
import {FirstLossArgs} from "../FirstLossArgs.sol";
import {HUNDRED_PERCENT, MAX_PROTOCOL_FEE, today} from "../FirstLossTypes.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";
import {FirstLossBooks as Books} from "./FirstLossBooks.sol";
import {FirstLossStorage} from "./FirstLossStorage.sol";

/// @title FirstLossSettings
/// @notice The pool's parameters, its staker, and opening and closing.
/// @dev Linked. The pool holds the lock, and checks the caller of all but `acceptStaker`.
library FirstLossSettings {
    enum Setting {
        TargetStake,
        ProtocolFee,
        EarnFactorMax,
        EarnFactor,
        TargetLiquidity,
        BorrowerCap
    }

    uint256 private constant MAX_EXIT_FEE = HUNDRED_PERCENT / 10;

    function initialize(IFirstLossPool.Setup calldata setup) external {
        ShareLedger.shares().name = setup.shareName;
        ShareLedger.shares().symbol = setup.shareSymbol;
        _checkStaker(setup.staker);
        (Books.pool().staker, Books.pool().indexDay) = (setup.staker, uint24(today()));
        emit IFirstLossPool.StakerSet(address(0), setup.staker);
        _store(setup.settings);
    }

    /// @param code A `Setting`. Tools cannot read a library's ABI that has an enum in it.
    function set(uint8 code, uint32 percent) external {
        Setting setting = Setting(code);
        Books.accrue();
        IFirstLossPool.Settings memory settings = Books.pool().settings;
        if (setting == Setting.TargetStake) settings.targetStakePercent = percent;
        else if (setting == Setting.ProtocolFee) settings.protocolFeePercent = percent;
        else if (setting == Setting.EarnFactor) settings.stakerEarnFactor = percent;
        else if (setting == Setting.TargetLiquidity) settings.targetLiquidityPercent = percent;
        else if (setting == Setting.BorrowerCap) settings.borrowerCapPercent = percent;
        else {
            settings.stakerEarnFactorMax = percent;
            if (settings.stakerEarnFactor > percent) settings.stakerEarnFactor = percent;
        }
        _store(settings);
    }

    function setOpen(bool isOpen) external {
        FirstLossStorage.Pool storage $ = Books.pool();
        if (isOpen) {
            if ($.isOpen) revert IFirstLossPool.PoolAlreadyOpen();
            if (!$.seeded) revert IFirstLossPool.NotSeeded();
        } else {
            if (!$.isOpen) revert IFirstLossPool.PoolClosed();
            if ($.committed != 0) revert IFirstLossPool.FundsInUse($.committed);
        }
        $.isOpen = isOpen;
        emit IFirstLossPool.ClosedSet(!isOpen);
    }

    /// @dev A staker that could overwrite the admin's choice could never be replaced against its will.
    function nominate(address nominee) external {
        FirstLossStorage.Pool storage $ = Books.pool();
        _checkStaker(nominee);
        bool byAdmin = msg.sender != $.staker;
        if ($.nominatedByAdmin && !byAdmin) revert IFirstLossPool.NominatedByAdmin($.nominee);
        if (nominee == $.staker) (nominee, byAdmin) = (address(0), false);
        ($.nominee, $.nominatedByAdmin) = (nominee, byAdmin);
        emit IFirstLossPool.StakerNominated(nominee);
    }

    function acceptStaker() external {
        FirstLossStorage.Pool storage $ = Books.pool();
        if (msg.sender != $.nominee) revert ICoreErrors.Unauthorized(msg.sender);
        emit IFirstLossPool.StakerSet($.staker, msg.sender);
        ($.staker, $.nominee, $.nominatedByAdmin) = (msg.sender, address(0), false);
    }

    function _store(IFirstLossPool.Settings memory settings) private {
        Bounds.check("targetStake", settings.targetStakePercent, 1, HUNDRED_PERCENT);
        Bounds.check("protocolFee", settings.protocolFeePercent, 0, MAX_PROTOCOL_FEE);
        Bounds.check("maxEarnFactor", settings.stakerEarnFactorMax, HUNDRED_PERCENT, type(uint32).max);
        Bounds.check("earnFactor", settings.stakerEarnFactor, HUNDRED_PERCENT, settings.stakerEarnFactorMax);
        Bounds.check("targetLiquidity", settings.targetLiquidityPercent, 0, HUNDRED_PERCENT);
        Bounds.check("exitFee", settings.exitFeePercent, 0, MAX_EXIT_FEE);
        Bounds.check("borrowerCap", settings.borrowerCapPercent, 0, HUNDRED_PERCENT);
        Books.pool().settings = settings;
        emit IFirstLossPool.SettingsSet(settings);
    }

    function _checkStaker(address account) private view {
        if (account == address(0) || account == address(this) || account == FirstLossArgs.counterpart()) {
            revert ICoreErrors.InvalidAddress("staker", account);
        }
    }
}
