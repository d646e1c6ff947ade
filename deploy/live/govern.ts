// The admin's changes, as the calls on the authority that schedule them and carry them out.
import type { Snapshot } from "../../src/sdk/chain/chain";
import type { Call } from "../../src/sdk/chain/send";
import { authorityAt } from "../../src/sdk/markets/roles";
import type { Holder } from "./roles";

export interface Change {
  what: string;
  /** A `direct` call is for a contract that the admin owns itself. It has no delay. */
  call: Call & { direct?: boolean };
}

export interface Agenda {
  /** For the changes that are not scheduled yet. Empty for an admin without a delay. */
  schedule: Call[];
  /** For all changes, in their order. */
  execute: Call[];
  /** From when they can all be carried out, if `schedule` goes out now. */
  readyAt: number;
}

/** Few enough that the dearest changes fit one transaction. */
const CALLS_PER_TRANSACTION = 40;

export async function agendaFor(changes: readonly Change[], { account, delay }: Holder, at: Snapshot): Promise<Agenda> {
  const authority = await authorityAt(at);
  const items = await Promise.all(
    changes.map(async ({ call: { to, data, direct } }) => {
      if (direct) return { execute: { to, data }, readyAt: 0 };
      const execute = await authority.execute.populateTransaction(to, data);
      if (delay === 0) return { execute, readyAt: 0 };
      const readyAt = Number(await authority.getSchedule(await authority.hashOperation(account, to, data)));
      if (readyAt !== 0) return { execute, readyAt };
      return { execute, readyAt: at.time + delay, schedule: await authority.schedule.populateTransaction(to, data, 0) };
    }),
  );
  return {
    schedule: items.flatMap(({ schedule }) => schedule ?? []),
    execute: items.map(({ execute }) => execute),
    readyAt: Math.max(0, ...items.map(({ readyAt }) => readyAt)),
  };
}

/** Joins the calls on the authority, so that a market's contracts change in one transaction. */
export async function batched(calls: readonly Call[], at: Snapshot): Promise<Call[]> {
  const authority = await authorityAt(at);
  const own = calls.filter(({ to }) => to === authority.target).map(({ data }) => data);
  const batches = calls.filter(({ to }) => to !== authority.target);
  while (own.length > 0)
    batches.push(await authority.multicall.populateTransaction(own.splice(0, CALLS_PER_TRANSACTION)));
  return batches;
}

/** A file for the Safe's Transaction Builder app. */
export function safeBatch(
  safe: string,
  chainId: number,
  name: string,
  description: string,
  calls: readonly Call[],
): object {
  return {
    version: "1.0",
    chainId: String(chainId),
    createdAt: Date.now(),
    meta: { name, description, createdFromSafeAddress: safe },
    transactions: calls.map(({ to, data }) => ({
      to,
      value: "0",
      data,
      contractMethod: null,
      contractInputsValues: null,
    })),
  };
}
