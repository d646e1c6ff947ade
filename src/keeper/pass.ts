import type { Signer } from "ethers";
import { previewPlan, sendPlan } from "../sdk/actions/run";
import type { Snapshot } from "../sdk/chain/chain";
import { revertDataOf } from "../sdk/chain/faults";
import type { MarketClient } from "../sdk/client";
import { formatAmounts } from "../sdk/describe";
import { ConnectionError } from "../sdk/errors/errors";
import type { Job } from "../sdk/market";
import type { Usance } from "../sdk/usance";
import { gasCost } from "./gas-cost";

export interface PassOptions {
  /** Simulates each job, and sends nothing. */
  dryRun?: boolean;
  /** Also does paid work whose profit is below its gas. */
  unprofitable?: boolean;
  onEntry?: (entry: Entry) => void;
}

/** What became of one job, or of the search for a market's jobs. */
export interface Entry {
  market: string;
  job: string;
  outcome: "done" | "due" | "skipped" | "failed";
  detail: string;
  transaction?: string;
}

type Outcome = Omit<Entry, "market" | "job">;

/** One job can make another due, as when a partial liquidation leaves a loan that then needs rolling over. */
const MAX_ROUNDS = 50;

async function reasonFor(error: unknown, market: MarketClient, at: Snapshot): Promise<string> {
  const data = revertDataOf(error);
  if (data !== undefined) return (await market.explain(data, at)).message;
  return error instanceof Error ? error.message : String(error);
}

/** The chain alone says what is left to do, so nothing may be on its way there while a job is planned. */
async function checkNothingPending({ chain }: Usance, account: string): Promise<void> {
  const count = (tag: string): Promise<number> => chain.ask((provider) => provider.getTransactionCount(account, tag));
  const pending = await count("pending");
  if (pending > (await count("latest")))
    throw new ConnectionError(`A transaction of ${account} is not mined yet. The keeper goes on once it is.`);
}

async function run(
  job: Job,
  market: MarketClient,
  at: Snapshot,
  signer: Signer,
  options: PassOptions,
): Promise<Outcome | undefined> {
  const plan = await job.plan(at);
  if (plan === undefined) return undefined;
  const account = await signer.getAddress();
  const preview = await previewPlan(plan, at, account, market.explain);

  let detail = "";
  if (plan.profit !== undefined) {
    const cost = await gasCost(at, account, preview, plan.profit.token);
    detail = `earns ${formatAmounts([plan.profit])}${cost ? `, gas costs ${formatAmounts([cost])}` : ", gas has no price"}`;
    if (plan.profit.value <= (cost?.value ?? 0n) && !options.unprofitable) return { outcome: "skipped", detail };
  }
  if (options.dryRun) return { outcome: "due", detail };
  const { hash } = await sendPlan(plan, at, signer, market.explain);
  return { outcome: "done", detail, transaction: hash };
}

/** Does all work that is due in every market. A job that fails stops no other; a lost connection ends the pass. */
export async function keeperPass(usance: Usance, options: PassOptions = {}): Promise<Entry[]> {
  const signer = await usance.session.signer();
  const account = await signer.getAddress();
  const entries: Entry[] = [];
  const givenUp = new Set<string>();

  async function attempt(
    market: MarketClient,
    job: string,
    at: Snapshot,
    work: () => Promise<Outcome | undefined>,
  ): Promise<boolean> {
    const key = `${market.address} ${job}`;
    if (givenUp.has(key)) return false;
    const outcome = await work().catch(async (error: unknown): Promise<Outcome> => {
      if (error instanceof ConnectionError) throw error;
      return { outcome: "failed", detail: await reasonFor(error, market, at) };
    });
    if (outcome === undefined) return false;
    const entry = { market: market.name, job, ...outcome };
    entries.push(entry);
    options.onEntry?.(entry);
    if (outcome.outcome !== "done") givenUp.add(key);
    return outcome.outcome === "done";
  }

  let markets = usance.markets;
  for (let round = 0; round < MAX_ROUNDS && markets.length > 0; round++) {
    const scanned = await usance.chain.snapshot();
    const due = await Promise.all(
      markets.map(async (market) => {
        let jobs: Job[] = [];
        await attempt(market, "look for work", scanned, async () => {
          jobs = (await market.module.jobs?.(market, scanned, account)) ?? [];
          return undefined;
        });
        return jobs.map((job) => ({ market, job }));
      }),
    );

    const changed = new Set<MarketClient>();
    for (const { market, job } of due.flat()) {
      if (!options.dryRun) await checkNothingPending(usance, account);
      const at = await usance.chain.snapshot();
      if (await attempt(market, job.label, at, () => run(job, market, at, signer, options))) changed.add(market);
    }
    markets = [...changed];
  }
  return entries;
}
