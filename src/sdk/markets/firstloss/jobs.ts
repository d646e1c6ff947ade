import type { Snapshot } from "../../chain/chain";
import { readPages } from "../../chain/pages";
import type { Call } from "../../chain/send";
import type { Job } from "../../market";
import { applicationIds, deskAt, type FirstLoss, hasCome, IDS_PER_SCAN, type Place, poolAt } from "./firstloss";

/** Few enough that the dearest defaults fit one transaction. */
export const DEFAULTS_PER_CALL = 25;

/** The defaults that must come before an entry, an exit or a draw now, as a call on the contract that is to act. */
export async function dueWork(place: Place, on: typeof poolAt | typeof deskAt = poolAt): Promise<Call[]> {
  const { nextDefaultTime } = await poolAt(place).marketState();
  return hasCome(nextDefaultTime, place.at) ? [await on(place).defaultDue.populateTransaction(DEFAULTS_PER_CALL)] : [];
}

export async function defaultableLoans(place: Place): Promise<bigint[]> {
  const desk = deskAt(place);
  return readPages(await desk.loansCount(), IDS_PER_SCAN, (start, limit) => desk.defaultableLoans(start, limit));
}

const defaultJob = (market: FirstLoss): Job => ({
  label: "default the loans whose grace has passed",
  async plan(at) {
    const [call] = await dueWork({ at, market }, deskAt);
    return call && { call };
  },
});

const releaseJob = (market: FirstLoss, id: bigint): Job => ({
  label: `release the cash of lapsed offer ${id}`,
  async plan(at) {
    const desk = deskAt({ at, market });
    const { lapseTime } = await desk.applicationState(id);
    return hasCome(lapseTime, at) ? { call: await desk.cancelLoan.populateTransaction(id) } : undefined;
  },
});

/** The pool's own state says whether either scan can find anything. */
export async function jobs(market: FirstLoss, at: Snapshot): Promise<Job[]> {
  const place = { at, market };
  const { nextDefaultTime, offered } = await poolAt(place).marketState();
  const [overdue, lapsed] = await Promise.all([
    hasCome(nextDefaultTime, at) ? defaultableLoans(place) : [],
    offered > 0n ? applicationIds(place, "lapsed") : [],
  ]);
  const batches = Array.from({ length: Math.ceil(overdue.length / DEFAULTS_PER_CALL) }, () => defaultJob(market));
  return [...batches, ...lapsed.map((id) => releaseJob(market, id))];
}
