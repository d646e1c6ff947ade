import type { Snapshot } from "../../chain/chain";
import { LendingPairAbi } from "../../generated/abis";
import type { IPriceOracle, LendingPair } from "../../generated/typechain";
import { type Token, WAD } from "../../units";
import type { Pool } from "../vault";

export interface Pair extends Pool {
  collateral: Token;
  oracle: string;
  /** With 18 decimals. */
  borrowLtv: bigint;
  maxLtv: bigint;
  liquidationFee: bigint;
  /** Unix seconds, or 0 for none. */
  maturity: number;
}

/** 100% on the pair's scale. */
export const PAIR_PERCENT = 100_000n;
/** The pair's yearly rates assume 365.24 days, as Fraxlend's do. */
export const PAIR_YEAR = 31_556_736n;

const ORACLE_ABI = ["function getQuote(uint256, address, address) view returns (uint256)"];

export const fromPairPercent = (value: bigint): bigint => (value * WAD) / PAIR_PERCENT;

export const pairAt = (at: Snapshot, { address }: { address: string }): LendingPair =>
  at.contract<LendingPair>(LendingPairAbi, address);

/** What `amount` of one of the pair's tokens is worth in the other. */
export function quote(at: Snapshot, { oracle }: Pair, amount: bigint, from: Token, to: Token): Promise<bigint> {
  return at.contract<IPriceOracle>(ORACLE_ABI, oracle).getQuote(amount, from.address, to.address);
}

/** Below 1 a loan can be liquidated. */
export const healthOf = ({ maxLtv }: Pair, debt: bigint, collateralValue: bigint): bigint =>
  (collateralValue * maxLtv) / debt;
