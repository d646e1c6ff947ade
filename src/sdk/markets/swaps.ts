import type { Snapshot } from "../chain/chain";
import { revertDataOf } from "../chain/faults";
import { RefusalError } from "../errors/errors";
import type { ISwapRouter } from "../generated/typechain";
import type { Token } from "../units";

const ROUTER_ABI = ["function getAmountsOut(uint256, address[]) view returns (uint256[])"];

export interface SwapQuote {
  router: string;
  path: string[];
  out: bigint;
}

/** The better of the direct route on the deployment's router and the one through the wrapped native coin. */
export async function quoteSwap(at: Snapshot, from: Token, to: Token, amount: bigint): Promise<SwapQuote> {
  const router = at.service("router");
  const hub = at.chain.services.wrappedNative;
  const paths = [[from.address, to.address]];
  if (hub !== undefined && hub !== from.address && hub !== to.address) paths.push([from.address, hub, to.address]);

  const quotes = await Promise.all(
    paths.map(async (path) => {
      try {
        const amounts = await at.contract<ISwapRouter>(ROUTER_ABI, router).getAmountsOut(amount, path);
        return { router, path, out: amounts.at(-1) ?? 0n };
      } catch (error) {
        if (revertDataOf(error) === undefined) throw error;
        return { router, path, out: 0n };
      }
    }),
  );
  const best = quotes.reduce((a, b) => (b.out > a.out ? b : a));
  if (best.out === 0n)
    throw new RefusalError(`The router gives no ${to.symbol} for that much ${from.symbol}. Try a larger amount.`);
  return best;
}
