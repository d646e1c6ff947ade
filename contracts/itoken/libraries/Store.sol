// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ProxyArgs} from "../../core/ProxyArgs.sol";
import {LoanStorage} from "../LoanStorage.sol";
import {Settings} from "../LoanTypes.sol";

/// @title Store
/// @notice The way to a pool's storage, and to the `PoolArgs` in its proxy's code.
library Store {
    bytes32 private constant SLOT = 0x3952101f17b506c3b099926878fe9abf5dc62cec15ef99aa4ce65cdfa6c86500;

    function asset() internal view returns (address) {
        return _addressAt(0);
    }

    function assetDecimals() internal view returns (uint256) {
        return ProxyArgs.word(ProxyArgs.UUPS, 1);
    }

    function wrappedNative() internal view returns (address) {
        return _addressAt(2);
    }

    function mining() internal view returns (address) {
        return _addressAt(3);
    }

    function settings() internal view returns (Settings storage) {
        return state().settings;
    }

    function state() internal pure returns (LoanStorage.State storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }

    function _addressAt(uint256 index) private view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.UUPS, index)));
    }
}
