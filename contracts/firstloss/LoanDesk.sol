// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {DueQueue} from "../core/DueQueue.sol";
import {EncodedAnswer} from "../core/EncodedAnswer.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {ILockHolder} from "../core/interfaces/ILockHolder.sol";
import {LockSharer} from "../core/LockSharer.sol";
import {Roles} from "../core/Roles.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {WalletCalls} from "../core/WalletCalls.sol";
import {LoanApplications as Applications} from "./desk/LoanApplications.sol";
import {LoanDeskRecords as Records} from "./desk/LoanDeskRecords.sol";
import {LoanDeskSettings as Settings} from "./desk/LoanDeskSettings.sol";
import {LoanDeskStorage} from "./desk/LoanDeskStorage.sol";
import {LoanDeskViews as Views} from "./desk/LoanDeskViews.sol";
import {TermLoanServicing as Servicing} from "./desk/TermLoanServicing.sol";
import {ApplicationStatus} from "./FirstLossTypes.sol";
import {ILoanDesk} from "./interfaces/ILoanDesk.sol";

/// @title LoanDesk
/// @custom:oz-upgrades-unsafe-allow external-library-linking
contract LoanDesk is ILoanDesk, LoanDeskStorage, Upgradeable, LockSharer, WalletCalls {
    modifier onlyStaker() {
        _checkStaker();
        _;
    }

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @notice Called by the factory as it creates the proxy.
    function initialize(uint256 minLoanAmount) external initializer {
        Settings.initialize(minLoanAmount);
    }

    /// @inheritdoc ILoanDesk
    function requestLoan(
        uint256 amount,
        uint256 duration,
        string calldata profileId,
        string calldata profileDigest
    ) external locked returns (uint256 applicationId) {
        applicationId = Applications.request(amount, duration);
        emit LoanRequested(msg.sender, applicationId, amount, duration, profileId, profileDigest);
    }

    /// @inheritdoc ILoanDesk
    function retractApplication(uint256 applicationId) external locked {
        Applications.retract(applicationId);
    }

    /// @inheritdoc ILoanDesk
    function borrow(uint256 applicationId) external locked returns (uint256 loanId) {
        return Servicing.borrow(applicationId);
    }

    /// @inheritdoc ILoanDesk
    function repay(uint256 loanId, uint256 amount) external locked returns (uint256 paid) {
        return Servicing.repay(loanId, amount, msg.sender);
    }

    /// @inheritdoc ILoanDesk
    function repayOnBehalf(uint256 loanId, uint256 amount, address borrower) external locked returns (uint256 paid) {
        return Servicing.repay(loanId, amount, borrower);
    }

    /// @inheritdoc ILoanDesk
    function open() external {
        _setOpen(true);
    }

    /// @inheritdoc ILoanDesk
    function close() external {
        _setOpen(false);
    }

    /// @inheritdoc ILoanDesk
    function denyLoan(uint256 applicationId) external onlyStaker locked {
        Applications.deny(applicationId);
    }

    /// @inheritdoc ILoanDesk
    function draftOffer(
        uint256 applicationId,
        uint256 amount,
        uint256 duration,
        uint256 gracePeriod,
        uint256 installmentAmount,
        uint16 installments,
        uint32 apr
    ) external onlyStaker locked {
        Applications.Draft memory terms = Applications.Draft(
            amount,
            duration,
            gracePeriod,
            installmentAmount,
            installments,
            apr
        );
        Applications.draft(applicationId, ApplicationStatus.Applied, terms);
    }

    /// @inheritdoc ILoanDesk
    function updateDraftOffer(
        uint256 applicationId,
        uint256 amount,
        uint256 duration,
        uint256 gracePeriod,
        uint256 installmentAmount,
        uint16 installments,
        uint32 apr
    ) external onlyStaker locked {
        Applications.Draft memory terms = Applications.Draft(
            amount,
            duration,
            gracePeriod,
            installmentAmount,
            installments,
            apr
        );
        Applications.draft(applicationId, ApplicationStatus.Drafted, terms);
    }

    /// @inheritdoc ILoanDesk
    function lockDraftOffer(uint256 applicationId) external onlyStaker locked {
        Applications.lock(applicationId);
    }

    /// @inheritdoc ILoanDesk
    function offerLoan(uint256 applicationId) external onlyStaker locked {
        Applications.offer(applicationId);
    }

    /// @inheritdoc ILoanDesk
    function setMinLoanAmount(uint256 amount) external {
        _set(Settings.Field.MinAmount, amount);
    }

    /// @inheritdoc ILoanDesk
    function setMinLoanDuration(uint256 duration) external {
        _set(Settings.Field.MinDuration, duration);
    }

    /// @inheritdoc ILoanDesk
    function setMaxLoanDuration(uint256 duration) external {
        _set(Settings.Field.MaxDuration, duration);
    }

    /// @inheritdoc ILoanDesk
    function setTemplateLoanGracePeriod(uint256 gracePeriod) external {
        _set(Settings.Field.GracePeriod, gracePeriod);
    }

    /// @inheritdoc ILoanDesk
    function setTemplateLoanAPR(uint32 apr) external {
        _set(Settings.Field.Apr, apr);
    }

    /// @inheritdoc ILoanDesk
    function cancelLoan(uint256 applicationId) external locked {
        if (!Applications.hasLapsed(Applications.withCash(applicationId)) && msg.sender != staker()) {
            _checkRole(vetoRole());
            Applications.checkVetoable(applicationId);
        }
        Applications.cancel(applicationId);
    }

    /// @inheritdoc ILoanDesk
    function defaultLoan(uint256 loanId) external locked {
        Servicing.writeOff(loanId);
    }

    /// @inheritdoc ILoanDesk
    function defaultDue(uint256 maxCount) external locked returns (uint256 count) {
        DueQueue.Queue storage queue = Records.desk().defaultTimes;
        for (; count < maxCount && DueQueue.isDue(queue.earliest); ++count) Servicing.writeOff(DueQueue.first(queue));
    }

    /// @inheritdoc ILoanDesk
    function pool() external view returns (address) {
        return address(Records.pool());
    }

    /// @inheritdoc ILoanDesk
    function closed() external view returns (bool) {
        return !Records.desk().isOpen;
    }

    /// @inheritdoc ILoanDesk
    function loanTemplate() external view returns (LoanTemplate memory) {
        return Records.desk().template;
    }

    /// @inheritdoc ILoanDesk
    function applicationsCount() external view returns (uint256) {
        return Records.desk().applicationCount;
    }

    /// @inheritdoc ILoanDesk
    function loansCount() external view returns (uint256) {
        return Records.desk().loanCount;
    }

    /// @inheritdoc ILoanDesk
    function lentFunds() external view returns (uint256 principal) {
        (principal, ) = Views.outstanding();
    }

    /// @inheritdoc ILoanDesk
    function weightedAvgAPR() external view returns (uint256 apr) {
        (, apr) = Views.outstanding();
    }

    /// @inheritdoc ILoanDesk
    function pastDueTime() external view returns (uint256) {
        return Records.desk().pastDueTimes.earliest;
    }

    /// @inheritdoc ILoanDesk
    function hasOpenApplication(address account) external view returns (bool) {
        return Applications.isOpen(Records.desk().borrowers[account].recentApplicationId);
    }

    /// @inheritdoc ILoanDesk
    function recentApplicationIdOf(address account) external view returns (uint256) {
        return Records.desk().borrowers[account].recentApplicationId;
    }

    /// @inheritdoc ILoanDesk
    function exposureOf(address account) external view returns (uint256) {
        return Records.desk().borrowers[account].exposure;
    }

    /// @inheritdoc ILoanDesk
    function loanBalanceDue(uint256 loanId) external view returns (uint256) {
        return Views.balanceDue(loanId);
    }

    /// @inheritdoc ILoanDesk
    function canDefault(uint256 loanId) external view returns (bool) {
        return Views.canDefault(loanId);
    }

    /// @inheritdoc ILoanDesk
    function applicationState(uint256 applicationId) external view returns (ApplicationState memory) {
        EncodedAnswer.give(Views.applicationState(applicationId));
    }

    /// @inheritdoc ILoanDesk
    function loanState(uint256 loanId) external view returns (LoanState memory) {
        EncodedAnswer.give(Views.loanState(loanId));
    }

    /// @inheritdoc ILoanDesk
    function loansOf(address borrower, uint256 afterLoanId, uint256 limit) external view returns (LoanState[] memory) {
        EncodedAnswer.give(Views.loansOf(borrower, afterLoanId, limit));
    }

    /// @inheritdoc ILoanDesk
    function applicationsAt(Stage stage, uint256 start, uint256 limit) external view returns (uint256[] memory) {
        EncodedAnswer.give(Views.applicationsAt(uint8(stage), start, limit));
    }

    /// @inheritdoc ILoanDesk
    function defaultableLoans(uint256 start, uint256 limit) external view returns (uint256[] memory) {
        EncodedAnswer.give(Views.defaultableLoans(start, limit));
    }

    /// @inheritdoc ILoanDesk
    function staker() public view returns (address) {
        return Records.pool().staker();
    }

    /// @inheritdoc ILoanDesk
    function vetoRole() public view returns (uint64) {
        return Roles.ofMarket(address(Records.pool()), "veto");
    }

    function _lockHolder() internal view override returns (ILockHolder) {
        return Records.pool();
    }

    function _set(Settings.Field field, uint256 value) private onlyStaker locked {
        Settings.set(uint8(field), value);
    }

    function _setOpen(bool isOpen) private onlyStaker {
        Settings.setOpen(isOpen);
    }

    function _checkStaker() private view {
        if (msg.sender != staker()) revert Unauthorized(msg.sender);
    }
}
