// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IGoverned} from "../../core/interfaces/IGoverned.sol";

/// @title Rewards for staking one pool's iTokens
/// @notice Stakers share a reward per second, for as long as the budget lasts and a whole share or more is staked.
/// Rewards are paid only on a claim, so the reward token can never hold up an exit. Nothing here is ever paused.
interface ILiquidityMining is IGoverned {
    /// @param ratePerSecond Whole reward tokens per second, with 18 decimals.
    /// @param budget Smallest units of the reward token that nobody has earned yet.
    struct MiningState {
        address pool;
        address rewardToken;
        uint256 ratePerSecond;
        uint256 budget;
        uint256 staked;
    }

    event Staked(address indexed account, uint256 shares);
    event Unstaked(address indexed account, uint256 shares);
    event RewardClaimed(address indexed account, address indexed receiver, uint256 amount);
    event RewardAdded(address indexed funder, uint256 amount);
    event RewardRemoved(address indexed receiver, uint256 amount);
    event RewardsSet(address indexed rewardToken, uint256 ratePerSecond);

    /// @notice The account has staked fewer shares than it asks for.
    error StakeTooSmall(uint256 requested, uint256 staked);
    /// @notice The admin has not chosen a reward token yet.
    error NoRewardToken();

    function initialize(address pool, address rewardToken, uint256 ratePerSecond) external;

    /// @notice Stakes the caller's shares, or all of them for the maximum integer. It needs no allowance.
    function deposit(uint256 shares) external;

    /// @notice Gives the caller's staked shares back, or all of them for the maximum integer.
    function withdraw(uint256 shares) external;

    /// @notice Pays out all that the caller has earned.
    function claimReward(address receiver) external returns (uint256 amount);

    /// @notice Adds the caller's reward tokens to the budget. Tokens sent without this call are not counted.
    function loadRewards(uint256 amount) external;

    /// @notice Takes unearned rewards out of the budget, or all of them for the maximum integer. Admin only.
    function removeRewards(uint256 amount, address receiver) external;

    /// @notice Sets the rate from now on. The token is chosen once and must be repeated after that. Admin only.
    /// @param ratePerSecond Whole reward tokens per second, with 18 decimals.
    function setRewards(address rewardToken, uint256 ratePerSecond) external;

    /// @notice Books a stake that the pool has moved in its `useLM` mint or burn. Pool only.
    function recordStake(address account, uint256 shares, bool staking) external;

    function stakedOf(address account) external view returns (uint256);

    /// @notice What `account` can claim now, in smallest units of the reward token.
    function rewardsOf(address account) external view returns (uint256);

    function miningState() external view returns (MiningState memory);
}
