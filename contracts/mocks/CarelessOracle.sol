// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @notice An oracle that does not revert without a price: it multiplies both ways by whatever it is given.
contract CarelessOracle {
    uint256 public price = 1;

    function setPrice(uint256 newPrice) external {
        price = newPrice;
    }

    function getQuote(uint256 amount, address, address) external view returns (uint256) {
        return amount * price;
    }
}
