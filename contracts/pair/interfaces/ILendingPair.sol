// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IShareVault} from "../../core/interfaces/IShareVault.sol";
import {Limits, PairConfig, RateModel, Terms} from "../PairTypes.sol";

/// @title An isolated market that lends one asset against one collateral
/// @notice Ratios and fees are scaled by 1e5, rates are per second and scaled by 1e18. Debt is kept in debt shares,
/// which start at one per smallest unit of the asset. The maximum integer means "all" in repaying, liquidating and
/// taking collateral out.
/// @dev The collateral is held to the same assumptions as the asset. The oracle must revert when it has no price.
interface ILendingPair is IShareVault {
    /// @param collateralHeld All that is posted, and any that was sent without a call.
    /// @param rate What a second of the interval up to now is charged.
    /// @param nextRate What the next second will be charged, at today's utilization.
    /// @param feeClaim What the treasury's shares are worth.
    struct MarketState {
        Terms terms;
        RateModel rateModel;
        Limits limits;
        uint256 totalAssets;
        uint256 totalDebt;
        uint256 totalDebtShares;
        uint256 collateralHeld;
        uint256 rate;
        uint256 nextRate;
        uint256 protocolFee;
        uint256 feeClaim;
    }

    /// @param claim What the account's lender shares are worth.
    /// @param priced False when the oracle has no price. The fields below then allow only what needs none.
    /// @param ltv Debt over collateral value, rounded up; the maximum integer for debt against nothing.
    /// @param borrowable How much more `borrowAsset` would lend now.
    /// @param removable How much `removeCollateral` would release now.
    /// @param liquidatable Whether the loan is over `maxLtv` or overdue, and has collateral to take.
    struct AccountState {
        uint256 shares;
        uint256 claim;
        uint256 debt;
        uint256 debtShares;
        uint256 collateral;
        bool priced;
        uint256 collateralValue;
        uint256 ltv;
        uint256 borrowable;
        uint256 removable;
        bool liquidatable;
    }

    event AddInterest(uint256 interest, uint256 rate, uint256 elapsed, uint256 fee, uint256 feeShares);
    event UpdateRate(uint256 oldRate, uint256 elapsed, uint256 utilization, uint256 newRate);
    event UpdateExchangeRate(uint256 rate);
    event BorrowAsset(address indexed borrower, address indexed receiver, uint256 assets, uint256 debtShares);
    /// @param payer The pair itself for collateral that a swap bought.
    event AddCollateral(address indexed payer, address indexed borrower, uint256 collateral);
    /// @param receiver The pair itself for collateral that a swap sold.
    event RemoveCollateral(
        address indexed caller,
        uint256 collateral,
        address indexed receiver,
        address indexed borrower
    );
    /// @param payer The pair itself for the proceeds of a swap.
    event RepayAsset(address indexed payer, address indexed borrower, uint256 assets, uint256 debtShares);
    event Liquidate(address indexed borrower, uint256 collateral, uint256 debtShares);
    event WriteOff(address indexed borrower, uint256 assets, uint256 debtShares);
    event LeveragedPosition(
        address indexed borrower,
        address router,
        uint256 assets,
        uint256 debtShares,
        uint256 collateralPosted,
        uint256 collateralBought
    );
    event RepayAssetWithCollateral(
        address indexed borrower,
        address router,
        uint256 collateralSold,
        uint256 assetsRepaid,
        uint256 debtShares
    );
    /// @notice A sale of collateral brought in more than was owed, and the rest went to the borrower.
    event Refund(address indexed borrower, uint256 assets);
    event ProtocolFeeSet(uint256 protocolFee);
    event LimitsSet(Limits limits);
    event LenderListed(address indexed account, bool listed);
    event BorrowerListed(address indexed account, bool listed);

    /// @notice The debt would be above what the collateral supports.
    error Insolvent(uint256 debt, uint256 maxDebt, uint256 collateral);
    /// @notice The loan is within `maxLtv` and not overdue.
    error BorrowerSolvent(address borrower, uint256 debt, uint256 maxDebt);
    error PastMaturity(uint256 maturity);
    error LenderNotListed(address account);
    error BorrowerNotListed(address account);
    error SupplyCapExceeded(uint256 totalAssets, uint256 cap);
    /// @param cap The lower of the borrow cap and what the utilization cap allows.
    error BorrowCapExceeded(uint256 totalDebt, uint256 cap);
    error DebtBelowMinimum(uint256 debt, uint256 minimum);
    error InsufficientCollateral(uint256 requested, uint256 posted);
    error NothingOwed(address borrower);
    /// @notice A partial liquidation would leave more debt than collateral. Offer enough to take all of it.
    error LeavesBadDebt(uint256 debt, uint256 collateralValue);
    /// @notice A debt cannot be written off while collateral stands against it.
    error CollateralLeft(address borrower, uint256 collateral);

