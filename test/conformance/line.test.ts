import { expect } from "chai";
import { DAY, warp, warpTo } from "../support/clock";
import { readVectors, tally } from "../support/conformance";
import { ALL, eventsOf, units } from "../support/core";
import { ethers, takeSnapshot } from "../support/hardhat";
import { idOf, OUTCOME, STATUS } from "../support/line";
import {
  CONSENTS,
  type Observed,
  type Scenario,
  type Staged,
  stageScenario,
  STARTING_TOKENS,
  type Step,
} from "../support/line-replay";

const RULES = {
  liveInterest: "views include interest up to now, so there is no figure as of the last checkpoint",
  liveStatus: "the status follows the clock and the prices at once, and the split follows the status",
  carriedRemainders: "interest is a few units higher, so an amount just over the original's limit may fit",
  proposalLife: "a proposal lapses after 7 days, and is void once a change that it did not foresee has executed",
  everyLender: "on a secured line, more debt or a higher rate needs every lender's consent",
  checkedTerms: "no zero amounts, rates above 1,000%, lending to oneself or topping up a closed position",
  freshIds: "a lender can open a position again, under a new id",
  openToAnyone: "anyone can apply revenue and liquidate",
  liquidationRepays: "a liquidation repays debt, and its size follows from the payment",
  defaultRights: "no collateral is released in default, and the arbiter takes revenue only once the line is insolvent",
  insolvency: "insolvency needs the usable revenue applied, and does not need the spigot released",
  noPrice: "a price of zero stops new risk, and values nothing",
};
type Rule = keyof typeof RULES;

const PROPOSAL_LIFE = 7 * DAY;
/** From the vectors' US dollars, with 8 decimals, to ours with 18. */
const DOLLAR_SCALE = 10n ** 10n;
const EMPTY: Observed = { status: "ACTIVE", positions: {}, queue: [], walletChange: {} };

const valuesIn = (value: unknown): number =>
  typeof value === "object" && value !== null && !Array.isArray(value)
    ? Object.values(value).reduce((sum: number, each) => sum + valuesIn(each), 0)
    : 1;

