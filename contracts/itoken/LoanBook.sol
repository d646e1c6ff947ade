// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Governed} from "../core/Governed.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {Lock} from "../core/Lock.sol";
import {Lockable} from "../core/Lockable.sol";
import {LockHolder} from "../core/LockHolder.sol";
import {Pages} from "../core/Pages.sol";
import {LoanClosing} from "./actions/LoanClosing.sol";
import {LoanSettings} from "./actions/LoanSettings.sol";
import {LoanUpkeep} from "./actions/LoanUpkeep.sol";
import {ILoanBook} from "./interfaces/ILoanBook.sol";
import {Checkpoints} from "./libraries/Checkpoints.sol";
import {LoanLists} from "./libraries/LoanLists.sol";
import {LoanViews} from "./libraries/LoanViews.sol";
import {Payments} from "./libraries/Payments.sol";
import {Store} from "./libraries/Store.sol";
import {LoanStorage} from "./LoanStorage.sol";
import {AccountState, CollateralTerms, Curve, FINE, LoanState, MarketState, Settings} from "./LoanTypes.sol";

/// @title LoanBook
/// @dev Runs on a pool's storage: `LoanToken` delegates to it every call that it does not know itself. So a pool and
/// its book have one address, one allowance, one lock and one upgrade.
contract LoanBook is ILoanBook, Governed, Lockable, LockHolder {
    constructor(IAuthority authority_) Governed(authority_) {}

    /// @inheritdoc ILoanBook
    function closeWithDeposit(
        bytes32 loanId,
        address receiver,
        uint256 amount
    ) external payable locked returns (uint256, uint256, address) {
        return LoanClosing.closeWithDeposit(loanId, receiver, amount);
    }

    /// @inheritdoc ILoanBook
    function closeWithSwap(
        bytes32 loanId,
        address receiver,
        uint256 swapAmount,
        bool returnCollateral,
        uint256 minOut
    ) external locked returns (uint256, uint256, address) {
        return LoanClosing.closeWithSwap(loanId, receiver, swapAmount, returnCollateral, minOut);
    }

    /// @inheritdoc ILoanBook
    function liquidate(
        bytes32 loanId,
        address receiver,
        uint256 maxPayment,
        uint256 minSeized
    ) external payable locked returns (uint256, uint256, address) {
        return LoanClosing.liquidate(LoanClosing.Liquidation(loanId, receiver, maxPayment, minSeized, false), "");
    }

    /// @inheritdoc ILoanBook
    function liquidateWithCallback(
        bytes32 loanId,
        address receiver,
        uint256 maxPayment,
        uint256 minSeized,
        bytes memory data
    ) external locked returns (uint256, uint256, address) {
        return LoanClosing.liquidate(LoanClosing.Liquidation(loanId, receiver, maxPayment, minSeized, true), data);
    }

    /// @inheritdoc ILoanBook
    function depositCollateral(bytes32 loanId, uint256 amount) external payable locked {
        LoanUpkeep.depositCollateral(loanId, amount);
    }

    /// @inheritdoc ILoanBook
    function withdrawCollateral(bytes32 loanId, address receiver, uint256 amount) external locked returns (uint256) {
        return LoanUpkeep.withdrawCollateral(loanId, receiver, amount);
    }

    /// @inheritdoc ILoanBook
    function extendLoanDuration(bytes32 loanId, uint256 amount) external payable locked returns (uint256) {
        return LoanUpkeep.extend(loanId, amount);
    }

    /// @inheritdoc ILoanBook
    function extendWithCollateral(bytes32 loanId, uint256 amount, uint256 maxSold) external locked returns (uint256) {
        return LoanUpkeep.extendWithCollateral(loanId, amount, maxSold);
    }

    /// @inheritdoc ILoanBook
    function reduceLoanDuration(bytes32 loanId, address receiver, uint256 amount) external locked returns (uint256) {
        return LoanUpkeep.reduce(loanId, receiver, amount);
    }

    /// @inheritdoc ILoanBook
    function rollover(bytes32 loanId, address receiver, uint256 maxSold) external locked returns (uint256) {
        return LoanUpkeep.rollover(loanId, receiver, maxSold);
    }

    /// @inheritdoc ILoanBook
    function settle(bytes32[] calldata loanIds) external locked {
        LoanUpkeep.settle(loanIds);
    }

    /// @inheritdoc ILoanBook
    function setDelegatedManager(bytes32 loanId, address manager, bool allowed) external locked {
        require(msg.sender == Store.state().loans[loanId].borrower, Unauthorized(msg.sender));
        Store.state().managers[loanId][manager] = allowed;
        emit DelegatedManagerSet(loanId, msg.sender, manager, allowed);
    }

    /// @inheritdoc ILoanBook
    function claim(address token, address receiver) external locked returns (uint256 amount) {
        mapping(address => uint256) storage claims = Store.state().claims[msg.sender];
        amount = claims[token];
        require(amount != 0, ZeroAmount());
        claims[token] = 0;
        emit Claimed(msg.sender, token, receiver, amount);
        Payments.pay(token, receiver, amount);
    }

    /// @inheritdoc ILoanBook
    function withdrawFees(address token, address receiver) external onlyTreasury locked returns (uint256 amount) {
        LoanStorage.State storage $ = Store.state();
        amount = $.fees[token];
        $.fees[token] = 0;
        if (token == Store.asset()) {
            amount += $.lendingFees / FINE;
            $.lendingFees %= FINE;
        }
        require(amount != 0, ZeroAmount());
        emit FeesCollected(token, receiver, amount);
        Payments.pay(token, receiver, amount);
    }

    /// @inheritdoc ILoanBook
    function withNativePayout(bytes calldata call) external payable returns (bytes memory result) {
        Lock.checkFree();
        Payments.unwrapFor(msg.sender);
        result = Address.functionDelegateCall(address(this), call);
        Payments.unwrapFor(address(0));
    }

    /// @inheritdoc ILoanBook
    function moveStake(address account, uint256 shares, bool staking) external onlyPart locked {
        Checkpoints.moveStake(account, shares, staking);
    }

    /// @inheritdoc ILoanBook
    function setCurve(Curve calldata curve) external restricted locked {
        LoanSettings.setCurve(curve);
    }

    /// @inheritdoc ILoanBook
    function setSettings(Settings calldata settings) external restricted locked {
        LoanSettings.setSettings(settings);
    }

    /// @inheritdoc ILoanBook
    function setCollateral(CollateralTerms calldata terms) external restricted locked {
        LoanSettings.setCollateral(terms);
    }

    /// @inheritdoc ILoanBook
    function marketState() external view returns (MarketState memory) {
        return LoanViews.ofPool();
    }

    /// @inheritdoc ILoanBook
    function accountState(address account) external view returns (AccountState memory) {
        return LoanViews.ofAccount(account);
    }

    /// @inheritdoc ILoanBook
    function getLoan(bytes32 loanId) external view returns (LoanState memory loan) {
        Lock.checkFree();
        loan = LoanViews.ofLoan(loanId);
        require(loan.borrower != address(0), UnknownLoan(loanId));
    }

    /// @inheritdoc ILoanBook
    function getActiveLoans(uint256 start, uint256 limit) external view returns (LoanState[] memory page) {
        Lock.checkFree();
        page = new LoanState[](Pages.size(Store.state().openLoanCount, start, limit));
        for (uint256 i; i < page.length; ++i) {
            page[i] = LoanViews.ofLoan(LoanLists.openAt(start + i));
        }
    }

    /// @inheritdoc ILoanBook
    function getDueLoans(uint256 start, uint256 limit) external view returns (bytes32[] memory loanIds) {
        Lock.checkFree();
        return LoanViews.dueLoans(start, Pages.size(Store.state().openLoanCount, start, limit));
    }

    /// @inheritdoc ILoanBook
    function getUserLoans(address user, uint256 start, uint256 limit) external view returns (LoanState[] memory page) {
        Lock.checkFree();
        page = new LoanState[](Pages.size(Store.state().borrowers[user].loanCount, start, limit));
        for (uint256 i; i < page.length; ++i) {
            page[i] = LoanViews.ofLoan(LoanLists.ofBorrowerAt(user, start + i));
        }
    }

    /// @inheritdoc ILoanBook
    function delegatedManagers(bytes32 loanId, address account) external view returns (bool) {
        return Store.state().managers[loanId][account];
    }

    /// @inheritdoc ILoanBook
    function claimable(address account, address token) external view returns (uint256) {
        return Store.state().claims[account][token];
    }

    function _isPart(address account) internal view override returns (bool) {
        return account == Store.mining();
    }
}
