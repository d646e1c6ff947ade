// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC4626} from "@openzeppelin/contracts/interfaces/IERC4626.sol";
import {Initializable} from "@openzeppelin/contracts/proxy/utils/Initializable.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {Bounds} from "../core/Bounds.sol";
import {ALL} from "../core/Constants.sol";
import {ILockHolder} from "../core/interfaces/ILockHolder.sol";
import {LockSharer} from "../core/LockSharer.sol";
import {ProxyArgs} from "../core/ProxyArgs.sol";
import {Tokens} from "../core/Tokens.sol";
import {WalletCalls} from "../core/WalletCalls.sol";
import {IPriceOracle, USD} from "../oracles/interfaces/IPriceOracle.sol";
import {Quotes} from "../oracles/Quotes.sol";
import {IEscrow} from "./interfaces/IEscrow.sol";
import {ILineOfCredit} from "./interfaces/ILineOfCredit.sol";
import {Strays} from "./libraries/Strays.sol";
import {MAX_COLLATERALS} from "./LineTypes.sol";

/// @title Escrow
/// @dev A `LibClone.deployERC1967BeaconProxy` proxy whose one fixed setting is its oracle. It takes its line's lock.
contract Escrow is IEscrow, Initializable, LockSharer, WalletCalls {
    struct Collateral {
        // One slot: 16 + 1 + 1 bytes. A token has a place in the list while it is accepted or held.
        uint128 amount;
        bool accepted;
        bool isShare;
        /// @dev Only for a vault's share.
        address asset;
    }

    /// @custom:storage-location erc7201:usance.Escrow
    struct EscrowStorage {
        // One slot: 20 + 1 bytes.
        ILineOfCredit line;
        uint8 count;
        address[MAX_COLLATERALS] tokens;
        mapping(address token => Collateral) collaterals;
    }

    bytes32 private constant SLOT = 0x706bcb6341299674780e0533e0ba5ca24fb139a5c46684925c23d70faa8d1c00;

    modifier onlyArbiter() {
        require(msg.sender == _storage().line.terms().arbiter, Unauthorized(msg.sender));
        _;
    }

    modifier onlyLine() {
        require(msg.sender == line(), Unauthorized(msg.sender));
        _;
    }

    /// @dev The line reads values in the middle of its own actions, which nobody else may.
    modifier settled() {
        if (msg.sender != line()) _storage().line.checkUnlocked();
        _;
    }

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor() {
        _disableInitializers();
    }

    /// @notice Called by the factory as it creates the proxy.
    function initialize(address firstLine) external initializer {
        _setLine(firstLine);
    }

    /// @inheritdoc IEscrow
    function enableCollateral(address token) external onlyArbiter locked {
        Bounds.checkContract("collateral", token);
        EscrowStorage storage $ = _storage();
        Collateral storage collateral = $.collaterals[token];
        if (!collateral.accepted && collateral.amount == 0) {
            require($.count < MAX_COLLATERALS, TooManyCollaterals(MAX_COLLATERALS));
            $.tokens[$.count++] = token;
            collateral.asset = _vaultAsset(token);
            collateral.isShare = collateral.asset != address(0);
        }
        collateral.accepted = true;
        address asset = collateral.isShare ? collateral.asset : token;
        Quotes.checkPriced(_oracle(), asset, USD);
        emit EnableCollateral(token, asset);
    }

    /// @inheritdoc IEscrow
    function delistCollateral(address token) external onlyArbiter locked {
        Collateral storage collateral = _accepted(token);
        collateral.accepted = false;
        if (collateral.amount == 0) _freeSlot(token);
        emit DelistCollateral(token);
    }

    /// @inheritdoc IEscrow
    function addCollateral(uint256 amount, address token) external locked {
        Collateral storage collateral = _accepted(token);
        require(amount != 0, ZeroAmount());
        collateral.amount = SafeCastLib.toUint128(uint256(collateral.amount) + SafeCastLib.toUint128(amount));
        emit AddCollateral(token, msg.sender, amount);
        Tokens.pull(token, msg.sender, amount);
    }

    /// @inheritdoc IEscrow
    function releaseCollateral(uint256 amount, address token, address to) external locked {
        EscrowStorage storage $ = _storage();
        require(msg.sender == $.line.terms().borrower, Unauthorized(msg.sender));
        Tokens.checkReceiver(to);
        if (amount == ALL) amount = $.collaterals[token].amount;
        _remove(amount, token, to);
        $.line.checkRelease();
        Tokens.push(token, to, amount);
    }

    /// @inheritdoc IEscrow
    function recoverStray(address token, address to) external onlyArbiter locked {
        Strays.recover(token, _storage().collaterals[token].amount, to);
    }

    /// @inheritdoc IEscrow
    function seize(uint256 amount, address token, address to) external onlyLine {
        _remove(amount, token, to);
        Tokens.push(token, to, amount);
    }

    /// @inheritdoc IEscrow
    function updateLine(address newLine) external onlyLine {
        _setLine(newLine);
    }

    /// @inheritdoc IEscrow
    function getCollateralValue() external view settled returns (uint256 total) {
        EscrowStorage storage $ = _storage();
        for (uint256 i; i < $.count; ++i) {
            (, uint256 value) = _collateralOf($.tokens[i]);
            total += value;
        }
    }

    /// @inheritdoc IEscrow
    function collateralOf(address token) external view settled returns (uint256 amount, uint256 value) {
        return _collateralOf(token);
    }

    /// @inheritdoc IEscrow
    function holdings() external view settled returns (Holding[] memory list) {
        EscrowStorage storage $ = _storage();
        list = new Holding[]($.count);
        for (uint256 i; i < list.length; ++i) {
            address token = $.tokens[i];
            Collateral storage held = $.collaterals[token];
            list[i] = Holding(token, held.isShare ? held.asset : token, held.amount, held.accepted);
        }
    }

    /// @inheritdoc IEscrow
    function line() public view returns (address) {
        return address(_storage().line);
    }

    function _lockHolder() internal view override returns (ILockHolder) {
        return _storage().line;
    }

    function _remove(uint256 amount, address token, address to) private {
        Collateral storage collateral = _storage().collaterals[token];
        uint256 held = collateral.amount;
        require(amount != 0, ZeroAmount());
        require(amount <= held, CollateralTooLow(token, amount, held));
        collateral.amount = uint128(held - amount);
        if (amount == held && !collateral.accepted) _freeSlot(token);
        emit RemoveCollateral(token, to, amount);
    }

    function _freeSlot(address token) private {
        EscrowStorage storage $ = _storage();
        uint256 i;
        while ($.tokens[i] != token) ++i;
        $.tokens[i] = $.tokens[--$.count];
        delete $.collaterals[token];
    }

    function _setLine(address newLine) private {
        _storage().line = ILineOfCredit(newLine);
        emit LineSet(newLine);
    }

    function _collateralOf(address token) private view returns (uint256 amount, uint256 value) {
        Collateral storage collateral = _storage().collaterals[token];
        amount = collateral.amount;
        if (amount == 0) return (0, 0);
        value =
            collateral.isShare
                ? Quotes.valueDown(_oracle(), IERC4626(token).previewRedeem(amount), collateral.asset, USD)
                : Quotes.valueDown(_oracle(), amount, token, USD);
    }

    /// @dev The asset of a vault that the oracle does not know, or else zero. A token's own feed comes first even while
    /// it is stale, so that how a token is valued does not depend on the moment at which it was enabled.
    function _vaultAsset(address token) private view returns (address) {
        try IPriceOracle(_oracle()).getQuote(1, token, USD) returns (uint256) {
            return address(0);
        } catch (bytes memory reason) {
            if (bytes4(reason) != IPriceOracle.PairNotSupported.selector) return address(0);
        }
        (bool answered, bytes memory answer) = token.staticcall(abi.encodeCall(IERC4626.asset, ()));
        return answered && answer.length == 32 ? abi.decode(answer, (address)) : address(0);
    }

    function _accepted(address token) private view returns (Collateral storage collateral) {
        collateral = _storage().collaterals[token];
        require(collateral.accepted, CollateralNotAccepted(token));
    }

    function _oracle() private view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.BEACON, 0)));
    }

    function _storage() private pure returns (EscrowStorage storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
