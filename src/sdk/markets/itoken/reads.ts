import { ZeroAddress } from "ethers";
import type { Snapshot } from "../../chain/chain";
import type { MarketStateStructOutput } from "../../generated/typechain/contracts/itoken/LoanBook";
import {
  type Chart,
  type Fact,
  type Holdings,
  type Listing,
  pausedFrom,
  type Position,
  type Summary,
} from "../../market";
import { listed } from "../../text";
import {
  type Amount,
  DAY,
  exactPercent,
  formatAmount,
  formatDuration,
  formatNumber,
  formatPercent,
  oneToken,
  ratio,
  toFloat,
  type Token,
  WAD,
} from "../../units";
import { poolTokens } from "../vault";
import {
  bookAt,
  collateralTokens,
  debtOf,
  healthOf,
  type IToken,
  loanName,
  type LoanRecord,
  miningAt,
  NO_CAP,
  openLoansOf,
} from "./itoken";

export interface ITokenState extends Summary {
  borrowed: bigint;
  /** Whole tokens per whole share, with 18 decimals. */
  tokenPrice: bigint;
  openLoans: number;
}

export interface ITokenLoan {
  id: bigint;
  isTrade: boolean;
  principal: bigint;
  lateInterest: bigint;
  prepaidInterest: bigint;
  collateral: Amount;
  rate: bigint;
  endTime: number;
  /** With 18 decimals. Undefined while there is no price. */
  margin?: bigint;
  liquidatable: boolean;
}

export interface ITokenAccount extends Holdings {
  shares: bigint;
  staked: bigint;
  /** What the held and the staked shares are worth. */
  claim: bigint;
  profit: bigint;
  rewards: bigint;
  /** Referral fees, and what liquidations left over. */
  claimable: Amount[];
  loans: ITokenLoan[];
}

/** Undefined until the admin has chosen one. */
export async function rewardToken(at: Snapshot, listing: Listing): Promise<Token | undefined> {
  const { rewardToken: address } = await miningAt(at, listing).miningState();
  return address === ZeroAddress ? undefined : at.token(address);
}

export async function open(listing: Listing, at: Snapshot): Promise<IToken> {
  const [{ asset, share }, collateral, reward, { args }] = await Promise.all([
    poolTokens(at, listing.address),
    collateralTokens(at, listing),
    rewardToken(at, listing),
    bookAt(at, listing).marketState(),
  ]);
  const tokens = [...new Set([asset, ...collateral, ...(reward ? [reward] : [])])];
  return { ...listing, asset, share, tokens, wrappedNative: args.wrappedNative };
}

function rateChart({ curve, borrowRate }: MarketStateStructOutput, utilization: bigint): Chart {
  const { base, multiplier, target, kink, max } = curve;
  const atKink = base + (kink * multiplier) / WAD;
  const rateAt = (used: bigint): bigint =>
    used <= kink ? base + (used * multiplier) / WAD : atKink + ((used - kink) * (max - atKink)) / (WAD - kink);
  const corners = [...new Set([0n, target, kink > target ? kink : target, WAD])];
  return {
    type: "curve",
    title: "The rate of a new loan at each utilization",
    x: { label: "Utilization", unit: "%" },
    y: { label: "Yearly rate", unit: "%" },
    points: corners.map((used) => [toFloat(used, 16), toFloat(rateAt(used > target ? used : target), 16)] as const),
    today: [toFloat(utilization, 16), toFloat(borrowRate, 16)],
  };
}

async function collateralFact(
  at: Snapshot,
  { asset }: IToken,
  { terms }: MarketStateStructOutput["collateral"][number],
): Promise<Fact> {
  const { borrowMargin, tradeMargin, maintenanceMargin, debtCap } = terms;
  const parts = [
    borrowMargin > 0n && `borrows at a margin of ${exactPercent(borrowMargin)}`,
    tradeMargin > 0n && `leverage up to ${formatNumber(ratio(WAD, tradeMargin), 18)}`,
    `liquidation at ${exactPercent(maintenanceMargin)}`,
    debtCap !== NO_CAP && `at most ${formatAmount(debtCap, asset)}`,
  ];
  return [`Against ${(await at.token(terms.token)).symbol}`, parts.filter(Boolean).join(", ")];
}

