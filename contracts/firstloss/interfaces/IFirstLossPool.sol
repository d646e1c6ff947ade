// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ILockHolder} from "../../core/interfaces/ILockHolder.sol";
import {ILossErrors} from "../../core/interfaces/ILossErrors.sol";
import {IShareVault} from "../../core/interfaces/IShareVault.sol";
import {Booking, FeeIndex} from "../FirstLossTypes.sol";

/// @title A managed pool of term loans, whose manager takes losses first
/// @notice The manager, called the staker, holds shares that the pool keeps at its own address. A default burns those
/// before it lowers the share price. Lenders leave through a withdrawal allowance, and every exit leaves a fee behind for
/// the shares that remain. Entries and exits wait while a loan can be defaulted.
/// @dev Percentages have 6 decimals: 1e8 is 100%. Amounts are in the asset's smallest units.
interface IFirstLossPool is IShareVault, ILockHolder, ILossErrors {
    /// @param targetStakePercent The least part of all shares that must be staked for deposits, drafts and draws.
    /// @param protocolFeePercent The treasury's part of interest.
    /// @param stakerEarnFactor What a staked share earns, as a percentage of what a lender's share does.
    /// @param targetLiquidityPercent The part of pool funds that offers must leave in cash.
    /// @param exitFeePercent The part of each exit that stays in the pool. Fixed for life.
    /// @param borrowerCapPercent The most that one borrower may owe and be offered, as a part of pool funds. 0 is no cap.
    struct Settings {
        uint32 targetStakePercent;
        uint32 protocolFeePercent;
        uint32 stakerEarnFactorMax;
        uint32 stakerEarnFactor;
        uint32 targetLiquidityPercent;
        uint32 exitFeePercent;
        uint32 borrowerCapPercent;
    }

    struct Setup {
        string shareName;
        string shareSymbol;
        address staker;
        Settings settings;
    }

    /// @notice Simple yearly rates on pool funds. The first is the sum of the other three.
    /// @param lenderComponent What every share earns, staked or not.
    struct APYBreakdown {
        uint32 totalPoolAPY;
        uint32 protocolRevenueComponent;
        uint32 stakerEarningsComponent;
        uint32 lenderComponent;
    }

    /// @param liquidity Cash for exits and offers. Offers, fees and unreleased recoveries come on top.
    /// @param offered Cash set aside for drafts and offers.
    /// @param lenderLoss What defaults took beyond the stake and recoveries have not made good.
    /// @param nextDefaultTime When a loan can next be defaulted, or 0 if none is outstanding.
    /// @param nominee Who may take over as staker, or the zero address.
    /// @param seeded Whether `initialMint` has been called.
    struct MarketState {
        uint256 totalShares;
        uint256 stakedShares;
        uint256 poolFunds;
        uint256 liquidity;
        uint256 offered;
        uint256 lent;
        uint256 averageApr;
        uint256 unreleasedRecoveries;
        uint256 lenderLoss;
        uint256 protocolFees;
        uint256 stakerEarnings;
        uint256 nextDefaultTime;
        address staker;
        address nominee;
        uint8 switches;
        bool seeded;
        bool closed;
        Settings settings;
    }

    event SettingsSet(Settings settings);
    event StakerNominated(address indexed nominee);
    event StakerSet(address indexed previous, address indexed staker);
    event ClosedSet(bool closed);
    event YieldSettled(uint256 day);
    event Staked(address indexed staker, uint256 assets, uint256 shares);
    /// @param assets What the staker received, after the exit fee.
    event Unstaked(address indexed staker, uint256 assets, uint256 shares);
    /// @param amount The maximum integer stands for all that the owner's shares fetch.
    event WithdrawalAllowanceRequested(address indexed owner, uint256 amount, uint256 timeFrom, uint256 timeTo);
    event ProtocolFeesWithdrawn(address indexed receiver, uint256 amount);
    event StakerEarningsWithdrawn(address indexed receiver, uint256 amount);
    event FeesCollected(uint256 indexed loanId, uint256 protocolFee, uint256 stakerFee);
    event LossBooked(uint256 indexed loanId, uint256 stakerLoss, uint256 lenderLoss);
    /// @param surplus What was paid beyond the loan's loss, and is split as interest.
    event RecoveryCollected(uint256 indexed loanId, uint256 toLenders, uint256 toStaker, uint256 surplus);

