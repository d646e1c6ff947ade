import type { Preview } from "../sdk/actions/run";
import type { Snapshot } from "../sdk/chain/chain";
import { valueIn } from "../sdk/markets/prices";
import type { Amount, Token } from "../sdk/units";

/** A call that still needs an allowance cannot be estimated. This is above every liquidation in the benchmark. */
const UNESTIMATED_GAS = 600_000n;

/** What a call's gas is worth in `token`. Undefined where the deployment has no price for the native coin. */
export async function gasCost(
  at: Snapshot,
  from: string,
  { call, approvals }: Preview,
  token: Token,
): Promise<Amount | undefined> {
  const { wrappedNative } = at.chain.services;
  if (wrappedNative === undefined) return undefined;
  const [coin, gas, { gasPrice }] = await Promise.all([
    at.token(wrappedNative),
    approvals.length > 0 ? UNESTIMATED_GAS : at.chain.ask((provider) => provider.estimateGas({ ...call, from })),
    at.chain.ask((provider) => provider.getFeeData()),
  ]);
  const value = await valueIn(at, gas * (gasPrice ?? 0n), coin, token);
  return value === undefined ? undefined : { token, value };
}
