// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

// 100% for loan-to-value ratios, fees and utilization.
uint256 constant PERCENT = 1e5;

/// @notice What is fixed for the life of a pair. It is kept in the proxy's code.
/// @param assetDecimals The factory reads it from the asset, whatever is given.
/// @param oracle An ERC-7726 oracle that quotes both tokens in each other.
/// @param borrowLtv The limit for borrowing and for removing collateral. 0 at creation stands for `maxLtv`.
/// @param maxLtv Above this a loan can be liquidated.
/// @param liquidationFee The liquidator's bonus on what it repays.
/// @param maturity After this time nobody can lend or borrow, and `penaltyRate` applies. 0 for none.
/// @param grace Seconds after maturity from which any loan can be liquidated.
/// @param penaltyRate Interest per second, where 1e18 is 100%.
/// @param lenderList Whether only listed accounts may lend and receive shares.
/// @param borrowerList Whether only listed accounts may borrow.
struct Terms {
    address asset;
    uint256 assetDecimals;
    address collateral;
    address oracle;
    uint256 borrowLtv;
    uint256 maxLtv;
    uint256 liquidationFee;
    uint256 maturity;
    uint256 grace;
    uint256 penaltyRate;
    bool lenderList;
    bool borrowerList;
}

/// @notice A pair's interest model, also fixed for life. Rates are per second, where 1e18 is 100%.
/// @param variable True for the time-weighted model, which moves between `minRate` and `maxRate` and has no vertex.
/// False for the linear one, which runs from `minRate` through the vertex to `maxRate`.
/// @param initialRate The stored rate while nothing is owed.
struct RateModel {
    bool variable;
    uint256 initialRate;
    uint256 minRate;
    uint256 vertexRate;
    uint256 maxRate;
    uint256 vertexUtilization;
}

/// @notice What the admin may tighten or lift. 0 means no limit.
/// @param supplyCap On total assets after a deposit.
/// @param borrowCap On total debt after a borrow.
/// @param minDebt On what one borrower owes after a borrow, a removal of collateral or a partial liquidation.
/// @param utilizationCap On total debt over total assets after a borrow.
struct Limits {
    uint112 supplyCap;
    uint112 borrowCap;
    uint112 minDebt;
    uint24 utilizationCap;
}

/// @notice All that it takes to create a pair.
/// @param protocolFee The treasury's part of interest, at most 50%.
struct PairConfig {
    string name;
    Terms terms;
    RateModel rateModel;
    Limits limits;
    uint256 protocolFee;
    address[] lenders;
    address[] borrowers;
}
