// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title Pages
library Pages {
    /// @dev How many items the page from `start` holds: at most `limit`, and none past the end of the list.
    function size(uint256 length, uint256 start, uint256 limit) internal pure returns (uint256) {
        if (start >= length) return 0;
        return length - start < limit ? length - start : limit;
    }
}
