// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ProxyArgs} from "../../core/ProxyArgs.sol";
import {DeskStorage} from "../DeskStorage.sol";
import {Loan, Status} from "../DeskTypes.sol";
import {ICreditDesk} from "../interfaces/ICreditDesk.sol";
import {ISeniorPool} from "../interfaces/ISeniorPool.sol";

/// @title Books
/// @notice The desk's storage and fixed settings, for the desk and its linked libraries.
library Books {
    bytes32 private constant SLOT = 0xa1faefb0db739a7fffbce112840e5c2860c9a242c033187526a339ea6716a000;

    /// @dev A line as it is stored.
    function load(address line) internal view returns (Loan memory loan) {
        DeskStorage.Record storage stored = record(line);
        loan.line = line;
        loan.terms = stored.terms;
        loan.debt = stored.debt;
        loan.storedRuns = loan.debt.runCount;
    }

    /// @dev Refuses an address that this desk did not create.
    function record(address line) internal view returns (DeskStorage.Record storage stored) {
        stored = desk().records[line];
        if (stored.debt.status == Status.None) revert ICreditDesk.UnknownCreditLine(line);
    }

    // The fixed settings in the proxy's code: the asset, the pool and the beacon of the lines.

    function asset() internal view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.UUPS, 0)));
    }

    function pool() internal view returns (ISeniorPool) {
        return ISeniorPool(address(uint160(ProxyArgs.word(ProxyArgs.UUPS, 1))));
    }

    function lineBeacon() internal view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.UUPS, 2)));
    }

    function desk() internal pure returns (DeskStorage.Desk storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
