// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ContextUpgradeable} from "@openzeppelin/contracts-upgradeable/utils/ContextUpgradeable.sol";
import {Context} from "@openzeppelin/contracts/utils/Context.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {ALL, NEW_RISK, WAD} from "../core/Constants.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {Lockable} from "../core/Lockable.sol";
import {Pausable} from "../core/Pausable.sol";
import {Roles} from "../core/Roles.sol";
import {Switches} from "../core/Switches.sol";
import {Tokens} from "../core/Tokens.sol";
import {Upgradeable} from "../core/Upgradeable.sol";
import {WalletCalls} from "../core/WalletCalls.sol";
import {IGatedPool} from "./interfaces/IGatedPool.sol";
import {IStakingRewards} from "./interfaces/IStakingRewards.sol";
import {StakingBook} from "./StakingBook.sol";
import {StakingDeposits} from "./StakingDeposits.sol";
import {StakingGetters} from "./StakingGetters.sol";
import {StakingSettings} from "./StakingSettings.sol";
import {stakingStorage} from "./StakingStorage.sol";
import {PositionType, StakingConfig, StakingTerms} from "./StakingTypes.sol";

/// @title StakingRewards
/// @notice Follows the design of Goldfinch's StakingRewards.
/// @custom:oz-upgrades-unsafe-allow external-library-linking
contract StakingRewards is StakingGetters, Upgradeable, Pausable, Lockable, WalletCalls {
    using StakingBook for Position;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_) Upgradeable(authority_) {}

    /// @inheritdoc IStakingRewards
    function initialize(StakingConfig calldata config) external initializer {
        __ERC721_init(config.name, "STAKE");
        StakingSettings.initialize(msg.data[4:]);
    }

    /// @inheritdoc IStakingRewards
    function stake(uint256 amount, PositionType positionType) external locked returns (uint256 tokenId) {
        _checkOpen();
        tokenId = _open(msg.sender, amount, positionType);
        Tokens.pull(_stakedToken(positionType), msg.sender, amount);
    }

    /// @inheritdoc IStakingRewards
    function depositWithPermitAndStake(
        uint256 assets,
        uint256 deadline,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external returns (uint256 tokenId) {
        applyPermit(StakingBook.terms().asset, assets, deadline, v, r, s);
        return depositAndStake(assets);
    }

    /// @inheritdoc IStakingRewards
    function depositToCurve(uint256 shares, uint256 assets) external returns (uint256 lpTokens) {
        return depositToCurve(shares, assets, StakingDeposits.FAIR_FLOOR);
    }

    /// @inheritdoc IStakingRewards
    function depositToCurveAndStake(uint256 shares, uint256 assets) external returns (uint256 tokenId) {
        return depositToCurveAndStakeFrom(msg.sender, shares, assets, StakingDeposits.FAIR_FLOOR);
    }

    /// @inheritdoc IStakingRewards
    function depositToCurveAndStake(
        uint256 shares,
        uint256 assets,
        uint256 minLpTokens
    ) external returns (uint256 tokenId) {
        return depositToCurveAndStakeFrom(msg.sender, shares, assets, minLpTokens);
    }

    /// @inheritdoc IStakingRewards
    function depositToCurveAndStakeFrom(
        address receiver,
        uint256 shares,
        uint256 assets
    ) external returns (uint256 tokenId) {
        return depositToCurveAndStakeFrom(receiver, shares, assets, StakingDeposits.FAIR_FLOOR);
    }

    /// @inheritdoc IStakingRewards
    function addToStake(uint256 tokenId, uint256 amount) external locked {
        _checkOpen();
        _checkAuthorized(_ownerOf(tokenId), msg.sender, tokenId);
        Position storage position = StakingBook.checkpoint(tokenId);
        if (position.positionType != PositionType.Share) revert NotSharePosition(tokenId);

        position.resize(position.amount + amount, position.multiplierOf());
        emit AddToStake(msg.sender, tokenId, amount, PositionType.Share);
        emit MetadataUpdate(tokenId);
        Tokens.pull(_stakedToken(PositionType.Share), msg.sender, amount);
    }

    /// @inheritdoc IStakingRewards
    function unstake(uint256 tokenId, uint256 amount) external locked {
        _unstake(tokenId, amount);
    }

    /// @inheritdoc IStakingRewards
    function unstakeMultiple(uint256[] calldata tokenIds, uint256[] memory amounts) external locked {
        if (tokenIds.length != amounts.length) revert LengthMismatch(tokenIds.length, amounts.length);
        for (uint256 i; i < tokenIds.length; ++i) {
            amounts[i] = _unstake(tokenIds[i], amounts[i]);
        }
        emit UnstakedMultiple(msg.sender, tokenIds, amounts);
    }

    /// @inheritdoc IStakingRewards
    function unstakeAndClaim(uint256 tokenId, uint256 amount) external locked returns (uint256 reward) {
        _unstake(tokenId, amount);
        return _claim(tokenId);
    }

    /// @inheritdoc IStakingRewards
    function getReward(uint256 tokenId) external locked returns (uint256 reward) {
        return _claim(tokenId);
    }

    /// @inheritdoc IStakingRewards
    function getRewards(uint256[] calldata tokenIds) external locked returns (uint256 reward) {
        for (uint256 i; i < tokenIds.length; ++i) {
            reward += _claim(tokenIds[i]);
        }
    }

    /// @inheritdoc IStakingRewards
    function kick(uint256 tokenId) external locked {
        // A position that does not exist yet must stay empty for its future owner.
        if (_ownerOf(tokenId) == address(0)) StakingBook.checkpoint();
        else StakingBook.checkpoint(tokenId);
        emit Kicked(msg.sender, tokenId);
    }

    /// @inheritdoc IStakingRewards
    function updatePositionEffectiveMultiplier(uint256 tokenId) external locked {
        Position storage position = _checkpointOwn(tokenId);
        (uint256 current, uint256 offered) = (
            position.multiplierOf(),
            StakingBook.multiplierFor(position.positionType)
        );
        if (offered < current) revert MultiplierWouldFall(current, offered);
        position.resize(position.amount, offered);
        emit PositionMultiplierUpdated(msg.sender, tokenId, offered);
        emit MetadataUpdate(tokenId);
    }

    /// @inheritdoc IStakingRewards
    function assessDue(uint256 maxCount) external returns (uint256 count) {
        return IGatedPool(StakingBook.terms().vault).assessDue(maxCount);
    }

    /// @inheritdoc IStakingRewards
    function loadRewards(uint256 amount) external locked {
        (bool isAdmin, ) = AUTHORITY.hasRole(Roles.ADMIN, msg.sender);
        if (!isAdmin) revert Unauthorized(msg.sender);
        StakingSettings.load(amount);
    }

    /// @inheritdoc IStakingRewards
    function removeRewards(uint256 amount) external restricted locked {
        StakingSettings.remove(amount, msg.sender == address(AUTHORITY) ? AUTHORITY.treasury() : msg.sender);
    }

    /// @inheritdoc IStakingRewards
    function setRewardsParameters(
        uint256 capacity,
        uint256 lowRate,
        uint256 highRate,
        uint256 lowRateAt,
        uint256 highRateAt
    ) external restricted locked {
        StakingSettings.setCurve(capacity, lowRate, highRate, lowRateAt, highRateAt);
    }

    /// @inheritdoc IStakingRewards
    function setEffectiveMultiplier(uint256 multiplier, PositionType positionType) external restricted locked {
        StakingSettings.setMultiplier(multiplier, positionType);
    }

    /// @inheritdoc IStakingRewards
    function setPriceBand(uint256 priceBand) external restricted {
        StakingSettings.setPriceBand(priceBand);
    }

    /// @inheritdoc IStakingRewards
    function setVestingLength(uint256 length) external restricted {
        StakingSettings.setVestingLength(length);
    }

    /// @inheritdoc IStakingRewards
    function setBaseURI(string calldata baseURI) external restricted {
        stakingStorage().baseURI = baseURI;
        emit BatchMetadataUpdate(1, type(uint256).max);
    }

    /// @inheritdoc IStakingRewards
    function depositAndStake(uint256 assets) public locked returns (uint256 tokenId) {
        _checkOpen();
        uint256 shares = StakingDeposits.toSeniorPool(assets);
        tokenId = _open(msg.sender, shares, PositionType.Share);
        emit DepositedAndStaked(msg.sender, assets, tokenId, shares);
    }

    /// @inheritdoc IStakingRewards
    function depositToCurve(
        uint256 shares,
        uint256 assets,
        uint256 minLpTokens
    ) public locked returns (uint256 lpTokens) {
        _checkOpen();
        lpTokens = StakingDeposits.toCurve(shares, assets, minLpTokens, msg.sender);
        emit DepositedToCurve(msg.sender, shares, assets, lpTokens);
    }

    /// @inheritdoc IStakingRewards
    function depositToCurveAndStakeFrom(
        address receiver,
        uint256 shares,
        uint256 assets,
        uint256 minLpTokens
    ) public locked returns (uint256 tokenId) {
        _checkOpen();
        uint256 lpTokens = StakingDeposits.toCurve(shares, assets, minLpTokens, address(this));
        tokenId = _open(receiver, lpTokens, PositionType.CurveLP);
        emit DepositedToCurveAndStaked(msg.sender, shares, assets, tokenId, lpTokens);
    }

    function _storeSwitches(uint8 switches) internal override {
        stakingStorage().switches = switches;
    }

    function _loadSwitches() internal view override returns (uint8) {
        return stakingStorage().switches;
    }

    // OpenZeppelin's token and its multicall each bring a `Context`. The two are the same.

    function _msgSender() internal view override(Context, ContextUpgradeable) returns (address) {
        return msg.sender;
    }

    function _msgData() internal pure override(Context, ContextUpgradeable) returns (bytes calldata) {
        return msg.data;
    }

    function _contextSuffixLength() internal pure override(Context, ContextUpgradeable) returns (uint256) {
        return 0;
    }

    /// @dev Mints without a receiver callback, so opening a position calls nobody.
    function _open(address owner, uint256 amount, PositionType positionType) private returns (uint256 tokenId) {
        if (amount == 0) revert ZeroAmount();
        Staking storage $ = stakingStorage();
        tokenId = ++$.count;
        Position storage position = StakingBook.checkpoint(tokenId);
        (position.startTime, position.vestingLength) = (uint40(block.timestamp), $.vestingLength);

        uint256 exchangeRate = WAD;
        if (positionType == PositionType.CurveLP) {
            exchangeRate = StakingDeposits.checkedExchangeRate();
            (position.positionType, position.exchangeRate) = (positionType, SafeCastLib.toUint160(exchangeRate));
        }
        position.resize(amount, StakingBook.multiplierFor(positionType));
        _mint(owner, tokenId);
        emit Staked(owner, tokenId, amount, positionType, exchangeRate);
    }

    function _unstake(uint256 tokenId, uint256 asked) private returns (uint256 amount) {
        _checkAuthorized(_ownerOf(tokenId), msg.sender, tokenId);
        Position storage position = StakingBook.checkpoint(tokenId);
        uint256 staked = position.amount;
        amount = asked == ALL ? staked : asked;
        if (amount == 0) revert ZeroAmount();
        if (amount > staked) revert ExceedsStake(tokenId, amount, staked);

        position.resize(staked - amount, position.multiplierOf());
        emit Unstaked(msg.sender, tokenId, amount, position.positionType);
        emit MetadataUpdate(tokenId);
        Tokens.push(_stakedToken(position.positionType), msg.sender, amount);
    }

    function _claim(uint256 tokenId) private returns (uint256 reward) {
        StakingTerms memory t = StakingBook.terms();
        Position storage position = _checkpointOwn(tokenId);
        reward = _claimable(position, t.rewardScale);
        if (reward == 0) return 0;
        position.claimed += uint128(reward * t.rewardScale);
        emit RewardPaid(msg.sender, tokenId, reward);
        Tokens.push(t.rewardToken, msg.sender, reward);
    }

    function _checkpointOwn(uint256 tokenId) private returns (Position storage) {
        if (_requireOwned(tokenId) != msg.sender) revert Unauthorized(msg.sender);
        return StakingBook.checkpoint(tokenId);
    }

    function _checkOpen() private view {
        Switches.checkOff(_loadSwitches(), NEW_RISK);
    }

    function _stakedToken(PositionType positionType) private view returns (address) {
        StakingTerms memory t = StakingBook.terms();
        return positionType == PositionType.Share ? t.vault : t.lpToken;
    }
}
