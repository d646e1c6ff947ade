// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {NEW_RISK} from "../core/Constants.sol";
import {Switches} from "../core/Switches.sol";
import {Totals} from "../core/vault/ShareMath.sol";
import {ShareVault} from "../core/vault/ShareVault.sol";
import {ILiquidityMining} from "./interfaces/ILiquidityMining.sol";
import {ILoanToken} from "./interfaces/ILoanToken.sol";
import {Checkpoints} from "./libraries/Checkpoints.sol";
import {Payments} from "./libraries/Payments.sol";
import {Pools} from "./libraries/Pools.sol";
import {Store} from "./libraries/Store.sol";
import {LoanStorage} from "./LoanStorage.sol";
import {FINE} from "./LoanTypes.sol";

/// @title LoanShares
/// @notice The lenders' half of `LoanToken`: minting, burning and transfers, on the core vault.
abstract contract LoanShares is ILoanToken, ShareVault, LoanStorage {
    /// @dev Entries stop here, which leaves the books room for interest.
    uint256 private constant MAX_ASSETS = 1 << 120;

    /// @inheritdoc ILoanToken
    function mint(address receiver, uint256 depositAmount) external payable returns (uint256) {
        return mint(receiver, depositAmount, false);
    }

    /// @inheritdoc ILoanToken
    function burn(address receiver, uint256 burnAmount) external returns (uint256) {
        return burn(receiver, burnAmount, false);
    }

    /// @inheritdoc ILoanToken
    function mint(address receiver, uint256 depositAmount, bool useLM) public payable locked returns (uint256 shares) {
        shares = _deposit(depositAmount, receiver);
        if (useLM) _moveStake(receiver, shares, true);
    }

    /// @inheritdoc ILoanToken
    function burn(address receiver, uint256 burnAmount, bool useLM) public locked returns (uint256 assets) {
        uint256 unstaked = useLM ? FixedPointMathLib.min(burnAmount, Checkpoints.stakedOf(msg.sender)) : 0;
        if (unstaked != 0) _moveStake(msg.sender, unstaked, false);
        (, assets) = _redeem(_accrue(), burnAmount, receiver, msg.sender);
    }

    function _transfer(address from, address to, uint256 shares) internal override {
        uint256 price = Checkpoints.priceOf(_totals());
        _checkHolder(to);
        Checkpoints.mark(from, price);
        Checkpoints.mark(to, price);
        super._transfer(from, to, shares);
    }

    /// @dev Interest runs in a straight line until a loan or the fee changes, so entries and exits need not store it.
    function _accrue() internal override returns (Totals memory) {
        return Pools.begin().totals();
    }

    function _bookEntry(Totals memory totals, address receiver, uint256 assets, uint256) internal override {
        State storage $ = Store.state();
        Switches.checkOff($.switches, NEW_RISK);
        _checkHolder(receiver);
        if (totals.assets + assets > MAX_ASSETS) revert OutOfBounds("assets", totals.assets + assets, 0, MAX_ASSETS);
        Checkpoints.mark(receiver, Checkpoints.priceOf(totals));
        $.cash += uint216(assets * FINE);
    }

    function _bookExit(Totals memory totals, address owner, uint256 gross, uint256, uint256) internal override {
        Checkpoints.mark(owner, Checkpoints.priceOf(totals));
        Store.state().cash -= uint216(gross * FINE);
    }

    function _collect(uint256 assets) internal override {
        Payments.collect(asset(), assets);
    }

    function _payOut(address receiver, uint256 assets) internal override {
        Payments.pay(asset(), receiver, assets);
    }

    function _storeSwitches(uint8 switches) internal override {
        Store.state().switches = switches;
    }

    function _loadSwitches() internal view override returns (uint8) {
        return Store.state().switches;
    }

    function _totalsNow() internal view override returns (Totals memory) {
        return Pools.current().totals();
    }

    function _entryLimit(Totals memory totals, address receiver) internal view override returns (uint256) {
        if (_loadSwitches() & NEW_RISK != 0 || receiver == Store.mining()) return 0;
        return FixedPointMathLib.zeroFloorSub(MAX_ASSETS, totals.assets);
    }

    function _moveStake(address account, uint256 shares, bool staking) private {
        Checkpoints.moveStake(account, shares, staking);
        ILiquidityMining(Store.mining()).recordStake(account, shares, staking);
    }

    /// @dev Shares that reach the mining contract other than as a stake would belong to nobody.
    function _checkHolder(address account) private view {
        if (account == Store.mining()) revert InvalidReceiver(account);
    }
}
