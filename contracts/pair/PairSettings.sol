// SPDX-License-Identifier: MIT
pragma solidity ^0.8.36;

import {MetadataReaderLib} from "solady/src/utils/MetadataReaderLib.sol";
import {Bounds} from "../core/Bounds.sol";
import {ShareLedger} from "../core/vault/ShareLedger.sol";
import {ILendingPair} from "./interfaces/ILendingPair.sol";
import {PairAccrual} from "./PairAccrual.sol";
import {PairStorage, pairStorage} from "./PairStorage.sol";
import {Limits, PairConfig, PERCENT} from "./PairTypes.sol";

/// @title PairSettings
/// @notice What a pair stores at creation, and what the admin may change. Linked; the pair checks the caller.
library PairSettings {
    uint256 private constant MAX_PROTOCOL_FEE = PERCENT / 2;

    /// @param encoded The ABI encoding of a `PairConfig`. Passing it undecoded keeps its encoder out of the pair.
    function initialize(bytes calldata encoded) external {
        PairConfig memory config = abi.decode(encoded, (PairConfig));
        PairStorage.Pair storage $ = pairStorage();
        ($.accruedAt, $.rate) = (uint32(block.timestamp), uint40(config.rateModel.initialRate));
        ShareLedger.shares().name = string.concat("Usance ", config.name);
        ShareLedger.shares().symbol = string.concat("u", MetadataReaderLib.readSymbol(config.terms.asset, 30));
        setProtocolFee(config.protocolFee);
        setLimits(config.limits);
        setLenders(config.lenders, true);
        setBorrowers(config.borrowers, true);
    }

    function setProtocolFee(uint256 protocolFee) public {
        Bounds.check("protocolFee", protocolFee, 0, MAX_PROTOCOL_FEE);
        PairAccrual.accrue(PairAccrual.terms());
        pairStorage().protocolFee = uint16(protocolFee);
        emit ILendingPair.ProtocolFeeSet(protocolFee);
    }

    function setLimits(Limits memory limits) public {
        Bounds.check("utilizationCap", limits.utilizationCap, 0, PERCENT);
        PairAccrual.accrue(PairAccrual.terms());
        PairStorage.Pair storage $ = pairStorage();
        $.limits = limits;
        $.limited = limits.supplyCap | limits.borrowCap | limits.minDebt | limits.utilizationCap != 0;
        emit ILendingPair.LimitsSet(limits);
    }

    function setLenders(address[] memory accounts, bool listed) public {
        for (uint256 i; i < accounts.length; ++i) {
            pairStorage().lenders[accounts[i]] = listed;
            emit ILendingPair.LenderListed(accounts[i], listed);
        }
    }

    function setBorrowers(address[] memory accounts, bool listed) public {
        for (uint256 i; i < accounts.length; ++i) {
            pairStorage().borrowers[accounts[i]] = listed;
            emit ILendingPair.BorrowerListed(accounts[i], listed);
        }
    }
}
