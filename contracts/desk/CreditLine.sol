// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {SafeTransferLib} from "solady/src/utils/SafeTransferLib.sol";
import {ProxyArgs} from "../core/ProxyArgs.sol";
import {Tokens} from "../core/Tokens.sol";
import {ICreditDesk} from "./interfaces/ICreditDesk.sol";
import {ICreditLine} from "./interfaces/ICreditLine.sol";

/// @title CreditLine
/// @dev A `LibClone.deployERC1967BeaconProxy` proxy whose fixed settings are its asset and its desk. It has no storage.
contract CreditLine is ICreditLine {
    modifier onlyDesk() {
        require(msg.sender == address(desk()), Unauthorized(msg.sender));
        _;
    }

    /// @inheritdoc ICreditLine
    function forward(address holder, uint256 amount) external onlyDesk {
        address token = asset();
        uint256 before = SafeTransferLib.balanceOf(token, holder);
        Tokens.push(token, holder, amount);
        Tokens.checkArrived(token, amount, SafeTransferLib.balanceOf(token, holder) - before);
    }

    /// @inheritdoc ICreditLine
    function release(address receiver, uint256 amount) external onlyDesk {
        Tokens.checkReceiver(receiver);
        Tokens.push(asset(), receiver, amount);
    }

    /// @inheritdoc ICreditLine
    function state() external view returns (ICreditDesk.LineState memory) {
        return desk().lineState(address(this));
    }

    /// @inheritdoc ICreditLine
    function asset() public view returns (address) {
        return address(uint160(ProxyArgs.word(ProxyArgs.BEACON, 0)));
    }

    /// @inheritdoc ICreditLine
    function desk() public view returns (ICreditDesk) {
        return ICreditDesk(address(uint160(ProxyArgs.word(ProxyArgs.BEACON, 1))));
    }
}
