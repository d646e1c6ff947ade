import { atLeast, type Plan, type Scope, withInterestRoom } from "../../actions/action";
import type { Snapshot } from "../../chain/chain";
import { readPages } from "../../chain/pages";
import { RefusalError } from "../../errors/errors";
import { LendingPairAbi, PairLiquidatorAbi } from "../../generated/abis";
import type { PairLiquidator } from "../../generated/typechain";
import { type Job, pausedFrom } from "../../market";
import { ALL, greatest, least, WAD } from "../../units";
import { quoteSwap } from "../swaps";
import { type Pair, pairAt, quote } from "./pair";

const BORROWERS_PER_CALL = 1_000;
const KEEPER_SLIPPAGE = WAD / 200n;

/** What repaying up to `amount` of a loan would cost and seize at this block. */
async function estimate(
  at: Snapshot,
  pair: Pair,
  borrower: string,
  amount: bigint,
): Promise<{ debtShares: bigint; paid: bigint; seized: bigint }> {
  const view = await pairAt(at, pair).accountState(borrower);
  const debtShares = amount >= view.debt ? ALL : (amount * view.debtShares) / view.debt;
  const offered = least(amount, view.debt);
  const bonus = WAD + pair.liquidationFee;
  const seized = ((await quote(at, pair, offered, pair.asset, pair.collateral)) * bonus) / WAD;
  if (seized < view.collateral) return { debtShares, paid: offered, seized };
  return { debtShares, paid: least(offered, (view.collateralValue * WAD) / bonus + 1n), seized: view.collateral };
}

/** A liquidation that the account pays from its wallet. */
export async function planLiquidation(scope: Scope<Pair>, borrower: string, amount: bigint): Promise<Plan> {
  const { at, market } = scope;
  const { debtShares, paid, seized } = await estimate(at, market, borrower, amount);
  const liquidate = pairAt(at, market)["liquidate(uint256,address,uint256,bytes)"];
  return {
    call: await liquidate.populateTransaction(debtShares, borrower, atLeast(seized, scope), "0x"),
    pays: [{ token: market.asset, value: paid, upTo: withInterestRoom(paid) }],
    receives: [{ token: market.collateral, value: seized }],
  };
}

/** Without capital where the router pays enough for the collateral, and otherwise from the keeper's wallet. */
async function planJob(at: Snapshot, pair: Pair, borrower: string, keeper: string): ReturnType<Job["plan"]> {
  if (!(await pairAt(at, pair).accountState(borrower)).liquidatable) return undefined;
  const { paid, seized } = await estimate(at, pair, borrower, ALL);
  const { pairLiquidator, router } = at.chain.services;
  const sale =
    router === undefined
      ? undefined
      : await quoteSwap(at, pair.collateral, pair.asset, seized).catch((error: unknown) => {
          if (!(error instanceof RefusalError)) throw error;
        });

  if (pairLiquidator === undefined || sale === undefined || sale.out <= paid) {
    const plan = await planLiquidation({ at, market: pair, account: keeper, slippage: KEEPER_SLIPPAGE }, borrower, ALL);
    return {
      ...plan,
      profit: { token: pair.asset, value: (await quote(at, pair, seized, pair.collateral, pair.asset)) - paid },
    };
  }
  const minProfit = greatest(0n, atLeast(sale.out, { slippage: KEEPER_SLIPPAGE }) - paid);
  const helper = at.contract<PairLiquidator>(PairLiquidatorAbi, pairLiquidator);
  return {
    call: await helper.liquidate.populateTransaction(pair.address, borrower, ALL, sale.router, sale.path, minProfit),
    profit: { token: pair.asset, value: sale.out - paid },
  };
}

export async function jobs(pair: Pair, at: Snapshot, keeper: string): Promise<Job[]> {
  const contract = pairAt(at, pair);
  if (pausedFrom(await contract.pausedSwitches()).liquidation) return [];
  const borrowers = await at.accountsIn(LendingPairAbi, pair.address, "BorrowAsset");
  const due = await readPages(borrowers.length, BORROWERS_PER_CALL, (start, limit) =>
    contract.liquidatable(borrowers.slice(start, start + limit)),
  );
  return due.map((borrower) => ({
    label: `liquidate ${borrower}`,
    plan: (now) => planJob(now, pair, borrower, keeper),
  }));
}
