// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Initializable} from "@openzeppelin/contracts/proxy/utils/Initializable.sol";
import {ALL} from "../core/Constants.sol";
import {EncodedAnswer} from "../core/EncodedAnswer.sol";
import {Lock} from "../core/Lock.sol";
import {Lockable} from "../core/Lockable.sol";
import {LockHolder} from "../core/LockHolder.sol";
import {Tokens} from "../core/Tokens.sol";
import {WalletCalls} from "../core/WalletCalls.sol";
import {ILineOfCredit} from "./interfaces/ILineOfCredit.sol";
import {ISpigot} from "./interfaces/ISpigot.sol";
import {LineAgreements} from "./libraries/LineAgreements.sol";
import {LineBooks} from "./libraries/LineBooks.sol";
import {LineHealth} from "./libraries/LineHealth.sol";
import {LineProposals} from "./libraries/LineProposals.sol";
import {LineRevenue} from "./libraries/LineRevenue.sol";
import {LineTerms} from "./libraries/LineTerms.sol";
import {LineValuation} from "./libraries/LineValuation.sol";
import {LineViews} from "./libraries/LineViews.sol";
import {LineWorkouts} from "./libraries/LineWorkouts.sol";
import {LineStorage} from "./LineStorage.sol";
import {FixedTerms, LineStatus} from "./LineTypes.sol";

