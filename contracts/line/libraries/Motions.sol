// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ProposalKind} from "../LineTypes.sol";

/// @dev What a call consents to, in 160 bits so that two are compared at once. From the top: the kind (4), the target
/// (24), the amount (96), the drawn rate (18) and the facility rate (18). The target is the token's number for a new
/// position, 0 for an extension, and otherwise the position. The amount of an extension is the new deadline.
type Motion is uint160;

using Motions for Motion global;

/// @title Motions
library Motions {
    uint256 private constant RATE_MASK = 2 ** 18 - 1;

    /// @dev The caller has checked that each value fits.
    function pack(
        ProposalKind what,
        uint256 about,
        uint256 size,
        uint256 drawn,
        uint256 facility
    ) internal pure returns (Motion) {
        return Motion.wrap(uint160((uint256(what) << 156) | (about << 132) | (size << 36) | (drawn << 18) | facility));
    }

    function kind(Motion motion) internal pure returns (ProposalKind) {
        return ProposalKind(Motion.unwrap(motion) >> 156);
    }

    function isNewPosition(Motion motion) internal pure returns (bool) {
        return Motion.unwrap(motion) >> 156 == uint256(ProposalKind.AddCredit);
    }

    function target(Motion motion) internal pure returns (uint256) {
        return uint24(Motion.unwrap(motion) >> 132);
    }

    function amount(Motion motion) internal pure returns (uint256) {
        return uint96(Motion.unwrap(motion) >> 36);
    }

    function rates(Motion motion) internal pure returns (uint128 dRate, uint128 fRate) {
        return (uint128((Motion.unwrap(motion) >> 18) & RATE_MASK), uint128(Motion.unwrap(motion) & RATE_MASK));
    }

    function equals(Motion a, Motion b) internal pure returns (bool) {
        return Motion.unwrap(a) == Motion.unwrap(b);
    }

    /// @dev Whether the kind and the target are the same.
    function sameSubject(Motion a, Motion b) internal pure returns (bool) {
        return (Motion.unwrap(a) ^ Motion.unwrap(b)) >> 132 == 0;
    }
}
