// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ILockHolder} from "../../core/interfaces/ILockHolder.sol";
import {FixedTerms, LineStatus, ProposalKind} from "../LineTypes.sol";
import {ILineErrors} from "./ILineErrors.sol";
import {ILineEvents} from "./ILineEvents.sol";

/// @title One borrower's revolving line of credit
/// @notice Each lender has a position in its own token and at its own rates. Positions are repaid in the order in which
/// they were drawn. A secured line also has an escrow and a spigot, which share its lock.
/// @dev Tokens must not rebase. A transfer into the line that arrives short is refused. Ids count from 1 in each line.
interface ILineOfCredit is ILineErrors, ILineEvents, ILockHolder {
    /// @param deposit The size of the facility, with the drawn part.
    /// @param interestAccrued Unpaid interest up to now.
    /// @param interestRepaid Interest that was paid and not yet withdrawn.
    struct PositionState {
        bytes32 id;
        address lender;
        address token;
        bool isOpen;
        uint256 deposit;
        uint256 principal;
        uint256 interestAccrued;
        uint256 interestRepaid;
        uint128 dRate;
        uint128 fRate;
    }

    /// @param id Zero for a new position and for an extension.
    /// @param amount The deposit, the top-up, or the new deadline.
    /// @param agreed Those who have consented and still count.
    /// @param awaited Those whose consent is missing. Each gives it by making the call that the proposal describes.
    struct ProposalState {
        uint256 number;
        ProposalKind kind;
        bytes32 id;
        address lender;
        address token;
        uint256 amount;
        uint128 dRate;
        uint128 fRate;
        uint256 expiry;
        address[] agreed;
        address[] awaited;
    }

    /// @param priced False while a price is missing. The three figures after it are then 0.
    /// @param debtValue In US dollars with 18 decimals, as is `collateralValue`.
    /// @param ratio In basis points, or the maximum integer without debt.
    /// @param positionCount All positions that were ever opened.
    /// @param positions The open ones, in the order of `ids`.
    struct LineState {
        FixedTerms terms;
        LineStatus status;
        uint256 deadline;
        bool priced;
        uint256 debtValue;
        uint256 collateralValue;
        uint256 ratio;
        uint256 positionCount;
        PositionState[] positions;
    }

    /// @param amount How much revenue to sell, or the maximum integer for all.
    /// @param path From the revenue's token to the head's.
    struct Trade {
        address token;
        uint256 amount;
        address router;
        address[] path;
        uint256 minOut;
    }

    // Agreements. Every party makes the same call, in any order, and the last one executes it. The parties are the
    // borrower and the position's lender; on a secured line also every other open lender, except for a cut in rates.

    /// @notice Consents to a new position. Its deposit is pulled from `lender` when the last consent arrives.
    /// @return id The new position, or zero while a consent is missing.
    function addCredit(
        uint128 dRate,
        uint128 fRate,
        uint256 amount,
        address token,
        address lender
    ) external returns (bytes32 id);

    /// @notice Consents to a larger deposit, which is pulled from the position's lender.
    function increaseCredit(bytes32 id, uint256 amount) external;

    /// @notice Consents to new rates, in basis points a year. They never apply backwards.
    function setRates(bytes32 id, uint128 dRate, uint128 fRate) external;

    /// @notice Consents to a later deadline. It needs the borrower and every open lender, on any line.
    function extendDeadline(uint256 newDeadline) external;

    /// @notice Ends a proposal to which the caller has consented.
    function revokeConsent(uint256 number) external;

    /// @notice Ends a proposal. For the borrower, and for the lender whose position it concerns.
    function declineProposal(uint256 number) external;

    // Borrowing and repaying.

    /// @notice Draws on a position. Borrower only, while the line is active and stays so.
    function borrow(bytes32 id, uint256 amount) external;

    /// @notice Pays the head of the queue, interest first. The maximum integer pays all that it is owed.
    function depositAndRepay(uint256 amount) external;

    /// @notice Pays the interest of a position with nothing drawn, which stays open. The maximum integer pays it all.
    function payFacilityFee(bytes32 id, uint256 amount) external;

    /// @notice Pays all that the head of the queue is owed, and closes it. Borrower only.
    function depositAndClose() external;

    /// @notice Pays the interest of a position with nothing drawn, and closes it. Borrower only.
    /// Closing the last open position makes the line repaid, for good.
    function close(bytes32 id) external;

    /// @notice Makes a line repaid that has never had a position, which frees its spigot. Borrower only.
    function cancel() external;

    /// @notice Books the interest of every open position.
    function accrueInterest() external;

    // Lending.

