import type { Snapshot } from "../../chain/chain";
import type { ILendingPair } from "../../generated/typechain/contracts/pair/LendingPair";
import {
  type Chart,
  type Fact,
  type Holdings,
  type Listing,
  pausedFrom,
  type Position,
  type Summary,
} from "../../market";
import {
  ALL,
  exactPercent,
  formatAmount,
  formatDuration,
  formatPercent,
  formatTime,
  oneToken,
  ratio,
  toFloat,
  WAD,
} from "../../units";
import { poolTokens } from "../vault";
import { fromPairPercent, healthOf, type Pair, PAIR_YEAR, pairAt } from "./pair";

export interface PairState extends Summary {
  debt: bigint;
  collateralHeld: bigint;
}

export interface PairAccount extends Holdings {
  shares: bigint;
  claim: bigint;
  debt: bigint;
  collateral: bigint;
  /** With 18 decimals. Undefined while there is no price. */
  ltv?: bigint;
  borrowable: bigint;
  removable: bigint;
  liquidatable: boolean;
}

export async function open(listing: Listing, at: Snapshot): Promise<Pair> {
  const [{ asset, share }, { terms }] = await Promise.all([
    poolTokens(at, listing.address),
    pairAt(at, listing).marketState(),
  ]);
  const collateral = await at.token(terms.collateral);
  return {
    ...listing,
    asset,
    share,
    collateral,
    tokens: [asset, collateral],
    oracle: terms.oracle,
    borrowLtv: fromPairPercent(terms.borrowLtv),
    maxLtv: fromPairPercent(terms.maxLtv),
    liquidationFee: fromPairPercent(terms.liquidationFee),
    maturity: Number(terms.maturity),
  };
}

function rateChart({ rateModel: model, nextRate }: ILendingPair.MarketStateStructOutput, utilization: bigint): Chart {
  const yearly = (perSecond: bigint): number => toFloat(perSecond * PAIR_YEAR, 16);
  const now = yearly(nextRate);
  // The variable rate has no fixed curve, so this shows where one step of its half-life would take it.
  const afterHalfLife = (used: number): number => {
    const next = used < 75 ? now / (1 + ((75 - used) / 75) ** 2) : now * (1 + (Math.max(0, used - 85) / 15) ** 2);
    return Math.min(yearly(model.maxRate), Math.max(yearly(model.minRate), next));
  };
  return {
    type: "curve",
    title: model.variable
      ? "The borrow rate after 12 hours at each utilization"
      : "The borrow rate at each utilization",
    x: { label: "Utilization", unit: "%" },
    y: { label: "Yearly rate", unit: "%" },
    points: model.variable
      ? Array.from({ length: 41 }, (_, step) => [step * 2.5, afterHalfLife(step * 2.5)] as const)
      : [
          [0, yearly(model.minRate)],
          [toFloat(model.vertexUtilization, 3), yearly(model.vertexRate)],
          [100, yearly(model.maxRate)],
        ],
    today: [toFloat(utilization, 16), now],
  };
}

function factsOf(
  pair: Pair,
  { terms, limits, protocolFee, collateralHeld }: ILendingPair.MarketStateStructOutput,
): Fact[] {
  const facts: Fact[] = [
    ["Collateral held", formatAmount(collateralHeld, pair.collateral)],
    ["Borrow up to", `${exactPercent(pair.borrowLtv)} of collateral`],
    ["Liquidation above", `${exactPercent(pair.maxLtv)} of collateral`],
    ["Liquidation fee", exactPercent(pair.liquidationFee)],
    ["Protocol fee", `${exactPercent(fromPairPercent(protocolFee))} of interest`],
  ];
  if (pair.maturity !== 0) {
    facts.push(["Maturity", formatTime(pair.maturity)], ["Grace", formatDuration(terms.grace)]);
    facts.push(["Penalty rate", formatPercent(terms.penaltyRate * PAIR_YEAR)]);
  }
  const amounts = { "Supply cap": limits.supplyCap, "Borrow cap": limits.borrowCap, "Minimum debt": limits.minDebt };
  for (const [label, value] of Object.entries(amounts))
    if (value > 0n) facts.push([label, formatAmount(value, pair.asset)]);
  if (limits.utilizationCap > 0n) facts.push(["Utilization cap", exactPercent(fromPairPercent(limits.utilizationCap))]);
  if (terms.lenderList) facts.push(["Lenders", "Listed accounts only"]);
  if (terms.borrowerList) facts.push(["Borrowers", "Listed accounts only"]);
  return facts;
}

export async function read(pair: Pair, at: Snapshot): Promise<PairState> {
  const [view, switches] = await Promise.all([pairAt(at, pair).marketState(), pairAt(at, pair).pausedSwitches()]);
  const utilization = ratio(view.totalDebt, view.totalAssets);
  const borrowRate = view.nextRate * PAIR_YEAR;
  return {
    assets: view.totalAssets,
    cash: view.totalAssets - view.totalDebt,
    debt: view.totalDebt,
    collateralHeld: view.collateralHeld,
    borrowRate,
    supplyRate: (borrowRate * utilization * (WAD - fromPairPercent(view.protocolFee))) / WAD ** 2n,
    utilization,
    paused: pausedFrom(switches),
    securedBy: `${pair.collateral.symbol} collateral`,
    facts: factsOf(pair, view),
    charts: [rateChart(view, utilization)],
  };
}

function loanOf(pair: Pair, view: ILendingPair.AccountStateStructOutput): Position {
  const { debt, collateral, priced, collateralValue } = view;
  const posted = collateral > 0n ? [{ token: pair.collateral, value: collateral }] : [];
  const facts: Fact[] = [
    priced ? ["Can still borrow", formatAmount(view.borrowable, pair.asset)] : ["Price", "Not available"],
  ];
  if (debt === 0n) return { label: "Collateral", posted, facts };

  const owed = { token: pair.asset, value: debt };
  const loan: Position = { label: "Loan", owed: [owed], posted, facts };
  if (priced) loan.health = healthOf(pair, debt, collateralValue);
  if (priced && view.ltv !== ALL) facts.unshift(["Loan to value", formatPercent(fromPairPercent(view.ltv))]);
  if (pair.maturity !== 0) loan.nextDue = { time: pair.maturity, amount: owed };
  if (collateral > 0n) {
    const value = (debt * WAD * oneToken(pair.collateral)) / (pair.maxLtv * collateral);
    loan.liquidationPrice = { of: pair.collateral, price: { token: pair.asset, value } };
  }
  return loan;
}

export async function readAccount(pair: Pair, at: Snapshot, account: string): Promise<PairAccount> {
  const view = await pairAt(at, pair).accountState(account);
  const { shares, claim, debt, collateral, borrowable, removable, liquidatable } = view;
  const positions: Position[] = [];
  if (claim > 0n) positions.push({ label: "Deposit", lent: [{ token: pair.asset, value: claim }] });
  if (debt > 0n || collateral > 0n) positions.push(loanOf(pair, view));
  const ltv = view.priced ? fromPairPercent(view.ltv) : undefined;
  return { shares, claim, debt, collateral, ltv, borrowable, removable, liquidatable, positions };
}
