import { ZeroAddress } from "ethers";
import type { Snapshot } from "../../chain/chain";
import { type Fact, type Listing, partOf, pausedFrom, type Summary } from "../../market";
import { listed } from "../../text";
import { DAY, formatAmount, ratio, USD, YEAR } from "../../units";
import {
  allLines,
  BPS,
  dollarsOf,
  factoryAt,
  formatBps,
  isSecured,
  lineAt,
  type Lines,
  type LineStatus,
  type PositionState,
  statusOf,
  unlessRefused,
} from "./line";

/** One line of the market. `debtValue` is in US dollars, and undefined without a price. */
export interface LineSummary {
  address: string;
  /** From 0, in the order of opening. */
  number: number;
  borrower: string;
  status: LineStatus;
  secured: boolean;
  deadline: number;
  debtValue?: bigint;
}

export interface LinesState extends Summary {
  arbiter: string;
  lines: readonly LineSummary[];
}

const RATE_YEAR = BigInt(365.25 * DAY);

export async function open(listing: Listing, at: Snapshot): Promise<Lines> {
  const { tokens } = await factoryAt(at, listing).marketState();
  return {
    ...listing,
    asset: USD,
    tokens: await Promise.all(tokens.map(({ token }) => at.token(token))),
    oracle: partOf(listing, "oracle"),
  };
}

/** What a balance costs in 365 days, which is the year of the other markets' rates. */
const yearlyCost = (balance: bigint, rate: bigint): bigint => (balance * rate * BigInt(YEAR)) / (BPS * RATE_YEAR);

export async function read(market: Lines, at: Snapshot): Promise<LinesState> {
  const [{ settings, switches, tokens }, addresses] = await Promise.all([
    factoryAt(at, market).marketState(),
    allLines(at, market),
  ]);
  // Anyone can open a line, and one that cannot answer must not hide the others.
  const answers = await Promise.all(addresses.map((address) => unlessRefused(lineAt(at, address).lineState())));
  const states = addresses.flatMap((address, number) => {
    const state = answers[number];
    return state === undefined ? [] : [{ address, number, state }];
  });
  const positions = states.flatMap(({ state }) => [...state.positions]);

  const unpriced = new Set<string>();
  async function total(measure: (position: PositionState) => bigint): Promise<bigint> {
    const values = await Promise.all(
      tokens.map(async ({ token }) => {
        const amount = positions.reduce((sum, each) => (each.token === token ? sum + measure(each) : sum), 0n);
        const value = amount === 0n ? 0n : await dollarsOf(at, market, token, amount);
        if (value === undefined) unpriced.add((await at.token(token)).symbol);
        return value ?? 0n;
      }),
    );
    return values.reduce((sum, value) => sum + value, 0n);
  }
  const [assets, drawn, interest, fees] = await Promise.all([
    total(({ deposit }) => deposit),
    total(({ principal }) => principal),
    total(({ principal, dRate }) => yearlyCost(principal, dRate)),
    total(({ deposit, principal, fRate }) => yearlyCost(deposit - principal, fRate)),
  ]);

  const lines = states.map(({ address, number, state }) => ({
    address,
    number,
    borrower: state.terms.borrower,
    status: statusOf(state.status),
    secured: isSecured(state),
    deadline: Number(state.deadline),
    debtValue: state.priced ? state.debtValue : undefined,
  }));
  const count = (...statuses: LineStatus[]): string =>
    String(lines.filter(({ status }) => statuses.includes(status)).length);
  const facts: Fact[] = [
    ["Active lines", count("active")],
    ["Lines in default", count("liquidatable", "insolvent")],
    ["Drawn", formatAmount(drawn, USD)],
    ["Liquidation bonus", formatBps(settings.liquidationBonus)],
    ["Arbiter", settings.arbiter],
  ];
  if (states.length < addresses.length)
    facts.push(["Lines that do not answer", String(addresses.length - states.length)]);
  if (unpriced.size > 0) facts.push(["Left out, for want of a price", listed([...unpriced].sort(), "and")]);

  return {
    assets,
    cash: assets - drawn,
    supplyRate: ratio(interest + fees, assets),
    borrowRate: ratio(interest, drawn),
    utilization: ratio(drawn, assets),
    paused: pausedFrom(switches),
    securedBy: "Nothing, or escrow and revenue",
    facts,
    charts: [],
    arbiter: settings.arbiter,
    lines,
  };
}

/** Every line, escrow and spigot. A rollover gives two lines the same escrow and spigot. */
export async function contracts(market: Lines, at: Snapshot): Promise<string[]> {
  const lines = await allLines(at, market);
  const terms = await Promise.all(lines.map((line) => lineAt(at, line).terms()));
  const parts = terms.flatMap(({ escrow, spigot }) => (escrow === ZeroAddress ? [] : [escrow, spigot]));
  return [...lines, ...new Set(parts)];
}
