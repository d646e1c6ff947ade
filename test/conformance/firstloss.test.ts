import { expect } from "chai";
import { DAY, warpTo } from "../support/clock";
import { readVectors, tally, VIRTUAL_SHARE_TOLERANCE } from "../support/conformance";
import { eventsOf, fund, type Signer } from "../support/core";
import { type FirstLossWorld, freshMarket, nextMidnight, usdc } from "../support/firstloss";
import { loadFixture } from "../support/hardhat";

const RULES = {
  accrualDrift: "the split of interest is fixed as it accrues, not when it is paid",
  sameDayInterestCountedTwice: "a day of interest paid on the day of the draw is counted once",
  graceFromPeriodEnd: "grace runs from the end of the unpaid period",
  anyoneDefaults: "anyone may default a loan whose grace has passed",
  dueWork: "entries, exits and draws wait while a loan can be defaulted",
  pastDueStake: "the staker cannot unstake while a loan is past due",
  recoveries: "a defaulted loan can still be paid",
  offersLapse: "drafts and offers lapse after 30 days",
  drawRechecksStake: "a draw needs the stake to meet its target",
  governanceMayUse: "the admin may lend and borrow like anyone else",
};
type Rule = keyof typeof RULES;

/** The schema's allowance for rounding burns up, and the design's for the virtual shares. */
const TOLERANCE = 100n + VIRTUAL_SHARE_TOLERANCE;
const STATUS = ["none", "outstanding", "repaid", "defaulted"];
/** What the quirks leave alone: they change only how interest is divided. */
const FREE_OF_QUIRKS = ["lentFunds", "maintainsStakeRatio"];
/** Refusals that the original does not have. After one, the two histories differ. */
const NEW_REFUSALS: Record<string, { rule: Rule; actions?: string[] }> = {
  DueWorkPending: { rule: "dueWork" },
  LoanPastDue: { rule: "pastDueStake" },
  GraceNotOver: { rule: "graceFromPeriodEnd" },
  OfferLapsed: { rule: "offersLapse" },
  StakeBelowTarget: { rule: "drawRechecksStake", actions: ["borrow"] },
};

interface Step {
  t: number;
  actor: string;
  action: string;
  args?: Record<string, string>;
  ok: boolean;
  amountIs?: string;
  actorAssetChange?: string;
  stakerLoss?: string;
  lenderLoss?: string;
  after?: Record<string, unknown> & {
    lenderBalances?: Record<string, string>;
    loans?: Record<string, { status: string; balanceDue?: string; canDefault?: boolean }>;
  };
}

const vectors = readVectors("firstloss");
const leaves = (value: unknown): number =>
  typeof value === "object" && value !== null
    ? Object.values(value).reduce((sum: number, each) => sum + leaves(each), 0)
    : Number(value !== undefined);
const valuesIn = (step: Step) => leaves([step.ok, step.actorAssetChange, step.stakerLoss, step.lenderLoss, step.after]);

/** The loans' clocks, worked out from the steps alone, to tell where a rule applies. */
class Calendar {
  private readonly drafts = new Map<string, Record<string, string>>();
  private readonly changed = new Map<string, number>();
  readonly loans: { terms: Record<string, string>; start: number; paid: bigint; status: string }[] = [];

  record({ t, action, args = {}, actorAssetChange, after }: Step) {
    if (/^(draftOffer|updateDraftOffer)$/.test(action)) this.drafts.set(args.applicationId, args);
    if (/draft|offer/i.test(action)) this.changed.set(args.applicationId, t);
    if (action === "borrow") {
      this.loans.push({ terms: this.drafts.get(args.applicationId)!, start: t, paid: 0n, status: "outstanding" });
    }
    if (action.startsWith("repay")) this.loan(args.loanId).paid -= BigInt(actorAssetChange ?? 0);
    for (const [id, { status }] of Object.entries(after?.loans ?? {})) this.loan(id).status = status;
  }

  loan = (id: string) => this.loans[Number(id) - 1];
  hasLapsed = (id: string, t: number) => t >= (this.changed.get(id) ?? Infinity) + 30 * DAY;

  /** Whether the loan is past due at `t`, and past its grace as this project and as the original count it. */
  clock({ terms, start, paid, status }: Calendar["loans"][number], t: number) {
    const [term, grace, installment] = [
      Number(terms.duration),
      Number(terms.gracePeriod),
      BigInt(terms.installmentAmount),
    ];
    const period = Math.floor(term / Number(terms.installments));
    const covered = installment === 0n ? Infinity : Number(paid / installment) * period;
    const [age, due] = [status === "outstanding" ? t - start : 0, Math.min(term, covered + period)];
    const inOriginal = age > term + grace || (age >= covered + period && age > covered + grace);
    return { pastDue: age > due, pastGrace: age > due + grace, inOriginal };
  }