export async function read(market: IToken, at: Snapshot): Promise<ITokenState> {
  const [state, mining, collateral, reward] = await Promise.all([
    bookAt(at, market).marketState(),
    miningAt(at, market).miningState(),
    collateralTokens(at, market),
    rewardToken(at, market),
  ]);
  const { settings, borrowed, tokenPrice } = state;
  const utilization = ratio(borrowed, state.totalAssets);
  const facts: Fact[] = [
    ["Share price", formatAmount(tokenPrice, { ...market.asset, decimals: 18 })],
    ["Open loans", String(state.openLoanCount)],
    ...(await Promise.all(state.collateral.map((each) => collateralFact(at, market, each)))),
    ["Smallest loan", formatAmount(settings.minDebt, market.asset)],
    ["Longest term", formatDuration(settings.maxTerm)],
    ["Lending fee", `${exactPercent(settings.lendingFee)} of interest`],
    ["Borrowing fee", `${exactPercent(settings.borrowingFee)} of collateral`],
    ["Trading fee", `${exactPercent(settings.tradingFee)} of each swap`],
    ["Liquidation incentive", exactPercent(settings.liquidationIncentive)],
  ];
  if (reward) {
    // The rate per second was rounded down, so a round daily figure would show as 99.9999.
    const daily = mining.ratePerSecond === 0n ? 0n : (mining.ratePerSecond + 1n) * BigInt(DAY);
    facts.push(
      ["Mining rewards", `${formatAmount(daily, { ...reward, decimals: 18 })} a day`],
      ["Rewards left", formatAmount(mining.budget, reward)],
      ["Staked", formatAmount(mining.staked, market.share)],
    );
  }
  const symbols = collateral.map(({ symbol }) => symbol);
  return {
    ...{ borrowed, tokenPrice, utilization, facts },
    assets: state.totalAssets,
    cash: state.cash,
    supplyRate: state.supplyRate,
    borrowRate: state.borrowRate,
    paused: pausedFrom(state.switches),
    securedBy: `${listed(symbols, "or")} collateral`,
    openLoans: Number(state.openLoanCount),
    charts: [rateChart(state, utilization)],
  };
}

function positionOf({ asset }: IToken, loan: LoanRecord, token: Token): Position {
  const debt = debtOf(loan);
  const interest: Fact =
    loan.lateInterest > 0n
      ? ["Late interest", formatAmount(loan.lateInterest, asset)]
      : ["Prepaid interest left", formatAmount(loan.interestDepositRemaining, asset)];
  const margin: Fact[] = loan.priced ? [["Margin", formatPercent(loan.currentMargin)]] : [];
  const price = (debt * (WAD + loan.maintenanceMargin) * oneToken(token)) / (WAD * loan.collateral);
  return {
    label: loanName(loan),
    owed: [{ token: asset, value: debt }],
    posted: [{ token, value: loan.collateral }],
    health: loan.priced ? healthOf(loan.collateralValue, debt, loan.maintenanceMargin) : undefined,
    liquidationPrice: { of: token, price: { token: asset, value: price } },
    nextDue: { time: Number(loan.endTime) },
    facts: [["Fixed rate", formatPercent(loan.rate)], ...margin, interest],
  };
}

export async function readAccount(market: IToken, at: Snapshot, account: string): Promise<ITokenAccount> {
  const [state, records, collateral, reward] = await Promise.all([
    bookAt(at, market).accountState(account),
    openLoansOf(at, market, account),
    collateralTokens(at, market),
    rewardToken(at, market),
  ]);
  const { shares, staked, assets: claim, profit, rewards } = state;
  const claimable = [market.asset, ...collateral]
    .map((token, index) => ({ token, value: state.claimable[index] ?? 0n }))
    .filter(({ value }) => value > 0n);

  const positions: Position[] = [];
  if (claim > 0n) {
    const facts: Fact[] = [["Profit so far", formatAmount(profit, market.asset)]];
    if (staked > 0n) facts.push(["Staked", formatAmount(staked, market.share)]);
    positions.push({ label: "Deposit", lent: [{ token: market.asset, value: claim }], facts });
  }
  if (reward && rewards > 0n) positions.push({ label: "Mining rewards", earned: [{ token: reward, value: rewards }] });
  if (claimable.length > 0) positions.push({ label: "Refunds and referral fees", earned: claimable });

  const loans: ITokenLoan[] = [];
  for (const loan of records) {
    const token = await at.token(loan.collateralToken);
    const { isTrade, principal, lateInterest, rate, liquidatable } = loan;
    positions.push(positionOf(market, loan, token));
    loans.push({
      ...{ id: BigInt(loan.loanId), isTrade, principal, lateInterest, rate, liquidatable },
      prepaidInterest: loan.interestDepositRemaining,
      collateral: { token, value: loan.collateral },
      endTime: Number(loan.endTime),
      margin: loan.priced ? loan.currentMargin : undefined,
    });
  }
  return { shares, staked, claim, profit, rewards, claimable, loans, positions };
}
