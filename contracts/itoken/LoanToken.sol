// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Proxy} from "@openzeppelin/contracts/proxy/Proxy.sol";
import {Bounds} from "../core/Bounds.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {IGoverned} from "../core/interfaces/IGoverned.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {LoanOpening} from "./actions/LoanOpening.sol";
import {LoanQuotes} from "./actions/LoanQuotes.sol";
import {LoanSettings} from "./actions/LoanSettings.sol";
import {ILoanToken} from "./interfaces/ILoanToken.sol";
import {Checkpoints} from "./libraries/Checkpoints.sol";
import {Store} from "./libraries/Store.sol";
import {LoanShares} from "./LoanShares.sol";

/// @title LoanToken
/// @custom:oz-upgrades-unsafe-allow external-library-linking
contract LoanToken is LoanShares, Proxy {
    /// @notice The code that answers the calls of `ILoanBook` at this pool's address.
    /// @custom:oz-upgrades-unsafe-allow state-variable-immutable
    address public immutable BOOK;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_, address book) Upgradeable(authority_) {
        Bounds.checkContract("book", book);
        require(address(IGoverned(book).authority()) == address(authority_), InvalidAddress("book", book));
        BOOK = book;
    }

    /// @dev Only for unwrapping. It must fit the 2,300 gas that the usual wrapped coin forwards.
    receive() external payable {
        if (msg.sender != Store.wrappedNative()) revert NativeNotAccepted();
    }

    /// @inheritdoc ILoanToken
    function initialize(bytes calldata config) external initializer {
        LoanSettings.initialize(config);
    }

    /// @inheritdoc ILoanToken
    function borrow(
        bytes32 loanId,
        uint256 withdrawAmount,
        uint256 initialLoanDuration,
        uint256 collateralTokenSent,
        address collateralTokenAddress,
        address borrower,
        address receiver,
        bytes calldata
    ) external payable locked returns (uint256, uint256) {
        LoanOpening.BorrowOrder memory order;
        (order.loanId, order.amount, order.term) = (loanId, withdrawAmount, initialLoanDuration);
        (order.collateralSent, order.collateralToken) = (collateralTokenSent, collateralTokenAddress);
        (order.borrower, order.receiver) = (borrower, receiver);
        return LoanOpening.borrow(order);
    }

    /// @inheritdoc ILoanToken
    function marginTrade(
        bytes32 loanId,
        uint256 leverageAmount,
        uint256 loanTokenSent,
        uint256 collateralTokenSent,
        address collateralTokenAddress,
        address trader,
        uint256 minEntryPrice,
        bytes memory data
    ) external payable returns (uint256, uint256) {
        return
            marginTradeAffiliate(
                loanId,
                leverageAmount,
                loanTokenSent,
                collateralTokenSent,
                collateralTokenAddress,
                trader,
                minEntryPrice,
                address(0),
                data
            );
    }

    /// @inheritdoc ILoanToken
    function tokenPrice() external view returns (uint256) {
        return Checkpoints.priceOf(_totals());
    }

    /// @inheritdoc ILoanToken
    function checkpointPrice(address account) external view returns (uint256) {
        return Checkpoints.holdingOf(account) == 0 ? 0 : Store.state().checkpoints[account].price;
    }

    /// @inheritdoc ILoanToken
    function profitOf(address account) external view returns (int256) {
        return LoanQuotes.profitOf(account);
    }

    /// @inheritdoc ILoanToken
    function assetBalanceOf(address account) external view returns (uint256) {
        return _totals().toAssetsDown(Checkpoints.holdingOf(account));
    }

    /// @inheritdoc ILoanToken
    function marketLiquidity() external view returns (uint256) {
        return _totals().cash;
    }

    /// @inheritdoc ILoanToken
    function totalAssetSupply() external view returns (uint256) {
        return _totals().assets;
    }

    /// @inheritdoc ILoanToken
    function avgBorrowInterestRate() external view returns (uint256) {
        return LoanQuotes.averageRate();
    }

    /// @inheritdoc ILoanToken
    function borrowInterestRate() external view returns (uint256) {
        return nextBorrowInterestRate(0);
    }

    /// @inheritdoc ILoanToken
    function supplyInterestRate() external view returns (uint256) {
        return nextSupplyInterestRate(0);
    }

    /// @inheritdoc ILoanToken
    function totalSupplyInterestRate(uint256 assetSupply) external view returns (uint256) {
        return calculateSupplyInterestRate(totalAssetBorrow(), assetSupply);
    }

    /// @inheritdoc ILoanToken
    function getMaxEscrowAmount(uint256 leverageAmount) external view returns (uint256) {
        return LoanQuotes.maxEscrow(leverageAmount);
    }

    /// @inheritdoc ILoanToken
    function getEstimatedMarginDetails(
        uint256 leverageAmount,
        uint256 loanTokenSent,
        uint256 collateralTokenSent,
        address collateralTokenAddress
    ) external view returns (uint256, uint256, uint256) {
        return LoanQuotes.tradeDetails(leverageAmount, loanTokenSent, collateralTokenSent, collateralTokenAddress);
    }

    /// @inheritdoc ILoanToken
    function getDepositAmountForBorrow(
        uint256 amount,
        uint256 duration,
        address token
    ) external view returns (uint256) {
        return LoanQuotes.depositForBorrow(amount, duration, token);
    }

    /// @inheritdoc ILoanToken
    function getBorrowAmountForDeposit(
        uint256 amount,
        uint256 duration,
        address token
    ) external view returns (uint256) {
        return LoanQuotes.borrowForDeposit(amount, duration, token);
    }

    /// @inheritdoc ILoanToken
    function checkPriceDivergence(uint256 loanTokenSent, address token, uint256 minEntryPrice) external view {
        LoanQuotes.checkEntryPrice(loanTokenSent, token, minEntryPrice);
    }

    /// @inheritdoc ILoanToken
    function marginTradeAffiliate(
        bytes32 loanId,
        uint256 leverageAmount,
        uint256 loanTokenSent,
        uint256 collateralTokenSent,
        address collateralTokenAddress,
        address trader,
        uint256 minEntryPrice,
        address affiliateReferrer,
        bytes memory
    ) public payable locked returns (uint256, uint256) {
        LoanOpening.TradeOrder memory order;
        (order.loanId, order.leverage, order.assetSent) = (loanId, leverageAmount, loanTokenSent);
        (order.collateralSent, order.collateralToken) = (collateralTokenSent, collateralTokenAddress);
        (order.trader, order.minEntryPrice, order.referrer) = (trader, minEntryPrice, affiliateReferrer);
        return LoanOpening.trade(order);
    }

    /// @inheritdoc ILoanToken
    function totalAssetBorrow() public view returns (uint256) {
        return Store.state().borrowed;
    }

    /// @inheritdoc ILoanToken
    function nextBorrowInterestRate(uint256 borrowAmount) public view returns (uint256) {
        return LoanQuotes.borrowRate(borrowAmount);
    }

    /// @inheritdoc ILoanToken
    function nextSupplyInterestRate(uint256 supplyAmount) public view returns (uint256) {
        return LoanQuotes.supplyRateAfter(supplyAmount);
    }

    /// @inheritdoc ILoanToken
    function calculateSupplyInterestRate(uint256 assetBorrow, uint256 assetSupply) public view returns (uint256) {
        return LoanQuotes.supplyRate(assetBorrow, assetSupply);
    }

    function _implementation() internal view override returns (address) {
        return BOOK;
    }
}
