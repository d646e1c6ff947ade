// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

// 100% on the scale of rates, ratios, the bonus and the slippage.
uint256 constant BPS = 10_000;
// 100% on the scale of revenue splits.
uint256 constant WHOLE_SPLIT = 100;

uint256 constant MAX_RATE_BPS = 100_000;
uint256 constant MAX_DEPOSIT = type(uint96).max;
uint256 constant MAX_TTL = 36_525 days;
uint256 constant MAX_POSITIONS = 32;
uint256 constant MAX_COLLATERALS = 8;
uint256 constant MAX_PROPOSALS = 64;
uint256 constant PROPOSAL_LIFE = 7 days;

// Where the factory's storage starts: erc7201:usance.LineFactory.
bytes32 constant FACTORY_SLOT = 0x7533e69f23ecad9da8a14163067354ff24d79decccc65e5cff2d767fcbb82d00;

/// @dev No line is ever `Uninitialized`: the factory initialises it as it creates it.
enum LineStatus {
    Uninitialized,
    Active,
    Liquidatable,
    Repaid,
    Insolvent
}

enum ProposalKind {
    AddCredit,
    IncreaseCredit,
    SetRates,
    ExtendDeadline
}

/// @notice What is fixed for a line's life. It follows the code of the line's proxy, so it can never change or grow.
/// @param escrow Zero on an unsecured line, as are `spigot` and `minRatio`.
/// @param minRatio Collateral value over debt value, in basis points. 0 turns the test off.
/// @param liquidationBonus What a liquidator receives on top of what it pays, in basis points.
/// @param maxSlippage How far below the oracle's value a swap of revenue may be filled, in basis points.
struct FixedTerms {
    address factory;
    address borrower;
    address interestRate;
    address escrow;
    uint256 minRatio;
    address oracle;
    address spigot;
    address arbiter;
    uint256 liquidationBonus;
    uint256 maxSlippage;
}
