import type { LogDescription } from "ethers";
import type { Snapshot } from "../../src/sdk/chain/chain";
import { interfaceOf } from "../../src/sdk/chain/contracts";
import { AuthorityAbi } from "../../src/sdk/generated/abis";
import { authorityAt } from "../../src/sdk/markets/roles";

export interface Holder {
  role: bigint;
  account: string;
  /** Its delay now, and once a change of the delay has taken effect. */
  delay: number;
  finalDelay: number;
}

/** The authority keeps no lists, so its history says where to look. */
export async function authorityEvents(at: Snapshot): Promise<LogDescription[]> {
  const logs = await at.logs({ address: await at.registry.authority(), topics: [] });
  return logs.flatMap((log) => interfaceOf(AuthorityAbi).parseLog(log) ?? []);
}

/** Those of the candidates who hold their role, or will once a grant's delay has passed. */
export async function holdersAmong(
  at: Snapshot,
  candidates: readonly Pick<Holder, "role" | "account">[],
): Promise<Holder[]> {
  const authority = await authorityAt(at);
  const holders = candidates.map(async ({ role, account }) => {
    const { since, currentDelay, pendingDelay, effect } = await authority.getAccess(role, account);
    const [delay, finalDelay] = [Number(currentDelay), Number(effect === 0n ? currentDelay : pendingDelay)];
    return since === 0n ? [] : [{ role, account, delay, finalDelay }];
  });
  return (await Promise.all(holders)).flat();
}

/** The holders of every role. */
export function holdersOf(at: Snapshot, events: readonly LogDescription[]): Promise<Holder[]> {
  const granted = events
    .filter(({ name }) => name === "RoleGranted")
    .map(({ args }) => args as unknown as [bigint, string]);
  return holdersAmong(at, [
    ...new Map(granted.map(([role, account]) => [`${role} ${account}`, { role, account }])).values(),
  ]);
}
