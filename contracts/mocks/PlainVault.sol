// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {LibClone} from "solady/src/utils/LibClone.sol";
import {NEW_RISK} from "../core/Constants.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {ProxyArgs} from "../core/ProxyArgs.sol";
import {Switches} from "../core/Switches.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {ShareLedger} from "../core/vault/ShareLedger.sol";
import {Totals} from "../core/vault/ShareMath.sol";
import {ShareVault} from "../core/vault/ShareVault.sol";

/// @notice The smallest pool on the share vault. Anyone can book a gain or a loss, and its exit fee stays in it.
contract PlainVault is ShareVault {
    uint256 private _cash;
    uint256 private _exitFee;
    uint8 private _switches;

    event Created(address vault);

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @notice Called on the implementation.
    function create(address token, uint256 exitFee) external {
        address vault = LibClone.deployERC1967(address(this), abi.encode(token, Tokens.decimalsOf(token)));
        PlainVault(vault).initialize(exitFee);
        emit Created(vault);
    }

    function initialize(uint256 exitFee) external initializer {
        _exitFee = exitFee;
        (ShareLedger.shares().name, ShareLedger.shares().symbol) = ("Plain vault", "PLAIN");
    }

    function gain(uint256 amount) external {
        _cash += amount;
        _collect(amount);
    }

    function lose(uint256 amount) external {
        _cash -= amount;
        _payOut(msg.sender, amount);
    }

    function _loadSwitches() internal view override returns (uint8) {
        return _switches;
    }

    function _storeSwitches(uint8 switches) internal override {
        _switches = switches;
    }

    function _bookEntry(Totals memory, address, uint256 assets, uint256) internal override {
        Switches.checkOff(_switches, NEW_RISK);
        _cash += assets;
    }

    function _bookExit(Totals memory, address, uint256 gross, uint256 fee, uint256) internal override {
        _cash -= gross - fee;
    }

    function _accrue() internal view override returns (Totals memory) {
        return _totalsNow();
    }

    function _totalsNow() internal view override returns (Totals memory) {
        return Totals(ShareLedger.shares().total, _cash, _cash, _cash, _exitFee, ProxyArgs.word(ProxyArgs.UUPS, 1));
    }

    function _entryLimit(Totals memory, address) internal view override returns (uint256) {
        return _switches & NEW_RISK == 0 ? type(uint256).max : 0;
    }
}