    /// @notice Called by the factory as it creates the proxy.
    function initialize(PairConfig calldata config) external;

    /// @notice Books interest up to now and moves the rate. Every priced action does this first.
    function addInterest() external returns (uint256 interest, uint256 fee, uint256 feeShares, uint64 newRate);

    /// @notice Reports the smallest units of collateral that 1e18 smallest units of the asset are worth.
    /// @dev For information only: the pair stores no price, and values each amount directly.
    function updateExchangeRate() external returns (uint256 rate);

    /// @notice Posts `collateral`, which may be 0, and borrows `assets` for the caller, within `borrowLtv`.
    function borrowAsset(uint256 assets, uint256 collateral, address receiver) external returns (uint256 debtShares);

    /// @notice Posts the caller's tokens as collateral of `borrower`. Never paused, and needs no price.
    function addCollateral(uint256 collateral, address borrower) external;

    /// @notice Releases the caller's collateral. With debt left this needs a price, both switches off, and `borrowLtv`.
    function removeCollateral(uint256 collateral, address receiver) external;

    /// @notice Repays up to `debtShares` for `borrower`. Never paused, and needs no price.
    function repayAsset(uint256 debtShares, address borrower) external returns (uint256 assets);

    /// @notice As `repayAsset`, for up to `assets`.
    function repayAmount(uint256 assets, address borrower) external returns (uint256 paid);

    /// @notice Repays up to `debtShares` of a loan that is over `maxLtv` or overdue, for collateral worth that plus the
    /// fee. When the collateral runs short the caller pays only for what it gets, and the rest is written off.
    function liquidate(uint256 debtShares, address borrower) external returns (uint256 collateral);

    /// @notice As `liquidate`, with a floor on the collateral. With `data` the caller gets the collateral first and
    /// is called at `onPairLiquidation` before it pays.
    function liquidate(
        uint256 debtShares,
        address borrower,
        uint256 minCollateral,
        bytes calldata data
    ) external returns (uint256 collateral, uint256 paid);

    /// @notice Posts `collateral`, borrows `assets` and swaps them for more collateral through a listed router.
    /// @return added The collateral posted and bought.
    function leveragedPosition(
        address router,
        uint256 assets,
        uint256 collateral,
        uint256 minBought,
        address[] calldata path
    ) external returns (uint256 added);

    /// @notice Sells the caller's collateral and repays with the proceeds. A surplus is paid out. Debt that is left
    /// must be within `borrowLtv`, or within `maxLtv` and at no worse a ratio than before.
    function repayAssetWithCollateral(
        address router,
        uint256 collateral,
        uint256 minProceeds,
        address[] calldata path
    ) external returns (uint256 proceeds);

    /// @notice Redeems fee shares at the same price as any others. Treasury only.
    function withdrawFees(uint256 shares, address receiver) external returns (uint256 assets);

    /// @notice Gives up, at the lenders' cost, a debt that has no collateral left. Admin only.
    function writeOff(address borrower) external;

    /// @notice Sets the treasury's part of interest from now on, at most 50%. Admin only.
    function setProtocolFee(uint256 protocolFee) external;

    /// @notice Admin only.
    function setLimits(Limits calldata limits) external;

    /// @notice Edits the lender list. A removed lender can still leave. Admin only.
    function setApprovedLenders(address[] calldata accounts, bool listed) external;

    /// @notice Edits the borrower list. A removed borrower can still repay. Admin only.
    function setApprovedBorrowers(address[] calldata accounts, bool listed) external;

    function approvedLenders(address account) external view returns (bool);

    function approvedBorrowers(address account) external view returns (bool);

    /// @notice The pair's settings and totals, with interest up to now.
    function marketState() external view returns (MarketState memory);

    /// @notice What an account has lent, owes and posted, and what it can do now.
    function accountState(address account) external view returns (AccountState memory);

    /// @notice Those of `borrowers` whose loans can be liquidated now.
    function liquidatable(address[] calldata borrowers) external view returns (address[] memory);
}
