// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IPausable} from "../../core/interfaces/IPausable.sol";
import {IWalletCalls} from "../../core/interfaces/IWalletCalls.sol";
import {PositionType, RewardCurve, StakingConfig, StakingTerms} from "../StakingTypes.sol";

/// @title Rewards for the senior pool's lenders
/// @notice Each position is an ERC-721 token, and its unclaimed rewards travel with it. A position weighs its amount
/// times its exchange rate times its multiplier, both scaled by 1e18. Rates, the budget and the accumulator count in
/// 18 decimals; what can be claimed, loaded or removed counts in the reward token's own units.
/// @dev The new-risk switch stops staking and deposits. Nothing stops unstaking, claiming or transfers.
interface IStakingRewards is IPausable, IWalletCalls {
    /// @notice A position's rewards as of its last checkpoint.
    /// @param totalPreviouslyVested Always 0, as nothing is slashed.
    /// @param endTime When all has vested, or 0 for a position without vesting.
    struct Rewards {
        uint256 totalUnvested;
        uint256 totalVested;
        uint256 totalPreviouslyVested;
        uint256 totalClaimed;
        uint256 startTime;
        uint256 endTime;
    }

    /// @notice In the original's layout. There are no lock-ups, so `leverageMultiplier` and `lockedUntil` are 0.
    struct StakedPosition {
        uint256 amount;
        Rewards rewards;
        uint256 leverageMultiplier;
        uint256 lockedUntil;
        PositionType positionType;
        uint256 effectiveMultiplier;
        uint256 baseTokenExchangeRate;
    }

    /// @notice A position up to now.
    /// @param earnRate What it earns a second, in 18 decimals.
    struct PositionState {
        uint256 tokenId;
        PositionType positionType;
        uint256 amount;
        uint256 effectiveAmount;
        uint256 multiplier;
        uint256 claimable;
        uint256 unvested;
        uint256 vestingEnd;
        uint256 earnRate;
    }

    /// @param budget What is left to share out now.
    /// @param rate The curve's rate at today's supply, whatever the budget.
    struct MarketState {
        StakingTerms terms;
        RewardCurve curve;
        uint256 totalStakedSupply;
        uint256 budget;
        uint256 rate;
        uint256 shareMultiplier;
        uint256 curveMultiplier;
        uint256 priceBand;
        uint256 vestingLength;
    }

    /// @param user Who received the position.
    event Staked(
        address indexed user,
        uint256 indexed tokenId,
        uint256 amount,
        PositionType positionType,
        uint256 baseTokenExchangeRate
    );
    event AddToStake(address indexed user, uint256 indexed tokenId, uint256 amount, PositionType positionType);
    event Unstaked(address indexed user, uint256 indexed tokenId, uint256 amount, PositionType positionType);
    event UnstakedMultiple(address indexed user, uint256[] tokenIds, uint256[] amounts);
    event RewardPaid(address indexed user, uint256 indexed tokenId, uint256 reward);
    event Kicked(address indexed user, uint256 indexed tokenId);
    event PositionMultiplierUpdated(address indexed user, uint256 indexed tokenId, uint256 multiplier);
    event DepositedAndStaked(address indexed user, uint256 assets, uint256 indexed tokenId, uint256 shares);
    event DepositedToCurve(address indexed user, uint256 shares, uint256 assets, uint256 lpTokens);
    event DepositedToCurveAndStaked(
        address indexed user,
        uint256 shares,
        uint256 assets,
        uint256 indexed tokenId,
        uint256 lpTokens
    );
    event RewardAdded(uint256 reward);
    event RewardRemoved(uint256 reward);
    event EffectiveMultiplierUpdated(address indexed who, PositionType positionType, uint256 multiplier);
    event RewardsParametersUpdated(
        address indexed who,
        uint256 targetCapacity,
        uint256 minRate,
        uint256 maxRate,
        uint256 minRateAtPercent,
        uint256 maxRateAtPercent
    );
    event PriceBandSet(uint256 priceBand);
    event VestingLengthSet(uint256 vestingLength);

