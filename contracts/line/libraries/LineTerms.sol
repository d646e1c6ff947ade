// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ProxyArgs} from "../../core/ProxyArgs.sol";
import {IEscrow} from "../interfaces/IEscrow.sol";
import {IInterestRateCredit} from "../interfaces/IInterestRateCredit.sol";
import {ILineErrors} from "../interfaces/ILineErrors.sol";
import {ILineFactory} from "../interfaces/ILineFactory.sol";
import {FixedTerms} from "../LineTypes.sol";

/// @title LineTerms
/// @notice Reads a line's `FixedTerms` from its proxy's code: all at once, or singly for the frequent actions.
library LineTerms {
    function all() internal view returns (FixedTerms memory terms) {
        uint256 pointer = ProxyArgs.load(ProxyArgs.BEACON);
        assembly ("memory-safe") {
            terms := pointer
        }
    }

    /// @dev Reverts on an unsecured line.
    function secured() internal view returns (FixedTerms memory terms) {
        terms = all();
        if (terms.escrow == address(0)) revert ILineErrors.NotSecured();
    }

    function factory() internal view returns (ILineFactory) {
        return ILineFactory(address(uint160(ProxyArgs.word(ProxyArgs.BEACON, 0))));
    }

    function borrower() internal view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.BEACON, 1)));
    }

    function interestRate() internal view returns (IInterestRateCredit) {
        return IInterestRateCredit(address(uint160(ProxyArgs.word(ProxyArgs.BEACON, 2))));
    }

    function escrow() internal view returns (IEscrow) {
        return IEscrow(address(uint160(ProxyArgs.word(ProxyArgs.BEACON, 3))));
    }

    function isSecured() internal view returns (bool) {
        return ProxyArgs.word(ProxyArgs.BEACON, 3) != 0;
    }

    function minRatio() internal view returns (uint256) {
        return ProxyArgs.word(ProxyArgs.BEACON, 4);
    }

    function oracle() internal view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.BEACON, 5)));
    }
}
