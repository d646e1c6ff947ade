import { ethers, takeSnapshot } from "../support/hardhat";
import { castOf, valuesIn } from "../support/cast";
import { DAY, HOUR, now, warpTo, YEAR } from "../support/clock";
import { readVectors, tally } from "../support/conformance";
import { ALL, eventsOf, fund, type Signer, WAD } from "../support/core";
import { flatCurve, loanId, type LoanWorld, NEW_LOAN, setUpLoans } from "../support/itoken";

type Figures = Record<string, string>;
interface Step {
  t: number;
  actor: string;
  action: string;
  args: Figures;
  reverted?: string;
  result: Figures;
  walletChanges: Record<string, Figures>;
  pool: Figures;
  fees: Figures;
  lenders: Record<string, Figures>;
  loans: Record<string, Figures>;
}

const RULES = {
  "time of settlement": "a loan's prepaid interest becomes cash only when that loan is touched",
  "profit survives an exit": "the original resets a lender's profit when its balance reaches zero",
  "empty pool": "an emptied pool keeps its share price, where the original starts again at 1",
  "liquidation at a loss": "at a margin at or below the incentive, the liquidator pays value ÷ (1 + incentive)",
  "full initial margin": "opening, withdrawing and shortening need the whole initial margin",
  "new time at the pool's rate": "an extension pays the pool's rate where that is above the loan's",
  "term limits": "a loan is prepaid for more than an hour, and at most 365 days ahead",
  "spare collateral": "the original counts new debt twice, and so refuses to add to a loan that has the margin",
  "repeated shortening": "the time taken off a loan is rounded up, not down, and twice that is over a second",
  "truncated price": "the original's share price has 18 digits, and the last is worth more than the tolerance here",
};
type Rule = keyof typeof RULES;
const SETTLED = ["marketLiquidity", "idleCash", "supplyInterestRate", "borrowInterestRate"];
/** The vectors count 1e20 as 100%; settings and loan records count 1e18. */
const PERCENT = 100n;

const vectors = readVectors("itoken");
const abs = (value: bigint) => (value < 0n ? -value : value);
const amountOf = (text: string) => (text === "max" ? ALL : BigInt(text));
const ratio = (text: string) => BigInt(text) / PERCENT;
const curveOf = (curve: Figures) => ({
  base: ratio(curve.baseRate),
  multiplier: ratio(curve.rateMultiplier),
  target: ratio(curve.targetLevel),
  kink: ratio(curve.kinkLevel),
  max: ratio(curve.maxScaleRate),
});
const toleranceFor = (expected: string | bigint) => {
  const relative = abs(BigInt(expected)) / 10n ** 12n;
  return relative > 10n ** 6n ? relative : 10n ** 6n;
};
const UNOPENED = loanId(2 ** 32);

