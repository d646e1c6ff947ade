// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @notice What a position holds: senior shares, or LP tokens of the pool of senior shares and the asset.
enum PositionType {
    Share,
    CurveLP
}

/// @notice What is fixed for the life of a staking market. It is kept in the proxy's code.
/// @param vault The senior pool, whose shares have 18 decimals.
/// @param rewardScale What one smallest unit of the reward token counts in 18 decimals.
/// @param curvePool Coin 0 is the senior share and coin 1 the asset. The zero address for no LP positions.
/// @param gated Whether the senior pool keeps a list of admitted lenders.
struct StakingTerms {
    address vault;
    address asset;
    uint256 assetDecimals;
    address rewardToken;
    uint256 rewardScale;
    address curvePool;
    address lpToken;
    bool gated;
}

/// @notice The reward rate against the staked supply. Rates are per second for all stakers together, in 18 decimals
/// whatever the reward token has. The two points are parts of `targetCapacity`, where 1e18 is 100%.
/// @dev Two slots: 16 + 16 bytes, and 14 + 9 + 9.
struct RewardCurve {
    uint128 minRate;
    uint128 maxRate;
    uint112 targetCapacity;
    uint72 minRateAtPercent;
    uint72 maxRateAtPercent;
}

/// @notice All that it takes to create a staking market. The multiplier and the band are scaled by 1e18.
struct StakingConfig {
    string name;
    address vault;
    address rewardToken;
    address curvePool;
    RewardCurve curve;
    uint256 curveMultiplier;
    uint256 priceBand;
    uint256 vestingLength;
}