  any = (state: "pastDue" | "pastGrace", t: number) => this.loans.some((loan) => this.clock(loan, t)[state]);
}

async function launched() {
  const world = await freshMarket();
  await world.launch();
  return world;
}

/** A step that the original refused and that a rule here allows. It is left out, so the histories stay the same. */
function newlyAllowed({ t, actor, action, args = {} }: Step, calendar: Calendar): Rule | undefined {
  const loan = args.loanId === undefined ? undefined : calendar.loan(args.loanId);
  if (action === "defaultLoan" && loan && calendar.clock(loan, t).pastGrace) return "anyoneDefaults";
  if (action.startsWith("repay") && loan?.status === "defaulted") return "recoveries";
  if (action === "cancelLoan" && calendar.hasLapsed(args.applicationId, t)) return "offersLapse";
  if (actor === "governance" && /^(deposit|request)/.test(action)) return "governanceMayUse";
}

/** Whether the calendar bears out a refusal that the original does not have. */
function isExpected(rule: Rule, { t, args = {} }: Step, calendar: Calendar) {
  if (rule === "dueWork") return calendar.any("pastGrace", t);
  if (rule === "pastDueStake") return calendar.any("pastDue", t);
  if (rule === "graceFromPeriodEnd") return !calendar.clock(calendar.loan(args.loanId), t).pastGrace;
  return rule !== "offersLapse" || calendar.hasLapsed(args.applicationId, t);
}

