import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { DAY, now, warpTo } from "../support/clock";
import { readVectors, tally, VIRTUAL_SHARE_TOLERANCE } from "../support/conformance";
import { ALL, deployCore, deployToken, eventsOf, fund, type Signer, WAD } from "../support/core";
import { deployDesk, usdc } from "../support/desk";
import { type Amount, Course, type MaybeRule, RULES, type Step, type Time } from "../support/desk-vectors";
import { loadFixture } from "../support/hardhat";

const vectors = readVectors("desk");
const { config } = vectors;
const GRACE = config.latenessGracePeriodInDays * DAY;
const TRANSACTION_LIMIT = BigInt(config.transactionLimit);
/** The schema gives the underwriter this limit, whatever the highest one is. */
const UNDERWRITER_LIMIT = usdc(2_000_000);
/** The schema's allowance for a claim worked out from a rounded share price. */
const CLAIM_TOLERANCE = 2n;
const PRICE_SCALE = 10n ** 30n;
const LENDER_ACTIONS = ["deposit", "withdraw", "withdrawInFidu"];

/** Rounded up, so that a share of an amount is floored exactly as the amount divided by `denominator` is. */
const oneIn = (denominator: number) => (WAD + BigInt(denominator) - 1n) / BigInt(denominator);

async function configured() {
  const core = await deployCore();
  const market = await deployDesk(core, await deployToken("USDC", 6), {
    transactionLimit: TRANSACTION_LIMIT,
    totalFundsLimit: BigInt(config.totalFundsLimit),
    maxUnderwriterLimit: BigInt(config.maxUnderwriterLimit),
    reserveShare: oneIn(config.reserveDenominator),
    withdrawFee: oneIn(config.withdrawFeeDenominator),
    gracePeriod: GRACE,
    writedownPeriod: config.latenessMaxDays * DAY,
  });
  if (BigInt(config.maxUnderwriterLimit) > UNDERWRITER_LIMIT) {
    await market.desk.setUnderwriterGovernanceLimit(market.underwriter, UNDERWRITER_LIMIT);
  }
  return { ...market, users: core.users };
}

