// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {LineStatus, ProposalKind} from "../LineTypes.sol";

/// @title What a line reports
interface ILineEvents {
    enum Outcome {
        Executed,
        Revoked,
        Declined,
        Voided
    }

    /// @notice The first consent. A proposal that lapses emits nothing more.
    /// @param lender The lender of the position concerned, or zero for an extension.
    event ProposalMade(uint256 indexed number, address indexed proposer, address indexed lender, ProposalKind kind);
    /// @notice A further consent, which is not yet the last.
    event ConsentGiven(uint256 indexed number, address indexed account);
    event ProposalEnded(uint256 indexed number, address indexed caller, Outcome outcome);

    event AddCredit(
        bytes32 indexed id,
        address indexed lender,
        address indexed token,
        uint256 deposit,
        uint128 dRate,
        uint128 fRate
    );
    event IncreaseCredit(bytes32 indexed id, address indexed lender, uint256 amount);
    event SetRates(bytes32 indexed id, address indexed lender, uint128 dRate, uint128 fRate);
    event DeadlineExtended(uint256 deadline);
    event PositionTransferred(bytes32 indexed id, address indexed from, address indexed to);

    event InterestAccrued(bytes32 indexed id, uint256 amount);
    event Borrow(bytes32 indexed id, address indexed borrower, uint256 amount);
    /// @param payer The line itself for a payment from its reserve.
    event Repay(bytes32 indexed id, address indexed payer, uint256 interest, uint256 principal);
    event Withdraw(bytes32 indexed id, address indexed lender, uint256 interest, uint256 deposit);
    event CloseCreditPosition(bytes32 indexed id, address indexed lender);
    /// @notice The line became repaid or insolvent. The other two statuses follow from the clock and the prices.
    event UpdateStatus(LineStatus indexed status);

    event Liquidate(
        bytes32 indexed id,
        address indexed liquidator,
        address indexed token,
        uint256 paid,
        uint256 seized
    );
    event RevenueReceived(address indexed token, uint256 amount);
    event RevenueTraded(address indexed tokenIn, address indexed tokenOut, uint256 sold, uint256 bought);
    event ReserveSwept(address indexed token, address indexed to, uint256 amount);
    event StrayRecovered(address indexed token, address indexed to, uint256 amount);
}
