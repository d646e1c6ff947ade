// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";

/// @title The rates and interest clocks of all lines
/// @notice Records are kept by caller, so a line can write only its own. Rates are simple, in basis points a year, and
/// a year has 365.25 days. The lines emit the events.
interface IInterestRateCredit is ICoreErrors {
    /// @notice Sets a position's rates and restarts its clock. The caller books the interest up to now first.
    /// @param dRate The rate on what is drawn, at most 100,000.
    /// @param fRate The rate on the rest of the deposit, at most 100,000.
    function setRate(bytes32 id, uint128 dRate, uint128 fRate) external;

    /// @notice Gives the interest since the last call, and restarts the clock. What is below one unit is carried over.
    /// @param facilityBalance The whole deposit, with the drawn part.
    function accrueInterest(bytes32 id, uint256 drawnBalance, uint256 facilityBalance) external returns (uint256);

    /// @notice What `accrueInterest` would give `line` now.
    function pendingInterest(
        address line,
        bytes32 id,
        uint256 drawnBalance,
        uint256 facilityBalance
    ) external view returns (uint256);

    function rates(address line, bytes32 id) external view returns (uint128 dRate, uint128 fRate, uint256 lastAccrued);
}
