import type { Snapshot } from "../../chain/chain";
import { readPages } from "../../chain/pages";
import type { ISeniorPool } from "../../generated/typechain/contracts/desk/SeniorPool";
import {
  type Chart,
  type Fact,
  type Holdings,
  type Listing,
  partOf,
  pausedFrom,
  type Position,
  type Summary,
} from "../../market";
import { exactPercent, formatAmount, formatDuration, formatTime, greatest, least, ratio, WAD, YEAR } from "../../units";
import { poolTokens } from "../vault";
import {
  type Desk,
  DESK_PERCENT,
  deskAt,
  fromDeskPercent,
  LINE_STATUS,
  lineName,
  type LineState,
  liveLines,
  poolAt,
} from "./desk";

export interface DeskState extends Summary {
  loans: bigint;
  accruedInterest: bigint;
  withheldInterest: bigint;
  writedowns: bigint;
  unreleasedRecoveries: bigint;
  reserve: bigint;
  lineCount: bigint;
  /** While true, entries and exits must assess first, and `assets` is provisional. */
  workIsDue: boolean;
}

export interface CreditLine {
  address: string;
  id: bigint;
  limit: bigint;
  balance: bigint;
  /** All unpaid interest and late fees, due or not. */
  interest: bigint;
  held: bigint;
  amountDue: bigint;
  payoff: bigint;
  available: bigint;
  writedown: bigint;
  /** The oldest due time that is not fully paid, in Unix seconds. */
  lateSince?: number;
}

export interface DeskAccount extends Holdings {
  shares: bigint;
  claim: bigint;
  admitted: boolean;
  /** Its lines as borrower. */
  lines: CreditLine[];
  underwriterLimit: bigint;
  creditExtended: bigint;
}

const LINES_PER_CALL = 250;
const CHARTED_PAYMENTS = 36;

export async function open(listing: Listing, at: Snapshot): Promise<Desk> {
  const { asset, share } = await poolTokens(at, listing.address);
  return { ...listing, asset, share, tokens: [asset], desk: partOf(listing, "desk") };
}

export const isWorkDue = (nextWorkTime: bigint, at: Snapshot): boolean => nextWorkTime > 0n && nextWorkTime <= at.time;

export async function allLines(market: Desk, at: Snapshot): Promise<LineState[]> {
  const desk = deskAt(at, market);
  return readPages((await desk.deskState()).lineCount, LINES_PER_CALL, (start, limit) => desk.lineStates(start, limit));
}

function poolFacts({ asset }: Desk, state: ISeniorPool.MarketStateStructOutput): Fact[] {
  const { settings } = state;
  const keptOut = {
    "Written down": state.writedowns,
    "Interest withheld on late lines": state.withheldInterest,
    "Recoveries not yet released": state.unreleasedRecoveries,
  };
  const facts: Fact[] = [
    ["On loan", formatAmount(state.loansOutstanding, asset)],
    ["Accrued interest", formatAmount(state.accruedInterest, asset)],
    ...Object.entries(keptOut)
      .filter(([, value]) => value > 0n)
      .map(([label, value]): Fact => [label, formatAmount(value, asset)]),
    ["Reserve share", `${exactPercent(settings.reserveShare)} of interest`],
    ["Withdrawal fee", exactPercent(settings.withdrawFee)],
    ["Transaction limit", formatAmount(settings.transactionLimit, asset)],
    ["Total limit", formatAmount(settings.totalFundsLimit, asset)],
  ];
  return settings.admittedOnly ? [...facts, ["Lenders", "Admitted accounts only"]] : facts;
}

export async function read(market: Desk, at: Snapshot): Promise<DeskState> {
  const [state, { settings, lineCount }] = await Promise.all([
    poolAt(at, market).marketState(),
    deskAt(at, market).deskState(),
  ]);
  const { totalAssets, cash, loansOutstanding: loans, accruedInterest, withheldInterest, writedowns } = state;
  const workIsDue = isWorkDue(state.nextWorkTime, at);
  const facts = poolFacts(market, state);
  facts.push(["Credit lines", lineCount.toLocaleString("en-US")]);
  facts.push(["Grace", formatDuration(settings.gracePeriod)]);
  facts.push(["Writedown period", formatDuration(settings.writedownPeriod)]);
  if (workIsDue) facts.push(["Assessment due since", formatTime(state.nextWorkTime)]);

  // The pool counts interest net of the reserve share, and borrowers pay it gross.
  const yearlyCost = ratio(state.yearlyAccrual + state.yearlyWithholding, WAD - state.settings.reserveShare);
  return {
    assets: totalAssets,
    cash,
    loans,
    accruedInterest,
    withheldInterest,
    writedowns,
    unreleasedRecoveries: state.unreleasedRecoveries,
    reserve: state.reserve,
    lineCount,
    workIsDue,
    supplyRate: ratio(state.yearlyAccrual, totalAssets),
    borrowRate: ratio(yearlyCost, loans),
    utilization: ratio(loans, loans + cash),
    paused: pausedFrom(state.switches),
    securedBy: "An underwriter's judgement",
    facts,
    charts: [],
  };
}

