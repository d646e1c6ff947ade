// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {TestToken} from "./TestToken.sol";

/// @notice A token with the oddities of real ones, each behind a switch.
contract OddToken is TestToken {
    enum Answer {
        True,
        Nothing,
        False
    }

    Answer public answer;
    uint256 public feeBps;
    bool public zeroFirst;
    mapping(address account => bool) public blocked;

    address private _callbackTarget;
    bytes private _callbackData;
    /// @notice What the last callback did.
    bool public callbackRan;
    bool public callbackSucceeded;
    bytes public callbackResult;

    error Blocked(address account);
    error ApproveZeroFirst();

    constructor(string memory symbol_, uint8 decimals_) TestToken(symbol_, decimals_) {}

    /// @notice With `False`, transfers move nothing and say so.
    function setAnswer(Answer newAnswer) external {
        answer = newAnswer;
    }

    function setFee(uint256 bps) external {
        feeBps = bps;
    }

    function setZeroFirst(bool on) external {
        zeroFirst = on;
    }

    function setBlocked(address account, bool on) external {
        blocked[account] = on;
    }

    /// @notice Makes the next transfer call `target` before it moves anything. A failure is recorded, not passed on.
    function setCallback(address target, bytes calldata data) external {
        (_callbackTarget, _callbackData, callbackRan) = (target, data, false);
    }

    function transfer(address to, uint256 amount) public override returns (bool) {
        return answer != Answer.False && _reply(super.transfer(to, amount));
    }

    function transferFrom(address from, address to, uint256 amount) public override returns (bool) {
        return answer != Answer.False && _reply(super.transferFrom(from, to, amount));
    }

    function approve(address spender, uint256 amount) public override returns (bool) {
        if (zeroFirst && amount != 0 && allowance(msg.sender, spender) != 0) revert ApproveZeroFirst();
        return _reply(super.approve(spender, amount));
    }

    function _update(address from, address to, uint256 amount) internal override {
        if (from == address(0)) return super._update(from, to, amount);
        if (blocked[from] || blocked[to]) revert Blocked(blocked[from] ? from : to);

        address target = _callbackTarget;
        if (target != address(0)) {
            (_callbackTarget, callbackRan) = (address(0), true);
            // solhint-disable-next-line avoid-low-level-calls
            (callbackSucceeded, callbackResult) = target.call(_callbackData);
        }

        uint256 fee = (amount * feeBps) / 10_000;
        if (fee != 0) super._update(from, address(0), fee);
        super._update(from, to, amount - fee);
    }

    function _reply(bool result) private view returns (bool) {
        if (answer == Answer.Nothing) {
            assembly ("memory-safe") {
                return(0, 0)
            }
        }
        return result;
    }
}
