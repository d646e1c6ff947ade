// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IERC20Metadata} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Metadata.sol";
import {IERC20Permit} from "@openzeppelin/contracts/token/ERC20/extensions/IERC20Permit.sol";
import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {MessageHashUtils} from "@openzeppelin/contracts/utils/cryptography/MessageHashUtils.sol";
import {IShareVault} from "../interfaces/IShareVault.sol";
import {Tokens} from "../Tokens.sol";
import {ShareLedger} from "./ShareLedger.sol";
import {ShareStorage} from "./ShareStorage.sol";

/// @title ShareToken
/// @notice The ERC-20 and ERC-2612 face of a pool's shares. The permit domain is the token's name and version "1".
abstract contract ShareToken is IShareVault, ShareStorage {
    bytes32 private constant DOMAIN_TYPEHASH = keccak256(
        "EIP712Domain(string name,string version,uint256 chainId,address verifyingContract)"
    );
    bytes32 private constant PERMIT_TYPEHASH = keccak256(
        "Permit(address owner,address spender,uint256 value,uint256 nonce,uint256 deadline)"
    );

    /// @inheritdoc IERC20
    function transfer(address to, uint256 shares) external returns (bool) {
        _transfer(msg.sender, to, shares);
        return true;
    }

    /// @inheritdoc IERC20
    function transferFrom(address from, address to, uint256 shares) external returns (bool) {
        _spendAllowance(from, shares);
        _transfer(from, to, shares);
        return true;
    }

    /// @inheritdoc IERC20
    function approve(address spender, uint256 shares) external returns (bool) {
        _approve(msg.sender, spender, shares);
        return true;
    }

    /// @inheritdoc IERC20Permit
    function permit(
        address owner,
        address spender,
        uint256 shares,
        uint256 deadline,
        uint8 v,
        bytes32 r,
        bytes32 s
    ) external {
        if (block.timestamp > deadline) revert ERC2612ExpiredSignature(deadline);
        bytes32 message = keccak256(
            abi.encode(PERMIT_TYPEHASH, owner, spender, shares, ShareLedger.shares().nonces[owner]++, deadline)
        );
        // The nonce stops a replay, so the mirror image of a signature does no harm.
        address signer = ecrecover(MessageHashUtils.toTypedDataHash(DOMAIN_SEPARATOR(), message), v, r, s);
        if (signer != owner || signer == address(0)) revert ERC2612InvalidSigner(signer, owner);
        _approve(owner, spender, shares);
    }

    /// @inheritdoc IERC20Metadata
    function name() external view returns (string memory) {
        return ShareLedger.shares().name;
    }

    /// @inheritdoc IERC20Metadata
    function symbol() external view returns (string memory) {
        return ShareLedger.shares().symbol;
    }

    /// @inheritdoc IERC20
    function allowance(address owner, address spender) external view returns (uint256) {
        return ShareLedger.shares().allowances[owner][spender];
    }

    /// @inheritdoc IERC20Permit
    function nonces(address owner) external view returns (uint256) {
        return ShareLedger.shares().nonces[owner];
    }

    /// @inheritdoc IERC20
    function totalSupply() external view virtual returns (uint256) {
        return ShareLedger.shares().total;
    }

    /// @inheritdoc IERC20
    function balanceOf(address account) external view virtual returns (uint256) {
        return ShareLedger.balanceOf(account);
    }

    /// @inheritdoc IERC20Metadata
    function decimals() external pure returns (uint8) {
        return 18;
    }

    /// @inheritdoc IERC20Permit
    // solhint-disable-next-line func-name-mixedcase
    function DOMAIN_SEPARATOR() public view returns (bytes32) {
        bytes32 nameHash = keccak256(bytes(ShareLedger.shares().name));
        return keccak256(abi.encode(DOMAIN_TYPEHASH, nameHash, keccak256("1"), block.chainid, address(this)));
    }

    /// @dev A pool overrides this to restrict or record transfers between holders.
    function _transfer(address from, address to, uint256 shares) internal virtual {
        Tokens.checkReceiver(to);
        ShareLedger.move(from, to, shares);
    }

    function _spendAllowance(address owner, uint256 shares) internal {
        mapping(address => uint256) storage allowances = ShareLedger.shares().allowances[owner];
        uint256 allowed = allowances[msg.sender];
        if (allowed == type(uint256).max) return;
        if (allowed < shares) revert ERC20InsufficientAllowance(msg.sender, allowed, shares);
        allowances[msg.sender] = allowed - shares;
    }

    function _approve(address owner, address spender, uint256 shares) private {
        ShareLedger.shares().allowances[owner][spender] = shares;
        emit Approval(owner, spender, shares);
    }
}
