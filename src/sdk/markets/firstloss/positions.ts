import type { Snapshot } from "../../chain/chain";
import type { Fact, Holdings, Position } from "../../market";
import { quoted } from "../../text";
import { type Amount, DAY, exact, formatAmount, formatDuration, formatTime, retypable, sameAddress } from "../../units";
import { comingPayments, termFacts } from "./facts";
import {
  type ApplicationState,
  type ApplicationStatus,
  applicationStatus,
  deskAt,
  type FirstLoss,
  hasCome,
  type LoanState,
  type LoanStatus,
  loanStatus,
  openApplications,
  ownApplications,
  poolAt,
  unpaidLoans,
} from "./firstloss";
import { mayVeto } from "./params";

export interface TermLoan {
  id: bigint;
  status: LoanStatus;
  principal: bigint;
  balanceDue: bigint;
  /** The end of the first period that is not fully paid, in Unix seconds. None once it is defaulted. */
  dueTime?: number;
}

export interface FirstLossAccount extends Holdings {
  shares: bigint;
  claim: bigint;
  /** A withdrawal allowance that has not ended: its amount before the fee, and its window in Unix seconds. */
  allowance?: { amount: bigint; from: number; to: number };
  /** Its open application. */
  application?: { id: bigint; status: ApplicationStatus; amount: bigint };
  /** Its loans that still owe something. */
  loans: TermLoan[];
}

interface View {
  at: Snapshot;
  market: FirstLoss;
  account: string;
}

const VETO_WINDOW = BigInt(2 * DAY);

const amountOf = ({ market }: View, value: bigint): Amount => ({ token: market.asset, value });

function loanPosition(view: View, state: LoanState): Position {
  const position = { label: `Loan ${state.id}`, owed: [amountOf(view, state.balanceDue)] };
  const facts = termFacts(view.market, state.terms);
  if (state.dueTime === 0n) return { ...position, facts: [["Status", "Defaulted, and still owed"], ...facts] };

  const payments = comingPayments(state, view.at.time).map(({ time, value }) => ({
    time,
    amount: amountOf(view, value),
  }));
  facts.push(["Can be defaulted after", formatTime(state.dueTime + state.terms.gracePeriod)]);
  return {
    ...position,
    facts,
    nextDue: payments[0],
    charts: [{ type: "schedule", title: "Coming payments", payments }],
  };
}

/** An application, with the action that it waits for from this account, if any. */
function applicationPosition(view: View, state: ApplicationState, action?: string, args = {}): Position {
  const { id, application, lapseTime } = state;
  const facts: Fact[] = [
    ["Status", hasCome(lapseTime, view.at) ? "lapsed" : applicationStatus(application.status)],
    ["Borrower", application.borrower],
    ["Amount", formatAmount(application.amount, view.market.asset)],
  ];
  if (lapseTime === 0n) facts.push(["Term", formatDuration(application.duration)]);
  else facts.push(...termFacts(view.market, application), ["Lapses", formatTime(lapseTime)]);
  const waiting = action === undefined ? undefined : { action, args: { application: String(id), ...args } };
  return { label: `Application ${id}`, facts, waiting };
}

/** What applicants wrote about themselves, which only the logs hold. */
async function profilesOf(view: View, ids: bigint[]): Promise<Map<bigint, Fact[]>> {
  if (ids.length === 0) return new Map();
  const events = deskAt(view).interface;
  const logs = await view.at.logs({
    address: view.market.desk,
    topics: events.encodeFilterTopics("LoanRequested", [null, ids]),
  });
  return new Map(
    logs.map(({ data, topics }): [bigint, Fact[]] => {
      const event = events.decodeEventLog("LoanRequested", data, topics);
      return [
        event.applicationId as bigint,
        [...textFact("Profile", () => event.profileId), ...textFact("Digest", () => event.profileDigest)],
      ];
    }),
  );
}

/** Reading a string that is not UTF-8 throws, and an applicant can send one. */
function textFact(label: string, read: () => unknown): Fact[] {
  try {
    const text = String(read());
    return text === "" ? [] : [[label, quoted(text)]];
  } catch {
    return [[label, "Not text"]];
  }
}

