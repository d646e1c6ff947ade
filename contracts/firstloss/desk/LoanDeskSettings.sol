// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Bounds} from "../../core/Bounds.sol";
import {HUNDRED_PERCENT} from "../FirstLossTypes.sol";
import {ILoanDesk} from "../interfaces/ILoanDesk.sol";
import {LoanDeskRecords as Records} from "./LoanDeskRecords.sol";
import {TermBounds} from "./TermBounds.sol";

/// @title LoanDeskSettings
/// @notice The desk's template, and opening and closing.
/// @dev Linked. The desk checks the caller.
library LoanDeskSettings {
    enum Field {
        MinAmount,
        MinDuration,
        MaxDuration,
        GracePeriod,
        Apr
    }

    uint32 private constant MIN_DURATION = 1 days;
    uint32 private constant MAX_DURATION = 51 * 365 days;
    uint32 private constant FIRST_GRACE_PERIOD = 60 days;
    uint32 private constant FIRST_APR = uint32((30 * HUNDRED_PERCENT) / 100);

    function initialize(uint256 minAmount) external {
        Records.desk().template = ILoanDesk.LoanTemplate(0, MIN_DURATION, MAX_DURATION, FIRST_GRACE_PERIOD, FIRST_APR);
        set(uint8(Field.MinAmount), minAmount);
    }

    function setOpen(bool isOpen) external {
        // This view of the pool's also refuses a call from inside a callback.
        uint256 lent = Records.pool().marketState().lent;
        if (isOpen) {
            if (Records.desk().isOpen) revert ILoanDesk.DeskAlreadyOpen();
        } else {
            if (!Records.desk().isOpen) revert ILoanDesk.DeskClosed();
            if (lent != 0) revert ILoanDesk.LoansOutstanding(lent);
        }
        Records.desk().isOpen = isOpen;
        emit ILoanDesk.ClosedSet(!isOpen);
    }

    /// @param code A `Field`. Tools cannot read a library's ABI that has an enum in it.
    function set(uint8 code, uint256 value) public {
        Field field = Field(code);
        ILoanDesk.LoanTemplate storage template = Records.desk().template;
        if (field == Field.MinAmount) {
            TermBounds.checkAmount("minLoan", value);
            template.minAmount = uint96(value);
        } else if (field == Field.MinDuration) {
            Bounds.check("minDuration", value, MIN_DURATION, template.maxDuration);
            template.minDuration = uint32(value);
        } else if (field == Field.MaxDuration) {
            Bounds.check("maxDuration", value, template.minDuration, MAX_DURATION);
            template.maxDuration = uint32(value);
        } else if (field == Field.GracePeriod) {
            TermBounds.checkGrace(value);
            template.gracePeriod = uint32(value);
        } else {
            TermBounds.checkApr(value);
            template.apr = uint32(value);
        }
        emit ILoanDesk.TemplateSet(template);
    }
}
