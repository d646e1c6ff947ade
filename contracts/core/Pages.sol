// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title Pages
library Pages {
    function slice(address[] storage list, uint256 start, uint256 limit) internal view returns (address[] memory page) {
        page = new address[](size(list.length, start, limit));
        for (uint256 i; i < page.length; ++i) page[i] = list[start + i];
    }

    /// @dev How many items the page from `start` holds: at most `limit`, and none past the end of the list.
    function size(uint256 length, uint256 start, uint256 limit) internal pure returns (uint256) {
        if (start >= length) return 0;
        return length - start < limit ? length - start : limit;
    }
}
