// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {ERC721Upgradeable} from "@openzeppelin/contracts-upgradeable/token/ERC721/ERC721Upgradeable.sol";
import {IERC4906} from "@openzeppelin/contracts/interfaces/IERC4906.sol";
import {IERC721Enumerable} from "@openzeppelin/contracts/token/ERC721/extensions/IERC721Enumerable.sol";
import {IERC165} from "@openzeppelin/contracts/utils/introspection/IERC165.sol";
import {SafeCastLib} from "solady/src/utils/SafeCastLib.sol";
import {Tokens} from "../core/Tokens.sol";
import {IStakingRewards} from "./interfaces/IStakingRewards.sol";
import {StakingArt} from "./StakingArt.sol";
import {StakingStorage, stakingStorage} from "./StakingStorage.sol";

/// @title PositionToken
/// @notice The ERC-721 face of staked positions. Ids count from 1 and are never burned, so only owners need a list.
abstract contract PositionToken is IERC721Enumerable, IERC4906, ERC721Upgradeable, StakingStorage {
    bytes4 private constant ERC4906_ID = 0x49064906;

    /// @inheritdoc IERC721Enumerable
    function totalSupply() external view returns (uint256) {
        return stakingStorage().count;
    }

    /// @inheritdoc IERC721Enumerable
    function tokenByIndex(uint256 index) external view returns (uint256) {
        _checkIndex(index, stakingStorage().count);
        return index + 1;
    }

    /// @inheritdoc IERC721Enumerable
    function tokenOfOwnerByIndex(address owner, uint256 index) external view returns (uint256) {
        _checkIndex(index, balanceOf(owner));
        return stakingStorage().owned[owner][index];
    }

    function tokenURI(uint256 tokenId) public view override returns (string memory) {
        _requireOwned(tokenId);
        return StakingArt.tokenURI(tokenId);
    }

    function supportsInterface(bytes4 id) public view override(ERC721Upgradeable, IERC165) returns (bool) {
        return id == type(IERC721Enumerable).interfaceId || id == ERC4906_ID || super.supportsInterface(id);
    }

    function _update(address to, uint256 tokenId, address auth) internal override returns (address from) {
        Tokens.checkReceiver(to);
        from = super._update(to, tokenId, auth);
        if (from == to) return from;

        Staking storage $ = stakingStorage();
        Position storage position = $.positions[tokenId];
        if (from != address(0)) {
            // The sender's last position takes the place of this one.
            uint256 last = balanceOf(from);
            uint256 moved = $.owned[from][last];
            $.owned[from][position.ownerIndex] = moved;
            $.positions[moved].ownerIndex = position.ownerIndex;
            delete $.owned[from][last];
        }
        uint256 index = balanceOf(to) - 1;
        $.owned[to][index] = tokenId;
        position.ownerIndex = SafeCastLib.toUint24(index);
    }

    function _checkIndex(uint256 index, uint256 count) private pure {
        if (index >= count) revert IStakingRewards.PositionIndexOutOfRange(index, count);
    }
}
