// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {FixedPointMathLib} from "solady/src/utils/FixedPointMathLib.sol";
import {NEW_RISK, RISK_SWITCHES, WAD} from "../core/Constants.sol";
import {EncodedAnswer} from "../core/EncodedAnswer.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {Switches} from "../core/Switches.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {ShareLedger} from "../core/vault/ShareLedger.sol";
import {Totals} from "../core/vault/ShareMath.sol";
import {ShareToken} from "../core/vault/ShareToken.sol";
import {ShareVault} from "../core/vault/ShareVault.sol";
import {IPriceOracle} from "../oracles/interfaces/IPriceOracle.sol";
import {ILendingPair} from "./interfaces/ILendingPair.sol";
import {PairAccrual, State} from "./PairAccrual.sol";
import {PairLiquidation} from "./PairLiquidation.sol";
import {PairLoans} from "./PairLoans.sol";
import {PairSettings} from "./PairSettings.sol";
import {PairStorage, pairStorage} from "./PairStorage.sol";
import {PairSwaps} from "./PairSwaps.sol";
import {Limits, PairConfig, Terms} from "./PairTypes.sol";
import {PairViews} from "./PairViews.sol";

/// @title LendingPair
/// @notice Follows the design of Fraxlend. Swaps, settings and the large views are in linked libraries over the same
/// storage.
/// @custom:oz-upgrades-unsafe-allow external-library-linking
contract LendingPair is ILendingPair, PairStorage, ShareVault {
    /// @dev A quarter of what the books hold. The rest is room for interest.
    uint256 private constant MAX_SUPPLY = 1 << 110;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @inheritdoc ILendingPair
    function initialize(PairConfig calldata) external initializer {
        PairSettings.initialize(msg.data[4:]);
    }

    /// @inheritdoc ILendingPair
    function addInterest() external locked returns (uint256 interest, uint256 fee, uint256 feeShares, uint64 newRate) {
        State memory s = PairAccrual.accrue(PairAccrual.terms());
        return (s.interest, s.fee, s.feeShares, uint64(s.rate));
    }

    /// @inheritdoc ILendingPair
    function updateExchangeRate() external returns (uint256 rate) {
        Terms memory t = PairAccrual.terms();
        rate = IPriceOracle(t.oracle).getQuote(WAD, t.asset, t.collateral);
        emit UpdateExchangeRate(rate);
    }

    /// @inheritdoc ILendingPair
    function borrowAsset(
        uint256 assets,
        uint256 collateral,
        address receiver
    ) external locked returns (uint256 debtShares) {
        Tokens.checkReceiver(receiver);
        Terms memory t = PairAccrual.terms();
        State memory s = PairAccrual.accrue(t);

        if (collateral != 0) PairLoans.bookCollateralIn(msg.sender, msg.sender, collateral);
        debtShares = PairLoans.bookBorrow(t, s, assets, receiver);
        PairLoans.checkHealth(t, s, t.borrowLtv);

        Tokens.pull(t.collateral, msg.sender, collateral);
        Tokens.push(t.asset, receiver, assets);
    }

    /// @inheritdoc ILendingPair
    function addCollateral(uint256 collateral, address borrower) external locked {
        Tokens.checkReceiver(borrower);
        if (collateral == 0) revert ZeroAmount();
        PairLoans.bookCollateralIn(msg.sender, borrower, collateral);
        Tokens.pull(PairAccrual.terms().collateral, msg.sender, collateral);
    }

    /// @inheritdoc ILendingPair
    function removeCollateral(uint256 collateral, address receiver) external locked {
        Tokens.checkReceiver(receiver);
        Terms memory t = PairAccrual.terms();
        State memory s = PairAccrual.accrue(t);

        collateral = PairLoans.bookCollateralOut(msg.sender, receiver, collateral);
        if (pairStorage().positions[msg.sender].debtShares != 0) {
            Switches.checkOff(_loadSwitches(), RISK_SWITCHES);
            PairLoans.checkHealth(t, s, t.borrowLtv);
        }
        Tokens.push(t.collateral, receiver, collateral);
    }

    /// @inheritdoc ILendingPair
    function repayAsset(uint256 debtShares, address borrower) external locked returns (uint256 assets) {
        State memory s = PairAccrual.accrue(PairAccrual.terms());
        debtShares = FixedPointMathLib.min(debtShares, PairLoans.owedShares(borrower));
        assets = s.toDebtUp(debtShares);
        PairLoans.bookRepay(s, msg.sender, borrower, assets, debtShares);
        _collect(assets);
    }

    /// @inheritdoc ILendingPair
    function repayAmount(uint256 assets, address borrower) external locked returns (uint256 paid) {
        (paid, ) = PairLoans.bookRepayAmount(PairAccrual.accrue(PairAccrual.terms()), msg.sender, borrower, assets);
        _collect(paid);
    }

    /// @inheritdoc ILendingPair
    function liquidate(uint256 debtShares, address borrower) external returns (uint256 collateral) {
        (collateral, ) = liquidate(debtShares, borrower, 0, msg.data[:0]);
    }

    /// @inheritdoc ILendingPair
    function leveragedPosition(
        address router,
        uint256 assets,
        uint256 collateral,
        uint256 minBought,
        address[] calldata path
    ) external locked returns (uint256 added) {
        return PairSwaps.leverage(AUTHORITY, router, assets, collateral, minBought, path);
    }

    /// @inheritdoc ILendingPair
    function repayAssetWithCollateral(
        address router,
        uint256 collateral,
        uint256 minProceeds,
        address[] calldata path
    ) external locked returns (uint256 proceeds) {
        return PairSwaps.repayWithCollateral(AUTHORITY, router, collateral, minProceeds, path);
    }

    /// @inheritdoc ILendingPair
    function withdrawFees(uint256 shares, address receiver) external locked returns (uint256 assets) {
        (, assets) = _redeem(_accrue(), shares, receiver, address(this));
    }

    /// @inheritdoc ILendingPair
    function writeOff(address borrower) external restricted locked {
        PairSettings.writeOff(borrower);
    }

    /// @inheritdoc ILendingPair
    function setProtocolFee(uint256 protocolFee) external restricted locked {
        PairSettings.setProtocolFee(protocolFee);
    }

    /// @inheritdoc ILendingPair
    function setLimits(Limits calldata limits) external restricted locked {
        PairSettings.setLimits(limits);
    }

    /// @inheritdoc ILendingPair
    function setApprovedLenders(address[] calldata accounts, bool listed) external restricted {
        PairSettings.setLenders(accounts, listed);
    }

    /// @inheritdoc ILendingPair
    function setApprovedBorrowers(address[] calldata accounts, bool listed) external restricted {
        PairSettings.setBorrowers(accounts, listed);
    }

    /// @inheritdoc ILendingPair
    function approvedLenders(address account) external view returns (bool) {
        return pairStorage().lenders[account];
    }

    /// @inheritdoc ILendingPair
    function approvedBorrowers(address account) external view returns (bool) {
        return pairStorage().borrowers[account];
    }

    /// @inheritdoc ILendingPair
    function marketState() external view returns (MarketState memory) {
        EncodedAnswer.give(PairViews.marketState());
    }

    /// @inheritdoc ILendingPair
    function accountState(address account) external view returns (AccountState memory) {
        EncodedAnswer.give(PairViews.accountState(account));
    }

    /// @inheritdoc ILendingPair
    function liquidatable(address[] calldata borrowers) external view returns (address[] memory) {
        EncodedAnswer.give(PairViews.liquidatable(borrowers));
    }

    /// @notice All shares, with those that the fee has earned up to now.
    function totalSupply() external view override(IERC20, ShareToken) returns (uint256) {
        return _totalsNow().shares;
    }

    /// @notice The pair's own balance is the treasury's fee, up to now.
    function balanceOf(address account) external view override(IERC20, ShareToken) returns (uint256 shares) {
        shares = ShareLedger.balanceOf(account);
        if (account == address(this)) shares += PairAccrual.current(PairAccrual.terms()).feeShares;
    }

    /// @inheritdoc ILendingPair
    function liquidate(
        uint256 debtShares,
        address borrower,
        uint256 minCollateral,
        bytes calldata data
    ) public locked returns (uint256 collateral, uint256 paid) {
        return PairLiquidation.liquidate(debtShares, borrower, minCollateral, data);
    }

    function _accrue() internal override returns (Totals memory) {
        Terms memory t = PairAccrual.terms();
        return PairAccrual.accrue(t).totals(t);
    }

    function _bookEntry(Totals memory totals, address receiver, uint256 assets, uint256) internal override {
        (uint256 maturity, bool lenderList) = PairAccrual.lendingTerms();
        Switches.checkOff(_loadSwitches(), NEW_RISK);
        if (PairAccrual.isPast(maturity)) revert PastMaturity(maturity);
        if (lenderList) {
            _checkLender(msg.sender);
            _checkLender(receiver);
        }
        uint256 supply = totals.assets + assets;
        uint256 cap = _supplyCap();
        if (supply > cap) revert SupplyCapExceeded(supply, cap);
        pairStorage().assets = uint112(supply);
    }

    function _bookExit(Totals memory totals, address owner, uint256 gross, uint256, uint256 shares) internal override {
        // Fee shares were minted without this event, and are about to be burned with one.
        if (owner == address(this)) emit Transfer(address(0), owner, shares);
        pairStorage().assets = uint112(totals.assets - gross);
    }

    function _authorizeExit(address owner, uint256 shares) internal override {
        if (owner != address(this)) super._authorizeExit(owner, shares);
        else if (msg.sender != AUTHORITY.treasury()) revert Unauthorized(msg.sender);
    }

    function _transfer(address from, address to, uint256 shares) internal override {
        if (PairAccrual.terms().lenderList) _checkLender(to);
        super._transfer(from, to, shares);
    }

    function _storeSwitches(uint8 switches) internal override {
        pairStorage().switches = switches;
    }

    function _loadSwitches() internal view override returns (uint8) {
        return pairStorage().switches;
    }

    function _totalsNow() internal view override returns (Totals memory) {
        Terms memory t = PairAccrual.terms();
        return PairAccrual.current(t).totals(t);
    }

    function _entryLimit(Totals memory totals, address receiver) internal view override returns (uint256) {
        Terms memory t = PairAccrual.terms();
        if (_loadSwitches() & NEW_RISK != 0 || PairAccrual.isPast(t.maturity)) return 0;
        if (t.lenderList && !pairStorage().lenders[receiver]) return 0;
        return FixedPointMathLib.zeroFloorSub(_supplyCap(), totals.assets);
    }

    function _supplyCap() private view returns (uint256) {
        Pair storage $ = pairStorage();
        uint256 cap = $.limited ? $.limits.supplyCap : 0;
        return cap == 0 || cap > MAX_SUPPLY ? MAX_SUPPLY : cap;
    }

    function _checkLender(address account) private view {
        if (!pairStorage().lenders[account]) revert LenderNotListed(account);
    }
}
