import type { IgnitionModuleBuilder, NamedArtifactContractAtFuture } from "@nomicfoundation/ignition-core";
import { least, YEAR } from "../../src/sdk/units";
import type { Blueprint } from "./blueprint";

/** For how long a sandbox reward token's budget lasts. */
const SANDBOX_REWARD_TIME = BigInt(10 * YEAR);
/** In 18 decimals. Every market's budget holds this much. */
const MAX_BUDGET = 2n ** 96n - 1n;

/** Mints a budget of a sandbox token, and pays it in. A real token is left for its holders to pay in. */
export function fundSandboxRewards(
  m: IgnitionModuleBuilder,
  blueprint: Blueprint,
  market: NamedArtifactContractAtFuture<string>,
  { token: symbol, perSecond }: { token: string; perSecond: bigint },
): void {
  const [{ sandbox }, token] = [blueprint.venue, blueprint.token(symbol)];
  const budget =
    least(perSecond * SANDBOX_REWARD_TIME, MAX_BUDGET) / 10n ** BigInt(18 - blueprint.resolver.decimals(symbol));
  if (sandbox === undefined || typeof token === "string" || budget === 0n) return;
  const minted = m.call(sandbox, "mint", [token, m.getAccount(0), budget], { id: "mintRewards" });
  const approved = m.call(m.contractAt("SandboxToken", token), "approve", [market, budget]);
  m.call(market, "loadRewards", [budget], { after: [minted, approved] });
}
