// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FirstLossArgs} from "../FirstLossArgs.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";
import {LoanDeskStorage} from "./LoanDeskStorage.sol";

/// @title LoanDeskRecords
/// @notice The desk's storage and its pool, for its libraries.
library LoanDeskRecords {
    bytes32 private constant SLOT = 0x75a89e2b075f60a1ec2dbc1e85a5dd2e972d5b7cf03c3c3e6711e20452b8f500;

    function pool() internal view returns (IFirstLossPool) {
        return IFirstLossPool(FirstLossArgs.counterpart());
    }

    function desk() internal pure returns (LoanDeskStorage.Desk storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