    error PoolClosed();
    error PoolAlreadyOpen();
    /// @notice The pool cannot open before `initialMint`.
    error NotSeeded();
    error AlreadySeeded();
    /// @notice The pool cannot close while this much is on loan or on offer.
    error FundsInUse(uint256 amount);
    /// @notice The staker neither lends to its own pool nor borrows from it.
    error NotForStaker(address staker);
    error EntryTooSmall(uint256 amount, uint256 minimum);
    /// @notice A share is worth less than 5% of its starting price, so the pool takes no entries.
    error PoolCollapsed(uint256 poolFunds);
    error DepositLimitExceeded(uint256 amount, uint256 room);
    /// @notice The receiver has a withdrawal allowance until this time, and cannot take a deposit before it.
    error WithdrawalPending(address owner, uint256 timeTo);
    error RequestExceedsBalance(uint256 amount, uint256 balance);
    /// @notice The owner's allowance holds from `timeFrom` until just before `timeTo`. Both are 0 if it has none.
    error OutsideWithdrawalWindow(uint256 timeFrom, uint256 timeTo);
    error WithdrawalAllowanceExceeded(uint256 amount, uint256 allowed);
    error UnstakeLimitExceeded(uint256 amount, uint256 limit);
    /// @notice The stake stays while a loan is past due.
    error LoanPastDue(uint256 since);
    error StakeBelowTarget(uint256 staked, uint256 needed);
    error BorrowerCapExceeded(uint256 exposure, uint256 cap);
    /// @notice The admin's choice of a successor stands until it is accepted or the admin changes it.
    error NominatedByAdmin(address nominee);

    // Lenders

    /// @notice Deposits at least one whole token for the caller.
    function deposit(uint256 amount) external returns (uint256 shares);

    /// @notice Allows one exit of up to `amount` before the fee, from 1 minute after this call for 10 minutes. It covers
    /// only the shares that the caller holds now and keeps. 0 clears it, and the maximum integer covers all those shares.
    function requestWithdrawalAllowance(uint256 amount) external;

    /// @notice Takes `amount` out of the caller's claim, and pays it less the exit fee.
    function withdraw(uint256 amount) external returns (uint256 paid);

    // The staker

    /// @notice Takes one whole token from the staker, for shares that nobody can ever move. Once, before `open`.
    function initialMint() external;

    function open() external;

    /// @notice Stops entries and drafts, and frees the whole stake. Nothing may be on loan or on offer.
    function close() external;

    /// @notice Adds at least one whole token to the stake.
    function stake(uint256 amount) external;

    /// @notice Takes `amount` out of the stake, and pays it less the exit fee. The maximum integer is all that is free.
    function unstake(uint256 amount) external;

    /// @notice Pays out earn-factor earnings and recoveries of the staker's losses. The maximum integer is all.
    function withdrawStakerEarnings(uint256 amount, address receiver) external;

    /// @notice From 0 to 100%.
    function setTargetLiquidityPercent(uint32 percent) external;

    /// @notice From 100% to `stakerEarnFactorMax`.
    function setStakerEarnFactor(uint32 percent) external;

    /// @notice Names the next staker of the pool and its desk. For the staker or the admin. Naming the present staker
    /// withdraws a nomination.
    function setStaker(address nominee) external;

    /// @notice The nominee takes over, with the stake and all earnings not yet withdrawn.
    function acceptStaker() external;

    // The admin and the treasury

    /// @notice Above 0, and up to 100%.
    function setTargetStakePercent(uint32 percent) external;

    /// @notice From 0 to 50%.
    function setProtocolEarningPercent(uint32 percent) external;

    /// @notice At least 100%. An earn factor above it is lowered to it.
    function setStakerEarnFactorMax(uint32 percent) external;

    /// @notice Up to 100%, or 0 for no cap.
    function setBorrowerCapPercent(uint32 percent) external;

    /// @notice Treasury only. The maximum integer is all.
    function withdrawFees(uint256 amount, address receiver) external;

    // Anyone

    /// @notice Stores the fee indexes. No figure depends on whether or when this is called.
    function settleYield() external;

