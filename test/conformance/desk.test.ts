import { expect } from "chai";
import { DAY, now, warpTo } from "../support/clock";
import { readVectors, tally, VIRTUAL_SHARE_TOLERANCE } from "../support/conformance";
import { ALL, deployCore, deployToken, eventsOf, fund, type Signer, WAD } from "../support/core";
import { deployDesk, usdc } from "../support/desk";

const RULES = {
  quote: "a late line's quote is what has fallen due, without the interest since",
  feeClock: "the late fee starts when the grace after the missed due time ends",
  double: "principal falls due once",
  frozen: "interest goes on after the term end",
  writedownClock: "the writedown follows the days past due",
  lateMoney: "money that comes after a due time counts from when it came",
  midPeriod: "shares are priced with accrued interest, so entries and exits between due times differ",
  dueWork: "entries and exits wait for assessments that the original had not made yet",
};
type Rule = keyof typeof RULES;

type Amount = string;
type Time = number | null;
interface Line {
  balance: Amount;
  interestOwed: Amount;
  principalOwed: Amount;
  nextDueTime: Time;
  termEndTime: Time;
  interestAccruedAsOf: Time;
  lastFullPaymentTime: Time;
  unappliedBalance: Amount;
  writedown: Amount;
  nextPaymentNow: Amount;
  nextPaymentAtDue: Amount | null;
}
interface Step {
  t: number;
  actor: string | null;
  action: string;
  args: Record<string, string> & { line: number };
  reverts: boolean;
  quirks?: string[];
  observed: {
    actorUsdcChange: Amount;
    applied: Record<string, Amount> | null;
    lines: Line[];
    pool: Record<string, Amount> & { shares: Record<string, Amount> };
  };
}
/** `apart` names the rule by which all of a line's values have left the original's for good. */
interface Tracked {
  address: string;
  period: number;
  apart?: Rule;
  feeBooked?: boolean;
  assessedAhead?: boolean;
}

const vectors = readVectors("desk");
const { config } = vectors;
const GRACE = config.latenessGracePeriodInDays * DAY;
/** The schema's allowance for a claim worked out from a rounded share price. */
const CLAIM_TOLERANCE = 2n;
const PRICE_SCALE = 10n ** 30n;
const LENDER_ACTIONS = ["deposit", "withdraw", "withdrawInFidu"];

/** Rounded up, so that a share of an amount is floored exactly as the amount divided by `denominator` is. */
const oneIn = (denominator: number) => (WAD + BigInt(denominator) - 1n) / BigInt(denominator);

/** Whether, by the original's books, a due time has come that the line has not paid in full. */
const isUnpaid = (line: Line, period: number, t: number) =>
  line.balance !== "0" && t >= Math.min(line.lastFullPaymentTime! + period, line.termEndTime!);