describe("First-loss conformance", () => {
  const count = tally("firstloss", RULES);

  it("projects the APY breakdown", async () => {
    const { pool } = await loadFixture(launched);
    const inputs = ["totalPoolTokens", "stakedTokens", "poolFunds", "strategizedFunds", "avgStrategyAPR"];
    for (const [index, vector] of vectors.projectedAPYBreakdown.entries()) {
      const args = [...inputs, "protocolFeePercent", "stakerEarnFactor"].map((name) => vector.in[name]);
      const result = await pool
        .getFunction("projectedAPYBreakdown")(...(args as never as [0, 0, 0, 0, 0, 0, 0]))
        .catch((error) => (refusalIn(error), null));
      if (vector.out === null || result === null) count.equal(`vector ${index}`, result, vector.out);
      else for (const key in vector.out) count.near(`vector ${index} ${key}`, result[key as never], vector.out[key]);
    }
  });

  /** The name of the custom error in a failure. Any other failure is passed on. */
  function refusalIn(error: Error) {
    const name = /reverted with custom error '(\w+)/.exec(error.message)?.[1];
    if (name === undefined) throw error;
    return name;
  }

  async function cast(world: FirstLossWorld, steps: Step[]) {
    const { asset, pool, desk, staker, admin, vetoer, users } = world;
    const actors: Record<string, Signer> = { staker, governance: admin, lenderGovernance: vetoer };
    const spare = users.filter((user) => user !== staker && user !== vetoer);
    for (const { actor, args, after } of steps) {
      for (const name of [actor, args?.borrower, ...Object.keys(after?.lenderBalances ?? {})]) {
        if (name !== undefined) actors[name] ??= spare.shift()!;
      }
    }
    await fund(asset, Object.values(actors), usdc(1e15), [pool, desk]);
    return actors;
  }

  async function send({ pool, desk }: FirstLossWorld, actors: Record<string, Signer>, step: Step) {
    const actor = actors[step.actor];
    const args: Record<string, unknown> = { ...step.args };
    if (step.amountIs === "lenderBalance") args.amount = await pool.assetBalanceOf(actor);
    if (step.amountIs === "amountUnstakable") args.amount = await pool.amountUnstakable();
    if (step.args?.borrower !== undefined) args.borrower = actors[step.args.borrower];
    const values = [...Object.values(args), ...(step.action === "requestLoan" ? ["", ""] : [])];
    const name = ["deposit", "withdraw"].includes(step.action) ? `${step.action}(uint256)` : step.action;
    const contract = pool.interface.hasFunction(name) ? pool : desk;
    return contract.connect(actor).getFunction(name)(...values);
  }

  async function compareState(
    { pool, desk }: FirstLossWorld,
    actors: Record<string, Signer>,
    { t, after = {} }: Step,
    calendar: Calendar,
    label: string,
    quirk?: Rule,
  ) {
    const state = await pool.poolState();
    const { lenderBalances = {}, loans = {}, ...figures } = after;
    const actual: Record<string, () => Promise<bigint | boolean> | bigint> = {
      lentFunds: () => desk.lentFunds(),
      stakerEarningsPaid: () => state.stakerEarnings,
      treasuryPaid: () => state.protocolFees,
    };
    for (const [key, expected] of Object.entries(figures)) {
      if (quirk && !FREE_OF_QUIRKS.includes(key)) {
        count.skipBy(quirk);
        continue;
      }
      const value = await (actual[key] ?? pool.getFunction(key))();
      const shutBy =
        (key === "amountDepositable" && calendar.any("pastGrace", t) && "dueWork") ||
        (key === "amountUnstakable" && calendar.any("pastDue", t) && "pastDueStake");
      if (shutBy && BigInt((expected ?? 0) as string) !== 0n) {
        expect(value, `${label} ${key}`).to.equal(0);
        count.skipBy(shutBy);
      } else if (typeof expected === "boolean") count.equal(`${label} ${key}`, value, expected);
      else count.near(`${label} ${key}`, value, (expected ?? 0) as string, expected === null ? 0n : TOLERANCE);
    }

    for (const [name, expected] of Object.entries(lenderBalances)) {
      if (quirk) count.skipBy(quirk);
      else count.near(`${label} ${name}`, await pool.assetBalanceOf(actors[name]), expected, TOLERANCE);
    }
    for (const [id, { status, balanceDue, canDefault }] of Object.entries(loans)) {
      count.equal(`${label} loan ${id}`, STATUS[Number((await desk.loanState(id)).loan.status)], status);
      if (balanceDue !== undefined)
        count.near(`${label} due ${id}`, await desk.loanBalanceDue(id), balanceDue, TOLERANCE);
      if (canDefault === undefined) continue;
      const { pastGrace, inOriginal } = calendar.clock(calendar.loan(id), t);
      if (pastGrace !== inOriginal) count.skipBy("graceFromPeriodEnd");
      else count.equal(`${label} canDefault ${id}`, await desk.canDefault(id), canDefault);
    }
  }

  for (const scenario of vectors.scenarios) {
    it(`replays "${scenario.name}"`, async () => {
      const world = await loadFixture(launched);
      const steps: Step[] = scenario.steps;
      const actors = await cast(world, steps);
      const start = await nextMidnight();
      const calendar = new Calendar();
      // Both quirks first show when a loan is paid or defaulted.
      let quirk: Rule | undefined;

      for (const [index, step] of steps.entries()) {
        const label = `step ${index} (${step.action})`;
        await warpTo(start + step.t);
        const allowedBy = step.ok ? undefined : newlyAllowed(step, calendar);
        if (step.ok && /^(repay|defaultLoan)/.test(step.action)) quirk ??= scenario.dependsOnQuirks[0];

        const before = await world.asset.balanceOf(actors[step.actor]);
        let refusal: string | undefined;
        const sent = allowedBy
          ? undefined
          : await send(world, actors, step).catch((e) => void (refusal = refusalIn(e)));
        const { rule, actions = [step.action] } = NEW_REFUSALS[refusal ?? ""] ?? {};
        if (step.ok && rule && actions.includes(step.action) && isExpected(rule, step, calendar)) {
          count.skipBy(
            rule,
            steps.slice(index).reduce((sum, each) => sum + valuesIn(each), 0),
          );
          return;
        }
        if (allowedBy) count.skipBy(allowedBy);
        else count.equal(`${label} ok ${refusal ?? ""}`, refusal === undefined, step.ok);
        if (step.ok) calendar.record(step);

        if (step.actorAssetChange !== undefined) {
          const change = (await world.asset.balanceOf(actors[step.actor])) - before;
          if (quirk && step.amountIs) count.skipBy(quirk);
          else count.near(`${label} change`, change, step.actorAssetChange, TOLERANCE);
        }
        for (const key of ["stakerLoss", "lenderLoss"] as const) {
          if (step[key] === undefined) continue;
          const [booked] = await eventsOf(sent, world.pool, "LossBooked");
          if (quirk) count.skipBy(quirk);
          else count.near(`${label} ${key}`, booked[key], step[key], TOLERANCE);
        }
        await compareState(world, actors, step, calendar, label, quirk);
      }

      // The original leaves `unbackedYieldAtEnd` behind. The schema's value for a sound pool is 0.
      if ((await world.desk.lentFunds()) === 0n) count.near("unbacked yield", (await world.pool.balances())[0], 0n);
    });
  }
});