/** The coming payments of a borrower who pays exactly what is due, starting with `first` at the next due time. */
function scheduleOf({ asset }: Desk, { terms, debt }: LineState, first: bigint): Chart {
  const payments = [{ time: Number(debt.nextDueTime), amount: { token: asset, value: first } }];
  const yearly = (debt.balance * terms.interestApr) / DESK_PERCENT;
  for (let from = debt.nextDueTime; from < debt.termEndTime && payments.length < CHARTED_PAYMENTS;) {
    const time = least(from + terms.paymentPeriod, debt.termEndTime);
    const value = (yearly * (time - from)) / BigInt(YEAR) + (time === debt.termEndTime ? debt.balance : 0n);
    payments.push({ time: Number(time), amount: { token: asset, value } });
    from = time;
  }
  return { type: "schedule", title: "Coming payments", payments };
}

function lineFacts({ asset }: Desk, { line, limit, terms, debt, available, writedown }: LineState): Fact[] {
  const facts: Fact[] = [
    ["Address", line],
    ["Limit", formatAmount(limit, asset)],
    ["Can still draw", formatAmount(available, asset)],
    [
      "Interest",
      `${exactPercent(fromDeskPercent(terms.interestApr))} a year, due every ${formatDuration(terms.paymentPeriod)}`,
    ],
    [
      "Late fee",
      `${exactPercent(fromDeskPercent(terms.lateFeeApr))} a year, after ${formatDuration(terms.gracePeriod)}`,
    ],
    debt.termEndTime > 0n ? ["Principal due", formatTime(debt.termEndTime)] : ["Term", formatDuration(terms.term)],
  ];
  if (debt.oldestUnpaidTime > 0n) facts.push(["Late since", formatTime(debt.oldestUnpaidTime)]);
  const loss = debt.status === LINE_STATUS.writtenOff ? "Written off" : "Written down";
  return writedown > 0n ? [...facts, [loss, formatAmount(writedown, asset)]] : facts;
}

async function loanOf(market: Desk, at: Snapshot, state: LineState): Promise<Position> {
  const { debt } = state;
  const amount = (value: bigint): { token: Desk["asset"]; value: bigint } => ({ token: market.asset, value });
  const position: Position = { label: lineName(state), facts: lineFacts(market, state) };
  if (debt.held > 0n) position.posted = [amount(debt.held)];
  if (debt.balance === 0n) return position;

  position.owed = [amount(debt.balance + state.interestToDate)];
  const next = await deskAt(at, market).getNextPaymentAmount(state.line, debt.nextDueTime);
  position.nextDue =
    debt.oldestUnpaidTime > 0n
      ? { time: Number(debt.oldestUnpaidTime), amount: amount(state.amountDue) }
      : { time: Number(debt.nextDueTime), amount: amount(greatest(0n, next - debt.held)) };
  position.charts = [scheduleOf(market, state, next)];
  return position;
}

function summarise(state: LineState): CreditLine {
  const { line, terms, debt } = state;
  return {
    address: line,
    id: terms.id,
    limit: state.limit,
    balance: debt.balance,
    interest: state.interestToDate,
    held: debt.held,
    amountDue: state.amountDue,
    payoff: state.payoff,
    available: state.available,
    writedown: state.writedown,
    lateSince: debt.oldestUnpaidTime > 0n ? Number(debt.oldestUnpaidTime) : undefined,
  };
}

export async function readAccount(market: Desk, at: Snapshot, account: string): Promise<DeskAccount> {
  const [{ shares, claim, admitted }, { governanceLimit, creditExtended, linesUnderwritten }, lines] =
    await Promise.all([
      poolAt(at, market).accountState(account),
      deskAt(at, market).accountState(account),
      liveLines(at, market, account, "borrower"),
    ]);
  const positions = await Promise.all(lines.map((line) => loanOf(market, at, line)));
  if (claim > 0n) positions.unshift({ label: "Deposit", lent: [{ token: market.asset, value: claim }] });
  if (governanceLimit > 0n || creditExtended > 0n) {
    const facts: Fact[] = [
      ["Limit", formatAmount(governanceLimit, market.asset)],
      ["Extended", formatAmount(creditExtended, market.asset)],
      ["Lines opened", linesUnderwritten.toLocaleString("en-US")],
    ];
    positions.push({ label: "Underwriting", facts });
  }
  return {
    shares,
    claim,
    admitted,
    lines: lines.map(summarise),
    underwriterLimit: governanceLimit,
    creditExtended,
    positions,
  };
}
