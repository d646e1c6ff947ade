// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

// 100% wherever a ratio has 18 decimals.
uint256 constant WAD = 1e18;

// Stands for "all of it" wherever a user repays or leaves.
uint256 constant ALL = type(uint256).max;

// The guardian's two switches, as bits of one mask.
uint8 constant NEW_RISK = 1;
uint8 constant LIQUIDATION = 2;

// Either switch stops what weakens a secured loan: that is new risk, and unsafe too while nobody can liquidate.
uint8 constant RISK_SWITCHES = NEW_RISK | LIQUIDATION;

// Lines count 365.25 days instead.
uint256 constant YEAR = 365 days;
