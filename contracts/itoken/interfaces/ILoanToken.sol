// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IShareVault} from "../../core/interfaces/IShareVault.sol";
import {ILoanErrors} from "./ILoanErrors.sol";
import {ILoanEvents} from "./ILoanEvents.sol";

/// @title A pool that funds fixed-rate loans and margin trades
/// @notice Its shares are iTokens. The same address also answers `ILoanBook`. The rates returned here are simple yearly
/// rates where 1e20 is 100%. As a collateral token, the zero address stands for the wrapped native coin. A payable
/// function takes native coin in place of the wrapped coin, and returns what it does not need.
/// @dev Collateral tokens must meet the same assumptions as the asset. The oracle must price each collateral in the
/// asset and the asset in each collateral.
interface ILoanToken is IShareVault, ILoanErrors, ILoanEvents {
    /// @param config The ABI encoding of a `PoolConfig`.
    function initialize(bytes calldata config) external;

    /// @notice Lends `depositAmount` of the asset, for shares that go to `receiver`.
    function mint(address receiver, uint256 depositAmount) external payable returns (uint256 shares);

    /// @notice As the shorter `mint`. With `useLM` the new shares are staked for `receiver`.
    function mint(address receiver, uint256 depositAmount, bool useLM) external payable returns (uint256 shares);

    /// @notice Redeems the caller's shares, or all that it holds for the maximum integer.
    function burn(address receiver, uint256 burnAmount) external returns (uint256 assets);

    /// @notice As the shorter `burn`. With `useLM` staked shares go first; their rewards stay claimable.
    function burn(address receiver, uint256 burnAmount, bool useLM) external returns (uint256 assets);

    /// @notice Borrows at a fixed rate, with the interest for the term prepaid and added to the principal. The whole
    /// loan must have the initial margin afterwards.
    /// @param loanId Zero for a new loan, or a borrow of the caller's to add to.
    /// @param withdrawAmount What `receiver` gets.
    /// @param initialLoanDuration Seconds to prepay: over an hour, and at most the pool's longest term.
    /// @param collateralTokenSent Taken from the caller. The borrowing fee comes out of it.
    /// @param borrower Who owns the loan. A new one may be opened for anyone.
    /// @param receiver The zero address stands for the borrower.
    /// @param data Ignored.
    function borrow(
        bytes32 loanId,
        uint256 withdrawAmount,
        uint256 initialLoanDuration,
        uint256 collateralTokenSent,
        address collateralTokenAddress,
        address borrower,
        address receiver,
        bytes calldata data
    ) external payable returns (uint256 newPrincipal, uint256 newCollateral);

    /// @notice Borrows a multiple of the caller's deposit for 28 days, and swaps it with the deposited asset into
    /// collateral. The fill must be within the oracle's tolerance and leave the margin above maintenance.
    /// @param loanId Zero for a new trade, or a trade of the caller's to add to, which keeps its end.
    /// @param leverageAmount Debt ÷ deposit, with 18 decimals. The exposure is one more than this.
    /// @param minEntryPrice The least collateral per unit of the asset spent, fee included: smallest units of each,
    /// with 18 decimals.
    /// @param data Ignored.
    function marginTrade(
        bytes32 loanId,
        uint256 leverageAmount,
        uint256 loanTokenSent,
        uint256 collateralTokenSent,
        address collateralTokenAddress,
        address trader,
        uint256 minEntryPrice,
        bytes calldata data
    ) external payable returns (uint256 newPrincipal, uint256 newCollateral);

    /// @notice As `marginTrade`, naming a referrer. It is bound for good if the caller is the trader and has opened no
    /// loan in this pool before. Otherwise the trade goes ahead without it.
    function marginTradeAffiliate(
        bytes32 loanId,
        uint256 leverageAmount,
        uint256 loanTokenSent,
        uint256 collateralTokenSent,
        address collateralTokenAddress,
        address trader,
        uint256 minEntryPrice,
        address affiliateReferrer,
        bytes calldata data
    ) external payable returns (uint256 newPrincipal, uint256 newCollateral);

    /// @notice Whole tokens per whole share, with 18 decimals. It starts at 1e18.
    function tokenPrice() external view returns (uint256);

    /// @notice The `tokenPrice` when the account's shares last changed, or zero if it has none.
    function checkpointPrice(address account) external view returns (uint256);

    /// @notice All that the account's held and staked shares have gained or lost, in the asset, realised or not.
    function profitOf(address account) external view returns (int256);

    /// @notice What the account's held and staked shares are worth.
    function assetBalanceOf(address account) external view returns (uint256);

    /// @notice The cash that can be borrowed or withdrawn now.
    function marketLiquidity() external view returns (uint256);

    /// @notice The principal of all open loans.
    function totalAssetBorrow() external view returns (uint256);

    /// @notice The same as `totalAssets`.
    function totalAssetSupply() external view returns (uint256);

    /// @notice The rate of the open loans, weighted by principal.
    function avgBorrowInterestRate() external view returns (uint256);

    /// @notice The curve's rate at the present utilisation.
    function borrowInterestRate() external view returns (uint256);

    /// @notice The rate that a loan of `borrowAmount` would get.
    function nextBorrowInterestRate(uint256 borrowAmount) external view returns (uint256);

    /// @notice What lenders earn now, after the lending fee.
    function supplyInterestRate() external view returns (uint256);

    /// @notice What lenders would earn after a deposit of `supplyAmount`.
    function nextSupplyInterestRate(uint256 supplyAmount) external view returns (uint256);

    /// @notice What lenders would earn if the pool's assets were `assetSupply`. Zero if that is below the principal.
    function totalSupplyInterestRate(uint256 assetSupply) external view returns (uint256);

    /// @notice The open loans' interest, after the lending fee, over `assetSupply`. Zero unless `assetBorrow` is above
    /// zero and at most `assetSupply`.
    function calculateSupplyInterestRate(uint256 assetBorrow, uint256 assetSupply) external view returns (uint256);

    /// @notice The largest deposit, in the asset, whose trade the cash can fund even at the highest rate. A collateral's
    /// debt cap and the venue's depth may allow less.
    function getMaxEscrowAmount(uint256 leverageAmount) external view returns (uint256);

    /// @notice What a new trade would come to at the venue's present price. All zero if the pool cannot fund it.
    function getEstimatedMarginDetails(
        uint256 leverageAmount,
        uint256 loanTokenSent,
        uint256 collateralTokenSent,
        address collateralTokenAddress
    ) external view returns (uint256 principal, uint256 collateral, uint256 interestRate);

    /// @notice The least collateral to send, fee included, to borrow `amount`. Zero if the pool cannot fund it.
    function getDepositAmountForBorrow(uint256 amount, uint256 duration, address token) external view returns (uint256);

    /// @notice The most that a new loan pays out for `amount` of collateral sent, within the cash and the debt cap.
    /// Zero if that loan would be below the minimum debt.
    function getBorrowAmountForDeposit(uint256 amount, uint256 duration, address token) external view returns (uint256);

    /// @notice Reverts if swapping `loanTokenSent` into `token` now, fee included, would miss `minEntryPrice`.
    function checkPriceDivergence(uint256 loanTokenSent, address token, uint256 minEntryPrice) external view;
}