describe("itoken conformance", () => {
  const count = tally("itoken", RULES);
  /** The schema's tolerance: 1e-12 relative, at least 1e6 units, plus what a second's interest explains. */
  function near(label: string, actual: bigint, expected: string | bigint, slack = 0n) {
    count.near(label, actual, expected, toleranceFor(expected) + slack);
  }

  let world: LoanWorld;
  let setPrice: (price: string) => Promise<unknown>;
  let restore: () => Promise<void>;
  before(async () => {
    // With no incentive and the least maintenance margin, the pool takes any margins and then any incentive.
    world = await setUpLoans({
      settings: { maxTerm: YEAR, liquidationIncentive: 0n },
      terms: { maintenanceMargin: 1n },
    });
    const feed = await ethers.deployContract("SandboxFeed", [18, WAD, world.admin]);
    await world.oracle.setFeed(world.collateral, feed, DAY);
    setPrice = (price) => feed.setAnswer(price);
    ({ restore } = await takeSnapshot());
  });

  /** Above the maintenance margin an incentive changes nothing: every liquidation is at a loss either way. */
  const setFees = (fees: Figures, maintenanceMargin = 0n) => {
    const incentive = ratio(fees.liquidationIncentivePercent);
    return world.pool.setSettings({
      ...world.settings,
      lendingFee: ratio(fees.lendingFeePercent),
      borrowingFee: ratio(fees.borrowingFeePercent),
      liquidationIncentive: incentive < maintenanceMargin ? incentive : maintenanceMargin,
    });
  };

  /** Borrows at no interest, so that the principal is exact, and only then sets the curve. */
  let reached = "";
  async function reach({ curve, supply, borrowed }: { curve: Figures; supply: string; borrowed: string }) {
    if (reached === (reached = JSON.stringify([curve, supply, borrowed]))) return;
    await restore();
    await world.pool.setCurve(flatCurve(0));
    await world.asset.mint(world.lender, supply);
    await world.collateral.mint(world.alice, 2n * BigInt(borrowed));
    if (supply !== "0") await world.mint(world.lender, BigInt(supply));
    if (borrowed !== "0") await world.borrow(world.alice, BigInt(borrowed), 2n * BigInt(borrowed));
    await world.pool.setCurve(curveOf(curve));
  }

  it("prices loans on the curve", async () => {
    for (const row of vectors.borrowRate) {
      await reach(row);
      near(`rate for ${row.newAmount}`, await world.pool.nextBorrowInterestRate(row.newAmount), row.rate);
    }
  });

  it("quotes the largest deposit of a trade", async () => {
    for (const row of vectors.maxEscrow) {
      await reach(row);
      near(`escrow at ${row.leverage}`, await world.pool.getMaxEscrowAmount(row.leverage), row.maxEscrowAmount);
    }
  });

  it("quotes the deposit for a borrow", async () => {
    const fee = ratio(vectors.schema.fees.borrowingFeePercent);
    for (const row of vectors.depositForBorrow) {
      if (row.duration <= HOUR || row.duration > YEAR) {
        count.skipBy("term limits");
        continue;
      }
      await reach(row);
      await setFees(vectors.schema.fees);
      await setPrice(row.price);
      await world.pool.setCollateral({ ...world.terms, borrowMargin: ratio(row.minInitialMargin) });
      const quote = await world.pool.getDepositAmountForBorrow(row.borrowAmount, row.duration, world.collateral);
      // The original multiplies by 1 + fee, where the inverse of taking the fee divides by 1 − fee.
      near(`deposit for ${row.borrowAmount}`, (quote * (WAD * WAD - fee * fee)) / (WAD * WAD), row.depositAmount);
    }
  });

  /** The rule, if any, by which this step and all after it come out differently. It reads the vectors alone. */
  function departure(settings: Figures, step: Step, before: Step | undefined, price: bigint): Rule | undefined {
    if (step.reverted || before === undefined) return undefined;
    const [was, is] = [before.loans[step.args.loan], step.loans[step.args.loan]];
    if (step.action === "mint" && before.pool.totalSupply === "0" && Object.keys(before.loans).length > 0) {
      return "empty pool";
    }
    if (step.action === "liquidate") {
      const margin = (BigInt(was.collateral) * price * PERCENT) / BigInt(was.principal) - WAD * PERCENT;
      if (margin <= BigInt(settings.liquidationIncentivePercent)) return "liquidation at a loss";
    }
    if (["borrow", "withdrawCollateral", "reduceLoanDuration"].includes(step.action)) {
      if (BigInt(is.currentMargin) < BigInt(settings.minInitialMargin)) return "full initial margin";
    }
    if (Number(step.args.duration) > YEAR || (is && Number(is.endTime) - step.t > YEAR)) return "term limits";
    return undefined;
  }

  /** Whether the original refused to add to a loan whose collateral, with what is sent, covers the larger debt. */
  function hasSpareCollateral(settings: Figures, { action, args, reverted, loans }: Step, price: bigint) {
    if (action !== "borrow" || !args.increase || !reverted?.includes("collateral")) return false;
    const { principal, collateral } = loans[args.loan];
    const value = ((BigInt(collateral) + BigInt(args.collateralSent)) * price) / WAD;
    return value * WAD >= (BigInt(principal) + BigInt(args.withdrawAmount)) * (WAD + ratio(settings.minInitialMargin));
  }

  for (const { name, settings, steps } of vectors.scenarios as {
    name: string;
    settings: Figures & { curve: Figures };
    steps: Step[];
  }[]) {
    it(`replays: ${name}`, async () => {
      const { pool, asset, collateral, as } = world;
      reached = "";
      await restore();
      await pool.setCollateral({
        ...world.terms,
        borrowMargin: ratio(settings.minInitialMargin),
        tradeMargin: 0,
        maintenanceMargin: ratio(settings.maintenanceMargin),
      });
      await setFees({ ...vectors.schema.fees, ...settings }, ratio(settings.maintenanceMargin));
      await pool.setCurve(curveOf(settings.curve));
      let price = BigInt(settings.initialPrice);
      await setPrice(settings.initialPrice);

      const actors = await castOf(steps.flatMap((step) => [step.actor, step.args.to]));
      const names = Object.keys(actors);
      for (const token of [asset, collateral]) await fund(token, Object.values(actors), 10n ** 33n, [pool]);
      const ids: Record<string, string> = {};
      const exited = new Set<string>();
      const start = await now();
      /** One second of each loan's interest, at its highest so far. */
      const seconds: Record<string, bigint> = {};
      const shortened = new Set<string>();

      // What is set aside for a borrower counts as in its wallet, where the original pushes it.
      const wealth = async (who: Signer) => ({
        loanToken: (await asset.balanceOf(who)) + (await pool.claimable(who, asset)),
        collateralToken: (await collateral.balanceOf(who)) + (await pool.claimable(who, collateral)),
      });

      async function act({ action, actor, args }: Step, before?: Step): Promise<Record<string, bigint>> {
        const [who, id] = [actors[actor], ids[args.loan] ?? UNOPENED];
        // All of a balance or a principal means all of it here too, whatever the last digits are.
        const whole = args.shares === undefined ? before?.loans[args.loan]?.principal : before?.lenders[actor]?.shares;
        const partOrAll = (text: string) => (text === whole ? ALL : amountOf(text));
        const first = async (sent: Parameters<typeof eventsOf>[0], event: string) =>
          (await eventsOf(sent, pool, event))[0];
        // The original pays these out of all loans' used interest, so anyone settles it first.
        if (action === "burn" || action === "borrow") await pool.settle(Object.values(ids));
        switch (action) {
          case "mint":
            return { sharesMinted: (await first(world.mint(who, BigInt(args.amount)), "Deposit")).shares };
          case "burn":
            return { assetsPaid: (await first(world.burn(who, partOrAll(args.shares)), "Withdraw")).assets };
          case "transfer": {
            const shares = partOrAll(args.shares) === ALL ? await pool.balanceOf(who) : args.shares;
            await as(who).transfer(actors[args.to], shares);
            return {};
          }
          case "borrow": {
            const [amount, sent] = [BigInt(args.withdrawAmount), BigInt(args.collateralSent)];
            const to = args.increase ? id : NEW_LOAN;
            const event = await first(world.borrow(who, amount, sent, args.duration, to), "Borrow");
            ids[args.loan] = event.loanId;
            return {
              newPrincipal: event.principal,
              newCollateral: event.collateral,
              interestRate: event.rate * PERCENT,
            };
          }
          case "closeWithDeposit": {
            const event = await first(as(who).closeWithDeposit(id, who, partOrAll(args.amount)), "CloseWithDeposit");
            const interestRefund = BigInt(event.principal - event.paid);
            return { principalClosed: event.principal, collateralReturned: event.collateral, interestRefund };
          }
          case "liquidate": {
            const { borrower } = await pool.getLoan(id);
            const owed = await pool.claimable(borrower, asset);
            const event = await first(as(who).liquidate(id, who, partOrAll(args.amount), 0), "Liquidate");
            const interestRefund = (await pool.claimable(borrower, asset)) - owed;
            return { principalClosed: event.principal, collateralSeized: event.seized, interestRefund };
          }
          case "depositCollateral":
            await as(who).depositCollateral(id, args.amount);
            return {};
          case "withdrawCollateral": {
            const sent = as(who).withdrawCollateral(id, who, amountOf(args.amount));
            return { collateralWithdrawn: (await first(sent, "WithdrawCollateral")).amount };
          }
          case "extendLoanDuration": {
            const sent = as(who).extendLoanDuration(id, args.amount);
            return { secondsExtended: (await first(sent, "ExtendLoanDuration")).secondsAdded };
          }
          case "reduceLoanDuration": {
            const sent = as(who).reduceLoanDuration(id, who, args.amount);
            return { secondsReduced: (await first(sent, "ReduceLoanDuration")).secondsRemoved };
          }
          case "setPrice":
            price = BigInt(args.price);
            await setPrice(args.price);
            return {};
          case "observe":
            return {};
          default:
            throw new Error(`The replay does not know the action "${action}".`);
        }
      }

      async function comparePool(at: string, step: Step) {
        for (const [field, expected] of Object.entries(step.pool)) {
          if (SETTLED.includes(field)) count.skipBy("time of settlement");
          else if (field === "tokenPrice" && step.pool.totalSupply === "0") count.skipBy("empty pool");
          else near(`${at} ${field}`, await pool.getFunction(field)(), expected);
        }
        count.skipBy("time of settlement");
        near(`${at} borrowing fees`, (await pool.marketState()).collateral[0].fees, step.fees.borrowing);
      }

      async function compareLenders(at: string, step: Step) {
        for (const [lender, expected] of Object.entries(step.lenders)) {
          const who = actors[lender];
          if (expected.shares === "0") exited.add(lender);
          near(`${at} ${lender} shares`, await pool.balanceOf(who), expected.shares);
          near(`${at} ${lender} assets`, await pool.assetBalanceOf(who), expected.assetBalanceOf);
          near(`${at} ${lender} checkpoint`, await pool.checkpointPrice(who), expected.checkpointPrice);
          if (exited.has(lender)) count.skipBy("profit survives an exit");
          else if (BigInt(expected.shares) / WAD > toleranceFor(expected.profitOf)) count.skipBy("truncated price");
          else near(`${at} ${lender} profit`, await pool.profitOf(who), expected.profitOf);
        }
      }

      async function compareLoans(at: string, step: Step) {
        for (const [label, expected] of Object.entries(step.loans)) {
          const [loan, of] = [await pool.getLoan(ids[label]), `${at} ${label}`];
          count.equal(`${of} active`, loan.principal > 0n, expected.active);
          count.near(`${of} end`, loan.endTime - BigInt(start), expected.endTime, 1n);
          for (const field of ["principal", "collateral", "interestOwedPerDay"] as const) {
            near(`${of} ${field}`, loan[field], expected[field]);
          }
          near(`${of} prepaid`, loan.interestDepositRemaining, expected.interestDepositRemaining, seconds[label]);
          near(`${of} margin`, loan.currentMargin * PERCENT, expected.currentMargin);
          near(`${of} maxSeizable`, loan.maxSeizable, expected.maxSeizable);
          const atLoss = BigInt(expected.currentMargin) <= BigInt(settings.liquidationIncentivePercent);
          if (expected.active && atLoss) count.skipBy("liquidation at a loss");
          else near(`${of} maxLiquidatable`, loan.maxLiquidatable, expected.maxLiquidatable);
        }
      }

      for (const index of steps.keys()) {
        let step = steps[index];
        const at = `t=${step.t} ${step.action}:`;
        if (start + step.t > (await now())) await warpTo(start + step.t);
        let rule = departure(settings, step, steps[index - 1], price);
        if (step.action === "extendLoanDuration" && !step.reverted) {
          const loanRate = (await pool.getLoan(ids[step.args.loan])).rate * PERCENT;
          if (BigInt(step.pool.borrowInterestRate) > loanRate + 10n ** 6n) rule ??= "new time at the pool's rate";
        }
        if (step.action === "reduceLoanDuration" && !step.reverted) {
          if (shortened.has(step.args.loan)) rule ??= "repeated shortening";
          shortened.add(step.args.loan);
        }
        if (rule) {
          for (const { result, walletChanges, pool, fees, lenders, loans } of steps.slice(index)) {
            count.skipBy(rule, valuesIn([result, walletChanges, pool, fees, lenders, loans]));
          }
          return;
        }

        if (hasSpareCollateral(settings, step, price)) {
          count.skipBy("spare collateral");
          step = { ...step, action: "observe", reverted: undefined };
        }
        for (const [label, loan] of Object.entries(step.loans)) {
          const second = BigInt(loan.interestOwedPerDay) / BigInt(DAY) + 1n;
          if (second > (seconds[label] ?? 0n)) seconds[label] = second;
        }
        const refundSlack = "interestRefund" in step.result ? seconds[step.args.loan] : 0n;
        const wallets = await Promise.all(names.map((actor) => wealth(actors[actor])));
        const result = await act(step, steps[index - 1]).catch((error: Error) => {
          if (step.reverted && error.message.includes("reverted with custom error")) return undefined;
          throw error;
        });
        count.equal(`${at} reverts`, result === undefined, step.reverted !== undefined);
        for (const [field, expected] of Object.entries(step.result)) {
          if (field.startsWith("seconds")) count.near(`${at} ${field}`, result![field], expected, 1n);
          else near(`${at} ${field}`, result![field], expected, field === "interestRefund" ? refundSlack : 0n);
        }
        for (const [i, actor] of names.entries()) {
          const [after, expected] = [await wealth(actors[actor]), step.walletChanges[actor]];
          const change = [after.loanToken - wallets[i].loanToken, after.collateralToken - wallets[i].collateralToken];
          if (expected === undefined) {
            count.equal(`${at} ${actor}'s wallet`, change, [0n, 0n]);
            continue;
          }
          near(`${at} ${actor}'s loan tokens`, change[0], expected.loanToken, refundSlack);
          near(`${at} ${actor}'s collateral`, change[1], expected.collateralToken);
        }
        await comparePool(at, step);
        await compareLenders(at, step);
        await compareLoans(at, step);
      }
    });
  }
});
