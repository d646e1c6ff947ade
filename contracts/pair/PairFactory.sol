// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {MetadataReaderLib} from "solady/src/utils/MetadataReaderLib.sol";
import {Bounds} from "../core/Bounds.sol";
import {IAuthority} from "../core/interfaces/IAuthority.sol";
import {IRegistry} from "../core/interfaces/IRegistry.sol";
import {MarketFactory} from "../core/MarketFactory.sol";
import {Tokens} from "../core/Tokens.sol";
import {Quotes} from "../oracles/Quotes.sol";
import {ILendingPair} from "./interfaces/ILendingPair.sol";
import {IPairFactory} from "./interfaces/IPairFactory.sol";
import {PairLoans} from "./PairLoans.sol";
import {PairRates} from "./PairRates.sol";
import {PairConfig, PERCENT, RateModel, Terms} from "./PairTypes.sol";

/// @title PairFactory
contract PairFactory is IPairFactory, MarketFactory {
    /// @custom:storage-location erc7201:usance.PairFactory
    struct FactoryStorage {
        mapping(address oracle => bool) oracles;
        mapping(bytes32 modelHash => bool) rateModels;
        mapping(bytes32 choiceHash => address pair) standardPairs;
    }

    bytes32 private constant SLOT = 0x37e7be3a6a1547f9d4d7cc00b89170e084f1dfbebc294f21cd67e5202d8b3d00;
    uint256 private constant STANDARD_LTV = 75_000;
    uint256 private constant STANDARD_LIQUIDATION_FEE = 10_000;
    /// @dev With a borrower list, a loan may be up to 1,000 times its collateral.
    uint256 private constant MAX_LISTED_LTV = 1_000 * PERCENT;
    uint256 private constant MAX_SYMBOL_BYTES = 16;

    /// @custom:oz-upgrades-unsafe-allow constructor
    constructor(IAuthority authority_, IRegistry registry) MarketFactory(authority_, registry, 1) {}

    /// @inheritdoc IPairFactory
    function createMarket(PairConfig calldata config) external restricted returns (address pair) {
        return _create(config, true);
    }

    /// @inheritdoc IPairFactory
    function createStandardPair(
        address asset,
        address collateral,
        address oracle,
        RateModel calldata rateModel
    ) external returns (address pair) {
        FactoryStorage storage $ = _storage();
        require($.oracles[oracle], OracleNotListed(oracle));
        require(isRateModelListed(rateModel), RateModelNotListed());
        bytes32 choice = keccak256(abi.encode(asset, collateral, oracle, rateModel));
        require($.standardPairs[choice] == address(0), PairExists($.standardPairs[choice]));

        PairConfig memory config;
        config.name = string.concat(_symbol(asset), "/", _symbol(collateral), " #", Strings.toString(_nextPosition()));
        (config.terms.asset, config.terms.collateral, config.terms.oracle) = (asset, collateral, oracle);
        (config.terms.maxLtv, config.terms.liquidationFee) = (STANDARD_LTV, STANDARD_LIQUIDATION_FEE);
        config.rateModel = rateModel;
        $.standardPairs[choice] = pair = _create(config, false);
    }

    /// @inheritdoc IPairFactory
    function setOracleListed(address oracle, bool listed) external restricted {
        Bounds.checkContract("oracle", oracle);
        _storage().oracles[oracle] = listed;
        emit OracleListed(oracle, listed);
    }

    /// @inheritdoc IPairFactory
    function setRateModelListed(RateModel calldata rateModel, bool listed) external restricted {
        PairRates.check(rateModel);
        _storage().rateModels[keccak256(abi.encode(rateModel))] = listed;
        emit RateModelListed(rateModel, listed);
    }

    /// @inheritdoc IPairFactory
    function isOracleListed(address oracle) external view returns (bool) {
        return _storage().oracles[oracle];
    }

    /// @inheritdoc IPairFactory
    function isRateModelListed(RateModel calldata rateModel) public view returns (bool) {
        return _storage().rateModels[keccak256(abi.encode(rateModel))];
    }

    function _create(PairConfig memory config, bool curated) private returns (address pair) {
        Terms memory t = config.terms;
        t.assetDecimals = Tokens.decimalsOf(t.asset);
        if (t.borrowLtv == 0) t.borrowLtv = t.maxLtv;
        _checkTerms(t);
        PairRates.check(config.rateModel);

        pair = _deploy(0, abi.encode(t, config.rateModel));
        ILendingPair(pair).initialize(config);
        _list("pair", config.name, curated, pair, "", address(0));
    }

    function _checkTerms(Terms memory t) private view {
        Tokens.decimalsOf(t.collateral);
        require(t.collateral != t.asset, InvalidAddress("collateral", t.collateral));
        Bounds.checkContract("oracle", t.oracle);
        Quotes.checkPriced(t.oracle, t.collateral, t.asset);

        Bounds.check("maxLtv", t.maxLtv, 1, t.borrowerList ? MAX_LISTED_LTV : PERCENT - 1);
        Bounds.check("borrowLtv", t.borrowLtv, 1, t.maxLtv);
        Bounds.check("liquidationFee", t.liquidationFee, 0, PERCENT);
        require(t.borrowerList || !PairLoans.isUndercollateralized(t), UnsoundLiquidation(t.maxLtv, t.liquidationFee));

        if (t.maturity != 0) Bounds.check("maturity", t.maturity, block.timestamp + 1, type(uint40).max);
        Bounds.check("grace", t.grace, 0, type(uint32).max);
        Bounds.check("penaltyRate", t.penaltyRate, 0, type(uint40).max);
    }

    function _symbol(address token) private view returns (string memory) {
        return MetadataReaderLib.readSymbol(token, MAX_SYMBOL_BYTES);
    }

    function _storage() private pure returns (FactoryStorage storage $) {
        assembly ("memory-safe") {
            $.slot := SLOT
        }
    }
}
