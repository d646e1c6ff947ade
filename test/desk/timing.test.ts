import { expect } from "chai";
import fc from "fast-check";
import { DAY, now, warpTo, YEAR } from "../support/clock";
import { ALL } from "../support/core";
import { apr, type LineTerms, standardDesk, usdc } from "../support/desk";
import { loadFixture } from "../support/hardhat";

const GRACE = 30 * DAY;
const WRITEDOWN_PERIOD = 120 * DAY;
const min = (a: bigint, b: bigint) => (a < b ? a : b);

/** The rules of a line, written the slow way: one due time after another, with a list of what is unpaid. */
class Model {
  held = 0n;
  /** Booked, and not due yet. */
  running = 0n;
  unpaid: { time: number; amount: bigint }[] = [];
  dueTimes: number[] = [];
  lastDue = 0;
  end: number;

  constructor(
    private terms: LineTerms,
    public balance: bigint,
    private asOf: number,
  ) {
    this.end = asOf + terms.term * DAY;
    for (let t = asOf + terms.period * DAY; t < this.end; t += terms.period * DAY) this.dueTimes.push(t);
    this.dueTimes.push(this.end);
  }

  get oldest() {
    return this.unpaid[0]?.time ?? (this.balance > 0n && this.lastDue === this.end ? this.end : 0);
  }

  accrued(time: number) {
    const cost = (rate: bigint, from: number) =>
      (((this.balance * rate) / 10n ** 8n) * BigInt(Math.max(0, time - from))) / BigInt(YEAR);
    const fee = this.oldest ? cost(this.terms.lateRate, Math.max(this.asOf, this.oldest + GRACE)) : 0n;
    return this.running + cost(this.terms.rate, this.asOf) + fee;
  }

  interest(time: number) {
    return this.unpaid.reduce((sum, { amount }) => sum + amount, this.accrued(time));
  }

  writedown(time: number) {
    const seconds = this.oldest ? Math.min(Math.max(0, time - this.oldest - GRACE), WRITEDOWN_PERIOD) : 0;
    return (this.balance * BigInt(seconds)) / BigInt(WRITEDOWN_PERIOD);
  }

  advance(time: number) {
    while (this.balance > 0n && this.dueTimes[0] <= time) {
      const due = this.dueTimes.shift()!;
      const amount = this.accrued(due);
      if (amount > 0n) this.unpaid.push({ time: due, amount });
      [this.running, this.asOf, this.lastDue] = [0n, due, due];
      if (this.held > 0n) this.applyHeld(due);
    }
  }

  receive(amount: bigint, time: number) {
    this.held += amount;
    if (this.oldest || this.lastDue === time) this.applyHeld(time);
  }

  draw(amount: bigint, time: number) {
    [this.running, this.asOf] = [this.accrued(time), time];
    const fromHeld = min(amount, this.held);
    this.held -= fromHeld;
    this.balance += amount - fromHeld;
  }

  applyHeld(time: number) {
    [this.running, this.asOf] = [this.accrued(time), time];
    const settle = (owed: bigint) => {
      const paid = min(owed, this.held);
      this.held -= paid;
      return owed - paid;
    };
    this.unpaid = this.unpaid.map((due) => ({ ...due, amount: settle(due.amount) })).filter((due) => due.amount > 0n);
    this.running = settle(this.running);
    this.balance = settle(this.balance);
  }
}

describe("CreditDesk: what a line owes", () => {
  const terms = fc.record({
    limit: fc.constant(usdc(100_000)),
    rate: fc.constantFrom(0n, apr(10), 17_777_777n, 17_777_777n),
    lateRate: fc.constantFrom(0n, 3_333_333n, 3_333_333n),
    period: fc.constantFrom(1, 7, 30, 45),
    term: fc.constantFrom(100, 360, 700),
  });
  const step = fc.record({
    // Whole days land on due times and on the ends of graces.
    wait: fc.oneof(
      fc.constantFrom(0, 7, 15, 30, 90).map((days) => days * DAY),
      fc.nat(100 * DAY),
    ),
    snapToDay: fc.boolean(),
    action: fc.constantFrom("pay", "pay", "transfer", "draw", "apply", "wait"),
    amount: fc.oneof(fc.bigInt(1n, usdc(300)), fc.bigInt(1n, usdc(3_000))),
    assessments: fc.array(fc.nat(100), { maxLength: 3 }),
  });
  const story = fc.noBias(fc.tuple(terms, fc.array(step, { minLength: 12, maxLength: 12 })));

  it("depends on its terms and on when money arrived, never on when it was assessed", async () => {
    const property = fc.asyncProperty(story, async ([lineTerms, steps]) => {
      const { desk, pool, asset, borrower, drawnLine, day, pay } = await loadFixture(standardDesk);
      const principal = usdc("20000.000007");
      const [watched, neglected] = [await drawnLine(principal, lineTerms), await drawnLine(principal, lineTerms)];
      const model = new Model(lineTerms, principal, day(0));
      const asBorrower = desk.connect(borrower);

      for (const { wait, snapToDay, action, amount, assessments } of steps) {
        const from = await now();
        const time = snapToDay ? day(Math.ceil((from + wait - day(0)) / DAY)) : from + wait;
        for (const percent of [...assessments].sort((a, b) => a - b)) {
          await warpTo(from + Math.floor(((time - from) * percent) / 100));
          if ((await desk.bookedDebt(watched)).balance > 0n) await desk.assessCreditLine(watched);
        }
        await warpTo(time);
        model.advance(time);
        if (model.balance === 0n) break;

        const both = async (act: (line: string) => Promise<unknown>) => [await act(watched), await act(neglected)];
        if (action === "pay" || action === "transfer") {
          model.receive(amount, time);
          await both(async (line) => {
            if (action === "pay") return pay(line, amount);
            await asset.connect(borrower).transfer(line, amount);
            return desk.assessCreditLine(line);
          });
        } else if (action === "draw" && !model.oldest) {
          model.draw(amount, time);
          await both((line) => asBorrower.drawdown(line, amount));
        } else if (action === "apply" && model.held > 0n) {
          model.applyHeld(time);
          await both((line) => asBorrower.applyPayment(line, ALL));
        }

        for (const { debt, interestToDate, writedown } of await desk.lineStates(0, 2)) {
          expect([debt.balance, debt.held, interestToDate, debt.oldestUnpaidTime]).to.deep.equal([
            model.balance,
            model.held,
            model.interest(time),
            model.oldest,
          ]);
          expect(writedown).to.be.within(model.writedown(time), model.writedown(time) + 1n);
        }
      }
      await desk.assessDue(ALL);
      expect((await pool.marketState()).loansOutstanding).to.equal(2n * model.balance);
    });
    await fc.assert(property, {
      seed: Number(process.env.FUZZ_SEED ?? 1),
      numRuns: Number(process.env.FUZZ_RUNS ?? 20),
      endOnFailure: true,
    });
  });
});
