import { expect } from "chai";
import { desk as type } from "../../deploy/markets/desk";
import { desk as tour } from "../../scripts/tour/desk";
import { runTour } from "../../scripts/tour/run";
import { Stage } from "../../scripts/tour/stage";
import { desk as module } from "../../src/sdk/markets/desk";
import { DAY, now, warp } from "../support/clock";
import { ALL, units } from "../support/core";
import { deployFile, differences, fileWith, problemsOf, readFile, unexplainedErrors } from "../support/deployment";
import { apr, usdc } from "../support/desk";
import { ethers, loadFixture } from "../support/hardhat";

const EXTRAS = { types: [type], modules: [module] };
const SENIOR = {
  type: "desk",
  asset: "USDC",
  transactionLimit: "500,000 USDC",
  totalFundsLimit: "2,000,000 USDC",
  maxUnderwriterLimit: "2,000,000 USDC",
  reserveShare: "10%",
  withdrawFee: "0.5%",
  underwriters: { underwriter: "1,000,000 USDC" },
};
const file = (changes = {}) => fileWith(JSON.stringify({ senior: { ...SENIOR, ...changes } }));
const settingsOf = (changes = {}) => readFile(file(changes), EXTRAS).markets[0].settings;

async function deployed() {
  const local = await deployFile(file(), EXTRAS);
  const stage = new Stage(local, "senior", () => {});
  const [ann, ben] = stage.people;
  const [admin, underwriter, lender, borrower] = await Promise.all(
    ["signer 0", "signer 1", ann, ben].map((account) => stage.as(account, module)),
  );
  for (const account of [ann, ben]) await stage.give(account, lender.asset, usdc(100_000));
  return { local, ann, ben, admin, underwriter, lender, borrower };
}

async function drawn() {
  const world = await loadFixture(deployed);
  const { ben, underwriter, lender, borrower } = world;
  await lender.actions.deposit.send({ amount: usdc(100_000) });
  const typed = { borrower: ben, limit: "50,000", rate: "10%", period: "30d", term: "360d", lateRate: "5%" };
  await underwriter.actions.openLine.send(await underwriter.actions.openLine.parse(typed));
  const { line, amount } = await borrower.actions.drawdown.parse({ line: "0", amount: "36,500" });
  await borrower.actions.drawdown.send({ line, amount });
  return { ...world, line, lineNow: async () => (await borrower.readAccount(ben)).lines[0] };
}

