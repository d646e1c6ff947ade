// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {Bounds} from "../core/Bounds.sol";
import {ALL, NEW_RISK, WAD, YEAR} from "../core/Constants.sol";
import {DueQueue} from "../core/DueQueue.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {Lock} from "../core/Lock.sol";
import {LockHolder} from "../core/LockHolder.sol";
import {PriceGap} from "../core/PriceGap.sol";
import {ProxyArgs} from "../core/ProxyArgs.sol";
import {Recoveries} from "../core/Recoveries.sol";
import {Switches} from "../core/Switches.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {ShareLedger} from "../core/vault/ShareLedger.sol";
import {Totals} from "../core/vault/ShareMath.sol";
import {ShareVault} from "../core/vault/ShareVault.sol";
import {MAX_AMOUNT} from "./DeskTypes.sol";
import {ICreditDesk} from "./interfaces/ICreditDesk.sol";
import {ISeniorPool} from "./interfaces/ISeniorPool.sol";
import {Ramp} from "./libraries/Ramp.sol";

/// @title SeniorPool
/// @dev The proxy's fixed settings are the asset, its decimals and the desk. The books are sums of ramps over all lines,
/// so the price at any time takes no loop, no call to the desk and no write.
contract SeniorPool is ISeniorPool, ShareVault, LockHolder {
    /// @custom:storage-location erc7201:usance.SeniorPool
    struct PoolStorage {
        // Slot 0: 16 + 16 bytes.
        uint128 cash;
        uint128 loans;
        // Slot 1: 16 + 8 + 5 + 1 + 1 bytes.
        uint128 reserve;
        uint64 reserveShare;
        uint40 nextWorkTime;
        uint8 switches;
        bool admittedOnly;
        // Slot 2: 12 + 12 + 8 bytes.
        uint96 transactionLimit;
        uint96 totalFundsLimit;
        uint64 withdrawFee;
        Ramp accrued;
        Ramp withheld;
        Ramp writedown;
        Recoveries.Schedule recoveries;
        mapping(address lender => bool) admitted;
    }

    bytes32 private constant SLOT = 0xe98633b73a366615162319c65d6ac7457d8028b97a5c98878631fe87356f3100;
    uint256 private constant MAX_WITHDRAW_FEE = WAD / 10;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @notice Called by the factory as it creates the proxy.
    function initialize(
        string calldata name_,
        string calldata symbol_,
        Settings calldata settings
    ) external initializer {
        ShareLedger.shares().name = name_;
        ShareLedger.shares().symbol = symbol_;
        _setSettings(settings);
    }

    /// @inheritdoc ISeniorPool
    function deposit(uint256 assets) external locked returns (uint256 shares) {
        return _deposit(assets, msg.sender);
    }

    /// @inheritdoc ISeniorPool
    function withdraw(uint256 amount) external locked returns (uint256 paid) {
        (, paid) = _withdraw(_accrue(), amount, msg.sender, msg.sender);
    }

    /// @inheritdoc ISeniorPool
    function withdrawInFidu(uint256 shares) external locked returns (uint256 paid) {
        (, paid) = _redeem(_accrue(), shares, msg.sender, msg.sender);
    }

    /// @inheritdoc ISeniorPool
    function assessDue(uint256 maxCount) external returns (uint256 count) {
        return ICreditDesk(desk()).assessDue(maxCount);
    }

    /// @inheritdoc ISeniorPool
    function setSettings(Settings calldata settings) external restricted locked {
        _setSettings(settings);
    }

    /// @inheritdoc ISeniorPool
    function setAdmitted(address[] calldata lenders, bool admitted) external restricted {
        for (uint256 i; i < lenders.length; ++i) {
            _pool().admitted[lenders[i]] = admitted;
            emit AdmissionSet(lenders[i], admitted);
        }
    }

    /// @inheritdoc ISeniorPool
    function withdrawReserve(uint256 amount, address receiver) external onlyTreasury locked returns (uint256 paid) {
        Tokens.checkReceiver(receiver);
        PoolStorage storage $ = _pool();
        paid = amount == ALL ? $.reserve : amount;
        if (paid == 0) revert ZeroAmount();
        if (paid > $.reserve) revert InsufficientCash(paid, $.reserve);
        $.reserve -= uint128(paid);
        emit ReserveWithdrawn(receiver, paid);
        _payOut(receiver, paid);
    }

    /// @inheritdoc ISeniorPool
    function book(address creditLine, Booking calldata booking) external onlyPart {
        PoolStorage storage $ = _pool();
        uint256 netInterest = booking.interestPaid - booking.toReserve;
        uint256 received = netInterest + booking.principalPaid;
        $.cash = SafeCastLib.toUint128($.cash + received);
        $.loans = SafeCastLib.toUint128(SafeCastLib.toUint256(int256(uint256($.loans)) + booking.loans));
        $.reserve = SafeCastLib.toUint128($.reserve + booking.toReserve);
        $.nextWorkTime = booking.nextWorkTime;
        $.accrued = $.accrued + booking.accrued;
        // For a punctual line these two do not change, which spares two cold slots.
        if (Ramp.unwrap(booking.withheld) != 0) $.withheld = $.withheld + booking.withheld;
        if (Ramp.unwrap(booking.writedown) != 0) $.writedown = $.writedown + booking.writedown;

        if (booking.interestPaid != 0) emit InterestCollected(creditLine, netInterest, booking.toReserve);
        if (booking.principalPaid != 0) emit PrincipalCollected(creditLine, booking.principalPaid);
        if (booking.recovery && received != 0) {
            Recoveries.add($.recoveries, received);
            emit RecoveryCollected(creditLine, received);
        }
    }

    /// @inheritdoc ISeniorPool
    function lend(address borrower, uint256 amount, uint256 fromPool) external onlyPart {
        PoolStorage storage $ = _pool();
        Switches.checkOff($.switches, NEW_RISK);
        _checkTransaction(amount);
        if (fromPool > $.cash) revert InsufficientCash(fromPool, $.cash);
        Bounds.check("loans outstanding", $.loans, 0, MAX_AMOUNT);
        $.cash -= uint128(fromPool);
        _payOut(borrower, fromPool);
    }

    /// @inheritdoc ISeniorPool
    function accruedInterest() external view returns (uint256) {
        Lock.checkFree();
        return _pool().accrued.nowDown();
    }

    /// @inheritdoc ISeniorPool
    function marketState() external view returns (MarketState memory state) {
        PoolStorage storage $ = _pool();
        Totals memory totals = _totals();
        (state.totalShares, state.totalAssets, state.entryAssets) = (totals.shares, totals.assets, totals.entryAssets);
        (state.cash, state.loansOutstanding, state.reserve) = ($.cash, $.loans, $.reserve);
        state.accruedInterest = $.accrued.nowDown();
        state.withheldInterest = $.withheld.nowUp();
        state.yearlyAccrual = $.accrued.growthDown(YEAR);
        state.yearlyWithholding = $.withheld.growthDown(YEAR);
        state.writedowns = _writedowns();
        state.unreleasedRecoveries = Recoveries.unreleasedUp($.recoveries);
        (state.nextWorkTime, state.switches) = ($.nextWorkTime, $.switches);
        state.settings = Settings($.transactionLimit, $.totalFundsLimit, $.withdrawFee, $.reserveShare, $.admittedOnly);
    }

    /// @inheritdoc ISeniorPool
    function accountState(address account) external view returns (AccountState memory state) {
        state.shares = ShareLedger.balanceOf(account);
        state.claim = _totals().toAssetsDown(state.shares);
        state.maxDeposit = this.maxDeposit(account);
        state.maxWithdraw = this.maxWithdraw(account);
        state.admitted = isAdmitted(account);
    }

    /// @inheritdoc ISeniorPool
    function reserveShare() external view returns (uint64) {
        return _pool().reserveShare;
    }

    /// @inheritdoc ISeniorPool
    function isOnList(address account) external view returns (bool) {
        return _pool().admitted[account];
    }

    /// @inheritdoc ISeniorPool
    function isAdmitted(address account) public view returns (bool) {
        return !_pool().admittedOnly || _pool().admitted[account];
    }

    /// @inheritdoc ISeniorPool
    function desk() public view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.UUPS, 2)));
    }

    function _bookEntry(Totals memory totals, address receiver, uint256 assets, uint256) internal override {
        PoolStorage storage $ = _pool();
        Switches.checkOff($.switches, NEW_RISK);
        if (!isAdmitted(receiver)) revert NotAdmitted(receiver);
        PriceGap.check(totals);
        _checkTransaction(assets);
        uint256 total = totals.assets + assets;
        if (total > $.totalFundsLimit) revert TotalFundsLimitExceeded(total, $.totalFundsLimit);
        $.cash += uint128(assets);
    }

    function _bookExit(Totals memory, address owner, uint256 gross, uint256 fee, uint256) internal override {
        PoolStorage storage $ = _pool();
        _checkTransaction(gross);
        $.cash -= uint128(gross);
        if (fee == 0) return;
        $.reserve += uint128(fee);
        emit ReserveFundsCollected(owner, fee);
    }

    function _storeSwitches(uint8 switches) internal override {
        _pool().switches = switches;
    }

    function _loadSwitches() internal view override returns (uint8) {
        return _pool().switches;
    }

    function _accrue() internal view override returns (Totals memory) {
        DueQueue.checkNoneDue(_pool().nextWorkTime);
        return _totalsNow();
    }

    function _totalsNow() internal view override returns (Totals memory totals) {
        PoolStorage storage $ = _pool();
        totals.shares = ShareLedger.shares().total;
        totals.cash = $.cash;
        totals.exitFee = $.withdrawFee;
        totals.assetDecimals = ProxyArgs.word(ProxyArgs.UUPS, 1);

        uint256 atFace = totals.cash + $.loans + $.accrued.nowDown();
        totals.entryAssets = atFace + $.withheld.nowUp();
        // Recovered money can be lent and lost again before it is released.
        totals.assets = Math.zeroFloorSub(atFace, _writedowns() + Recoveries.unreleasedUp($.recoveries));
    }

    function _entryLimit(Totals memory totals, address receiver) internal view override returns (uint256) {
        PoolStorage storage $ = _pool();
        bool shut = $.switches & NEW_RISK != 0 || DueQueue.isDue($.nextWorkTime) || PriceGap.isTooWide(totals);
        if (shut || !isAdmitted(receiver)) return 0;
        return Math.min($.transactionLimit, Math.zeroFloorSub($.totalFundsLimit, totals.assets));
    }

    function _exitLimit(Totals memory, address) internal view override returns (uint256) {
        return DueQueue.isDue(_pool().nextWorkTime) ? 0 : _pool().transactionLimit;
    }

    function _isPart(address account) internal view override returns (bool) {
        return account == desk();
    }

    function _setSettings(Settings calldata settings) private {
        // A limit of 0 would shut the way out.
        Bounds.check("transactionLimit", settings.transactionLimit, 1, MAX_AMOUNT);
        Bounds.check("withdrawFee", settings.withdrawFee, 0, MAX_WITHDRAW_FEE);
        Bounds.check("reserveShare", settings.reserveShare, 0, WAD);
        PoolStorage storage $ = _pool();
        if (settings.reserveShare != $.reserveShare) DueQueue.checkNoneDue($.nextWorkTime);
        $.transactionLimit = settings.transactionLimit;
        $.totalFundsLimit = settings.totalFundsLimit;
        $.withdrawFee = settings.withdrawFee;
        $.reserveShare = settings.reserveShare;
        $.admittedOnly = settings.admittedOnly;
        emit SettingsSet(settings);
    }

    function _checkTransaction(uint256 amount) private view {
        uint256 limit = _pool().transactionLimit;
        if (amount > limit) revert TransactionLimitExceeded(amount, limit);
    }

    /// @dev The ramp of a fully written-down line runs on until that line is assessed.
    function _writedowns() private view returns (uint256) {
        return Math.min(_pool().writedown.nowUp(), _pool().loans);
    }

    function _pool() private pure returns (PoolStorage storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