    /// @notice The desk's `defaultDue`, so that one `multicall` can do the due work and then enter or leave.
    function defaultDue(uint256 maxCount) external returns (uint256 count);

    // The desk, which holds the market's lock during these calls

    /// @notice Changes the cash set aside for one offer.
    /// @param exposure All that its borrower then owes and is offered.
    function onOffer(uint256 previousAmount, uint256 amount, uint256 exposure) external;

    /// @notice Turns an offer into a loan, and pays it out.
    function onBorrow(address borrower, Booking calldata booking) external;

    /// @notice Books a payment on an outstanding loan. The desk then sends the tokens.
    function onRepay(uint256 loanId, Booking calldata booking) external;

    /// @notice Writes a loan off, against the stake first.
    /// @return loss Its principal and the shareholders' part of its unpaid interest.
    function onDefault(uint256 loanId, Booking calldata booking) external returns (uint256 loss);

    /// @notice Books a payment on a defaulted loan, of which `towardsLoss` makes good what was written off.
    function onRecovery(uint256 loanId, uint256 paid, uint256 towardsLoss) external;

    // Views

    function feeIndex() external view returns (FeeIndex memory);

    function marketState() external view returns (MarketState memory);

    function loanDesk() external view returns (address);

    function staker() external view returns (address);

    function closed() external view returns (bool);

    /// @return poolToken This contract.
    function tokenConfig() external view returns (address poolToken, address liquidityToken, uint8 tokenDecimals);

    /// @return minWithdrawalRequestAmount Always 0: a request has no minimum.
    function config()
        external
        view
        returns (
            uint256 minWithdrawalRequestAmount,
            uint32 targetStakePercent,
            uint32 protocolFeePercent,
            uint32 stakerEarnFactorMax,
            uint32 stakerEarnFactor,
            uint32 targetLiquidityPercent,
            uint32 exitFeePercent
        );

    /// @return preSettledYield The shareholders' part of interest that has accrued and is not paid.
    function balances() external view returns (uint256 preSettledYield, uint256 stakedShares);

    /// @return amount What the allowance covers at today's share price, before the fee.
    function withdrawalAllowances(
        address owner
    ) external view returns (uint256 amount, uint256 timeFrom, uint256 timeTo);

    /// @notice Free cash, cash on offer, principal lent and the shareholders' accrued interest. Equals `totalAssets`.
    function poolFunds() external view returns (uint256);

    /// @notice The most that deposits may bring pool funds to, given the stake.
    function poolFundsLimit() external view returns (uint256);

    /// @notice The shareholders' free cash.
    function liquidity() external view returns (uint256);

    /// @notice The free cash that offers may take.
    function strategyLiquidity() external view returns (uint256);

    /// @notice The room under `poolFundsLimit`, or 0 while the pool takes no entries.
    function amountDepositable() external view returns (uint256);

    /// @notice The most that `wallet` could take out now before the fee, if it had the allowance.
    function amountWithdrawable(address wallet) external view returns (uint256);

    /// @notice The most that `unstake` takes now.
    function amountUnstakable() external view returns (uint256);

    /// @notice What the staked shares are worth.
    function balanceStaked() external view returns (uint256);

    /// @notice What the wallet's shares are worth, before the exit fee.
    function assetBalanceOf(address wallet) external view returns (uint256);

    function sharesToFunds(uint256 shares) external view returns (uint256);

    function fundsToShares(uint256 funds) external view returns (uint256);

    function maintainsStakeRatio() external view returns (bool);

    /// @notice The breakdown for today's loans, stake and settings. Cash on offer counts as idle.
    function currentAPY() external view returns (APYBreakdown memory);

    /// @notice The breakdown for any scenario in which `strategizedFunds` of `totalFunds` earn `avgStrategyAPR`.
    function projectedAPYBreakdown(
        uint256 totalPoolTokens,
        uint256 stakedTokens,
        uint256 totalFunds,
        uint256 strategizedFunds,
        uint256 avgStrategyAPR,
        uint32 protocolFeePercent,
        uint32 stakerEarnFactor
    ) external pure returns (APYBreakdown memory);

    function percentDecimals() external pure returns (uint8);
}