describe("Credit desk conformance", () => {
  const score = tally("desk", RULES);

  function compare(rule: Rule | false | undefined, label: string, ours: bigint, theirs: Amount | bigint, within = 0n) {
    if (rule) score.skipBy(rule);
    else score.near(label, ours, theirs, within);
  }

  async function replay(steps: Step[]) {
    const core = await deployCore();
    const asset = await deployToken("USDC", 6);
    const { pool, desk, underwriter } = await deployDesk(core, asset, {
      transactionLimit: BigInt(config.transactionLimit),
      totalFundsLimit: BigInt(config.totalFundsLimit),
      maxUnderwriterLimit: BigInt(config.maxUnderwriterLimit),
      reserveShare: oneIn(config.reserveDenominator),
      withdrawFee: oneIn(config.withdrawFeeDenominator),
      gracePeriod: GRACE,
      writedownPeriod: config.latenessMaxDays * DAY,
    });
    const actors: Record<string, Signer> = { underwriter };
    const spare = core.users.filter((user) => user !== underwriter);
    for (const name of steps.flatMap((step) => [step.actor, step.args.borrower])) {
      if (name) actors[name] ??= spare.pop()!;
    }
    await fund(asset, Object.values(actors), usdc(1_000_000_000), [pool, desk]);

    const start = (await now()) + 1;
    const time = (t: Time) => (t === null ? 0n : BigInt(start + t));
    const lines: Tracked[] = [];
    let before: Line[] = [];
    let sharesApart = false;
    let totalsApart = false;

    async function send({ actor, action, args }: Step) {
      const [asDesk, asPool] = [desk.connect(actors[actor!]), pool.connect(actors[actor!])];
      const line = lines[args.line]?.address;
      const calls: Record<string, () => ReturnType<typeof desk.pay>> = {
        deposit: () => asPool["deposit(uint256)"](args.amount),
        withdraw: () => asPool["withdraw(uint256)"](args.amount),
        withdrawInFidu: async () => {
          const held = await pool.balanceOf(actors[actor!]);
          return asPool.withdrawInFidu(sharesApart && held < BigInt(args.shares) ? ALL : args.shares);
        },
        createCreditLine: () =>
          asDesk.createCreditLine(
            actors[args.borrower],
            args.limit,
            args.interestApr,
            args.paymentPeriodInDays,
            args.termInDays,
            args.lateFeeApr,
          ),
        drawdown: () => asDesk.drawdown(line, args.amount),
        pay: () => asDesk.pay(line, args.amount),
        applyPayment: () => asDesk.applyPayment(line, args.amount),
        assessCreditLine: () => asDesk.assessCreditLine(line),
      };
      expect(calls, "the actions of the schema").to.have.property(action);
      return calls[action]().catch((error: Error) => {
        if (!error.message.includes("reverted with custom error")) throw error;
      });
    }

    /** Notes, from the vectors alone, where this step leaves the original's course. */
    function noteDifferences({ t, action, args, reverts, quirks = [], observed }: Step) {
      if (LENDER_ACTIONS.includes(action)) {
        before.forEach((line, i) => {
          if (line.nextDueTime !== null && line.nextDueTime <= t) lines[i].assessedAhead = true;
        });
        const accruing = (line: Line) =>
          line.balance !== "0" &&
          (line.interestAccruedAsOf! < t || line.interestOwed !== "0" || line.writedown !== "0");
        sharesApart ||= !reverts && before.some(accruing);
        totalsApart ||= !reverts && sharesApart && action === "withdrawInFidu";
      }
      const tracked = lines[args.line];
      if (tracked === undefined || reverts) return;
      const [old, next] = [before[args.line], observed.lines[args.line]];
      tracked.assessedAhead = false;
      tracked.feeBooked ||=
        quirks.includes("feeClock") &&
        old.balance !== "0" &&
        next.interestAccruedAsOf! - old.lastFullPaymentTime! > GRACE;
      if (quirks.includes("frozen")) tracked.apart ??= observed.applied ? "frozen" : undefined;
      if (action === "pay" && observed.applied && next.interestAccruedAsOf! < t) tracked.apart ??= "lateMoney";
      if (tracked.feeBooked && observed.applied) tracked.apart ??= "feeClock";
    }

    async function act(step: Step, label: string) {
      const { actor, action, args, reverts, quirks = [], observed } = step;
      const isLender = LENDER_ACTIONS.includes(action);
      if (isLender) await desk.assessDue(ALL);
      const apart = lines[args.line]?.apart;
      const outcomeRule = isLender
        ? sharesApart && "midPeriod"
        : reverts && quirks.includes("double")
          ? "double"
          : apart;
      // A call that only a fault of the original refused would change what follows.
      if (reverts && outcomeRule) return score.skipBy(outcomeRule, 3);

      const wallet = await asset.balanceOf(actors[actor!]);
      const sent = await send(step);
      if (sent === undefined && !reverts && outcomeRule) {
        totalsApart = true;
        return score.skipBy(outcomeRule, 3);
      }
      score.equal(`${label} reverts`, sent === undefined, reverts);
      const change = (await asset.balanceOf(actors[actor!])) - wallet;
      const redeems = action === "withdrawInFidu";
      const payoutRule = redeems && sharesApart && "midPeriod";
      compare(payoutRule, `${label} wallet`, change, observed.actorUsdcChange, redeems ? VIRTUAL_SHARE_TOLERANCE : 0n);
      if (sent === undefined) return;

      for (const created of await eventsOf(sent, desk, "CreditLineCreated")) {
        lines.push({ address: created.creditLine, period: Number(args.paymentPeriodInDays) * DAY });
      }
      return (await eventsOf(sent, desk, "PaymentApplied")).map((event) => ({
        interest: String(event.interestAmount),
        principal: String(event.principalAmount),
        remaining: String(event.remainingAmount),
      }));
    }

    /** @returns whether either system has the line written down. */
    async function compareLine({ t, quirks = [] }: Step, theirs: Line, tracked: Tracked, label: string) {
      const { address, period } = tracked;
      const rule = tracked.apart ?? (tracked.assessedAhead && "dueWork");
      const tagged = (...names: Rule[]) => names.find((name) => quirks.includes(name));
      const unpaid = isUnpaid(theirs, period, t);
      const debt = await desk.bookedDebt(address);

      const matured = debt.balance > 0n && debt.lastDueTime === debt.termEndTime;
      const doubled = BigInt(theirs.principalOwed) > BigInt(theirs.balance) && tagged("double");
      compare(rule, `${label} balance`, debt.balance, theirs.balance);
      compare(rule || (tracked.feeBooked && "feeClock"), `${label} interest`, debt.interestOwed, theirs.interestOwed);
      compare(rule || doubled, `${label} principal`, matured ? debt.balance : 0n, theirs.principalOwed);
      compare(rule, `${label} held`, debt.held, theirs.unappliedBalance);
      for (const field of ["nextDueTime", "termEndTime", "interestAccruedAsOf", "lastFullPaymentTime"] as const) {
        compare(rule, `${label} ${field}`, debt[field], time(theirs[field]));
      }

      const dueSince = Math.min(theirs.lastFullPaymentTime! + period, theirs.termEndTime!);
      const writtenDown = theirs.writedown !== "0" || (unpaid && t > dueSince + GRACE);
      const { writedown } = await desk.lineState(address);
      compare(rule || (writtenDown && "writedownClock"), `${label} writedown`, writedown, theirs.writedown);

      // The original quotes a due time until someone assesses it, even if the line held the money.
      const heldInTime = unpaid && theirs.unappliedBalance !== "0" && "dueWork";
      const quoteRule = rule || (unpaid && tagged("double", "feeClock", "quote")) || heldInTime;
      compare(quoteRule, `${label} quote`, await desk.getNextPaymentAmount(address, 0), theirs.nextPaymentNow);
      if (theirs.nextPaymentAtDue !== null) {
        const atDue = await desk.getNextPaymentAmount(address, time(theirs.nextDueTime));
        const feeQuoted = period > GRACE && tagged("feeClock");
        compare(quoteRule || feeQuoted, `${label} quote at due`, atDue, theirs.nextPaymentAtDue);
      }
      return writtenDown;
    }

    async function comparePool(theirs: Step["observed"]["pool"], writtenDown: boolean, within: bigint, label: string) {
      const state = await pool.poolState();
      const lineRule = lines.find((line) => line.apart)?.apart ?? (lines.some((l) => l.assessedAhead) && "dueWork");
      const cashRule = lineRule || (totalsApart && "midPeriod");
      const valueRule = cashRule || (writtenDown && "writedownClock");
      const claim = state.totalAssets - state.accruedInterest;
      compare(lineRule, `${label} loans`, state.loansOutstanding, theirs.totalLoansOutstanding);
      compare(
        lineRule || (writtenDown && "writedownClock"),
        `${label} writedowns`,
        state.writedowns,
        theirs.totalWritedowns,
      );
      compare(cashRule, `${label} cash`, state.cash, theirs.cash, within);
      compare(cashRule, `${label} reserve`, state.reserve, theirs.reserve, within);
      compare(valueRule, `${label} assets`, claim, theirs.assets, within);
      compare(valueRule, `${label} claim`, claim, theirs.lendersClaim, within + CLAIM_TOLERANCE);

      // Shares and their price are compared by what they are worth.
      const shareRule = sharesApart && "midPeriod";
      const worth = (shares: bigint | Amount) => (BigInt(shares) * BigInt(theirs.sharePrice)) / PRICE_SCALE;
      const tolerance = VIRTUAL_SHARE_TOLERANCE;
      compare(shareRule || valueRule, `${label} price`, claim, worth(state.totalShares), tolerance);
      compare(shareRule, `${label} supply`, worth(state.totalShares), worth(theirs.totalShares), tolerance);
      for (const [name, shares] of Object.entries(theirs.shares)) {
        compare(shareRule, `${label} ${name}`, worth(await pool.balanceOf(actors[name])), worth(shares), tolerance);
      }
    }

    let cashTolerance = 0n;
    for (const step of steps) {
      const label = `${step.action} at ${step.t}:`;
      if (start + step.t > (await now())) await warpTo(start + step.t);
      const wasAhead = lines[step.args.line]?.assessedAhead;
      noteDifferences(step);
      if (step.action === "withdrawInFidu") cashTolerance = VIRTUAL_SHARE_TOLERANCE;

      const applied = step.action === "observe" ? undefined : await act(step, label);
      if (applied) {
        const rule = lines[step.args.line]?.apart ?? (wasAhead && "dueWork");
        if (rule) score.skipBy(rule);
        else score.equal(`${label} applied`, applied, step.observed.applied ? [step.observed.applied] : []);
      }

      let writtenDown = false;
      for (const [i, line] of step.observed.lines.entries()) {
        if (await compareLine(step, line, lines[i], `${label} line ${i}`)) writtenDown = true;
      }
      await comparePool(step.observed.pool, writtenDown, cashTolerance, label);
      before = step.observed.lines;
    }
  }

  for (const scenario of vectors.scenarios) it(scenario.name, () => replay(scenario.steps));
});