describe("Line of credit conformance", () => {
  const vectors = readVectors("line");
  const check = tally("line", RULES);

  it("accrues the original's interest", async () => {
    const rates = await ethers.deployContract("InterestRateCredit");
    for (const [index, row] of vectors.interest.entries()) {
      if (Math.max(row.dRate, row.fRate) > 100_000) {
        check.skipBy("checkedTerms");
        continue;
      }
      await rates.setRate(idOf(index), row.dRate, row.fRate);
      await warp(row.seconds);
      const excess =
        (await rates.accrueInterest.staticCall(idOf(index), row.drawn, row.facility)) - BigInt(row.interest);
      // The schema allows under 2 units more for one checkpoint, and nothing less.
      check.equal(`${row.note}: ${excess} more`, excess === 0n || excess === 1n, true);
    }
  });

  /** One scenario, with what must be remembered of the original from step to step. */
  class Replay {
    before = EMPTY;
    /** By position: the original's checkpoints, each of which loses under 2 units. */
    checkpoints = new Map<string, bigint>();
    /** Each claim of revenue loses under 1 unit of the line's share. */
    claims = 0n;
    pending = new Map<string, { actor: string; t: number }>();
    lastChange = -1;
    streamSplit?: string;
    prices: Record<string, bigint>;

    constructor(
      readonly scenario: Scenario,
      readonly world: Staged,
    ) {
      this.prices = Object.fromEntries(
        Object.entries(scenario.tokens).map(([name, { price }]) => [name, BigInt(price)]),
      );
    }

    get priced() {
      return Object.values(this.prices).every((price) => price > 0n);
    }

    slack(position: string) {
      return 2n * ((this.checkpoints.get(position) ?? 0n) + 1n) - 1n + this.claims;
    }

    slackIn(token: string) {
      const inToken = [...this.world.ids.keys()].filter((name) => name.endsWith(`/${token}`));
      return inToken.reduce((sum, name) => sum + this.slack(name), this.claims);
    }

    /** The status that the original's own figures give at that time, had it been refreshed. */
    statusBy({ status, positions, secured }: Observed, t: number) {
      if (status === "REPAID" || status === "INSOLVENT") return status;
      const late = t >= this.scenario.ttl && Object.values(positions).some(({ isOpen }) => isOpen);
      const short =
        this.priced && secured && secured.ratio !== "max" && BigInt(secured.ratio) < BigInt(this.scenario.minRatio!);
      return late || short ? "LIQUIDATABLE" : "ACTIVE";
    }

    splitBy(status: string) {
      return this.streamSplit === undefined ? "0" : ["ACTIVE", "REPAID"].includes(status) ? this.streamSplit : "100";
    }

    /** The original's first half of this consent, if there is one. */
    proposalKey = ({ action, args: { of = action, ...terms } }: Step) =>
      JSON.stringify([of, Object.entries(terms).sort()]);

    mayHaveEnded(step: Step) {
      const made = this.pending.get(this.proposalKey(step));
      return made !== undefined && (step.t - made.t >= PROPOSAL_LIFE || this.lastChange > made.t);
    }

    /** Before the original's second consent: gives those that this project needs besides. */
    async gatherConsents(step: Step) {
      const { line, actors, consent, proposalFor } = this.world;
      const first = this.pending.get(this.proposalKey(step));
      const lender = step.args.lender ?? step.args.position.split("/")[0];
      if (first === undefined || first.actor === step.actor || !["borrower", lender].includes(step.actor)) return;
      if (this.mayHaveEnded(step) && (await proposalFor(step.action, step.args)) === undefined) {
        await consent(line.connect(actors[first.actor]), step.action, step.args);
        check.skipBy("proposalLife");
      }
      for (const party of (await proposalFor(step.action, step.args))?.awaited ?? []) {
        if ([actors.borrower.address, actors[lender].address].includes(party)) continue;
        await consent(line.connect(await ethers.getSigner(party)), step.action, step.args);
        check.skipBy("everyLender");
      }
    }

    /** An amount that means "all of it" in the original can be a few units off here. */
    async withExactAmounts(step: Step): Promise<Step> {
      const { action, args, observed, result } = step;
      const withAmount = (amount: bigint) => ({ ...step, args: { ...args, amount: String(amount) } });
      if (result !== "done" || args.amount === "0") return step;
      const [head] = this.before.queue;
      if (["depositAndRepay", "useAndRepay"].includes(action) && !observed.queue.includes(head)) return withAmount(ALL);
      if (
        action !== "borrow" ||
        observed.positions[args.position].principal !== observed.positions[args.position].deposit
      )
        return step;
      const [deposit, principal] = await this.world.line.credits(this.world.id(args.position));
      return withAmount(deposit - principal);
    }

    async attempt(step: Step): Promise<{ result: Step["result"]; error?: string }> {
      try {
        if (CONSENTS.includes(step.action)) await this.gatherConsents(step);
        const sent = await this.world.send(await this.withExactAmounts(step));
        if (!CONSENTS.includes(step.action)) return { result: "done" };
        const ended = await eventsOf(sent!, this.world.line, "ProposalEnded");
        return { result: ended.some(({ outcome }) => outcome === OUTCOME.executed) ? "done" : "proposed" };
      } catch (error) {
        const name = /reverted with custom error '(\w+)/.exec(String(error))?.[1];
        if (name === undefined) throw error;
        return { result: "reverted", error: name };
      }
    }

    /** Whether an amount exceeds the original's limit by no more than the remainders that it has dropped. */
    isJustOver({ action, args, observed, originalError }: Step) {
      const name = args.position ?? observed.queue[0];
      if (!(name in observed.positions)) return false;
      const { deposit, principal, interestRepaid, interestOwedNow } = observed.positions[name];
      const [undrawn, debt] = [BigInt(deposit) - BigInt(principal), BigInt(principal) + BigInt(interestOwedNow ?? 0)];
      const limit = {
        borrow: undrawn,
        withdraw: undrawn + BigInt(interestRepaid),
        depositAndRepay: debt,
        useAndRepay: originalError === "ReservesOverdrawn" ? BigInt(observed.secured!.reserve) : debt,
      }[action];
      return limit !== undefined && BigInt(args.amount) > limit && BigInt(args.amount) - limit <= this.slack(name);
    }

    /** The rule by which this project allows what the original refused. */
    ruleForAllowing(step: Step): Rule | undefined {
      const { action, args, actor, originalError, observed, t } = step;
      const head = observed.positions[observed.queue[0]];
      if (originalError === "NotActive" && this.statusBy(observed, t) === "ACTIVE") return "liveStatus";
      if (action === "addCredit" && observed.positions[`${args.lender}/${args.token}`]?.isOpen === false)
        return "freshIds";
      if (CONSENTS.includes(action) && this.scenario.kind === "secured" && actor.startsWith("lender"))
        return "everyLender";
      if (
        ["useAndRepay", "claimAndRepay", "claimAndTrade"].includes(action) &&
        (originalError === "CallerAccessDenied" || !head)
      )
        return "openToAnyone";
      if (action === "liquidate" && this.statusBy(observed, t) !== "ACTIVE") return "liquidationRepays";
      if (action === "declareInsolvent" && observed.secured?.collateral === "0") return "insolvency";
      if (
        action === "useAndRepay" &&
        BigInt(args.amount) <= BigInt(head.principal) + BigInt(head.interestOwedNow!) &&
        BigInt(args.amount) <= BigInt(observed.secured!.reserve)
      )
        return "liveInterest";
      if (this.isJustOver(step)) return "carriedRemainders";
      if (
        action === "sweep" &&
        observed.secured!.ownerTokens !== "0" &&
        ["REPAID", "INSOLVENT"].includes(observed.status)
      )
        return "defaultRights";
      return this.priced ? undefined : "noPrice";
    }

    /** The rule by which this project refuses what the original allowed. */
    ruleForRefusing(step: Step, error?: string): Rule | undefined {
      const { action, args, observed, t } = step;
      const status = this.statusBy(observed, t);
      if (error === "ZeroAmount" && args.amount === "0") return "checkedTerms";
      if (error === "OutOfBounds" && Math.max(Number(args.dRate), Number(args.fRate)) > 100_000) return "checkedTerms";
      if (error === "InvalidAddress" && args.lender === "borrower") return "checkedTerms";
      if (
        ["PositionClosed", "UnknownPosition"].includes(error!) &&
        CONSENTS.includes(action) &&
        !this.before.positions[args.position]?.isOpen
      )
        return "checkedTerms";
      if (error === "UnknownProposal" && this.mayHaveEnded(step)) return "proposalLife";
      if (error === "DeadlinePassed" && t >= this.scenario.ttl) return "liveStatus";
      if (error === "WrongStatus" && status !== "ACTIVE" && CONSENTS.includes(action)) return "liveStatus";
      if (error === "WrongStatus" && status !== "ACTIVE" && ["sweep", "releaseCollateral"].includes(action))
        return "defaultRights";
      if (error === "RevenueRemains") return "insolvency";
      return error === "InvalidPrice" && !this.priced ? "noPrice" : undefined;
    }

    /** @returns The rule by which the two systems part for good at this step, if they do. */
    async play(step: Step, label: string): Promise<Rule | undefined> {
      const { action, args, observed, t } = step;
      await warpTo(this.world.start + t);
      const splitNow = this.splitBy(this.statusBy({ ...this.before, secured: observed.secured }, t));
      if (action === "claimRevenue" && step.result === "done" && splitNow !== observed.secured!.split)
        return "liveStatus";

      const snapshot = await takeSnapshot();
      const { result, error } = await this.attempt(step);
      if (step.result === "reverted") await snapshot.restore();
      if (action === "liquidate" && step.result === "done") {
        expect(result, label).to.equal("done");
        check.skipBy("liquidationRepays");
      } else if (result === step.result) {
        check.equal(label, result, step.result);
      } else {
        const rule = step.result === "reverted" ? this.ruleForAllowing(step) : this.ruleForRefusing(step, error);
        if (rule === undefined)
          return expect.fail(`${label}: ${step.result} in the original, and here ${result} ${error ?? ""}`);
        const harmless =
          step.result !== "done" ||
          action === "revokeConsent" ||
          (args.amount === "0" && !["addCredit", "sweep"].includes(action));
        if (!harmless) return rule;
        check.skipBy(rule);
      }
      await this.remember(step);
    }

    async remember(step: Step) {
      const { action, args, actor, observed, result, t } = step;
      const { line, ids, actors, tokens } = this.world;
      const key = this.proposalKey(step);
      if (result === "proposed" && !this.pending.has(key)) this.pending.set(key, { actor, t });
      if (result !== "done") return;
      this.pending.delete(key);
      if ([...CONSENTS, "close", "depositAndClose"].includes(action)) this.lastChange = t;
      if (action === "addCredit")
        ids.set(`${args.lender}/${args.token}`, await line.positionOf(actors[args.lender], tokens[args.token]));
      if (action === "addSpigot") this.streamSplit = args.split;
      if (action === "claimRevenue") this.claims += 1n;
      if (action === "setPrice") this.prices[args.token] = BigInt(args.price);
      for (const [name, { isOpen, interestAccrued, interestOwedNow }] of Object.entries(observed.positions)) {
        const checkpointed = isOpen ? interestAccrued === interestOwedNow : this.before.positions[name]?.isOpen;
        if (checkpointed) this.checkpoints.set(name, (this.checkpoints.get(name) ?? 0n) + 1n);
      }
    }

    async compare({ observed, t }: Step, label: string) {
      const { line, ids, id, actors, tokens } = this.world;
      const [state, positions] = await Promise.all([line.lineState(), line.positions(0, 1_000)]);
      const status = this.statusBy(observed, t);
      const wanted = STATUS[status.toLowerCase() as keyof typeof STATUS];
      expect(state.status, `${label} status`).to.equal(wanted);
      if (status === observed.status) check.equal(`${label} status`, state.status, wanted);
      else check.skipBy("liveStatus");

      expect([...ids.keys()], label).to.have.members(Object.keys(observed.positions));
      for (const [name, expected] of Object.entries(observed.positions)) {
        const actual = positions.find((each) => each.id === id(name))!;
        for (const field of ["deposit", "principal", "interestRepaid"] as const) {
          check.near(`${label} ${name} ${field}`, actual[field], expected[field], this.slack(name));
        }
        check.near(
          `${label} ${name} interest`,
          actual.interestAccrued,
          expected.interestOwedNow ?? 0,
          expected.isOpen ? this.slack(name) : 0n,
        );
        check.near(`${label} ${name} dRate`, actual.dRate, expected.dRate);
        check.near(`${label} ${name} fRate`, actual.fRate, expected.fRate);
        check.equal(`${label} ${name} isOpen`, actual.isOpen, expected.isOpen);
        check.skipBy("liveInterest");
      }
      const queue = state.positions.filter(({ principal }) => principal > 0n).map((each) => each.id);
      check.equal(`${label} queue`, queue, observed.queue.map(id));

      // A wallet that the original had moved and has since moved back is omitted, and so stands at 0.
      for (const wallet of Object.keys({ ...this.before.walletChange, ...observed.walletChange })) {
        const [actor, token] = wallet.split("/");
        const change =
          (await tokens[token].balanceOf(actors[actor])) - units(STARTING_TOKENS, this.scenario.tokens[token].decimals);
        check.near(`${label} ${wallet}`, change, observed.walletChange[wallet] ?? 0, this.slackIn(token));
      }

      // The original floors each position's principal and interest to 8 decimals.
      const valueSlack = [...ids.keys()].reduce((sum, name) => {
        const token = name.split("/")[1];
        return sum + 3n + (this.slack(name) * this.prices[token]) / 10n ** BigInt(this.scenario.tokens[token].decimals);
      }, 0n);
      if (observed.debtValue && !this.priced) check.skipBy("noPrice", 2);
      else if (observed.debtValue) {
        const total = BigInt(observed.debtValue.principal) + BigInt(observed.debtValue.interest);
        check.near(`${label} debt value`, (await line.outstandingDebt()) / DOLLAR_SCALE, total, valueSlack);
      }
      if (observed.secured) await this.compareSecurity(observed.secured, status, valueSlack, label);
      this.before = observed;
    }

    async compareSecurity(
      expected: NonNullable<Observed["secured"]>,
      status: string,
      valueSlack: bigint,
      label: string,
    ) {
      const { line, escrow, spigot, stream, tokens } = this.world;
      const held = (await escrow.holdings()).find(({ token }) => token === tokens.WET.target)?.amount ?? 0n;
      check.near(`${label} collateral`, held, expected.collateral);
      const booked = await spigot.balances(tokens.USD);
      check.near(`${label} ownerTokens`, booked.ownerTokens, expected.ownerTokens, this.claims);
      check.near(`${label} operatorTokens`, booked.operatorTokens, expected.operatorTokens, this.claims);
      check.near(`${label} reserve`, await line.reserve(tokens.USD), expected.reserve, this.slackIn("USD"));

      const split = this.streamSplit === undefined ? 0n : await spigot.splitOf(stream);
      expect(split, `${label} split`).to.equal(this.splitBy(status));
      if (this.splitBy(status) === expected.split) check.near(`${label} split`, split, expected.split);
      else check.skipBy("liveStatus");

      if (!this.priced) return check.skipBy("noPrice", 2);
      const value = await escrow.getCollateralValue();
      check.near(`${label} collateralValue`, value / DOLLAR_SCALE, expected.collateralValue);
      const [ratio, debt] = [await line.collateralRatio(), (await line.outstandingDebt()) / DOLLAR_SCALE];
      if (expected.ratio === "max") return check.equal(`${label} ratio`, ratio === ALL || debt <= valueSlack, true);
      // The ratio is off by the same part of itself as the debt, and then rounded.
      const tolerance = (BigInt(expected.ratio) * valueSlack) / (debt || 1n) + 1n;
      check.near(`${label} ratio`, ratio, expected.ratio, tolerance);
    }
  }

  for (const scenario of vectors.scenarios as Scenario[]) {
    it(`replays "${scenario.name}"`, async () => {
      const replay = new Replay(scenario, await stageScenario(scenario));
      for (const [index, step] of scenario.steps.entries()) {
        const label = `step ${index} (${step.action})`;
        const parting = await replay.play(step, label);
        if (parting !== undefined) {
          return check.skipBy(
            parting,
            scenario.steps.slice(index).reduce((sum, each) => sum + 1 + valuesIn(each.observed), 0),
          );
        }
        await replay.compare(step, label);
      }
    });
  }
});
