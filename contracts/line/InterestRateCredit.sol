// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {LibMap} from "solady/src/utils/LibMap.sol";
import {Bounds} from "../core/Bounds.sol";
import {IInterestRateCredit} from "./interfaces/IInterestRateCredit.sol";
import {BPS, MAX_RATE_BPS} from "./LineTypes.sol";

/// @title InterestRateCredit
/// @dev Not upgradeable, and without an owner: it holds no tokens, and a proxy would tax every action of every line.
contract InterestRateCredit is IInterestRateCredit {
    using LibMap for LibMap.Uint128Map;

    /// @dev Interest is worked out in units of 1 / DIVISOR. It is below 2^39.
    uint256 private constant DIVISOR = BPS * 365.25 days;

    /// @dev A record is 24 bits of drawn rate, 24 of facility rate, 40 of time and 40 of remainder, from the top down.
    /// Two share a slot.
    mapping(address line => LibMap.Uint128Map) private _records;

    /// @inheritdoc IInterestRateCredit
    function setRate(bytes32 id, uint128 dRate, uint128 fRate) external {
        Bounds.check("dRate", dRate, 0, MAX_RATE_BPS);
        Bounds.check("fRate", fRate, 0, MAX_RATE_BPS);
        _restart(id, (uint256(dRate) << 24) | fRate, uint40(_load(msg.sender, id)));
        emit RateSet(msg.sender, id, dRate, fRate);
    }

    /// @inheritdoc IInterestRateCredit
    function accrueInterest(bytes32 id, uint256 drawnBalance, uint256 facilityBalance) external returns (uint256) {
        uint256 record = _load(msg.sender, id);
        uint256 exact = _exactInterest(record, drawnBalance, facilityBalance);
        _restart(id, record >> 80, exact % DIVISOR);
        return exact / DIVISOR;
    }

    /// @inheritdoc IInterestRateCredit
    function pendingInterest(
        address line,
        bytes32 id,
        uint256 drawnBalance,
        uint256 facilityBalance
    ) external view returns (uint256) {
        return _exactInterest(_load(line, id), drawnBalance, facilityBalance) / DIVISOR;
    }

    /// @inheritdoc IInterestRateCredit
    function rates(address line, bytes32 id) external view returns (uint128 dRate, uint128 fRate, uint256 lastAccrued) {
        uint256 record = _load(line, id);
        return (uint24(record >> 104), uint24(record >> 80), uint40(record >> 40));
    }

    function _restart(bytes32 id, uint256 bothRates, uint256 remainder) private {
        _records[msg.sender].set(_index(id), uint128((bothRates << 80) | (block.timestamp << 40) | remainder));
    }

    function _load(address line, bytes32 id) private view returns (uint256) {
        return _records[line].get(_index(id));
    }

    function _exactInterest(uint256 record, uint256 drawn, uint256 facility) private view returns (uint256) {
        if (facility > type(uint160).max) revert OutOfBounds("facilityBalance", facility, 0, type(uint160).max);
        if (drawn > facility) revert OutOfBounds("drawnBalance", drawn, 0, facility);
        // 160 + 24 + 40 bits at most.
        unchecked {
            uint256 perSecond = uint24(record >> 104) * drawn + uint24(record >> 80) * (facility - drawn);
            return perSecond * (block.timestamp - uint40(record >> 40)) + uint40(record);
        }
    }

    /// @dev A line counts its positions from 1, so its first two share a slot. Id 0 wraps around to an index of its own.
    function _index(bytes32 id) private pure returns (uint256) {
        unchecked {
            return uint256(id) - 1;
        }
    }
}
