// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {EnumerableSetLib} from "solady/src/utils/EnumerableSetLib.sol";
import {LibClone} from "solady/src/utils/LibClone.sol";
import {Bounds} from "../core/Bounds.sol";
import {NEW_RISK} from "../core/Constants.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {Pages} from "../core/Pages.sol";
import {Pausable} from "../core/Pausable.sol";
import {Switches} from "../core/Switches.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {Escrow} from "./Escrow.sol";
import {ILineFactory} from "./interfaces/ILineFactory.sol";
import {ILineOfCredit} from "./interfaces/ILineOfCredit.sol";
import {LineOfCredit} from "./LineOfCredit.sol";
import {BPS, FACTORY_SLOT, FixedTerms, MAX_TTL, WHOLE_SPLIT} from "./LineTypes.sol";
import {Spigot} from "./Spigot.sol";

/// @title LineFactory
contract LineFactory is ILineFactory, Upgradeable, Pausable {
    using EnumerableSetLib for EnumerableSetLib.AddressSet;

    /// @custom:storage-location erc7201:usance.LineFactory
    struct FactoryStorage {
        /// @dev `LineFactoryProxy` reads this from here.
        uint8 switches;
        Settings settings;
        Wiring wiring;
        /// @dev Every token that was ever listed.
        EnumerableSetLib.AddressSet tokens;
        mapping(address token => bool) listed;
        address[] lines;
        address[] secured;
        mapping(address line => bool) isLine;
        mapping(address borrower => EnumerableSetLib.AddressSet) borrowed;
        mapping(address lender => EnumerableSetLib.AddressSet) lent;
    }

    uint256 private constant MAX_TOKENS = 256;
    uint256 private constant MAX_MIN_RATIO = 100 * BPS;
    /// @dev More than a line at both caps needs to answer, and a limit on what a broken one can waste.
    uint256 private constant SCAN_GAS = 2_000_000;

    modifier onlyLine() {
        require(_storage().isLine[msg.sender], Unauthorized(msg.sender));
        _;
    }

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @notice Called as the proxy is created.
    function initialize(
        Wiring calldata wiring,
        Settings calldata settings,
        address[] calldata tokens
    ) external initializer {
        Bounds.checkContract("oracle", wiring.oracle);
        Bounds.checkContract("interestRate", wiring.interestRate);
        Bounds.checkContract("lineBeacon", wiring.lineBeacon);
        Bounds.checkContract("escrowBeacon", wiring.escrowBeacon);
        Bounds.checkContract("spigotBeacon", wiring.spigotBeacon);
        _storage().wiring = wiring;
        _setSettings(settings);
        for (uint256 i; i < tokens.length; ++i) _setToken(tokens[i], true);
    }

    /// @inheritdoc ILineFactory
    function deployLine(uint256 ttl) external returns (address line) {
        return _deploy(ttl, 0, address(0), address(0));
    }

    /// @inheritdoc ILineFactory
    function deploySecuredLine(uint256 ttl) external returns (address line) {
        Settings storage settings = _storage().settings;
        return deploySecuredLineWithConfig(ttl, settings.minRatio, settings.revenueSplit);
    }

    /// @inheritdoc ILineFactory
    function rolloverSecuredLine(address oldLine, uint256 ttl, uint256 minRatio) external returns (address line) {
        require(_storage().isLine[oldLine], UnknownLine(oldLine));
        FixedTerms memory old = ILineOfCredit(oldLine).terms();
        require(msg.sender == old.borrower, Unauthorized(msg.sender));
        line = _deploy(ttl, minRatio, old.escrow, old.spigot);
        ILineOfCredit(oldLine).handOver(line);
        emit LineRolledOver(oldLine, line);
    }

    /// @inheritdoc ILineFactory
    function setSettings(Settings calldata settings) external restricted {
        _setSettings(settings);
    }

    /// @inheritdoc ILineFactory
    function setToken(address token, bool listed) external restricted {
        _setToken(token, listed);
    }

    /// @inheritdoc ILineFactory
    function admitDeposit(address lender, address token) external onlyLine {
        FactoryStorage storage $ = _storage();
        Switches.checkOff($.switches, NEW_RISK);
        require($.listed[token], TokenNotListed(token));
        $.lent[lender].add(msg.sender);
    }

    /// @inheritdoc ILineFactory
    function noteLender(address lender) external onlyLine {
        _storage().lent[lender].add(msg.sender);
    }

    /// @inheritdoc ILineFactory
    function marketState() external view returns (MarketState memory) {
        FactoryStorage storage $ = _storage();
        address[] memory known = $.tokens.values();
        CreditToken[] memory tokens = new CreditToken[](known.length);
        for (uint256 i; i < known.length; ++i) tokens[i] = CreditToken(known[i], $.listed[known[i]]);
        return MarketState($.wiring, $.settings, $.switches, $.lines.length, $.secured.length, tokens);
    }

    /// @inheritdoc ILineFactory
    function isLine(address line) external view returns (bool) {
        return _storage().isLine[line];
    }

    /// @inheritdoc ILineFactory
    function isListed(address token) external view returns (bool) {
        return _storage().listed[token];
    }

    /// @inheritdoc ILineFactory
    function lineCounts(address account) external view returns (uint256 borrowed, uint256 lent) {
        return (_storage().borrowed[account].length(), _storage().lent[account].length());
    }

    /// @inheritdoc ILineFactory
    function lines(uint256 start, uint256 limit) external view returns (address[] memory) {
        return Pages.slice(_storage().lines, start, limit);
    }

    /// @inheritdoc ILineFactory
    function borrowerLines(address borrower, uint256 start, uint256 limit) external view returns (address[] memory) {
        return _page(_storage().borrowed[borrower], start, limit);
    }

    /// @inheritdoc ILineFactory
    function lenderLines(address lender, uint256 start, uint256 limit) external view returns (address[] memory) {
        return _page(_storage().lent[lender], start, limit);
    }

    /// @inheritdoc ILineFactory
    function scanWork(uint256 start, uint256 limit) external view returns (Work[] memory found, uint256 next) {
        address[] storage secured = _storage().secured;
        uint256 floor = gasleft() / 4;
        uint256 end = start + Pages.size(secured.length, start, limit);
        found = new Work[](end - start);
        uint256 count;
        // No line is asked with less than its allowance, where a failure could be for want of gas.
        for (next = start; next < end && gasleft() > floor + SCAN_GAS; ++next) {
            address line = secured[next];
            try ILineOfCredit(line).dueWork{gas: SCAN_GAS}() returns (bool seizable, uint256 revenue) {
                if (seizable || revenue != 0) found[count++] = Work(line, seizable, revenue);
            } catch {
                continue;
            }
        }
        require(next > start || end == start, GasTooLow());
        assembly ("memory-safe") {
            mstore(found, count)
        }
    }

    /// @inheritdoc ILineFactory
    function deploySecuredLineWithConfig(uint256 ttl, uint256 minRatio, uint256 split) public returns (address line) {
        Bounds.check("revenueSplit", split, 0, WHOLE_SPLIT);
        Wiring storage wiring = _storage().wiring;
        address escrow = LibClone.deployERC1967BeaconProxy(wiring.escrowBeacon, abi.encode(wiring.oracle));
        address spigot = LibClone.deployERC1967BeaconProxy(wiring.spigotBeacon);
        line = _deploy(ttl, minRatio, escrow, spigot);
        Escrow(escrow).initialize(line);
        Spigot(spigot).initialize(line, msg.sender, uint8(split));
    }

    function _storeSwitches(uint8 switches) internal override {
        _storage().switches = switches;
    }

    function _loadSwitches() internal view override returns (uint8) {
        return _storage().switches;
    }

    function _deploy(uint256 ttl, uint256 minRatio, address escrow, address spigot) private returns (address line) {
        FactoryStorage storage $ = _storage();
        Switches.checkOff($.switches, NEW_RISK);
        Bounds.check("ttl", ttl, 1, MAX_TTL);
        Bounds.check("minRatio", minRatio, 0, MAX_MIN_RATIO);
        FixedTerms memory terms = FixedTerms({
            factory: address(this),
            borrower: msg.sender,
            interestRate: $.wiring.interestRate,
            escrow: escrow,
            minRatio: minRatio,
            oracle: $.wiring.oracle,
            spigot: spigot,
            arbiter: $.settings.arbiter,
            liquidationBonus: $.settings.liquidationBonus,
            maxSlippage: $.settings.maxSlippage
        });
        line = LibClone.deployERC1967BeaconProxy($.wiring.lineBeacon, abi.encode(terms));
        LineOfCredit(line).initialize(uint40(block.timestamp + ttl));

        $.isLine[line] = true;
        $.lines.push(line);
        if (escrow != address(0)) $.secured.push(line);
        $.borrowed[msg.sender].add(line);
        emit LineCreated(line, msg.sender, escrow, spigot, block.timestamp + ttl);
    }

    function _setSettings(Settings calldata settings) private {
        require(settings.arbiter != address(0), InvalidAddress("arbiter", settings.arbiter));
        Bounds.check("liquidationBonus", settings.liquidationBonus, 0, BPS / 2);
        Bounds.check("maxSlippage", settings.maxSlippage, 0, BPS / 2);
        Bounds.check("minRatio", settings.minRatio, 0, MAX_MIN_RATIO);
        Bounds.check("revenueSplit", settings.revenueSplit, 0, WHOLE_SPLIT);
        _storage().settings = settings;
        emit SettingsSet(settings.arbiter, settings);
    }

    function _setToken(address token, bool listed) private {
        FactoryStorage storage $ = _storage();
        if (listed) {
            Tokens.decimalsOf(token);
            $.tokens.add(token);
            Bounds.check("tokens", $.tokens.length(), 1, MAX_TOKENS);
        }
        $.listed[token] = listed;
        emit TokenSet(token, listed);
    }

    function _page(
        EnumerableSetLib.AddressSet storage set,
        uint256 start,
        uint256 limit
    ) private view returns (address[] memory page) {
        page = new address[](Pages.size(set.length(), start, limit));
        for (uint256 i; i < page.length; ++i) page[i] = set.at(start + i);
    }

    function _storage() private pure returns (FactoryStorage storage $) {
        bytes32 slot = FACTORY_SLOT;
        assembly ("memory-safe") {
            $.slot := slot
        }
    }
}