describe("Credit desk conformance", () => {
  const score = tally("desk", RULES);

  function compare(rule: MaybeRule, label: string, ours: bigint, theirs: Amount | bigint, within = 0n) {
    if (rule) score.skipBy(rule);
    else score.near(label, ours, theirs, within);
  }

  async function replay(steps: Step[]) {
    const { asset, pool, desk, underwriter, users } = await loadFixture(configured);
    const actors: Record<string, Signer> = { underwriter };
    const spare = users.filter((user) => user !== underwriter);
    for (const name of steps.flatMap((step) => [step.actor, step.args?.borrower])) {
      if (name) actors[name] ??= spare.pop()!;
    }
    await fund(asset, Object.values(actors), usdc(1e15), [pool, desk]);

    const start = (await now()) + 1;
    const time = (t: Time) => (t === null ? 0n : BigInt(start + t));
    const courses: Course[] = [];
    const addresses: string[] = [];
    // The rules by which share counts, and the pool's cash and reserve, have left the original's for good.
    let sharesApart: MaybeRule;
    let cashApart: MaybeRule;
    let cashTolerance = 0n;
    const anyLineApart = () => courses.find((course) => course.apart)?.apart;

    /** An exit of all that a lender has stays one, although our figure for that differs. */
    async function exitOf({ actor, action, args, reverts }: Step) {
      const held = await pool.balanceOf(actors[actor!]);
      const claim = await pool.convertToAssets(held);
      if (action === "withdraw") {
        const excess = BigInt(args!.amount) - claim;
        if (reverts || excess <= 0n || excess > VIRTUAL_SHARE_TOLERANCE) return args!.amount;
      } else if (reverts || BigInt(args!.shares) <= held) return args!.shares;
      cashTolerance = VIRTUAL_SHARE_TOLERANCE;
      return ALL;
    }

    async function send(step: Step) {
      const [asDesk, asPool] = [desk.connect(actors[step.actor!]), pool.connect(actors[step.actor!])];
      const args = step.args!;
      const line = addresses[args.line] ?? ZeroAddress;
      const calls: Record<string, () => ReturnType<typeof desk.pay>> = {
        deposit: () => asPool["deposit(uint256)"](args.amount),
        withdraw: async () => asPool["withdraw(uint256)"](await exitOf(step)),
        withdrawInFidu: async () => asPool.withdrawInFidu(await exitOf(step)),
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
      expect(calls, "the actions of the schema").to.have.property(step.action);
      return calls[step.action]().catch((error: Error) => {
        if (!error.message.includes("reverted with custom error")) throw error;
      });
    }

    /** Notes where a step leaves the original's course, and returns the rule by which it may end otherwise here. */
    function follow(step: Step): MaybeRule {
      const { t, action, args, reverts, observed } = step;
      // Both systems refuse these, whatever their state.
      const amount = BigInt(args!.amount ?? 1);
      const isOverLimit = amount > TRANSACTION_LIMIT && !["pay", "applyPayment"].includes(action);
      if (reverts && (amount === 0n || isOverLimit)) return false;

      if (action === "createCreditLine") {
        return !reverts && courses[courses.push(new Course(args!, GRACE, observed.lines.at(-1)!)) - 1].apart;
      }
      if (LENDER_ACTIONS.includes(action)) {
        const priceRule =
          sharesApart ||
          (courses.some((course) => course.isAccruing(t)) && "midPeriod") ||
          (courses.some((course) => course.isWrittenDown(t)) && "writedownClock") ||
          anyLineApart();
        if (reverts) return priceRule;
        for (const course of courses) course.assessedAhead ||= course.awaitsAssessment(t);
        if (action === "withdrawInFidu") [cashApart, cashTolerance] = [cashApart || priceRule, VIRTUAL_SHARE_TOLERANCE];
        return (sharesApart = priceRule);
      }

      const course = courses[args!.line];
      const cashRule = action === "drawdown" && (cashApart || anyLineApart());
      if (reverts) return course?.allows(step, TRANSACTION_LIMIT) || cashRule;
      course.follow(step, observed.lines[args!.line]);
      return course.apart || cashRule;
    }

    async function act(step: Step, label: string) {
      const { actor, action, args, reverts, observed } = step;
      const wasAhead = courses[args!.line]?.assessedAhead;
      const outcomeRule = follow(step);
      // A call that only a fault of the original refused would change what follows.
      if (reverts && outcomeRule) return score.skipBy(outcomeRule, 3);
      const isLender = LENDER_ACTIONS.includes(action);
      if (isLender && !reverts) await desk.assessDue(ALL);

      const wallet = await asset.balanceOf(actors[actor!]);
      const sent = await send(step);
      if (action === "createCreditLine" && !reverts) {
        addresses.push(sent ? (await eventsOf(sent, desk, "CreditLineCreated"))[0].creditLine : ZeroAddress);
      }
      const course = courses[args!.line];
      if (sent === undefined && outcomeRule) {
        if (isLender) cashApart ||= outcomeRule;
        else if (course) course.apart ||= outcomeRule;
        return score.skipBy(outcomeRule, 3);
      }
      score.equal(`${label} reverts`, sent === undefined, reverts);

      const change = (await asset.balanceOf(actors[actor!])) - wallet;
      const payoutRule = action === "withdrawInFidu" && outcomeRule;
      const within = action.startsWith("withdraw") ? cashTolerance : 0n;
      compare(payoutRule, `${label} wallet`, change, observed.actorUsdcChange, within);
      if (sent === undefined) return;

      const appliedRule = course?.apart || (wasAhead && "dueWork");
      if (appliedRule) return score.skipBy(appliedRule);
      const applied = (await eventsOf(sent, desk, "PaymentApplied")).map((event) => ({
        interest: String(event.interestAmount),
        principal: String(event.principalAmount),
        remaining: String(event.remainingAmount),
      }));
      score.equal(`${label} applied`, applied, observed.applied ? [observed.applied] : []);
    }

    async function compareLine(t: number, course: Course, address: string, label: string) {
      const theirs = course.line;
      const rule = course.apart || (course.assessedAhead && "dueWork");
      if (rule) return score.skipBy(rule, Object.keys(theirs).length - Number(theirs.nextPaymentAtDue === null));

      const debt = await desk.bookedDebt(address);
      const matured = debt.balance > 0n && debt.lastDueTime === debt.termEndTime;
      const doubled = BigInt(theirs.principalOwed) > BigInt(theirs.balance) && "double";
      score.near(`${label} balance`, debt.balance, theirs.balance);
      compare(course.interestApart, `${label} interest`, debt.interestOwed, theirs.interestOwed);
      compare(doubled, `${label} principal`, matured ? debt.balance : 0n, theirs.principalOwed);
      score.near(`${label} held`, debt.held, theirs.unappliedBalance);
      for (const field of ["nextDueTime", "termEndTime", "interestAccruedAsOf", "lastFullPaymentTime"] as const) {
        const timeRule =
          (field === "interestAccruedAsOf" && course.isFree && "eachDueTime") ||
          (field === "lastFullPaymentTime" && course.isFree && course.interestApart);
        compare(timeRule, `${label} ${field}`, debt[field], time(theirs[field]));
      }

      const { writedown } = await desk.lineState(address);
      compare(course.isWrittenDown(t) && "writedownClock", `${label} writedown`, writedown, theirs.writedown);

      const quote = await desk.getNextPaymentAmount(address, 0);
      compare(course.quoteRule(t, t), `${label} quote`, quote, theirs.nextPaymentNow);
      if (theirs.nextPaymentAtDue === null) return;
      const atDue = await desk.getNextPaymentAmount(address, time(theirs.nextDueTime));
      compare(course.quoteRule(t, theirs.nextDueTime!), `${label} quote at due`, atDue, theirs.nextPaymentAtDue);
    }

    async function comparePool({ t, observed: { pool: theirs } }: Step, label: string) {
      const state = await pool.marketState();
      const lineRule = anyLineApart() || (courses.some((course) => course.assessedAhead) && "dueWork");
      const writedownRule = courses.some((course) => course.isWrittenDown(t)) && "writedownClock";
      const cashRule = lineRule || cashApart;
      const valueRule = cashRule || writedownRule;
      const claim = state.totalAssets - state.accruedInterest;
      compare(lineRule, `${label} loans`, state.loansOutstanding, theirs.totalLoansOutstanding);
      compare(lineRule || writedownRule, `${label} writedowns`, state.writedowns, theirs.totalWritedowns);
      compare(cashRule, `${label} cash`, state.cash, theirs.cash, cashTolerance);
      compare(cashRule, `${label} reserve`, state.reserve, theirs.reserve, cashTolerance);
      compare(valueRule, `${label} assets`, claim, theirs.assets, cashTolerance);
      compare(valueRule, `${label} claim`, claim, theirs.lendersClaim, cashTolerance + CLAIM_TOLERANCE);

      // Shares and their price are compared by what they are worth.
      const worth = (shares: bigint | Amount) => (BigInt(shares) * BigInt(theirs.sharePrice)) / PRICE_SCALE;
      const tolerance = VIRTUAL_SHARE_TOLERANCE;
      compare(sharesApart || valueRule, `${label} price`, claim, worth(state.totalShares), tolerance);
      compare(sharesApart, `${label} supply`, worth(state.totalShares), worth(theirs.totalShares), tolerance);
      for (const [name, shares] of Object.entries(theirs.shares)) {
        compare(sharesApart, `${label} ${name}`, worth(await pool.balanceOf(actors[name])), worth(shares), tolerance);
      }
    }

    for (const step of steps) {
      const label = `${step.action} at ${step.t}:`;
      if (start + step.t > (await now())) await warpTo(start + step.t);
      if (step.action !== "observe") await act(step, label);
      for (const [i, course] of courses.entries()) {
        course.line = step.observed.lines[i];
        await compareLine(step.t, course, addresses[i], `${label} line ${i}`);
      }
      await comparePool(step, label);
    }
  }

  for (const scenario of vectors.scenarios) it(scenario.name, () => replay(scenario.steps));
});
