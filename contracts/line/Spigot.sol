// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Initializable} from "@openzeppelin/contracts/proxy/utils/Initializable.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {Bounds} from "../core/Bounds.sol";
import {Lock} from "../core/Lock.sol";
import {Tokens} from "../core/Tokens.sol";
import {WalletCalls} from "../core/WalletCalls.sol";
import {ILineOfCredit} from "./interfaces/ILineOfCredit.sol";
import {ISpigot} from "./interfaces/ISpigot.sol";
import {LineStatus, WHOLE_SPLIT} from "./LineTypes.sol";

/// @title Spigot
/// @dev A `LibClone.deployERC1967BeaconProxy` proxy. It takes its line's lock, and after a release its own.
contract Spigot is ISpigot, Initializable, WalletCalls {
    struct Stream {
        Setting setting;
        /// @dev Fresh at each registration, so that a stream that comes back has no allowed calls. 0 when unregistered.
        uint32 number;
    }

    struct Shares {
        // One slot: 15 + 15 + 1 bytes.
        uint120 owner;
        uint120 operator;
        /// @dev The part of one unit, in percent, that rounding has kept from the owner so far.
        uint8 carried;
    }

    /// @custom:storage-location erc7201:usance.Spigot
    struct SpigotStorage {
        // One slot: 20 + 1 + 1 + 1 + 4 bytes.
        address owner;
        bool heldByLine;
        uint8 pushSplit;
        uint8 pushStreams;
        uint32 lastNumber;
        address operator;
        address[] list;
        mapping(address stream => Stream) streams;
        mapping(uint256 number => mapping(bytes4 selector => bool)) allowed;
        mapping(address token => Shares) shares;
    }

    bytes32 private constant SLOT = 0xaa45b64f2bc1f6863ff23a00e532872c5161fd7cfcc8d71bc12bb0fb66cd5300;
    uint256 private constant MAX_STREAMS = 16;
    uint256 private constant MAX_STREAM_TOKENS = 8;

    modifier locked() {
        address holder = _lock();
        _;
        _unlock(holder);
    }

    /// @dev A line calls with its lock held.
    modifier onlyOwner() {
        SpigotStorage storage $ = _storage();
        require(msg.sender == $.owner, Unauthorized(msg.sender));
        bool released = !$.heldByLine;
        if (released) Lock.acquire();
        _;
        if (released) Lock.release();
    }

    modifier onlyLine() {
        require(msg.sender == line(), Unauthorized(msg.sender));
        _;
    }

    modifier onlyManager() {
        require(msg.sender == _manager(), Unauthorized(msg.sender));
        _;
    }

    modifier onlyOperator() {
        require(msg.sender == _storage().operator, Unauthorized(msg.sender));
        _;
    }

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor() {
        _disableInitializers();
    }

    /// @notice Called by the factory as it creates the proxy.
    function initialize(address firstLine, address operator, uint8 pushSplit) external initializer {
        _storage().pushSplit = pushSplit;
        _setOwner(firstLine, true);
        _setOperator(operator);
    }

    /// @inheritdoc ISpigot
    function addSpigot(address stream, Setting calldata setting) external onlyManager locked {
        SpigotStorage storage $ = _storage();
        require($.streams[stream].number == 0, StreamExists(stream));
        require($.list.length < MAX_STREAMS, TooManyStreams(MAX_STREAMS));
        _checkStream(stream, setting);
        if (setting.claimFunction == 0) {
            if ($.pushStreams++ == 0) $.pushSplit = setting.split;
            require(setting.split == $.pushSplit, PushSplitDiffers(setting.split, $.pushSplit));
        }
        $.streams[stream].setting = setting;
        $.streams[stream].number = ++$.lastNumber;
        $.list.push(stream);
        emit AddSpigot(stream, setting);
    }

    /// @inheritdoc ISpigot
    function updateWhitelist(address stream, bytes4 selector, bool allowed) external onlyManager locked {
        Stream storage known = _stream(stream);
        bool reserved = selector == known.setting.claimFunction || selector == known.setting.transferFunction;
        require(!reserved, CallNotAllowed(stream, selector));
        _storage().allowed[known.number][selector] = allowed;
        emit UpdateWhitelist(stream, selector, allowed);
    }

    /// @inheritdoc ISpigot
    function claimRevenue(address stream, address token, bytes calldata data) external returns (uint256 amount) {
        Setting storage setting = _stream(stream).setting;
        if (setting.claimFunction == 0) return claimPushed(token);
        bool allowed = bytes4(data) == setting.claimFunction && (data.length == 4 || msg.sender == _manager());
        require(allowed, CallNotAllowed(stream, bytes4(data)));
        return _pull(stream, token, data, _split(setting.split, _isHealthy()));
    }

    /// @inheritdoc ISpigot
    function claimOperatorTokens(address token) external onlyOperator locked returns (uint256 amount) {
        Shares storage shares = _storage().shares[token];
        amount = shares.operator;
        require(amount != 0, NoRevenue(token));
        shares.operator = 0;
        emit ClaimOperatorTokens(token, msg.sender, amount);
        Tokens.push(token, msg.sender, amount);
    }

    /// @inheritdoc ISpigot
    function operate(address stream, bytes calldata data) external onlyOperator locked returns (bytes memory) {
        bytes4 selector = bytes4(data);
        require(
            data.length >= 4 && _storage().allowed[_stream(stream).number][selector],
            CallNotAllowed(stream, selector)
        );
        emit Operate(stream, msg.sender, selector);
        return Address.functionCall(stream, data);
    }

    /// @inheritdoc ISpigot
    function updateOperator(address newOperator) external locked {
        require(msg.sender == _storage().operator || msg.sender == _storage().owner, Unauthorized(msg.sender));
        Tokens.checkReceiver(newOperator);
        _setOperator(newOperator);
    }

    /// @inheritdoc ISpigot
    function claimOwnerTokens(address token) external onlyOwner returns (uint256 amount) {
        return _payOwner(token);
    }

    /// @inheritdoc ISpigot
    function collect(address token, bool healthy) external onlyLine returns (uint256 amount) {
        uint256 pushed = _pushed(token);
        if (pushed != 0) _book(token, address(0), pushed, _split(_storage().pushSplit, healthy));
        return _payOwner(token);
    }

    /// @inheritdoc ISpigot
    function removeSpigot(address stream) external onlyOwner {
        SpigotStorage storage $ = _storage();
        Setting memory setting = _stream(stream).setting;
        if (setting.claimFunction == 0) --$.pushStreams;
        delete $.streams[stream];
        uint256 i;
        while ($.list[i] != stream) ++i;
        $.list[i] = $.list[$.list.length - 1];
        $.list.pop();
        emit RemoveSpigot(stream, $.operator);
        if (setting.transferFunction != 0) {
            Address.functionCall(stream, abi.encodeWithSelector(setting.transferFunction, $.operator));
        }
    }

    /// @inheritdoc ISpigot
    function updateOwner(address newOwner) external onlyOwner {
        Tokens.checkReceiver(newOwner);
        _setOwner(newOwner, false);
    }

    /// @inheritdoc ISpigot
    function updateLine(address newLine) external onlyLine {
        _setOwner(newLine, true);
    }

    /// @inheritdoc ISpigot
    function balances(
        address token
    ) external view returns (uint256 ownerTokens, uint256 operatorTokens, uint256 pushed) {
        Shares storage shares = _storage().shares[token];
        return (shares.owner, shares.operator, _pushed(token));
    }

    /// @inheritdoc ISpigot
    function collectable(address token, bool healthy) external view returns (uint256) {
        Shares storage shares = _storage().shares[token];
        (uint256 toOwner, ) = _ownerPart(shares, _pushed(token), _split(_storage().pushSplit, healthy));
        return shares.owner + toOwner;
    }

    /// @inheritdoc ISpigot
    function splitOf(address stream) external view returns (uint256) {
        return _split(_stream(stream).setting.split, _isHealthy());
    }

    /// @inheritdoc ISpigot
    function isWhitelisted(address stream, bytes4 selector) external view returns (bool) {
        return _storage().allowed[_storage().streams[stream].number][selector];
    }

    /// @inheritdoc ISpigot
    function spigotState() external view returns (SpigotState memory) {
        SpigotStorage storage $ = _storage();
        StreamState[] memory streams = new StreamState[]($.list.length);
        for (uint256 i; i < streams.length; ++i) streams[i] = StreamState($.list[i], $.streams[$.list[i]].setting);
        return SpigotState($.owner, $.heldByLine, $.operator, $.pushSplit, streams);
    }

    /// @inheritdoc ISpigot
    function owner() external view returns (address) {
        return _storage().owner;
    }

    /// @inheritdoc ISpigot
    function claimPushed(address token) public returns (uint256 amount) {
        // The status comes first, as the line does not give it under its lock.
        uint256 split = _split(_storage().pushSplit, _isHealthy());
        address holder = _lock();
        amount = _pushed(token);
        require(amount != 0, NoRevenue(token));
        _book(token, address(0), amount, split);
        _unlock(holder);
    }

    /// @inheritdoc ISpigot
    function line() public view returns (address) {
        return _storage().heldByLine ? _storage().owner : address(0);
    }

    function _pull(
        address stream,
        address token,
        bytes calldata data,
        uint256 split
    ) private locked returns (uint256 amount) {
        address[] memory tokens = _storage().streams[stream].setting.tokens;
        uint256[] memory before = new uint256[](tokens.length);
        for (uint256 i; i < tokens.length; ++i) before[i] = Tokens.held(tokens[i]);
        Address.functionCall(stream, data);
        for (uint256 i; i < tokens.length; ++i) {
            uint256 received = Tokens.held(tokens[i]) - before[i];
            if (received != 0) _book(tokens[i], stream, received, split);
            if (tokens[i] == token) amount = received;
        }
        require(amount != 0, NoRevenue(token));
    }

    function _book(address token, address stream, uint256 amount, uint256 split) private {
        Shares storage shares = _storage().shares[token];
        (uint256 toOwner, uint8 carried) = _ownerPart(shares, amount, split);
        shares.carried = carried;
        shares.owner = SafeCastLib.toUint120(shares.owner + toOwner);
        shares.operator = SafeCastLib.toUint120(shares.operator + (amount - toOwner));
        emit ClaimRevenue(token, stream, toOwner, amount - toOwner);
    }

    function _payOwner(address token) private returns (uint256 amount) {
        Shares storage shares = _storage().shares[token];
        amount = shares.owner;
        if (amount == 0) return 0;
        shares.owner = 0;
        emit ClaimOwnerTokens(token, msg.sender, amount);
        Tokens.push(token, msg.sender, amount);
    }

    function _setOwner(address newOwner, bool isLine) private {
        (_storage().owner, _storage().heldByLine) = (newOwner, isLine);
        emit UpdateOwner(newOwner, isLine);
    }

    function _setOperator(address newOperator) private {
        _storage().operator = newOperator;
        emit UpdateOperator(newOperator);
    }

    /// @return holder The line whose lock was taken, or zero for the spigot's own.
    function _lock() private returns (address holder) {
        holder = line();
        if (holder != address(0)) ILineOfCredit(holder).acquireLock();
        else Lock.acquire();
    }

    function _unlock(address holder) private {
        if (holder != address(0)) ILineOfCredit(holder).releaseLock();
        else Lock.release();
    }

    function _checkStream(address stream, Setting calldata setting) private view {
        Bounds.check("split", setting.split, 0, WHOLE_SPLIT);
        // Through the line, a claim or an allowed call could free the lock that it runs under.
        bool isOwn = stream == address(0) || stream == address(this) || stream == _storage().owner;
        require(!isOwn, InvalidAddress("stream", stream));
        bool pulls = setting.claimFunction != 0;
        Bounds.check("stream tokens", setting.tokens.length, pulls ? 1 : 0, pulls ? MAX_STREAM_TOKENS : 0);
        for (uint256 i; i < setting.tokens.length; ++i) {
            address token = setting.tokens[i];
            Bounds.checkContract("stream token", token);
            // A token named twice would be booked twice.
            for (uint256 j; j < i; ++j) require(token != setting.tokens[j], InvalidAddress("stream token", token));
        }
        if (!pulls && setting.transferFunction == 0) return;
        Bounds.checkContract("stream", stream);
        require(setting.claimFunction != setting.transferFunction, CallNotAllowed(stream, setting.claimFunction));
    }

    function _stream(address stream) private view returns (Stream storage known) {
        known = _storage().streams[stream];
        require(known.number != 0, UnknownStream(stream));
    }

    function _pushed(address token) private view returns (uint256) {
        Shares storage shares = _storage().shares[token];
        return Math.zeroFloorSub(Tokens.held(token), uint256(shares.owner) + shares.operator);
    }

    function _manager() private view returns (address) {
        SpigotStorage storage $ = _storage();
        return $.heldByLine ? ILineOfCredit($.owner).terms().arbiter : $.owner;
    }

    function _isHealthy() private view returns (bool) {
        if (!_storage().heldByLine) return true;
        LineStatus status = ILineOfCredit(_storage().owner).status();
        return status == LineStatus.Active || status == LineStatus.Repaid;
    }

    /// @dev Anyone can claim, so the remainder is carried: claiming unit by unit gives the owner no less.
    function _ownerPart(Shares storage shares, uint256 amount, uint256 split) private view returns (uint256, uint8) {
        uint256 exact = amount * split + shares.carried;
        return (exact / WHOLE_SPLIT, uint8(exact % WHOLE_SPLIT));
    }

    function _split(uint256 agreed, bool healthy) private pure returns (uint256) {
        return healthy ? agreed : WHOLE_SPLIT;
    }

    function _storage() private pure returns (SpigotStorage storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
