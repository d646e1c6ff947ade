// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {LibMap} from "solady/src/utils/LibMap.sol";
import {LoanStorage} from "../LoanStorage.sol";
import {Store} from "./Store.sol";

/// @title LoanLists
/// @notice The list of open loans, and each borrower's list of all its loans. Loan ids count from 1.
library LoanLists {
    using LibMap for LibMap.Uint32Map;

    function add(address borrower) internal returns (bytes32 loanId, uint32 place) {
        LoanStorage.State storage $ = Store.state();
        uint32 number = ++$.loanCount;
        place = $.openLoanCount++;
        $.openLoans.set(place, number);

        LoanStorage.Borrower storage account = $.borrowers[borrower];
        uint256 earlier = account.loanCount++;
        if (earlier == 0) account.firstLoan = number;
        else account.laterLoans.set(earlier - 1, number);
        if (borrower == msg.sender) account.hasOpened = true;
        loanId = bytes32(uint256(number));
    }

    /// @dev The last open loan takes the freed place.
    function remove(uint32 place) internal {
        LoanStorage.State storage $ = Store.state();
        uint32 last = --$.openLoanCount;
        if (place == last) return;
        uint32 moved = $.openLoans.get(last);
        $.openLoans.set(place, moved);
        $.loans[bytes32(uint256(moved))].place = place;
    }

    function openAt(uint256 place) internal view returns (bytes32) {
        return bytes32(uint256(Store.state().openLoans.get(place)));
    }

    function ofBorrowerAt(address borrower, uint256 index) internal view returns (bytes32) {
        LoanStorage.Borrower storage account = Store.state().borrowers[borrower];
        return bytes32(uint256(index == 0 ? account.firstLoan : account.laterLoans.get(index - 1)));
    }
}
