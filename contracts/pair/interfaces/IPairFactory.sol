// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IMarketFactory} from "../../core/interfaces/IMarketFactory.sol";
import {PairConfig, RateModel} from "../PairTypes.sol";

/// @title Creates lending pairs and lists them in the registry
/// @notice Its one implementation is `LendingPair`.
interface IPairFactory is IMarketFactory {
    event OracleListed(address indexed oracle, bool listed);
    event RateModelListed(RateModel rateModel, bool listed);

    error OracleNotListed(address oracle);
    error RateModelNotListed();
    error PairExists(address pair);
    /// @notice A liquidation at this limit and fee would make the loan worse. Only a pair with a borrower list may.
    error UnsoundLiquidation(uint256 maxLtv, uint256 liquidationFee);

    /// @notice Creates a curated pair on any sound terms. Admin only.
    function createMarket(PairConfig calldata config) external returns (address pair);

    /// @notice Creates a pair on the standard terms: both limits at 75%, a liquidation fee of 10%, no maturity, lists,
    /// caps or protocol fee. Anyone may, once for each choice of tokens, listed oracle and listed model.
    function createStandardPair(
        address asset,
        address collateral,
        address oracle,
        RateModel calldata rateModel
    ) external returns (address pair);

    /// @notice Admin only. Pairs that exist keep their oracle.
    function setOracleListed(address oracle, bool listed) external;

    /// @notice Admin only. Pairs that exist keep their model.
    function setRateModelListed(RateModel calldata rateModel, bool listed) external;

    function isOracleListed(address oracle) external view returns (bool);

    function isRateModelListed(RateModel calldata rateModel) external view returns (bool);
}
