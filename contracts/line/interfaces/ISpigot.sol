// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ILineErrors} from "./ILineErrors.sol";

/// @title A borrower's revenue, as security
/// @notice It owns the borrower's revenue contracts and splits what they yield between its owner, which is the line
/// until that releases it, and its operator. The manager is the line's arbiter, and after a release the owner.
interface ISpigot is ILineErrors {
    /// @param split The owner's share while the line is healthy, in whole percent.
    /// @param claimFunction What the spigot calls to be paid, or zero for a stream that pushes its revenue.
    /// @param transferFunction What takes a new owner's address, or zero for a stream that the spigot does not own.
    /// @param tokens What a pull stream pays in: one to eight tokens, all measured at each claim. If the caller could
    /// choose, it could have a stream's revenue arrive unseen and pass for pushed. Empty for a push stream.
    struct Setting {
        uint8 split;
        bytes4 claimFunction;
        bytes4 transferFunction;
        address[] tokens;
    }

    struct StreamState {
        address stream;
        Setting setting;
    }

    /// @param heldByLine Whether the owner is a line.
    /// @param pushSplit The owner's share of all that is pushed while the line is healthy, in whole percent.
    struct SpigotState {
        address owner;
        bool heldByLine;
        address operator;
        uint8 pushSplit;
        StreamState[] streams;
    }

    event AddSpigot(address indexed stream, Setting setting);
    event RemoveSpigot(address indexed stream, address indexed newOwner);
    event UpdateWhitelist(address indexed stream, bytes4 indexed selector, bool allowed);
    /// @param stream Zero for pushed revenue, which has no origin.
    event ClaimRevenue(address indexed token, address indexed stream, uint256 toOwner, uint256 toOperator);
    event ClaimOwnerTokens(address indexed token, address indexed owner, uint256 amount);
    event ClaimOperatorTokens(address indexed token, address indexed operator, uint256 amount);
    event Operate(address indexed stream, address indexed operator, bytes4 selector);
    event UpdateOwner(address indexed owner, bool isLine);
    event UpdateOperator(address indexed operator);

    /// @notice Registers a stream. The first push stream sets the split of all that is pushed. Manager only.
    function addSpigot(address stream, Setting calldata setting) external;

    /// @notice Lets the operator call one function of one stream, or stops it. Manager only.
    function updateWhitelist(address stream, bytes4 selector, bool allowed) external;

    /// @notice Splits a stream's revenue. For a pull stream that is what arrives during the call `data`, and for a push
    /// stream it is the same as `claimPushed`.
    /// @param data Starts with the stream's claim function. Arguments could send the revenue elsewhere, so only the
    /// manager may give any.
    /// @return amount The revenue in `token`, of which there must be some. The stream's other tokens are split too.
    function claimRevenue(address stream, address token, bytes calldata data) external returns (uint256 amount);

    /// @notice Splits whatever the spigot holds of a token and has not booked.
    function claimPushed(address token) external returns (uint256 amount);

    /// @notice Pays the operator its share. Operator only.
    function claimOperatorTokens(address token) external returns (uint256 amount);

    /// @notice Makes an allowed call to a stream. Operator only.
    function operate(address stream, bytes calldata data) external returns (bytes memory);

    /// @notice For the operator, and for the owner after a release.
    function updateOperator(address newOperator) external;

    /// @notice Pays the owner its share, which may be nothing. Owner only.
    function claimOwnerTokens(address token) external returns (uint256 amount);

    /// @notice Splits what was pushed, then pays the owner its share. Line only.
    /// @param healthy Whether the push split applies, instead of 100%.
    function collect(address token, bool healthy) external returns (uint256 amount);

    /// @notice Forgets a stream, and makes the operator its owner. Owner only, so never before a release.
    function removeSpigot(address stream) external;

    /// @notice Passes the spigot on, with the owner's share that it holds. Owner only.
    function updateOwner(address newOwner) external;

    /// @notice Passes the spigot to another line. Line only.
    function updateLine(address newLine) external;

    /// @return ownerTokens Booked to the owner.
    /// @return operatorTokens Booked to the operator.
    /// @return pushed Held and not yet split.
    function balances(
        address token
    ) external view returns (uint256 ownerTokens, uint256 operatorTokens, uint256 pushed);

    /// @notice What `collect` would pay.
    function collectable(address token, bool healthy) external view returns (uint256);

    /// @notice The owner's share of a claim from that stream now, in whole percent.
    function splitOf(address stream) external view returns (uint256);

    function isWhitelisted(address stream, bytes4 selector) external view returns (bool);

    function spigotState() external view returns (SpigotState memory);

    /// @notice The line that holds the spigot, or zero after a release.
    function line() external view returns (address);

    function owner() external view returns (address);
}
