// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC4626} from "@openzeppelin/contracts/interfaces/IERC4626.sol";
import {FixedPointMathLib as Math} from "solady/src/utils/FixedPointMathLib.sol";
import {Bounds} from "../../core/Bounds.sol";
import {ALL, WAD} from "../../core/Constants.sol";
import {DueQueue} from "../../core/DueQueue.sol";
import {ICoreErrors} from "../../core/interfaces/ICoreErrors.sol";
import {Lock} from "../../core/Lock.sol";
import {Tokens} from "../../core/Tokens.sol";
import {ShareLedger} from "../../core/vault/ShareLedger.sol";
import {Totals} from "../../core/vault/ShareMath.sol";
import {FirstLossArgs} from "../FirstLossArgs.sol";
import {MAX_FUNDS} from "../FirstLossTypes.sol";
import {IFirstLossPool} from "../interfaces/IFirstLossPool.sol";
import {ILoanDesk} from "../interfaces/ILoanDesk.sol";
import {FirstLossBooks as Books} from "./FirstLossBooks.sol";
import {FirstLossLimits as Limits} from "./FirstLossLimits.sol";
import {FirstLossStorage} from "./FirstLossStorage.sol";
import {WithdrawalWindows} from "./WithdrawalWindows.sol";

/// @title FirstLossHolders
/// @notice What holders do beside the ERC-4626 calls: the seed, the stake, fees and requests to leave.
/// @dev Linked. The pool checks the caller and holds the lock.
library FirstLossHolders {
    /// @dev Nobody has the key. The authority would not do, because the admin can make it call any contract.
    address private constant SEED_HOLDER = address(0xdEaD);

    function initialMint() external {
        FirstLossStorage.Pool storage $ = Books.pool();
        if ($.seeded) revert IFirstLossPool.AlreadySeeded();
        uint256 assets = FirstLossArgs.oneToken();
        ($.seeded, $.cash) = (true, uint112(assets));
        ShareLedger.mint(SEED_HOLDER, WAD);
        emit IERC4626.Deposit(msg.sender, SEED_HOLDER, assets, WAD);
        Tokens.pull(FirstLossArgs.asset(), msg.sender, assets);
    }

    function stake(uint256 assets) external {
        Totals memory totals = Books.accrueForShares();
        Limits.checkEntry(totals, assets);
        Bounds.check("stake", assets, 0, Math.zeroFloorSub(MAX_FUNDS, totals.assets));
        uint256 shares = totals.toEntrySharesDown(assets);
        if (shares == 0) revert ICoreErrors.ZeroAmount();

        Books.pool().cash += uint112(assets);
        ShareLedger.mint(address(this), shares);
        emit IFirstLossPool.Staked(msg.sender, assets, shares);
        Tokens.pull(FirstLossArgs.asset(), msg.sender, assets);
    }

    function unstake(uint256 gross) external {
        Totals memory totals = Books.accrueForShares();
        uint256 pastDueTime = _pastDueTime();
        if (DueQueue.isDue(pastDueTime)) revert IFirstLossPool.LoanPastDue(pastDueTime);
        uint256 free = Limits.freeStake(totals);
        if (gross == ALL) gross = free;
        if (gross == 0) revert ICoreErrors.ZeroAmount();
        if (gross > free) revert IFirstLossPool.UnstakeLimitExceeded(gross, free);

        (uint256 shares, uint256 paid) = (totals.toSharesUp(gross), totals.afterFee(gross));
        // The whole stake of a closed pool leaves no speck behind, which would share in the last lenders' exit fees.
        if (!Books.pool().isOpen && gross == totals.toAssetsDown(Books.stakedShares())) shares = Books.stakedShares();
        Books.pool().cash -= uint112(paid);
        ShareLedger.burn(address(this), shares);
        emit IFirstLossPool.Unstaked(msg.sender, paid, shares);
        Tokens.push(FirstLossArgs.asset(), msg.sender, paid);
    }

    function withdrawFees(bool ofStaker, uint256 amount, address receiver) external {
        Tokens.checkReceiver(receiver);
        FirstLossStorage.Pool storage $ = Books.pool();
        uint256 held = ofStaker ? $.stakerEarnings : $.protocolFees;
        if (amount == ALL) amount = held;
        if (amount == 0) revert ICoreErrors.ZeroAmount();
        if (amount > held) revert ICoreErrors.InsufficientCash(amount, held);

        if (ofStaker) {
            $.stakerEarnings = uint120(held - amount);
            emit IFirstLossPool.StakerEarningsWithdrawn(receiver, amount);
        } else {
            $.protocolFees = uint120(held - amount);
            emit IFirstLossPool.ProtocolFeesWithdrawn(receiver, amount);
        }
        Tokens.push(FirstLossArgs.asset(), receiver, amount);
    }

    function requestWithdrawal(uint256 amount) external {
        WithdrawalWindows.request(Books.totalsNow(), amount);
    }

    /// @dev A loan that can be defaulted is past due too.
    function unstakable() external view returns (uint256) {
        Lock.checkFree();
        return DueQueue.isDue(_pastDueTime()) ? 0 : Limits.freeStake(Books.totalsNow());
    }

    function _pastDueTime() private view returns (uint256) {
        return ILoanDesk(FirstLossArgs.counterpart()).pastDueTime();
    }
}