describe("Credit desk tooling", () => {
  describe("the deployment file", () => {
    it("deploys what it says, and tells a changed setting from the chain", async () => {
      const { local } = await loadFixture(deployed);
      expect(await differences(local, type, "senior")).to.deep.equal([]);

      const wanted = settingsOf({
        gracePeriod: "45 days",
        underwriters: { "signer 2": "5 USDC" },
        lenders: ["signer 3"],
      });
      const found = await differences(local, type, "senior", wanted);
      const keys = found.map(({ key }) => key.split(".")[0]);
      expect(keys).to.deep.equal(["admittedOnly", "gracePeriod", "underwriters", "underwriters", "lenders"]);
      for (const { change } of found) await (await local.signer("signer 0")).sendTransaction(change!);
      expect(await differences(local, type, "senior", wanted)).to.deep.equal([]);
    });

    it("admits the lenders that it lists, and no others", async () => {
      const local = await deployFile(file({ lenders: ["signer 5"] }), EXTRAS);
      expect(await differences(local, type, "senior")).to.deep.equal([]);
      const market = await new Stage(local, "senior", () => {}).as("signer 5", module);
      const admitted = await Promise.all(
        [5, 6].map(async (i) => (await market.readAccount(local.accounts[i])).admitted),
      );
      expect(admitted).to.deep.equal([true, false]);
    });

    it("refuses what the contracts would, by its key", () => {
      const unsound = {
        transactionLimit: "0 USDC",
        totalFundsLimit: `${10n ** 23n} USDC`,
        withdrawFee: "11%",
        writedownPeriod: "1 hour",
        underwriters: { underwriter: "3,000,000 USDC" },
      };
      for (const [key, value] of Object.entries(unsound)) {
        const problems = problemsOf(file({ [key]: value }), EXTRAS);
        expect(problems).to.have.length(1);
        expect(problems[0]).to.include(`markets.senior.${key}`);
      }
    });

    it("describes the market", () => {
      expect(type.describe(settingsOf() as never)).to.include.members([
        "The underwriter signer 1 may extend 1,000,000 USDC.",
        "The treasury takes 10% of interest and 0.5% of withdrawals.",
      ]);
    });
  });

  describe("the SDK", () => {
    it("has a sentence for every error", () => {
      expect(unexplainedErrors(module)).to.deep.equal([]);
    });

    it("reads the market and its accounts", async () => {
      const { local, ann, ben, lender } = await drawn();
      const start = await now();
      const state = await lender.read();
      expect([state.assets, state.cash, state.utilization]).to.deep.equal([
        usdc(100_000),
        usdc(63_500),
        units("0.365"),
      ]);
      expect(state.borrowRate).to.be.closeTo(units("0.1"), units("0.000001"));
      expect(state.supplyRate).to.be.closeTo(units("0.03285"), units("0.000001"));

      expect((await lender.readAccount(ann)).claim).to.equal(usdc(100_000));
      expect((await lender.readAccount(local.accounts[1])).creditExtended).to.equal(usdc(50_000));
      const [{ label, nextDue, charts }] = (await lender.readAccount(ben)).positions;
      expect([label, nextDue!.time, nextDue!.amount!.value]).to.deep.equal(["Line 0", start + 30 * DAY, usdc(300)]);
      const payments = charts![0].type === "schedule" ? charts![0].payments.map(({ amount }) => amount.value) : [];
      expect(payments).to.deep.equal([...Array(11).fill(usdc(300)), usdc(36_800)]);
    });

    it("takes a line from its first payment to its closing", async () => {
      const { ben, admin, underwriter, borrower, line, lineNow } = await drawn();
      await underwriter.actions.setLineLimit.send({ line, limit: usdc(40_000) });
      await borrower.actions.pay.send({ line, amount: usdc(1_000) });
      await warp(10 * DAY);
      await borrower.actions.applyPayment.send({ line, amount: usdc(600) });
      expect(await lineNow()).to.include({ balance: usdc(36_000), held: usdc(400), available: usdc(4_400) });
      expect((await borrower.actions.pay.preview({ line, amount: ALL })).pays[0].value).to.equal(usdc(35_600));

      await borrower.actions.pay.send({ line, amount: usdc(35_650) });
      await borrower.actions.pay.send({ line, amount: ALL });
      await borrower.actions.closeLine.send({ line });
      expect((await lineNow()).held).to.equal(usdc(50));
      await borrower.actions.returnSurplus.send({ line });
      expect((await borrower.readAccount(ben)).positions).to.deep.equal([]);
      expect((await admin.actions.withdrawFees.preview({})).receives[0].value).to.equal(usdc(10));
    });

    it("does the due work with an exit, and says why a late line cannot draw", async () => {
      const { lender, borrower, line, lineNow } = await drawn();
      await warp(90 * DAY);
      expect((await lender.read()).workIsDue).to.equal(true);
      await lender.actions.withdraw.send({ amount: usdc(995) });
      expect(await lender.read()).to.include({ workIsDue: false, writedowns: usdc(9_125) });
      expect((await lineNow()).amountDue).to.equal(usdc(1_050));
      await expect(borrower.actions.drawdown.send({ line, amount: 1n })).to.be.rejectedWith(/has been late since/);
      await expect(lender.actions.deposit.send({ amount: usdc(1) })).to.be.rejectedWith(/within 5%/);
    });

    it("gives the admin its workouts and lists", async () => {
      const { ann, admin, lender, line, lineNow } = await drawn();
      const time = await now();
      await admin.actions.restructure.send({ line, nextDue: time + DAY, termEnd: time + 99 * DAY });
      const fresh = await lineNow();
      expect([fresh.id, fresh.balance]).to.deep.equal([1, usdc(36_500)]);
      await admin.actions.writeOff.send({ line: fresh.address });
      expect((await admin.read()).assets).to.equal(usdc(63_500));

      await admin.actions.admit.send({ lender: ann });
      expect(await (await ethers.getContractAt("SeniorPool", admin.address)).isOnList(ann)).to.equal(true);
      await admin.actions.setUnderwriterLimit.send({ underwriter: ann, limit: 5n });
      const terms = { borrower: ann, limit: 6n, rate: apr(1), period: DAY, term: DAY };
      await expect(lender.actions.openLine.send(terms)).to.be.rejectedWith(/its limit is 0.000005 USDC/);
      await expect(lender.actions.openLine.send({ ...terms, term: DAY + 1 })).to.be.rejectedWith(
        /whole number of days/,
      );
      await expect(admin.actions.writeOff.parse({ line: "7" })).to.be.rejectedWith(/no line 7/);
    });

    it("gives the keeper the plain transfers and the assessments, once each", async () => {
      const { local, ann, lender, line, lineNow } = await drawn();
      async function work() {
        const jobs = await module.jobs!(lender, await local.usance.chain.snapshot(), ann);
        for (const job of jobs) {
          const plan = await job.plan(await local.usance.chain.snapshot());
          const sent = await (await local.signer(ann)).sendTransaction(plan!.call);
          local.usance.chain.lastWrite = (await sent.wait())!.blockNumber;
          expect(await job.plan(await local.usance.chain.snapshot())).to.equal(undefined);
        }
        return jobs.map(({ label }) => label);
      }
      expect(await work()).to.deep.equal([]);
      await local.sandbox!.mint(lender.asset.address, line, usdc(300));
      expect(await work()).to.deep.equal([`book the transfer to ${line}`]);
      await warp(31 * DAY);
      expect(await work()).to.deep.equal(["assess the lines that are due"]);
      expect(await lineNow()).to.include({ held: 0n, amountDue: 0n, balance: usdc(36_500) });
    });
  });

  it("has a tour that leaves one punctual line, and one late line with a writedown", async () => {
    const { local, lender } = await loadFixture(deployed);
    expect(await runTour(local, { tours: [tour] })).to.deep.equal([]);
    const lines = await Promise.all([6, 7, 8].map(async (i) => (await lender.readAccount(local.accounts[i])).lines));
    const [[punctual], [late], closed] = lines;
    expect([punctual.balance > 0n, punctual.lateSince, punctual.writedown]).to.deep.equal([true, undefined, 0]);
    expect(late.writedown).to.be.closeTo(late.balance / 12n, usdc(1));
    expect(closed).to.deep.equal([]);
    const pool = await ethers.getContractAt("SeniorPool", lender.address);
    expect(await pool.maxDeposit(local.accounts[4])).to.be.above(0);
  });
});
