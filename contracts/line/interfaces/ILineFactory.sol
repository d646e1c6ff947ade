// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IPausable} from "../../core/interfaces/IPausable.sol";
import {ILineErrors} from "./ILineErrors.sol";

/// @title A market of lines of credit
/// @notice It creates lines, lists them, and holds the pause switches and the credit tokens of them all.
interface ILineFactory is IPausable, ILineErrors {
    /// @notice The contracts that every line of the market relies on. They are fixed.
    struct Wiring {
        address oracle;
        address interestRate;
        address lineBeacon;
        address escrowBeacon;
        address spigotBeacon;
    }

    /// @notice A line keeps the settings of the day on which it was created.
    /// @param liquidationBonus In basis points, at most 5,000.
    /// @param maxSlippage In basis points, at most 5,000.
    /// @param minRatio The default of `deploySecuredLine`, in basis points, at most 1,000,000.
    /// @param revenueSplit The default of `deploySecuredLine`, in whole percent.
    struct Settings {
        address arbiter;
        uint16 liquidationBonus;
        uint16 maxSlippage;
        uint24 minRatio;
        uint8 revenueSplit;
    }

    /// @param listed False for a token that is no longer lent. Its positions go on.
    struct CreditToken {
        address token;
        bool listed;
    }

    struct MarketState {
        Wiring wiring;
        Settings settings;
        uint8 switches;
        uint256 lineCount;
        uint256 securedCount;
        CreditToken[] tokens;
    }

    /// @notice A line's answer to `dueWork`.
    struct Work {
        address line;
        bool seizable;
        uint256 revenue;
    }

    /// @param escrow Zero for an unsecured line, as is `spigot`.
    event LineCreated(address indexed line, address indexed borrower, address escrow, address spigot, uint256 deadline);
    event LineRolledOver(address indexed oldLine, address indexed newLine);
    event SettingsSet(address indexed arbiter, Settings settings);
    event TokenSet(address indexed token, bool listed);

    /// @notice Opens an unsecured line for the caller, due `ttl` seconds from now.
    function deployLine(uint256 ttl) external returns (address line);

    /// @notice Opens a line with an escrow and a spigot for the caller, at the market's default ratio and split.
    function deploySecuredLine(uint256 ttl) external returns (address line);

    /// @param minRatio In basis points. 0 turns the test off.
    /// @param split The line's share of pushed revenue, in whole percent.
    function deploySecuredLineWithConfig(uint256 ttl, uint256 minRatio, uint256 split) external returns (address line);

    /// @notice Opens a line that takes over the escrow and the spigot of the caller's repaid line, with their
    /// collateral, streams and splits. The old line keeps its reserve.
    function rolloverSecuredLine(address oldLine, uint256 ttl, uint256 minRatio) external returns (address line);

    /// @notice Admin only.
    function setSettings(Settings calldata settings) external;

    /// @notice Allows or stops new positions and top-ups in a token. Admin only.
    function setToken(address token, bool listed) external;

    /// @notice Reverts unless a deposit of `token` is allowed now, and lists the calling line under `lender`.
    /// Lines only.
    function admitDeposit(address lender, address token) external;

    /// @notice Lists the calling line under `lender`. Lines only.
    function noteLender(address lender) external;

    function marketState() external view returns (MarketState memory);

    function isLine(address line) external view returns (bool);

    function isListed(address token) external view returns (bool);

    /// @notice The lengths of an account's two lists.
    function lineCounts(address account) external view returns (uint256 borrowed, uint256 lent);

    /// @notice Up to `limit` lines from position `start`, oldest first.
    function lines(uint256 start, uint256 limit) external view returns (address[] memory);

    function borrowerLines(address borrower, uint256 start, uint256 limit) external view returns (address[] memory);

    /// @notice The lines in which an account holds or has held a position.
    function lenderLines(address lender, uint256 start, uint256 limit) external view returns (address[] memory);

    /// @notice Asks up to `limit` secured lines, from the `start`th, for their due work. It stops early when three
    /// quarters of the gas are spent, so one call covers as many lines as the node allows.
    /// @return found The lines that have some.
    /// @return next Where to go on.
    function scanWork(uint256 start, uint256 limit) external view returns (Work[] memory found, uint256 next);
}