    /// @notice Takes paid interest first, then undrawn deposit. The maximum integer takes all of both. Lender only.
    function withdraw(bytes32 id, uint256 amount) external;

    /// @notice Gives a position to `to`, with its id and its place in the queue, and voids the proposals about it.
    function transferPosition(bytes32 id, address to) external;

    // Default.

    /// @notice Pays up to `amount` of the head's debt, for collateral worth that plus the bonus. Where the escrow holds
    /// less of `token`, the caller gets it all and pays less. With nothing drawn, unpaid facility fees take the head's
    /// place.
    function liquidate(uint256 amount, address token, uint256 minOut) external returns (uint256 paid, uint256 seized);

    /// @notice Marks a liquidatable line whose collateral and usable revenue are spent. It writes nothing off.
    /// Arbiter only.
    function declareInsolvent() external;

    /// @notice Sends away what the line holds beyond all that it has booked. Arbiter only.
    function recoverStray(address token, address to) external;

    // Revenue.

    /// @notice Books what was pushed to the spigot in the head's token, takes the line's share, and repays the head
    /// from that and the reserve.
    function repayFromRevenue() external returns (uint256 paid);

    /// @notice Moves the share that the spigot has booked to the line into the reserve.
    function claimToReserve(address token) external returns (uint256 amount);

    /// @notice Repays the head from the reserve. The maximum integer pays as much as it can.
    function useAndRepay(uint256 amount) external returns (uint256 paid);

    /// @notice Takes the line's share of revenue in another token, and sells it for the head's. The proceeds go to the
    /// reserve. Arbiter only.
    function claimAndTrade(Trade calldata trade) external returns (uint256 bought);

    /// @notice As `claimAndTrade`, and then repays the head from the reserve.
    function claimAndRepay(Trade calldata trade) external returns (uint256 paid);

    /// @notice Pays out the reserve and the line's booked share, or all of them for the maximum integer. For the
    /// borrower once the line is repaid, and the arbiter while it is insolvent.
    function sweep(address to, address token, uint256 amount) external;

    /// @notice Makes `to` the spigot's owner. For the same callers as `sweep`.
    function releaseSpigot(address to) external;

    /// @notice Passes a repaid line's escrow and spigot on. Only the factory calls it, in a rollover.
    function handOver(address newLine) external;

    // Views. All include interest up to now.

    /// @notice The status now. Without a usable price it rests on the deadline alone.
    function status() external view returns (LineStatus);

    /// @notice The open positions: first the queue in its order, then those with nothing drawn, oldest first.
    function ids(uint256 index) external view returns (bytes32);

    /// @notice One position. An id that was never given answers with zeros.
    function credits(
        bytes32 id
    )
        external
        view
        returns (
            uint256 deposit,
            uint256 principal,
            uint256 interestAccrued,
            uint256 interestRepaid,
            uint8 decimals,
            address token,
            address lender,
            bool isOpen
        );

    /// @notice The lender's open position in that token, or zero.
    function positionOf(address lender, address token) external view returns (bytes32);

    /// @notice Up to `limit` of all positions, open or closed, from the `start`th. The first has id 1.
    function positions(uint256 start, uint256 limit) external view returns (PositionState[] memory);

    /// @notice The proposals that can still execute.
    function proposals() external view returns (ProposalState[] memory);

    function lineState() external view returns (LineState memory);

    /// @notice What is owed, in US dollars with 18 decimals. Reverts without a price.
    function outstandingDebt() external view returns (uint256);

    /// @notice Collateral value over debt value in basis points, or the maximum integer without debt. Reverts without
    /// a price.
    function collateralRatio() external view returns (uint256);

    /// @notice What `liquidate` would take and give now. Reverts as that would.
    function previewLiquidation(uint256 amount, address token) external view returns (uint256 paid, uint256 seized);

    /// @notice What anyone could do for the lenders now.
    /// @return seizable Whether the line can be liquidated, owes something and has collateral.
    /// @return revenue What `repayFromRevenue` would pay.
    function dueWork() external view returns (bool seizable, uint256 revenue);

    /// @notice A hash of the deadline, and of each open position's id, deposit and rates.
    function agreementsHash() external view returns (bytes32);

    /// @notice Reverts unless `agreementsHash` is still `seen`. A new lender has no say in changes made before its
    /// consent arrives, so it puts this before `addCredit` in one `multicall`.
    function checkAgreements(bytes32 seen) external view;

    /// @notice Reverts unless the collateral that the escrow has booked is enough. The escrow asks after a release.
    function checkRelease() external view;

    /// @notice Revenue that the line holds and has not applied.
    function reserve(address token) external view returns (uint256);

    function terms() external view returns (FixedTerms memory);

    function deadline() external view returns (uint256);
}