    error NotAdmitted(address lender);
    error ExceedsStake(uint256 tokenId, uint256 requested, uint256 staked);
    error ExceedsBudget(uint256 requested, uint256 available);
    error LengthMismatch(uint256 tokenIds, uint256 amounts);
    /// @notice An LP position's exchange rate is fixed when it opens, so more tokens need a new position.
    error NotSharePosition(uint256 tokenId);
    error MultiplierWouldFall(uint256 current, uint256 offered);
    error NoCurvePool();
    /// @notice The two-coin pool prices the senior share too far from its worth. Prices have 18 decimals.
    error PoolOffBand(uint256 poolPrice, uint256 sharePrice, uint256 band);
    error PositionIndexOutOfRange(uint256 index, uint256 count);
    /// @notice Add up the pages of `positionsOf` instead.
    error TooManyPositions(uint256 count, uint256 max);

    /// @notice Called by the factory as it creates the proxy.
    function initialize(StakingConfig calldata config) external;

    /// @notice Opens a position with the caller's tokens. An LP position needs the pool's price within the band.
    function stake(uint256 amount, PositionType positionType) external returns (uint256 tokenId);

    /// @notice Lends `assets` to the senior pool and stakes all the shares. The pool must admit the caller.
    function depositAndStake(uint256 assets) external returns (uint256 tokenId);

