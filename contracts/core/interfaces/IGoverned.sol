// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {IAuthority} from "./IAuthority.sol";
import {ICoreErrors} from "./ICoreErrors.sol";

/// @title A contract under the authority
interface IGoverned is ICoreErrors {
    /// @notice The access manager that decides who may change this contract.
    function authority() external view returns (IAuthority);
}
