// Native coin leaves no log of its own. It is read from the wrapping and unwrapping that a market does for its caller.
import { id, type Log, type TransactionReceipt, ZeroAddress, ZeroHash, zeroPadValue } from "ethers";
import type { Snapshot } from "../chain/chain";
import { interfaceOf } from "../chain/contracts";
import type { MarketClient } from "../client";
import { type Amount, COIN } from "../units";
import { describeEvent, type Owners } from "./owners";
import { TRANSFER } from "./receipts";

const [DEPOSIT, WITHDRAWAL] = [id("Deposit(address,uint256)"), id("Withdrawal(address,uint256)")];

/** The events about an account in the markets that take native coin. */
export async function coinTransactions(
  markets: readonly MarketClient[],
  accountTopic: string,
  read: (addresses: string[], topics: (string | null)[]) => Promise<Log[]>,
): Promise<Log[]> {
  const addresses = markets.filter(({ module }) => module.takesCoin).map(({ address }) => address);
  if (addresses.length === 0) return [];
  const places = [1, 2, 3].map((index) => [...Array<null>(index).fill(null), accountTopic]);
  return (await Promise.all(places.map((topics) => read(addresses, topics)))).flat();
}

/** The receiver that a call names, inside the call that it wraps if it has one. */
function receiverOf(market: MarketClient, data: string): string | undefined {
  const call = market.module.abis.map((abi) => interfaceOf(abi).parseTransaction({ data })).find((each) => each);
  if (!call) return undefined;
  if (call.name === "withNativePayout") return receiverOf(market, call.args[0] as string);
  const index = call.fragment.inputs.findIndex(({ name }) => name === "receiver");
  return index < 0 ? undefined : (call.args[index] as string);
}

/** The coin that a transaction's sender paid to a market, or had paid out to itself. */
export async function coinMoved(
  at: Snapshot,
  receipt: TransactionReceipt,
  owners: Owners,
): Promise<{ market: string; what: string; amount: Amount }[]> {
  const market = owners.markets.get(receipt.to ?? "");
  if (!market?.module.takesCoin) return [];
  const own = zeroPadValue(market.address, 32);
  const signOf = ({ topics: [event, first, second] }: Log): bigint => {
    if (event === TRANSFER)
      return first === ZeroHash && second === own ? -1n : BigInt(first === own && second === ZeroHash);
    return first !== own ? 0n : event === DEPOSIT ? -1n : BigInt(event === WITHDRAWAL);
  };
  let logs = receipt.logs.filter((log) => log.address === at.chain.services.wrappedNative && signOf(log) !== 0n);
  // A wrapped coin may log both a transfer and its own event.
  if (logs.some(({ topics }) => topics[0] !== TRANSFER)) logs = logs.filter(({ topics }) => topics[0] !== TRANSFER);

  if (logs.some((log) => signOf(log) > 0n)) {
    const sent = await at.chain.ask((provider) => provider.getTransaction(receipt.hash));
    const receiver = receiverOf(market, sent?.data ?? "0x") ?? receipt.from;
    if (receiver !== receipt.from && receiver !== ZeroAddress) logs = logs.filter((log) => signOf(log) < 0n);
  }
  return logs.map((log) => ({
    market: market.name,
    what: describeEvent(receipt, log, receipt.from, market, owners),
    amount: { token: COIN, value: signOf(log) * BigInt(log.data) },
  }));
}
