import type { Log } from "ethers";
import type { Snapshot } from "../chain/chain";
import type { MarketClient } from "../client";
import { type Amount, sumByToken } from "../units";
import { describeEvent, ownersOf } from "./owners";
import { receiptAt, timeOf, transferIn } from "./receipts";

/** One transaction in a market. */
export interface Activity {
  time: number;
  what: string;
  sender: string;
  /** What came into the market, or with a negative value what left it. */
  flows: Amount[];
  transaction: string;
}

/** The search goes back in ever wider ranges of blocks, and no further than these reach. */
const RANGES = [2_000, 20_000, 200_000];
/** RPC servers limit the addresses of one filter. */
const MAX_CONTRACTS = 500;

export async function history(market: MarketClient, at: Snapshot, limit: number): Promise<Activity[]> {
  const owners = await ownersOf([market], at);
  const all = [...owners.markets.keys()];
  const address = all.length > MAX_CONTRACTS ? [...all.slice(0, 20), ...all.slice(20 - MAX_CONTRACTS)] : all;
  const tokens = new Map(market.tokens.map((token) => [token.address, token]));

  const latest = new Map<string, Log>();
  let last = at.block;
  for (const range of RANGES) {
    if (latest.size >= limit) break;
    const first = Math.max(at.chain.firstBlock, last - range + 1);
    for (const log of (await at.chain.logs.between({ address, topics: [] }, first, last)).reverse())
      if (!latest.has(log.transactionHash)) latest.set(log.transactionHash, log);
    last = first - 1;
  }

  return Promise.all(
    [...latest].slice(0, limit).map(async ([transaction, log]) => {
      const [receipt, time] = await Promise.all([receiptAt(at, transaction), timeOf(at, log.blockNumber)]);
      const transfers = receipt.logs.flatMap((each) => transferIn(each, tokens) ?? []);
      const flows = transfers.map(({ token, from, to, value }) => ({
        token,
        value: value * (BigInt(owners.markets.has(to)) - BigInt(owners.markets.has(from))),
      }));
      // From just past the last event, so that it counts as one before.
      const what = describeEvent(receipt, { index: log.index + 1 }, receipt.from, market, owners);
      return {
        time,
        what,
        sender: receipt.from,
        flows: sumByToken(flows).filter(({ value }) => value !== 0n),
        transaction,
      };
    }),
  );
}
