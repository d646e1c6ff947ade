// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "./interfaces/ICoreErrors.sol";
import {ILockHolder} from "./interfaces/ILockHolder.sol";
import {Lock} from "./Lock.sol";

/// @title LockHolder
abstract contract LockHolder is ILockHolder {
    modifier onlyPart() {
        _checkPart();
        _;
    }

    /// @inheritdoc ILockHolder
    function acquireLock() external onlyPart {
        Lock.acquire();
    }

    /// @inheritdoc ILockHolder
    function releaseLock() external onlyPart {
        Lock.release();
    }

    /// @inheritdoc ILockHolder
    function checkUnlocked() external view {
        Lock.checkFree();
    }

    /// @dev Whether `account` is another contract of this market.
    function _isPart(address account) internal view virtual returns (bool);

    function _checkPart() private view {
        if (!_isPart(msg.sender)) revert ICoreErrors.Unauthorized(msg.sender);
    }
}
