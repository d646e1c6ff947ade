import { atLeast, type Plan, withInterestRoom } from "../../actions/action";
import type { Snapshot } from "../../chain/chain";
import { readPages } from "../../chain/pages";
import { RefusalError } from "../../errors/errors";
import { LoanLiquidatorAbi } from "../../generated/abis";
import type { LoanLiquidator } from "../../generated/typechain";
import { type Job, pausedFrom } from "../../market";
import { ALL, greatest, HOUR, least, WAD } from "../../units";
import { quoteSwap } from "../swaps";
import { bookAt, type IToken, loanKey } from "./itoken";
import { asset, book, build, type Here, inCoin, loanOf, native, receiver, settlement } from "./plans";

const SCANNED_PER_CALL = 500;
const KEEPER_SLIPPAGE = WAD / 200n;

async function planLiquidation(scope: Here, loan: bigint, amount: bigint, to = scope.account): Promise<Plan> {
  const { record, token, id } = await loanOf(scope, loan);
  const paid = least(amount, record.maxLiquidatable);
  const seized =
    paid === record.maxLiquidatable ? record.maxSeizable : (record.maxSeizable * paid) / record.maxLiquidatable;
  // The offer is capped too, or a fall in the price would raise the payment while the minimum stood still.
  const offer = least(amount, withInterestRoom(paid));
  return {
    call: await book(scope).liquidate.populateTransaction(id, to, offer, atLeast(seized, scope)),
    pays: [{ token: scope.market.asset, value: paid, upTo: offer }],
    receives: [{ token, value: seized }],
  };
}

/** The pool bounds the swap by its oracle, and the caller pays nothing, so no limit is set here. */
async function planRollover(scope: Here, loan: bigint, to = scope.account): Promise<Plan> {
  const [{ record, token, id }, { settings }] = await Promise.all([loanOf(scope, loan), book(scope).marketState()]);
  const worth = (record.principal * settings.rolloverReward) / WAD;
  const value =
    worth >= record.collateralValue ? record.collateral : (record.collateral * worth) / record.collateralValue;
  return { call: await book(scope).rollover.populateTransaction(id, to, ALL), receives: [{ token, value }] };
}

export const keeperActions = {
  liquidate: build.action({
    about: "Repay a loan that is at or below its maintenance margin, for its collateral at a discount.",
    group: "manage",
    params: {
      loan: build.integer("The loan's number"),
      amount: build.amount("The most to pay", asset, { all: true, max: () => ALL }),
      receiver,
      native,
    },
    plan: async ({ loan, amount, receiver, native }, scope) =>
      inCoin(await planLiquidation(scope, loan, amount, receiver), scope, native),
  }),

  rollover: build.action({
    about: "Sell some of an ending loan's collateral to prepay its next term, for a reward.",
    group: "manage",
    params: { loan: build.integer("The loan's number"), receiver, native },
    plan: async ({ loan, receiver, native }, scope) => inCoin(await planRollover(scope, loan, receiver), scope, native),
  }),
};

/** Without capital where the router pays enough for the collateral, and otherwise from the keeper's wallet. */
async function liquidationJob(scope: Here, loan: bigint): ReturnType<Job["plan"]> {
  const { at, market } = scope;
  const { record, token, id } = await loanOf(scope, loan);
  const { maxLiquidatable: paid, maxSeizable: seized } = record;
  const { itokenLiquidator, router } = at.chain.services;
  const sale = await (router === undefined ? undefined : quoteSwap(at, token, market.asset, seized))?.catch(
    (error: unknown) => {
      if (!(error instanceof RefusalError)) throw error;
    },
  );
  if (itokenLiquidator === undefined || sale === undefined || sale.out <= paid) {
    const value = (record.collateralValue * seized) / record.collateral - paid;
    return { ...(await planLiquidation(scope, loan, ALL)), profit: { token: market.asset, value } };
  }
  const { liquidate } = at.contract<LoanLiquidator>(LoanLiquidatorAbi, itokenLiquidator);
  const minProfit = greatest(0n, atLeast(sale.out, scope) - paid);
  return {
    call: await liquidate.populateTransaction(market.address, id, sale.router, sale.path, minProfit),
    profit: { token: market.asset, value: sale.out - paid },
  };
}

async function planJob(scope: Here, loan: bigint): ReturnType<Job["plan"]> {
  const { principal, liquidatable, endTime, priced } = await book(scope).getLoan(loanKey(loan));
  if (liquidatable) return liquidationJob(scope, loan);
  if (principal === 0n || !priced || endTime > scope.at.time + HOUR) return undefined;
  const plan = await planRollover(scope, loan);
  return { ...plan, profit: plan.receives?.[0] };
}

export async function jobs(market: IToken, at: Snapshot, keeper: string): Promise<Job[]> {
  const contract = bookAt(at, market);
  const state = await contract.marketState();
  const scanned = pausedFrom(state.switches).liquidation ? 0n : state.openLoanCount;
  const ids = await readPages(scanned, SCANNED_PER_CALL, (start, limit) => contract.getDueLoans(start, limit));
  const loans = await Promise.all(ids.map((id) => contract.getLoan(id)));
  const due: Job[] = loans
    .sort((a, b) => Number(b.liquidatable) - Number(a.liquidatable))
    .map(({ loanId, liquidatable }) => ({
      label: `${liquidatable ? "liquidate" : "roll over"} loan ${BigInt(loanId)}`,
      plan: (now) => planJob({ market, at: now, account: keeper, slippage: KEEPER_SLIPPAGE }, BigInt(loanId)),
    }));

  // Settling pays nothing, so it waits until it would double the cash and free a thousandth of the pool.
  if (state.unsettledInterest > greatest(state.cash, state.totalAssets / 1_000n)) {
    due.push({
      label: "settle interest",
      plan: (now) => settlement({ market, at: now }).then(([call]) => call && { call }),
    });
  }
  return due;
}
