import type { Snapshot } from "../chain/chain";
import { revertDataOf } from "../chain/faults";
import { PriceRouterAbi } from "../generated/abis";
import type { PriceRouter } from "../generated/typechain";
import type { Token } from "../units";

/** What an amount is worth in another token by the deployment's price router, or undefined without a usable price. */
export async function valueIn(at: Snapshot, amount: bigint, from: Token, to: Token): Promise<bigint | undefined> {
  if (from.address === to.address) return amount;
  const { prices } = at.chain.services;
  if (prices === undefined) return undefined;
  try {
    return await at.contract<PriceRouter>(PriceRouterAbi, prices).getQuote(amount, from.address, to.address);
  } catch (error) {
    if (revertDataOf(error) === undefined) throw error;
    return undefined;
  }
}
