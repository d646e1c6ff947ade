// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {LockHolder} from "../core/LockHolder.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {Totals} from "../core/vault/ShareMath.sol";
import {FirstLossArgs} from "./FirstLossArgs.sol";
import {Booking, today} from "./FirstLossTypes.sol";
import {IFirstLossPool} from "./interfaces/IFirstLossPool.sol";
import {ILoanDesk} from "./interfaces/ILoanDesk.sol";
import {FirstLossBooks as Books} from "./pool/FirstLossBooks.sol";
import {FirstLossGetters} from "./pool/FirstLossGetters.sol";
import {FirstLossHolders as Holders} from "./pool/FirstLossHolders.sol";
import {FirstLossLending as Lending} from "./pool/FirstLossLending.sol";
import {FirstLossLimits as Limits} from "./pool/FirstLossLimits.sol";
import {FirstLossSettings} from "./pool/FirstLossSettings.sol";
import {FirstLossStorage} from "./pool/FirstLossStorage.sol";
import {WithdrawalWindows} from "./pool/WithdrawalWindows.sol";

/// @title FirstLossPool
/// @dev Deposits and withdrawals run here. All else that writes is in linked libraries, to stay under the size limit.
/// @custom:oz-upgrades-unsafe-allow external-library-linking
contract FirstLossPool is FirstLossGetters, FirstLossStorage, LockHolder {
    modifier onlyStaker() {
        _checkStaker();
        _;
    }

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @notice Called by the factory as it creates the proxy.
    function initialize(Setup calldata setup) external initializer {
        FirstLossSettings.initialize(setup);
    }

    /// @inheritdoc IFirstLossPool
    function deposit(uint256 amount) external locked returns (uint256 shares) {
        return _deposit(amount, msg.sender);
    }

    /// @inheritdoc IFirstLossPool
    function requestWithdrawalAllowance(uint256 amount) external locked {
        Holders.requestWithdrawal(amount);
    }

    /// @inheritdoc IFirstLossPool
    function withdraw(uint256 amount) external locked returns (uint256 paid) {
        (, paid) = _withdraw(_accrue(), amount, msg.sender, msg.sender);
    }

    /// @inheritdoc IFirstLossPool
    function initialMint() external onlyStaker locked {
        Holders.initialMint();
    }

    /// @inheritdoc IFirstLossPool
    function open() external {
        _setOpen(true);
    }

    /// @inheritdoc IFirstLossPool
    function close() external {
        _setOpen(false);
    }

    /// @inheritdoc IFirstLossPool
    function stake(uint256 amount) external onlyStaker locked {
        Holders.stake(amount);
    }

    /// @inheritdoc IFirstLossPool
    function unstake(uint256 amount) external onlyStaker locked {
        Holders.unstake(amount);
    }

    /// @inheritdoc IFirstLossPool
    function withdrawStakerEarnings(uint256 amount, address receiver) external onlyStaker {
        _withdrawFees(true, amount, receiver);
    }

    /// @inheritdoc IFirstLossPool
    function setTargetLiquidityPercent(uint32 percent) external onlyStaker {
        _set(FirstLossSettings.Setting.TargetLiquidity, percent);
    }

    /// @inheritdoc IFirstLossPool
    function setStakerEarnFactor(uint32 percent) external onlyStaker {
        _set(FirstLossSettings.Setting.EarnFactor, percent);
    }

    /// @inheritdoc IFirstLossPool
    function setStaker(address nominee) external locked {
        if (msg.sender != Books.pool().staker) _checkAdmin();
        FirstLossSettings.nominate(nominee);
    }

    /// @inheritdoc IFirstLossPool
    function acceptStaker() external locked {
        FirstLossSettings.acceptStaker();
    }

    /// @inheritdoc IFirstLossPool
    function setTargetStakePercent(uint32 percent) external restricted {
        _set(FirstLossSettings.Setting.TargetStake, percent);
    }

    /// @inheritdoc IFirstLossPool
    function setProtocolEarningPercent(uint32 percent) external restricted {
        _set(FirstLossSettings.Setting.ProtocolFee, percent);
    }

    /// @inheritdoc IFirstLossPool
    function setStakerEarnFactorMax(uint32 percent) external restricted {
        _set(FirstLossSettings.Setting.EarnFactorMax, percent);
    }

    /// @inheritdoc IFirstLossPool
    function setBorrowerCapPercent(uint32 percent) external restricted {
        _set(FirstLossSettings.Setting.BorrowerCap, percent);
    }

    /// @inheritdoc IFirstLossPool
    function withdrawFees(uint256 amount, address receiver) external onlyTreasury {
        _withdrawFees(false, amount, receiver);
    }

    /// @inheritdoc IFirstLossPool
    function settleYield() external locked {
        Books.accrue();
        emit YieldSettled(today());
    }

    /// @inheritdoc IFirstLossPool
    function defaultDue(uint256 maxCount) external returns (uint256 count) {
        return ILoanDesk(FirstLossArgs.counterpart()).defaultDue(maxCount);
    }

    /// @inheritdoc IFirstLossPool
    function onOffer(uint256 previousAmount, uint256 amount, uint256 exposure) external onlyPart {
        Lending.onOffer(previousAmount, amount, exposure);
    }

    /// @inheritdoc IFirstLossPool
    function onBorrow(address borrower, Booking calldata booking) external onlyPart {
        Lending.onBorrow(borrower, booking);
    }

    /// @inheritdoc IFirstLossPool
    function onRepay(uint256 loanId, Booking calldata booking) external onlyPart {
        Lending.onRepay(loanId, booking);
    }

    /// @inheritdoc IFirstLossPool
    function onDefault(uint256 loanId, Booking calldata booking) external onlyPart returns (uint256 loss) {
        return Lending.onDefault(loanId, booking);
    }

    /// @inheritdoc IFirstLossPool
    function onRecovery(uint256 loanId, uint256 paid, uint256 towardsLoss) external onlyPart {
        Lending.onRecovery(loanId, paid, towardsLoss);
    }

    function _accrue() internal override returns (Totals memory) {
        return Books.accrueForShares();
    }

    function _bookEntry(Totals memory totals, address receiver, uint256 assets, uint256) internal override {
        Limits.checkEntry(totals, assets);
        if (receiver == Books.pool().staker) revert NotForStaker(receiver);
        (, uint256 timeTo) = WithdrawalWindows.window(receiver);
        if (block.timestamp < timeTo) revert WithdrawalPending(receiver, timeTo);
        uint256 room = Limits.depositRoom(totals);
        if (assets > room) revert DepositLimitExceeded(assets, room);
        Books.pool().cash += uint112(assets);
    }

    function _bookExit(Totals memory totals, address owner, uint256 gross, uint256 fee, uint256) internal override {
        WithdrawalWindows.spend(totals, owner, gross);
        Books.pool().cash -= uint112(gross - fee);
    }

    function _transfer(address from, address to, uint256 shares) internal override {
        super._transfer(from, to, shares);
        WithdrawalWindows.shrinkToBalance(from);
    }

    function _storeSwitches(uint8 switches) internal override {
        Books.pool().switches = switches;
    }

    function _loadSwitches() internal view override returns (uint8) {
        return Books.pool().switches;
    }

    function _totalsNow() internal view override returns (Totals memory) {
        return Books.totalsNow();
    }

    function _entryLimit(Totals memory totals, address receiver) internal view override returns (uint256 room) {
        (, uint256 timeTo) = WithdrawalWindows.window(receiver);
        room = Limits.depositable(totals);
        if (receiver == Books.pool().staker || block.timestamp < timeTo || room < FirstLossArgs.oneToken()) return 0;
    }

    function _exitLimit(Totals memory totals, address owner) internal view override returns (uint256) {
        return WithdrawalWindows.isOpen(owner) && !Books.isDefaultDue() ? WithdrawalWindows.covered(totals, owner) : 0;
    }

    function _isPart(address account) internal view override returns (bool) {
        return account == FirstLossArgs.counterpart();
    }

    function _set(FirstLossSettings.Setting setting, uint32 percent) private locked {
        FirstLossSettings.set(uint8(setting), percent);
    }

    function _setOpen(bool isOpen) private onlyStaker locked {
        FirstLossSettings.setOpen(isOpen);
    }

    function _withdrawFees(bool ofStaker, uint256 amount, address receiver) private locked {
        Holders.withdrawFees(ofStaker, amount, receiver);
    }

    function _checkStaker() private view {
        if (msg.sender != Books.pool().staker) revert Unauthorized(msg.sender);
    }
}
