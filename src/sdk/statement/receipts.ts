import { dataSlice, getAddress, id, type Log, type TransactionReceipt } from "ethers";
import type { Snapshot } from "../chain/chain";
import { ConnectionError } from "../errors/errors";
import type { Amount, Token } from "../units";

export const TRANSFER = id("Transfer(address,address,uint256)");

export const party = (log: Log, index: 1 | 2): string => getAddress(dataSlice(log.topics[index] ?? "", 12));

/** The transfer of one of these tokens, by address, that a log reports. */
export function transferIn(log: Log, tokens: Map<string, Token>): (Amount & { from: string; to: string }) | undefined {
  const token = tokens.get(log.address);
  if (token === undefined || log.topics[0] !== TRANSFER || log.topics.length !== 3) return undefined;
  return { token, from: party(log, 1), to: party(log, 2), value: BigInt(log.data) };
}

export async function receiptAt(at: Snapshot, transaction: string): Promise<TransactionReceipt> {
  const receipt = await at.chain.ask((provider) => provider.getTransactionReceipt(transaction));
  if (receipt === null) throw new ConnectionError(`The RPC server has no transaction ${transaction}. Try again.`);
  return receipt;
}

export async function timeOf(at: Snapshot, number: number): Promise<number> {
  const block = await at.chain.ask((provider) => provider.getBlock(number));
  if (block === null) throw new ConnectionError(`The RPC server has no block ${number}. Try again.`);
  return block.timestamp;
}
