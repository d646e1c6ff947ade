// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

/// @title EncodedAnswer
/// @notice Lets a linked library answer a contract's view. The library gives the ABI encoding of the result and the
/// contract returns it as it is, which keeps a decoder and an encoder for every struct out of the contract's code.
library EncodedAnswer {
    /// @dev Ends the call.
    function give(bytes memory encoded) internal pure {
        assembly ("memory-safe") {
            return(add(encoded, 0x20), mload(encoded))
        }
    }
}