/// @title LineOfCredit
/// @dev A `LibClone.deployERC1967BeaconProxy` proxy whose fixed settings are its `FixedTerms`.
/// @custom:oz-upgrades-unsafe-allow external-library-linking
contract LineOfCredit is ILineOfCredit, LineStorage, Initializable, Lockable, LockHolder, WalletCalls {
    modifier onlyBorrower() {
        _checkBorrower();
        _;
    }

    /// @dev For views that a token's callback could catch between the two halves of an action.
    modifier settled() {
        Lock.checkFree();
        _;
    }

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor() {
        _disableInitializers();
    }

    /// @notice Called by the factory as it creates the proxy.
    function initialize(uint40 firstDeadline) external initializer {
        Line storage $ = LineBooks.line();
        ($.deadline, $.stage) = (firstDeadline, LineStatus.Active);
    }

    /// @inheritdoc ILineOfCredit
    function addCredit(
        uint128 dRate,
        uint128 fRate,
        uint256 amount,
        address token,
        address lender
    ) external locked returns (bytes32 id) {
        return LineAgreements.addCredit(dRate, fRate, amount, token, lender);
    }

    /// @inheritdoc ILineOfCredit
    function increaseCredit(bytes32 id, uint256 amount) external locked {
        LineAgreements.increaseCredit(id, amount);
    }

    /// @inheritdoc ILineOfCredit
    function setRates(bytes32 id, uint128 dRate, uint128 fRate) external locked {
        LineAgreements.setRates(id, dRate, fRate);
    }

    /// @inheritdoc ILineOfCredit
    function extendDeadline(uint256 newDeadline) external locked {
        LineAgreements.extendDeadline(newDeadline);
    }

    /// @inheritdoc ILineOfCredit
    function revokeConsent(uint256 number) external locked {
        LineAgreements.revokeConsent(number);
    }

    /// @inheritdoc ILineOfCredit
    function declineProposal(uint256 number) external locked {
        LineAgreements.declineProposal(number);
    }

    /// @inheritdoc ILineOfCredit
    function transferPosition(bytes32 id, address to) external locked {
        LineAgreements.transferPosition(id, to);
    }

    /// @inheritdoc ILineOfCredit
    function borrow(bytes32 id, uint256 amount) external onlyBorrower locked {
        Position storage position = LineBooks.open(id);
        (uint256 deposit, uint256 principal) = (position.deposit, position.principal);
        address token = LineBooks.tokenOf(position);
        if (amount == 0) revert ZeroAmount();
        // The principal never exceeds the deposit.
        unchecked {
            if (amount > deposit - principal) revert NotAvailable(token, amount, deposit - principal);
            LineBooks.accrueOn(position, uint256(id), principal, deposit);
            position.principal = uint96(principal + amount);
        }
        if (principal == 0) LineBooks.enqueue(uint256(id));
        LineHealth.checkNewRisk();
        emit Borrow(id, msg.sender, amount);
        Tokens.push(token, msg.sender, amount);
    }

    /// @inheritdoc ILineOfCredit
    function depositAndRepay(uint256 amount) external locked {
        _pay(_head(), amount);
    }

    /// @inheritdoc ILineOfCredit
    function payFacilityFee(bytes32 id, uint256 amount) external locked {
        _pay(_undrawn(id), amount);
    }

    /// @inheritdoc ILineOfCredit
    function depositAndClose() external onlyBorrower locked {
        _close(_head());
    }

    /// @inheritdoc ILineOfCredit
    function close(bytes32 id) external onlyBorrower locked {
        _close(_undrawn(id));
    }

    /// @inheritdoc ILineOfCredit
    function cancel() external onlyBorrower locked {
        Line storage $ = LineBooks.line();
        if ($.openCount != 0) revert PositionsOpen($.openCount);
        LineHealth.expect($.stage, LineStatus.Active);
        _finish();
    }

    /// @inheritdoc ILineOfCredit
    function accrueInterest() external locked {
        Line storage $ = LineBooks.line();
        uint256 count = $.openCount;
        for (uint256 i; i < count; ++i) {
            uint256 id = $.open[i];
            LineBooks.accrue($.positions[id], id);
        }
    }

    /// @inheritdoc ILineOfCredit
    function withdraw(bytes32 id, uint256 amount) external locked {
        Position storage position = LineBooks.known(id);
        if (msg.sender != position.lender) revert Unauthorized(msg.sender);
        (address token, uint256 available) = (LineBooks.tokenOf(position), LineBooks.withdrawable(position));
        if (amount == ALL) amount = available;
        if (amount == 0) revert ZeroAmount();
        if (amount > available) revert NotAvailable(token, amount, available);

        if (position.isOpen) LineBooks.accrue(position, uint256(id));
        else LineBooks.line().books[token].leftInClosed -= uint240(amount);
        uint256 interest = amount < position.interestRepaid ? amount : position.interestRepaid;
        position.interestRepaid -= uint128(interest);
        position.deposit -= uint96(amount - interest);
        emit Withdraw(id, msg.sender, interest, amount - interest);
        Tokens.push(token, msg.sender, amount);
    }

    /// @inheritdoc ILineOfCredit
    function liquidate(
        uint256 amount,
        address token,
        uint256 minOut
    ) external locked returns (uint256 paid, uint256 seized) {
        return LineWorkouts.liquidate(amount, token, minOut);
    }

    /// @inheritdoc ILineOfCredit
    function declareInsolvent() external locked {
        LineWorkouts.declareInsolvent();
    }

    /// @inheritdoc ILineOfCredit
    function recoverStray(address token, address to) external locked {
        LineWorkouts.recoverStray(token, to);
    }

    /// @inheritdoc ILineOfCredit
    function repayFromRevenue() external locked returns (uint256 paid) {
        return LineRevenue.repayFromRevenue();
    }

    /// @inheritdoc ILineOfCredit
    function claimToReserve(address token) external locked returns (uint256 amount) {
        return LineRevenue.claimToReserve(token);
    }

    /// @inheritdoc ILineOfCredit
    function useAndRepay(uint256 amount) external locked returns (uint256 paid) {
        return LineRevenue.useAndRepay(amount);
    }

    /// @inheritdoc ILineOfCredit
    function claimAndTrade(Trade calldata trade) external locked returns (uint256 bought) {
        return LineRevenue.trade(trade, false);
    }

    /// @inheritdoc ILineOfCredit
    function claimAndRepay(Trade calldata trade) external locked returns (uint256 paid) {
        return LineRevenue.trade(trade, true);
    }

    /// @inheritdoc ILineOfCredit
    function sweep(address to, address token, uint256 amount) external locked {
        LineRevenue.sweep(to, token, amount);
    }

    /// @inheritdoc ILineOfCredit
    function releaseSpigot(address to) external locked {
        LineRevenue.releaseSpigot(to);
    }

    /// @inheritdoc ILineOfCredit
    function handOver(address newLine) external locked {
        LineRevenue.handOver(newLine);
    }

    /// @inheritdoc ILineOfCredit
    function status() external view settled returns (LineStatus) {
        return LineHealth.lenient();
    }

    /// @inheritdoc ILineOfCredit
    function ids(uint256 index) external view returns (bytes32) {
        return LineViews.idAt(index);
    }

    /// @inheritdoc ILineOfCredit
    function credits(
        bytes32 id
    ) external view settled returns (uint256, uint256, uint256, uint256, uint8, address, address, bool) {
        EncodedAnswer.give(LineViews.credits(id));
    }

    /// @inheritdoc ILineOfCredit
    function positionOf(address lender, address token) external view returns (bytes32) {
        return bytes32(LineBooks.find(lender, LineBooks.line().books[token].number));
    }

    /// @inheritdoc ILineOfCredit
    function positions(uint256 start, uint256 limit) external view settled returns (PositionState[] memory) {
        EncodedAnswer.give(LineViews.positions(start, limit));
    }

    /// @inheritdoc ILineOfCredit
    function proposals() external view returns (ProposalState[] memory) {
        EncodedAnswer.give(LineViews.proposals());
    }

    /// @inheritdoc ILineOfCredit
    function lineState() external view settled returns (LineState memory) {
        EncodedAnswer.give(LineViews.lineState());
    }

    /// @inheritdoc ILineOfCredit
    function outstandingDebt() external view settled returns (uint256) {
        return LineValuation.debtValue();
    }

    /// @inheritdoc ILineOfCredit
    function collateralRatio() external view settled returns (uint256) {
        return LineValuation.ratio();
    }

    /// @inheritdoc ILineOfCredit
    function previewLiquidation(
        uint256 amount,
        address token
    ) external view settled returns (uint256 paid, uint256 seized) {
        (, paid, seized) = LineWorkouts.quote(amount, token);
    }

    /// @inheritdoc ILineOfCredit
    function dueWork() external view settled returns (bool seizable, uint256 revenue) {
        return LineWorkouts.dueWork();
    }

    /// @inheritdoc ILineOfCredit
    function agreementsHash() external view returns (bytes32) {
        return LineViews.agreementsHash();
    }

    /// @inheritdoc ILineOfCredit
    function checkAgreements(bytes32 seen) external view {
        bytes32 current = LineViews.agreementsHash();
        if (current != seen) revert AgreementsChanged(seen, current);
    }

    /// @inheritdoc ILineOfCredit
    function checkRelease() external view {
        if (LineBooks.firstOwed() != 0) LineHealth.checkNewRisk();
    }

    /// @inheritdoc ILineOfCredit
    function reserve(address token) external view settled returns (uint256) {
        return LineBooks.line().books[token].reserve;
    }

    /// @inheritdoc ILineOfCredit
    function terms() external view returns (FixedTerms memory) {
        return LineTerms.all();
    }

    /// @inheritdoc ILineOfCredit
    function deadline() external view returns (uint256) {
        return LineBooks.line().deadline;
    }

    function _isPart(address account) internal view override returns (bool) {
        FixedTerms memory fixedTerms = LineTerms.all();
        // A spigot makes calls of its owner's choosing, so it stops being a part when the line gives it up.
        return
            account == fixedTerms.escrow || (account == fixedTerms.spigot && ISpigot(account).line() == address(this));
    }

    function _pay(uint256 id, uint256 amount) private {
        Position storage position = LineBooks.line().positions[id];
        LineBooks.accrue(position, id);
        amount = LineBooks.pay(position, id, amount, msg.sender);
        Tokens.pull(LineBooks.tokenOf(position), msg.sender, amount);
    }

    function _close(uint256 id) private {
        Position storage position = LineBooks.line().positions[id];
        LineBooks.accrue(position, id);
        uint256 debt = LineBooks.bookedDebt(position);
        if (debt != 0) LineBooks.pay(position, id, debt, msg.sender);

        uint256 count = LineBooks.remove(position, id);
        LineProposals.voidFor(id);
        emit CloseCreditPosition(bytes32(id), position.lender);
        if (count == 0) _finish();
        Tokens.pull(LineBooks.tokenOf(position), msg.sender, debt);
    }

    /// @dev Nothing can execute on a repaid line, so its proposals go with it.
    function _finish() private {
        LineProposals.voidFor(0);
        LineHealth.enter(LineStatus.Repaid);
    }

    function _head() private view returns (uint256 id) {
        id = LineBooks.line().head;
        if (id == 0) revert NothingToRepay();
    }

    function _undrawn(bytes32 id) private view returns (uint256) {
        Position storage position = LineBooks.open(id);
        if (position.principal != 0) revert PrincipalOutstanding(LineBooks.tokenOf(position), position.principal);
        return uint256(id);
    }

    function _checkBorrower() private view {
        if (msg.sender != LineTerms.borrower()) revert Unauthorized(msg.sender);
    }
}
