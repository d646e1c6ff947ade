import type { Fact } from "../../market";
import { formatHealth, greatest, ratio } from "../../units";
import { BPS, type LineState } from "./line";

/** The health after a change of the debt and of the collateral, both in US dollars. Nothing where no ratio applies. */
export function healthAfter(state: LineState, debtChange = 0n, collateralChange = 0n): Fact[] {
  const needed = ((state.debtValue + debtChange) * state.terms.minRatio) / BPS;
  if (!state.priced || needed <= 0n) return [];
  return [["New health", formatHealth(ratio(state.collateralValue + collateralChange, needed))]];
}

/** The collateral that the debt needs, and 0.1% more for the interest until the transaction is mined. */
const needed = ({ debtValue, terms }: LineState): bigint => (debtValue * terms.minRatio * 1_001n) / (BPS * 1_000n);

/** The collateral beyond what the debt needs, in US dollars. */
export const spareCollateral = (state: LineState): bigint => greatest(0n, state.collateralValue - needed(state));

/** The further debt that the spare collateral carries, in US dollars. The line must have a minimum ratio. */
export const spareDebt = (state: LineState): bigint => (spareCollateral(state) * BPS) / state.terms.minRatio;
