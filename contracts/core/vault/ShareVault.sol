// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC4626} from "@openzeppelin/contracts/interfaces/IERC4626.sol";
import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {ALL} from "../Constants.sol";
import {Lock} from "../Lock.sol";
import {Lockable} from "../Lockable.sol";
import {Pausable} from "../Pausable.sol";
import {ProxyArgs} from "../ProxyArgs.sol";
import {Tokens} from "../Tokens.sol";
import {Upgradeable} from "../Upgradeable.sol";
import {WalletCalls} from "../WalletCalls.sol";
import {ShareLedger} from "./ShareLedger.sol";
import {Totals} from "./ShareMath.sol";
import {ShareToken} from "./ShareToken.sol";

/// @title ShareVault
/// @notice The base of all pools. It prices and moves shares; the pool keeps the books, through the hooks at the end.
/// @dev A pool is a `LibClone.deployERC1967` proxy whose first fixed setting is its asset.
abstract contract ShareVault is ShareToken, Upgradeable, Pausable, Lockable, WalletCalls {
    /// @dev Entries stop at half of what the ledger holds, which leaves room for shares minted as fees.
    uint256 private constant MAX_SHARES = 1 << 127;

    /// @inheritdoc IERC4626
    function deposit(uint256 assets, address receiver) external locked returns (uint256 shares) {
        return _deposit(assets, receiver);
    }

    /// @inheritdoc IERC4626
    function mint(uint256 shares, address receiver) external locked returns (uint256 assets) {
        Totals memory totals = _accrue();
        assets = totals.toEntryAssetsUp(shares);
        _enter(totals, receiver, assets, shares);
    }

    /// @inheritdoc IERC4626
    function withdraw(uint256 assets, address receiver, address owner) external locked returns (uint256 shares) {
        Totals memory totals = _accrue();
        (shares, ) = _withdraw(totals, assets == ALL ? ALL : totals.beforeFee(assets), receiver, owner);
    }

    /// @inheritdoc IERC4626
    function redeem(uint256 shares, address receiver, address owner) external locked returns (uint256 assets) {
        (, assets) = _redeem(_accrue(), shares, receiver, owner);
    }

    /// @inheritdoc IERC4626
    function totalAssets() external view returns (uint256) {
        return _totals().assets;
    }

    /// @inheritdoc IERC4626
    function convertToShares(uint256 assets) external view returns (uint256) {
        return _totals().toSharesDown(assets);
    }

    /// @inheritdoc IERC4626
    function convertToAssets(uint256 shares) external view returns (uint256) {
        return _totals().toAssetsDown(shares);
    }

    /// @inheritdoc IERC4626
    function previewDeposit(uint256 assets) external view returns (uint256) {
        return _totals().toEntrySharesDown(assets);
    }

    /// @inheritdoc IERC4626
    function previewMint(uint256 shares) external view returns (uint256) {
        return _totals().toEntryAssetsUp(shares);
    }

    /// @inheritdoc IERC4626
    function previewWithdraw(uint256 assets) external view returns (uint256) {
        Totals memory totals = _totals();
        return totals.toSharesUp(totals.beforeFee(assets));
    }

    /// @inheritdoc IERC4626
    function previewRedeem(uint256 shares) external view returns (uint256) {
        Totals memory totals = _totals();
        return totals.afterFee(totals.toAssetsDown(shares));
    }

    /// @inheritdoc IERC4626
    function maxDeposit(address receiver) external view returns (uint256 assets) {
        (assets, ) = _maxEntry(receiver);
    }

    /// @inheritdoc IERC4626
    function maxMint(address receiver) external view returns (uint256 shares) {
        (, shares) = _maxEntry(receiver);
    }

    /// @inheritdoc IERC4626
    function maxWithdraw(address owner) external view returns (uint256 assets) {
        (assets, ) = _maxExit(owner);
    }

    /// @inheritdoc IERC4626
    function maxRedeem(address owner) external view returns (uint256 shares) {
        (, shares) = _maxExit(owner);
    }

    /// @inheritdoc IERC4626
    function asset() public view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.UUPS, 0)));
    }

    // The paths behind the ERC-4626 calls. A pool's own entry points wrap these, under the lock.

    function _deposit(uint256 assets, address receiver) internal returns (uint256 shares) {
        Totals memory totals = _accrue();
        shares = totals.toEntrySharesDown(assets);
        _enter(totals, receiver, assets, shares);
    }

    /// @dev Takes `gross` out of the owner's claim. The receiver gets that less the exit fee.
    function _withdraw(
        Totals memory totals,
        uint256 gross,
        address receiver,
        address owner
    ) internal returns (uint256 burned, uint256 paid) {
        if (gross == ALL) return _redeem(totals, ALL, receiver, owner);
        burned = totals.toSharesUp(gross);
        paid = _exit(totals, receiver, owner, gross, burned);
    }

    function _redeem(
        Totals memory totals,
        uint256 shares,
        address receiver,
        address owner
    ) internal returns (uint256 burned, uint256 paid) {
        burned = shares == ALL ? ShareLedger.balanceOf(owner) : shares;
        paid = _exit(totals, receiver, owner, totals.toAssetsDown(burned), burned);
    }

    function _enter(Totals memory totals, address receiver, uint256 assets, uint256 shares) internal {
        Tokens.checkReceiver(receiver);
        if (shares == 0) revert ZeroAmount();
        if (totals.shares + shares > MAX_SHARES) revert OutOfBounds("shares", totals.shares + shares, 0, MAX_SHARES);

        _bookEntry(totals, receiver, assets, shares);
        ShareLedger.mint(receiver, shares);
        emit Deposit(msg.sender, receiver, assets, shares);
        _collect(assets);
    }

    function _exit(
        Totals memory totals,
        address receiver,
        address owner,
        uint256 gross,
        uint256 shares
    ) internal returns (uint256 paid) {
        Tokens.checkReceiver(receiver);
        if (gross == 0) revert ZeroAmount();
        if (msg.sender != owner) _authorizeExit(owner, shares);
        if (gross > totals.cash) revert InsufficientCash(gross, totals.cash);

        paid = totals.afterFee(gross);
        _bookExit(totals, owner, gross, gross - paid, shares);
        ShareLedger.burn(owner, shares);
        emit Withdraw(msg.sender, receiver, owner, paid, shares);
        _payOut(receiver, paid);
    }

    /// @dev For views: the totals, unless an action is under way.
    function _totals() internal view returns (Totals memory) {
        Lock.checkFree();
        return _totalsNow();
    }

    // Hooks that a pool may override.

    /// @dev Decides whether the caller may take out another owner's shares.
    function _authorizeExit(address owner, uint256 shares) internal virtual {
        _spendAllowance(owner, shares);
    }

    function _collect(uint256 assets) internal virtual {
        Tokens.pull(asset(), msg.sender, assets);
    }

    function _payOut(address receiver, uint256 assets) internal virtual {
        Tokens.push(asset(), receiver, assets);
    }

    /// @dev The most that `owner` may take out now before the fee, leaving aside its balance and the pool's cash.
    function _exitLimit(Totals memory, address) internal view virtual returns (uint256) {
        return type(uint256).max;
    }

    // Hooks that a pool must write.

    /// @dev Stores the state now, and returns what `_totalsNow` would.
    function _accrue() internal virtual returns (Totals memory);

    /// @dev Refuses the entry with an error that names the cause, or books its assets. Runs before the mint.
    function _bookEntry(Totals memory totals, address receiver, uint256 assets, uint256 shares) internal virtual;

    /// @dev Refuses the exit, or books it. `fee` is the part of `gross` that is not paid out. Runs before the burn.
    function _bookExit(
        Totals memory totals,
        address owner,
        uint256 gross,
        uint256 fee,
        uint256 shares
    ) internal virtual;

    /// @dev The totals with interest up to now.
    function _totalsNow() internal view virtual returns (Totals memory);

    /// @dev The most that `_bookEntry` would accept for `receiver` now.
    function _entryLimit(Totals memory totals, address receiver) internal view virtual returns (uint256);

    function _maxEntry(address receiver) private view returns (uint256 assets, uint256 shares) {
        Totals memory totals = _totals();
        if (receiver == address(0) || receiver == address(this) || totals.shares >= MAX_SHARES) return (0, 0);
        // One unit less than the value rounded up can never mint more than the room.
        uint256 room = totals.toEntryAssetsUp(MAX_SHARES - totals.shares) - 1;
        assets = FixedPointMathLib.min(room, _entryLimit(totals, receiver));
        shares = totals.toEntrySharesDown(assets);
        if (shares == 0) assets = 0;
    }

    function _maxExit(address owner) private view returns (uint256 assets, uint256 shares) {
        Totals memory totals = _totals();
        uint256 limit = FixedPointMathLib.min(totals.cash, _exitLimit(totals, owner));
        shares = ShareLedger.balanceOf(owner);
        uint256 gross = totals.toAssetsDown(shares);
        if (gross > limit) (gross, shares) = (limit, totals.toSharesDown(limit));
        if (totals.toAssetsDown(shares) == 0) shares = 0;
        assets = totals.afterFee(gross);
    }
}
