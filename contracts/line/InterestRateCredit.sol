// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IInterestRateCredit} from "./interfaces/IInterestRateCredit.sol";
import {BPS, MAX_RATE_BPS} from "./LineTypes.sol";

/// @title InterestRateCredit
/// @dev Not upgradeable, and without an owner: it holds no tokens, and a proxy would tax every action of every line.
contract InterestRateCredit is IInterestRateCredit {
    /// @dev The records of positions 1 and 2, or 3 and 4, and so on, with the odd one in the upper half. A record is 24
    /// bits of drawn rate, 24 of facility rate, 40 of time and 40 of remainder, from the top down.
    struct Pair {
        uint256 bits;
    }

    /// @dev Interest is worked out in units of 1 / DIVISOR. It is below 2^39.
    uint256 private constant DIVISOR = BPS * 365.25 days;

    mapping(address line => mapping(uint256 index => Pair)) private _pairs;

    /// @inheritdoc IInterestRateCredit
    function setRate(bytes32 id, uint128 dRate, uint128 fRate) external {
        if (dRate > MAX_RATE_BPS) revert OutOfBounds("dRate", dRate, 0, MAX_RATE_BPS);
        if (fRate > MAX_RATE_BPS) revert OutOfBounds("fRate", fRate, 0, MAX_RATE_BPS);
        (Pair storage pair, uint256 shift, uint256 record) = _load(msg.sender, id);
        _restart(pair, shift, record, (uint256(dRate) << 24) | fRate, uint40(record));
    }

    /// @inheritdoc IInterestRateCredit
    function accrueInterest(bytes32 id, uint256 drawnBalance, uint256 facilityBalance) external returns (uint256) {
        (Pair storage pair, uint256 shift, uint256 record) = _load(msg.sender, id);
        uint256 exact = _exactInterest(record, drawnBalance, facilityBalance);
        unchecked {
            _restart(pair, shift, record, record >> 80, exact % DIVISOR);
            return exact / DIVISOR;
        }
    }

    /// @inheritdoc IInterestRateCredit
    function pendingInterest(
        address line,
        bytes32 id,
        uint256 drawnBalance,
        uint256 facilityBalance
    ) external view returns (uint256) {
        (, , uint256 record) = _load(line, id);
        return _exactInterest(record, drawnBalance, facilityBalance) / DIVISOR;
    }

    /// @inheritdoc IInterestRateCredit
    function rates(address line, bytes32 id) external view returns (uint128 dRate, uint128 fRate, uint256 lastAccrued) {
        (, , uint256 record) = _load(line, id);
        return (uint24(record >> 104), uint24(record >> 80), uint40(record >> 40));
    }

    function _restart(Pair storage pair, uint256 shift, uint256 old, uint256 bothRates, uint256 remainder) private {
        pair.bits ^= (old ^ ((bothRates << 80) | (block.timestamp << 40) | remainder)) << shift;
    }

    function _load(address line, bytes32 id) private view returns (Pair storage pair, uint256 shift, uint256 record) {
        // The highest id wraps around to share with id 0.
        unchecked {
            pair = _pairs[line][(uint256(id) + 1) >> 1];
        }
        shift = (uint256(id) & 1) << 7;
        record = uint128(pair.bits >> shift);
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
}
