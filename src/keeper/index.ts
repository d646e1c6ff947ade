import { setTimeout as wait } from "node:timers/promises";
import type { Usance } from "../sdk/usance";
import { type Entry, keeperPass, type PassOptions } from "./pass";

export { type Entry, keeperPass, type PassOptions } from "./pass";

export interface KeeperOptions extends PassOptions {
  /** Seconds between passes. */
  interval: number;
  /** Ends the keeper after the pass that is running. */
  signal: AbortSignal;
  /** Called when a pass could not be finished. The next one starts afresh. */
  onTrouble?: (error: unknown) => void;
}

/**
 * Makes passes until it is stopped. It keeps no state of its own, so a restart, an outage or a reorganisation leaves
 * nothing to reconcile: each pass reads from the chain what is still due.
 */
export async function runKeeper(open: () => Promise<Usance>, options: KeeperOptions): Promise<void> {
  const { signal, interval, onEntry, onTrouble } = options;
  const keyOf = ({ market, job, outcome }: Entry): string => `${market} ${job} ${outcome}`;
  let usance: Usance | undefined;
  let told = new Set<string>();

  while (!signal.aborted) {
    try {
      const listed = await usance?.chain.snapshot().then((at) => at.registry.marketCount());
      if (usance === undefined || Number(listed) !== usance.chain.marketCount) usance = await open();
      // A job that stays undone is told once.
      const tell = (entry: Entry): void =>
        void ((entry.outcome === "done" || !told.has(keyOf(entry))) && onEntry?.(entry));
      told = new Set((await keeperPass(usance, { ...options, onEntry: tell })).map(keyOf));
    } catch (error) {
      onTrouble?.(error);
    }
    await wait(interval * 1000, undefined, { signal }).catch(() => undefined);
  }
}
