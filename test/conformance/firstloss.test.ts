import { expect } from "chai";
import { warpTo } from "../support/clock";
import { readVectors, tally, VIRTUAL_SHARE_TOLERANCE } from "../support/conformance";
import { eventsOf, fund, type Signer } from "../support/core";
import { type FirstLossWorld, freshMarket, nextMidnight, usdc } from "../support/firstloss";
import { Calendar, RATE_YEAR, type Rule, RULES, type Step } from "../support/firstloss-vectors";
import { loadFixture } from "../support/hardhat";

/** The schema's allowance for rounding burns up, and the design's for the virtual shares. */
const TOLERANCE = 100n + VIRTUAL_SHARE_TOLERANCE;
const STATUS = ["none", "outstanding", "repaid", "defaulted"];
/** What the quirks leave alone: they change only how interest is divided. */
const FREE_OF_QUIRKS = ["lentFunds", "maintainsStakeRatio"];
/** The figure that bounds the amount of each of these actions. */
const LIMITS: Record<string, "amountDepositable" | "amountUnstakable" | "strategyLiquidity"> = {
  deposit: "amountDepositable",
  unstake: "amountUnstakable",
  draftOffer: "strategyLiquidity",
};
/** Refusals that the original does not have. After one, the two histories differ. */
const NEW_REFUSALS: Record<string, { rule: Rule; actions?: string[] }> = {
  DueWorkPending: { rule: "dueWork" },
  LoanPastDue: { rule: "pastDueStake" },
  GraceNotOver: { rule: "graceFromPeriodEnd" },
  OfferLapsed: { rule: "offersLapse" },
  StakeBelowTarget: { rule: "drawRechecksStake", actions: ["borrow"] },
};

const vectors = readVectors("firstloss");
const leaves = (value: unknown): number =>
  typeof value === "object" && value !== null
    ? Object.values(value).reduce((sum: number, each) => sum + leaves(each), 0)
    : Number(value !== undefined);
const isNear = (a: bigint, b: bigint) => a - b <= TOLERANCE && b - a <= TOLERANCE;
const valuesIn = (step: Step) => leaves([step.ok, step.actorAssetChange, step.stakerLoss, step.lenderLoss, step.after]);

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

  /** An amount that aims at one of the original's figures aims at ours, which may be rounded otherwise. */
  async function amountFor(world: FirstLossWorld, actor: Signer, step: Step, before: Step["after"]) {
    const { pool } = world;
    if (step.args?.amount === undefined) return;
    const amount = BigInt(step.args.amount);
    if (step.ok && step.amountIs === "lenderBalance") return pool.assetBalanceOf(actor);
    if (step.ok && step.amountIs === "amountUnstakable") return pool.amountUnstakable();
    if (step.ok && step.action.startsWith("repay")) return paymentFor(world, step, amount);

    const limit = BigInt((before?.[LIMITS[step.action]] as string | undefined) ?? 0);
    if (limit === 0n || amount === 0n || !isNear(amount, limit)) return amount;
    const ours = await pool[LIMITS[step.action]]();
    return ours === 0n || (step.action === "draftOffer" && !isNear(ours, limit)) ? amount : amount + ours - limit;
  }

  /**
   * Interest here carries its remainder, so an offer within a few units of a payoff or of a whole day's price can fall on
   * the other side of it. Such an offer moves, by no more than the tolerance.
   */
  async function paymentFor({ desk }: FirstLossWorld, { args, actorAssetChange, after }: Step, amount: bigint) {
    const { balanceDue, loan, terms } = await desk.loanState(args!.loanId);
    const aimAt = (figure: bigint) => (figure > amount && isNear(figure, amount) ? figure : amount);
    if (after?.loans?.[args!.loanId].status === "repaid") return aimAt(balanceDue);

    const charged = -BigInt(actorAssetChange ?? -amount);
    if (!isNear(charged, amount)) {
      const next = charged + (loan.principal * terms.apr) / RATE_YEAR;
      return isNear(next, amount) ? amount - TOLERANCE : amount;
    }
    const interest = balanceDue - loan.principal;
    return amount + TOLERANCE < interest ? amount + TOLERANCE : aimAt(interest);
  }

  async function send({ pool, desk }: FirstLossWorld, actors: Record<string, Signer>, step: Step, amount?: bigint) {
    const actor = actors[step.actor];
    const args: Record<string, unknown> = { ...step.args };
    if (amount !== undefined) args.amount = amount;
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
    const state = await pool.marketState();
    const { lenderBalances = {}, loans = {}, ...figures } = after;
    const actual: Record<string, () => Promise<bigint | boolean> | bigint> = {
      lentFunds: () => desk.lentFunds(),
      stakerEarningsPaid: () => state.stakerEarnings,
      treasuryPaid: () => state.protocolFees,
    };
    for (const [key, expected] of Object.entries(figures)) {
      const isFree = FREE_OF_QUIRKS.includes(key) || (key === "treasuryPaid" && !calendar.protocolFeeApart);
      if (quirk && !isFree) {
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
      // The rule by which the shares' value has left the original's. Both quirks first show when a loan is paid or
      // defaulted.
      let quirk: Rule | undefined;

      for (const [index, step] of steps.entries()) {
        const label = `step ${index} (${step.action})`;
        await warpTo(start + step.t);
        const allowedBy = step.ok ? undefined : newlyAllowed(step, calendar);
        if (step.ok && /^(repay|defaultLoan)/.test(step.action)) quirk ??= scenario.dependsOnQuirks[0];

        const before = await world.asset.balanceOf(actors[step.actor]);
        const amount = await amountFor(world, actors[step.actor], step, steps[index - 1]?.after);
        // What was dust in the original may be nothing here. The change in the wallet is still compared.
        const isDust = step.ok && step.amountIs && amount === 0n && isNear(BigInt(step.args!.amount), 0n);
        let refusal: string | undefined;
        const sent =
          allowedBy || isDust
            ? undefined
            : await send(world, actors, step, amount).catch((e) => void (refusal = refusalIn(e)));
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
        if (calendar.averageHasDrifted()) quirk ??= "exactRateSum";

        if (step.actorAssetChange !== undefined) {
          const change = (await world.asset.balanceOf(actors[step.actor])) - before;
          const isOwnFigure = step.amountIs || (step.action in LIMITS && amount !== BigInt(step.args!.amount));
          if (quirk && isOwnFigure) count.skipBy(quirk);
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
