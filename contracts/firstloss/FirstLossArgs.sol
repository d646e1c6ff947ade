// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ProxyArgs} from "../core/ProxyArgs.sol";

/// @title FirstLossArgs
/// @notice The fixed settings in the code of both proxies: the asset, its decimals and the market's other contract.
library FirstLossArgs {
    function asset() internal view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.UUPS, 0)));
    }

    function decimals() internal view returns (uint256) {
        return ProxyArgs.word(ProxyArgs.UUPS, 1);
    }

    function oneToken() internal view returns (uint256) {
        // Decimals are at most 18.
        unchecked {
            return 10 ** decimals();
        }
    }

    /// @dev The desk for the pool, and the pool for the desk.
    function counterpart() internal view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.UUPS, 2)));
    }
}
