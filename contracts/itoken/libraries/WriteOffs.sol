// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {ILoanEvents} from "../interfaces/ILoanEvents.sol";
import {Deal} from "./Deals.sol";
import {LoanMath} from "./LoanMath.sol";
import {Payments} from "./Payments.sol";
import {Store} from "./Store.sol";

/// @title WriteOffs
library WriteOffs {
    /// @dev Closes a loan whose collateral all goes for `paid`, which is at most its debt. Its unused prepaid interest
    /// covers the shortfall first, and the pool loses the rest.
    function closeShort(Deal memory deal, uint256 paid) internal {
        uint256 shortfall = LoanMath.debtUp(deal.loan) - paid;
        uint256 covered = FixedPointMathLib.min(shortfall, LoanMath.unitsDown(LoanMath.unusedFine(deal.loan)));
        (, uint256 refund) = deal.retire(deal.loan.principal, shortfall - covered);
        deal.loan.collateral = 0;
        Payments.credit(Store.asset(), deal.loan.borrower, refund - covered);
        if (shortfall != 0) emit ILoanEvents.WriteOff(deal.id, deal.loan.borrower, covered, shortfall - covered);
    }
}
