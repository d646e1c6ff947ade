import type { Snapshot } from "../../chain/chain";
import type { ILineFactory } from "../../generated/typechain/contracts/line/LineFactory";
import { type Job, pausedFrom } from "../../market";
import { ALL, USD, WAD } from "../../units";
import { planLiquidation } from "./collateral";
import { debtOf, dollarsOf, escrowAt, factoryAt, firstOwed, lineAt, type Lines, unlessRefused } from "./line";

/** The factory stops earlier where the node's gas runs out, and says where. */
const LINES_PER_SCAN = 2_000;
const KEEPER_SLIPPAGE = WAD / 200n;
/** In US dollars. Anyone can push a speck of revenue, and the keeper would pay gas for each. */
const LEAST_REVENUE = 10n * WAD;

async function scan(at: Snapshot, market: Lines, count: bigint): Promise<ILineFactory.WorkStructOutput[]> {
  const work: ILineFactory.WorkStructOutput[] = [];
  // One after the other: each call takes most of the gas that a request has.
  for (let start = 0n; start < count;) {
    const { found, next } = await factoryAt(at, market).scanWork(start, LINES_PER_SCAN);
    work.push(...found);
    start = next;
  }
  return work;
}

async function planRevenue(at: Snapshot, market: Lines, line: string): ReturnType<Job["plan"]> {
  const contract = lineAt(at, line);
  const [{ revenue }, state] = await Promise.all([contract.dueWork(), contract.lineState()]);
  const head = firstOwed(state);
  if (head === undefined || revenue === 0n) return undefined;
  const repaysLoan = head.principal > 0n && revenue === debtOf(head);
  const value = (await dollarsOf(at, market, head.token, revenue)) ?? 0n;
  return repaysLoan || value >= LEAST_REVENUE
    ? { call: await contract.repayFromRevenue.populateTransaction() }
    : undefined;
}

/** Takes the most valuable collateral, for as much of the head's debt as the keeper's wallet covers. */
async function planSeizure(at: Snapshot, market: Lines, line: string, keeper: string): ReturnType<Job["plan"]> {
  const contract = lineAt(at, line);
  const [{ seizable }, state] = await Promise.all([contract.dueWork(), contract.lineState()]);
  const head = firstOwed(state);
  if (!seizable || head === undefined) return undefined;

  const escrow = escrowAt(at, state);
  const [holdings, funds] = await Promise.all([
    escrow.holdings(),
    at.erc20(await at.token(head.token)).balanceOf(keeper),
  ]);
  const valued = await Promise.all(
    holdings.map(async ({ token, amount }) => ({
      token,
      amount,
      value: (await unlessRefused(escrow.collateralOf(token)))?.value ?? 0n,
    })),
  );
  const best = valued.reduce((a, b) => (b.value > a.value ? b : a));
  // With an empty wallet the plan is for the whole debt, and its refusal says what the keeper lacks.
  const amount = funds > 0n ? funds : ALL;
  const quote = await unlessRefused(contract.previewLiquidation(amount, best.token));
  if (quote === undefined) return undefined;

  const scope = { at, market, account: keeper, slippage: KEEPER_SLIPPAGE };
  const [plan, cost = 0n] = await Promise.all([
    planLiquidation(scope, line, await at.token(best.token), amount),
    dollarsOf(at, market, head.token, quote.paid),
  ]);
  return { ...plan, profit: { token: USD, value: (best.value * quote.seized) / best.amount - cost } };
}

/** A line's revenue is applied before it is liquidated, as that may cure it. */
export async function jobs(market: Lines, at: Snapshot, keeper: string): Promise<Job[]> {
  const { securedCount, switches } = await factoryAt(at, market).marketState();
  const mayLiquidate = !pausedFrom(switches).liquidation;
  return (await scan(at, market, securedCount)).flatMap(({ line, seizable, revenue }) => {
    const repay: Job = { label: `repay ${line} from its revenue`, plan: (now) => planRevenue(now, market, line) };
    const seize: Job = { label: `liquidate ${line}`, plan: (now) => planSeizure(now, market, line, keeper) };
    return [...(revenue > 0n ? [repay] : []), ...(seizable && mayLiquidate ? [seize] : [])];
  });
}
