// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Lock} from "./Lock.sol";

/// @title Lockable
abstract contract Lockable {
    modifier locked() {
        Lock.acquire();
        _;
        Lock.release();
    }
}
