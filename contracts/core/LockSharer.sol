// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ILockHolder} from "./interfaces/ILockHolder.sol";

/// @title LockSharer
/// @notice For a contract that works under the lock of another contract of its market.
abstract contract LockSharer {
    modifier locked() {
        _acquireLock();
        _;
        _releaseLock();
    }

    function _lockHolder() internal view virtual returns (ILockHolder);

    // Functions, so that each use of the modifier does not copy the two calls.

    function _acquireLock() private {
        _lockHolder().acquireLock();
    }

    function _releaseLock() private {
        _lockHolder().releaseLock();
    }
}
