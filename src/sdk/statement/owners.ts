import { type EventFragment, type Log, type TransactionReceipt, ZeroHash } from "ethers";
import type { Snapshot } from "../chain/chain";
import { interfaceOf } from "../chain/contracts";
import type { MarketClient } from "../client";
import { words } from "../text";

export interface Owners {
  /** The market that each contract belongs to. */
  markets: Map<string, MarketClient>;
  /** Contracts that act in a market for their caller, such as those that liquidate without capital. */
  helpers: Set<string>;
}

const NOT_HELPERS = ["router", "sandbox", "wrappedNative"];
/** Events that go with many actions, and so name none. */
const BOOKKEEPING = ["Transfer", "Approval", "LoanUpdated", "Credited", "ProposalEnded"];
/** A liquidation also logs a repayment and a release of collateral, and is neither. */
const OUTRANKING = "Liquidate";

export async function ownersOf(markets: readonly MarketClient[], at: Snapshot): Promise<Owners> {
  const owned = await Promise.all(
    markets.map(async (market) => {
      const more = (await market.module.contracts?.(market, at)) ?? [];
      return [market.address, ...Object.values(market.parts), ...more].map((address) => [address, market] as const);
    }),
  );
  const services = Object.entries(at.chain.services).filter(([role]) => !NOT_HELPERS.includes(role));
  return { markets: new Map(owned.flat()), helpers: new Set(services.map(([, address]) => address)) };
}

/** Names a movement by the market's nearest event: one about the account if there is any, and one before it. */
export function describeEvent(
  receipt: TransactionReceipt,
  movement: Pick<Log, "index">,
  account: string,
  market: MarketClient,
  owners: Owners,
): string {
  const named = (log: Log): EventFragment | undefined =>
    market.module.abis.flatMap((abi) => interfaceOf(abi).getEvent(log.topics[0] ?? ZeroHash) ?? []).at(0);
  const word = account.slice(2).toLowerCase();
  const events = receipt.logs.flatMap((log) => {
    const event = owners.markets.get(log.address) === market ? named(log) : undefined;
    if (!event || BOOKKEEPING.includes(event.name)) return [];
    if (event.name === OUTRANKING) return [{ name: event.name, rank: -1 }];
    const distance = log.index < movement.index ? movement.index - log.index : 100 + log.index - movement.index;
    return [
      {
        name: event.name,
        rank: distance + ([log.data, ...log.topics].some((part) => part.includes(word)) ? 0 : 1_000),
      },
    ];
  });
  return words(events.sort((a, b) => a.rank - b.rank)[0]?.name ?? "Transfer");
}
