import { getAddress, type Log, type TransactionReceipt, ZeroAddress, zeroPadValue } from "ethers";
import type { Snapshot } from "../chain/chain";
import type { MarketClient } from "../client";
import { type Amount, sameAddress, type Token } from "../units";
import { coinMoved, coinTransactions } from "./native-coin";
import { describeEvent, type Owners, ownersOf } from "./owners";
import { party, receiptAt, timeOf, TRANSFER, transferIn } from "./receipts";

/** Tokens that went between an account and a market. The value is negative for what the account paid. */
export interface Movement {
  time: number;
  block: number;
  market: string;
  /** The market's event in words, such as "Borrow asset". */
  what: string;
  amount: Amount;
  transaction: string;
}

export interface StatementOptions {
  /** Unix seconds: from this time on, and before that one. */
  from?: number;
  to?: number;
  /** Called as transactions are read. */
  onProgress?: (done: number, total: number) => void;
}

const AT_ONCE = 8;

/** The first block at or after `time`, or the one after the snapshot's. */
async function blockAt(at: Snapshot, time: number): Promise<number> {
  let [low, high] = [at.chain.firstBlock, at.block + 1];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if ((await timeOf(at, middle)) < time) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The transfers of one transaction that belong to a market. */
function transfersIn(
  receipt: TransactionReceipt,
  account: string,
  tokens: Map<string, Token>,
  owners: Owners,
): Pick<Movement, "market" | "what" | "amount">[] {
  const involved = receipt.logs.map(({ address }) => owners.markets.get(address)).find((market) => market);
  return receipt.logs.flatMap((log) => {
    const transfer = transferIn(log, tokens);
    if (transfer === undefined) return [];
    const { token, from, to, value } = transfer;
    if ((from === account) === (to === account) || value === 0n) return [];
    const other = from === account ? to : from;
    const market =
      owners.markets.get(other) ??
      owners.markets.get(token.address) ??
      (owners.helpers.has(other) ? involved : undefined);
    if (market === undefined) return [];
    const betweenAccounts = other !== ZeroAddress && !owners.markets.has(other) && !owners.helpers.has(other);
    const what = betweenAccounts ? "Transfer" : describeEvent(receipt, log, account, market, owners);
    return [{ market: market.name, what, amount: { token, value: from === account ? -value : value } }];
  });
}

/** Every movement between an account and these markets up to the snapshot's block, oldest first. */
export async function statement(
  markets: readonly MarketClient[],
  at: Snapshot,
  typedAccount: string,
  { from, to, onProgress }: StatementOptions = {},
): Promise<Movement[]> {
  const account = getAddress(typedAccount);
  const [owners, first, end] = await Promise.all([
    ownersOf(markets, at),
    from === undefined ? at.chain.firstBlock : blockAt(at, from),
    to === undefined ? at.block + 1 : blockAt(at, to),
  ]);
  const all = markets.flatMap((market) => [...market.tokens, ...("share" in market ? [market.share as Token] : [])]);
  const tokens = new Map(all.map((token) => [token.address, token]));
  if (tokens.size === 0) return [];

  const topic = zeroPadValue(account, 32);
  const read = (address: string[], topics: (string | null)[]): Promise<Log[]> =>
    at.chain.logs.between({ address, topics }, first, end - 1);
  const [sent, received, withCoin] = await Promise.all([
    read([...tokens.keys()], [TRANSFER, topic]),
    read([...tokens.keys()], [TRANSFER, null, topic]),
    coinTransactions(markets, topic, read),
  ]);
  const concernsMarket = (log: Log): boolean =>
    log.topics.length === 3 &&
    [log.address, party(log, 1), party(log, 2)].some((each) => owners.markets.has(each) || owners.helpers.has(each));
  const logs = [...[...sent, ...received].filter(concernsMarket), ...withCoin].sort(
    (a, b) => a.blockNumber - b.blockNumber || a.index - b.index,
  );
  const hashes = [...new Set(logs.map(({ transactionHash }) => transactionHash))];

  async function movementsOf(transaction: string): Promise<Movement[]> {
    const receipt = await receiptAt(at, transaction);
    const [time, coin] = await Promise.all([
      timeOf(at, receipt.blockNumber),
      sameAddress(receipt.from, account) ? coinMoved(at, receipt, owners) : [],
    ]);
    const moved = [...coin, ...transfersIn(receipt, account, tokens, owners)];
    return moved.map((movement) => ({ time, block: receipt.blockNumber, ...movement, transaction }));
  }

  const movements: Movement[] = [];
  for (let done = 0; done < hashes.length; done += AT_ONCE) {
    movements.push(...(await Promise.all(hashes.slice(done, done + AT_ONCE).map(movementsOf))).flat());
    onProgress?.(Math.min(done + AT_ONCE, hashes.length), hashes.length);
  }
  return movements;
}