    /// @notice As `depositAndStake`, after the caller's permit for `assets`.
    function depositWithPermitAndStake(
        uint256 assets,
        uint256 deadline,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external returns (uint256 tokenId);

    /// @notice Adds the caller's tokens to the two-coin pool. It reverts unless the LP tokens are worth what went in,
    /// at the senior pool's share price, less the band.
    function depositToCurve(uint256 shares, uint256 assets) external returns (uint256 lpTokens);

    /// @notice The same with the caller's own minimum.
    function depositToCurve(uint256 shares, uint256 assets, uint256 minLpTokens) external returns (uint256 lpTokens);

    /// @notice As `depositToCurve`, and stakes the LP tokens.
    function depositToCurveAndStake(uint256 shares, uint256 assets) external returns (uint256 tokenId);

    /// @notice The same with the caller's own minimum.
    function depositToCurveAndStake(
        uint256 shares,
        uint256 assets,
        uint256 minLpTokens
    ) external returns (uint256 tokenId);

    /// @notice As `depositToCurveAndStake`. The caller pays, and `receiver` only gets the position.
    function depositToCurveAndStakeFrom(
        address receiver,
        uint256 shares,
        uint256 assets
    ) external returns (uint256 tokenId);

    /// @notice The same with the caller's own minimum.
    function depositToCurveAndStakeFrom(
        address receiver,
        uint256 shares,
        uint256 assets,
        uint256 minLpTokens
    ) external returns (uint256 tokenId);

    /// @notice Adds the caller's senior shares to a position that it owns or is approved for.
    function addToStake(uint256 tokenId, uint256 amount) external;

    /// @notice Sends staked tokens to the caller, who owns the position or is approved. The maximum integer means all.
    function unstake(uint256 tokenId, uint256 amount) external;

    /// @notice As `unstake`, for each position.
    function unstakeMultiple(uint256[] calldata tokenIds, uint256[] calldata amounts) external;

    /// @notice Unstakes and claims. Owner only.
    function unstakeAndClaim(uint256 tokenId, uint256 amount) external returns (uint256 reward);

    /// @notice Pays all that has vested. Owner only.
    function getReward(uint256 tokenId) external returns (uint256 reward);

    /// @notice As `getReward`, for each position.
    function getRewards(uint256[] calldata tokenIds) external returns (uint256 reward);

    /// @notice Checkpoints a position. Anyone may.
    function kick(uint256 tokenId) external;

    /// @notice Moves a position to its type's multiplier of today, unless that is lower. Owner only.
    function updatePositionEffectiveMultiplier(uint256 tokenId) external;

    /// @notice Does the senior pool's due work, so that one `multicall` can do that and deposit.
    function assessDue(uint256 maxCount) external returns (uint256 count);

    /// @notice Adds the caller's reward tokens to the budget. Admin only, but with no delay: it only gives.
    function loadRewards(uint256 amount) external;

    /// @notice Takes back budget that is not shared out. Admin only. It goes to the caller, or to the treasury when
    /// the call comes through the authority.
    function removeRewards(uint256 amount) external;

    /// @notice Sets the curve from now on. Admin only.
    function setRewardsParameters(
        uint256 capacity,
        uint256 lowRate,
        uint256 highRate,
        uint256 lowRateAt,
        uint256 highRateAt
    ) external;

    /// @notice Sets the multiplier of new positions. Admin only.
    function setEffectiveMultiplier(uint256 multiplier, PositionType positionType) external;

    /// @notice Sets how far the two-coin pool's price may be from the share price. Admin only.
    function setPriceBand(uint256 priceBand) external;

    /// @notice Sets the seconds over which new positions' rewards vest. Admin only.
    function setVestingLength(uint256 length) external;

    /// @notice With an empty base, `tokenURI` is made on-chain. Admin only.
    function setBaseURI(string calldata baseURI) external;

    /// @notice When the market was last checkpointed.
    function lastUpdateTime() external view returns (uint256);

    /// @notice The accumulator at that checkpoint.
    function accumulatedRewardsPerToken() external view returns (uint256);

    /// @notice The budget at that checkpoint.
    function rewardsAvailable() external view returns (uint256);

    /// @notice The accumulator at a position's last checkpoint.
    function positionToAccumulatedRewardsPerToken(uint256 tokenId) external view returns (uint256);

    function targetCapacity() external view returns (uint256);

    function minRate() external view returns (uint256);

    function maxRate() external view returns (uint256);

    function minRateAtPercent() external view returns (uint256);

    function maxRateAtPercent() external view returns (uint256);

    function vestingLength() external view returns (uint256);

    /// @notice The sum of all positions' effective amounts.
    function totalStakedSupply() external view returns (uint256);

    function getPosition(uint256 tokenId) external view returns (StakedPosition memory);

    function stakedBalanceOf(uint256 tokenId) external view returns (uint256);

    /// @notice The accumulator now.
    function rewardPerToken() external view returns (uint256);

    function earnedSinceLastCheckpoint(uint256 tokenId) external view returns (uint256);

    /// @notice What had vested and was unclaimed at the position's last checkpoint.
    function claimableRewards(uint256 tokenId) external view returns (uint256);

    /// @notice What `getReward` would pay now.
    function optimisticClaimable(uint256 tokenId) external view returns (uint256);

    /// @notice That for all of an owner's positions, if it has at most 1,000.
    function totalOptimisticClaimable(address owner) external view returns (uint256);

    /// @notice What one whole effective token has earned a second since the last checkpoint, within the budget.
    function currentEarnRatePerToken() external view returns (uint256);

    function positionCurrentEarnRate(uint256 tokenId) external view returns (uint256);

    function getEffectiveMultiplierForPositionType(PositionType positionType) external view returns (uint256);

    /// @notice The senior shares behind one whole token of that type.
    function getBaseTokenExchangeRate(PositionType positionType) external view returns (uint256);

    function marketState() external view returns (MarketState memory);

    /// @notice Up to `limit` of an owner's positions from `start`. A transfer changes their order.
    function positionsOf(address owner, uint256 start, uint256 limit) external view returns (PositionState[] memory);

    /// @notice The part of `granted` that has vested at `time`, on a straight line from `start` to `end`.
    function totalVestedAt(uint256 start, uint256 end, uint256 time, uint256 granted) external pure returns (uint256);
}
