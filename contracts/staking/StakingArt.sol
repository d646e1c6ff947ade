// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {Base64} from "@openzeppelin/contracts/utils/Base64.sol";
import {Strings} from "@openzeppelin/contracts/utils/Strings.sol";
import {StakingBook} from "./StakingBook.sol";
import {StakingStorage, stakingStorage} from "./StakingStorage.sol";
import {PositionType} from "./StakingTypes.sol";

// solhint-disable quotes

/// @title StakingArt
/// @notice A position's metadata. Linked.
/// @dev Only fixed words and numbers go in, so no token's name can break out of the JSON or the SVG.
library StakingArt {
    function tokenURI(uint256 tokenId) external view returns (string memory) {
        string memory id = Strings.toString(tokenId);
        if (bytes(stakingStorage().baseURI).length != 0) return string.concat(stakingStorage().baseURI, id);

        StakingStorage.Position storage position = stakingStorage().positions[tokenId];
        string memory unit = position.positionType == PositionType.Share ? "senior shares" : "LP tokens";
        string memory amount = _twoDecimals(position.amount);
        string memory svg = string.concat(
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 320 200" font-family="sans-serif">',
            '<rect width="320" height="200" rx="16" fill="#0f3d3e"/>',
            _text("40", "14", string.concat("Usance stake ", id)),
            _text("108", "26", amount),
            _text("132", "14", unit),
            _text("176", "12", string.concat("Multiplier ", _twoDecimals(StakingBook.multiplierOf(position)))),
            "</svg>"
        );
        string memory json = string.concat(
            string.concat(
                '{"name":"Usance stake ',
                id,
                '","description":"',
                amount,
                " ",
                unit,
                ' staked for rewards.",'
            ),
            '"image":"data:image/svg+xml;base64,',
            Base64.encode(bytes(svg)),
            '"}'
        );
        return string.concat("data:application/json;base64,", Base64.encode(bytes(json)));
    }

    function _text(string memory y, string memory size, string memory words) private pure returns (string memory) {
        return string.concat('<text x="24" y="', y, '" font-size="', size, '" fill="#f2f7f5">', words, "</text>");
    }

    function _twoDecimals(uint256 wad) private pure returns (string memory) {
        uint256 hundredths = (wad / 1e16) % 100;
        return string.concat(Strings.toString(wad / 1e18), hundredths < 10 ? ".0" : ".", Strings.toString(hundredths));
    }
}