async function stakerPositions(view: View, earnings: bigint): Promise<Position[]> {
  const [pool, { at, market }] = [poolAt(view), view];
  const [stake, free, template, applications] = await Promise.all([
    pool.balanceStaked(),
    pool.amountUnstakable(),
    deskAt(view).loanTemplate(),
    openApplications(view),
  ]);
  const undrafted = applications.filter(({ lapseTime }) => lapseTime === 0n).map(({ id }) => id);
  const profiles = await profilesOf(view, undrafted);

  function nextStep(state: ApplicationState): Position {
    const { amount, duration, changedAt } = state.application;
    const status = applicationStatus(state.application.status);
    if (hasCome(state.lapseTime, at)) return applicationPosition(view, state, "cancel");
    if (status === "drafted") return applicationPosition(view, state, "lock");
    if (status === "locked" && changedAt + VETO_WINDOW < at.time) return applicationPosition(view, state, "offer");
    if (status !== "applied") return applicationPosition(view, state);
    const asked = { amount: retypable(amount, market.asset.decimals), term: formatDuration(duration) };
    const position = applicationPosition(view, state, "draft", { ...asked, rate: `${exact(template.apr, 6)}%` });
    return { ...position, facts: [...(position.facts ?? []), ...(profiles.get(state.id) ?? [])] };
  }
  const facts: Fact[] = [["Free to unstake", formatAmount(free, market.asset)]];
  return [
    { label: "Stake", lent: [amountOf(view, stake)], earned: [amountOf(view, earnings)], facts },
    ...applications.map(nextStep),
  ];
}

async function vetoPositions(view: View): Promise<Position[]> {
  return (await openApplications(view))
    .filter(({ application }) => applicationStatus(application.status) === "locked")
    .filter(({ application }) => view.at.time < application.changedAt + VETO_WINDOW)
    .map((state) => applicationPosition(view, state, "cancel"));
}

export async function readAccount(market: FirstLoss, at: Snapshot, account: string): Promise<FirstLossAccount> {
  const view = { at, market, account };
  const pool = poolAt(view);
  const [state, shares, claim, granted, [own], loans, vetoes] = await Promise.all([
    pool.marketState(),
    pool.balanceOf(account),
    pool.assetBalanceOf(account),
    pool.withdrawalAllowances(account),
    ownApplications(view, account),
    unpaidLoans(view, account),
    mayVeto(view),
  ]);
  const { amount, timeFrom, timeTo } = granted;
  const allowance = at.time < timeTo ? { amount, from: Number(timeFrom), to: Number(timeTo) } : undefined;
  const application = own && {
    id: own.id,
    status: applicationStatus(own.application.status),
    amount: own.application.amount,
  };

  const positions: Position[] = [];
  if (claim > 0n) {
    const window = `${formatAmount(amount, market.asset)} before the fee, from ${formatTime(timeFrom)} to ${formatTime(timeTo)}`;
    positions.push({
      label: "Deposit",
      lent: [amountOf(view, claim)],
      facts: allowance ? [["May withdraw", window]] : [],
    });
  }
  if (own !== undefined) {
    const canDraw = application?.status === "offered" && !hasCome(own.lapseTime, at);
    positions.push(applicationPosition(view, own, canDraw ? "borrow" : undefined));
  }
  positions.push(...loans.map((loan) => loanPosition(view, loan)));
  if (sameAddress(account, state.staker)) positions.push(...(await stakerPositions(view, state.stakerEarnings)));
  else if (vetoes) positions.push(...(await vetoPositions(view)));
  if (sameAddress(account, state.nominee)) {
    positions.push({ label: "Nomination as staker", waiting: { action: "acceptStaker", args: {} } });
  }

  const summaries = loans.map(({ id, loan, balanceDue, dueTime }) => ({
    id,
    status: loanStatus(loan.status),
    principal: loan.principal,
    balanceDue,
    dueTime: dueTime > 0n ? Number(dueTime) : undefined,
  }));
  return { shares, claim, allowance, application, loans: summaries, positions };
}
