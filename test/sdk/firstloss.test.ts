import { expect } from "chai";
import { firstloss as type } from "../../deploy/markets/firstloss";
import { firstloss as tour } from "../../scripts/tour/firstloss";
import { runTour } from "../../scripts/tour/run";
import { Stage } from "../../scripts/tour/stage";
import { firstloss as module } from "../../src/sdk/markets/firstloss";
import { DAY, now, warp } from "../support/clock";
import { ALL, units } from "../support/core";
import { deployFile, differences, fileWith, problemsOf, readFile, unexplainedErrors } from "../support/deployment";
import { percent, usdc } from "../support/firstloss";
import { ethers, loadFixture } from "../support/hardhat";

const EXTRAS = { types: [type], modules: [module] };
const GROWTH = {
  type: "firstloss",
  asset: "USDC",
  staker: "manager",
  targetStake: "10%",
  protocolFee: "20%",
  earnFactor: "150%",
  exitFee: "0.5%",
};
const file = (changes = {}) => fileWith(JSON.stringify({ growth: { ...GROWTH, ...changes } }));
const settingsOf = (changes = {}) => readFile(file(changes), EXTRAS).markets[0].settings;

async function deployed() {
  const local = await deployFile(file({ veto: ["arbiter"] }), EXTRAS);
  const stage = new Stage(local, "growth", () => {});
  const [ann, ben] = stage.people;
  const [admin, manager, vetoer, lender, borrower] = await Promise.all(
    ["signer 0", "signer 2", "signer 3", ann, ben].map((account) => stage.as(account, module)),
  );
  const [staker, arbiter] = local.accounts.slice(2);
  for (const account of [ann, ben, staker]) await stage.give(account, lender.asset, usdc(100_000));
  return { local, ann, ben, staker, arbiter, admin, manager, vetoer, lender, borrower };
}

/** 10,000 in all, of which 2,000 are staked. */
async function launched() {
  const world = await loadFixture(deployed);
  await world.manager.actions.open.send({});
  await world.manager.actions.openDesk.send({});
  await world.manager.actions.stake.send({ amount: usdc(2_000) });
  await world.lender.actions.deposit.send({ amount: usdc(7_999) });
  return world;
}
type World = Awaited<ReturnType<typeof launched>>;

const waitingFor = async ({ lender }: World, account: string) =>
  (await lender.readAccount(account)).positions.flatMap(({ waiting }) => waiting ?? []);

/** 1,000 at 0.1% a day, in three instalments of 350. */
async function lend({ manager, borrower, ben }: World) {
  await borrower.actions.apply.send({ amount: usdc(1_000), term: 90 * DAY });
  const application = (await borrower.readAccount(ben)).application!.id;
  const typed = { amount: "1,000", rate: "36.5%", term: "90d", grace: "5d", instalments: "3", instalment: "350" };
  await manager.actions.draft.send(await manager.actions.draft.parse({ application: String(application), ...typed }));
  await manager.actions.lock.send({ application });
  await warp(3 * DAY);
  await manager.actions.offer.send({ application });
  await borrower.actions.borrow.send({ application });
}

describe("First-loss tooling", () => {
  describe("the deployment file", () => {
    it("deploys what it says, and gives the admin's call for each of the admin's settings", async () => {
      const { local } = await loadFixture(deployed);
      expect(await differences(local, type, "growth")).to.deep.equal([]);

      const changes = {
        staker: "underwriter",
        targetStake: "5%",
        protocolFee: "1%",
        maxEarnFactor: "200%",
        borrowerCap: "25%",
      };
      const wanted = settingsOf({ ...changes, veto: ["signer 9"] });
      const found = await differences(local, type, "growth", wanted);
      expect(found.map(({ key }) => key.split(".")[0])).to.deep.equal([...Object.keys(changes), "veto", "veto"]);
      for (const { change } of found) await (await local.signer("signer 0")).sendTransaction(change!);
      expect(await differences(local, type, "growth", wanted)).to.deep.equal([]);
    });

    it("reports the staker's settings and the fixed ones with no call", async () => {
      const { local } = await loadFixture(deployed);
      const changes = { earnFactor: "200%", targetLiquidity: "5%", exitFee: "1%", minLoan: "5 USDC" };
      const found = await differences(local, type, "growth", settingsOf({ ...changes, veto: ["arbiter"] }));
      expect(found.map(({ key, change }) => [key, change])).to.deep.equal(
        Object.keys(changes).map((key) => [key, undefined]),
      );
    });

    it("refuses what the contracts would, by its key", () => {
      const unsound = [
        ["targetStake", "0%"],
        ["protocolFee", "51%"],
        ["earnFactor", "99%"],
        ["earnFactor", "1001%"],
        ["maxEarnFactor", "5000%"],
        ["exitFee", "11%"],
        ["borrowerCap", "0.0000001%"],
        ["minLoan", "0.5 USDC"],
        ["minLoan", "lots"],
        ["staker", "nobody"],
        ["asset", "NONE"],
      ];
      for (const [key, value] of unsound) {
        const problems = problemsOf(file({ [key]: value }), EXTRAS);
        expect(problems, key).to.have.length(1);
        expect(problems[0]).to.include(`markets.growth.${key}`);
      }
    });

    it("describes the market", () => {
      expect(type.describe(settingsOf({ borrowerCap: "25%", veto: ["arbiter"] }) as never)).to.include.members([
        "Lends USDC in term loans of at least 100 USDC, which signer 2 chooses.",
        "One borrower may have 25% of the pool.",
        "signer 3 may veto an offer.",
      ]);
    });
  });

  describe("the SDK", () => {
    it("has a sentence for every error", () => {
      expect(unexplainedErrors(module)).to.deep.equal([]);
    });

    it("reads the market and its accounts", async () => {
      const world = await launched();
      await lend(world);
      const start = await now();
      const state = await world.lender.read();
      expect(state).to.include({
        assets: usdc(10_000),
        cash: usdc(9_000),
        stake: usdc(2_000),
        depositRoom: usdc(10_000),
      });
      expect(state).to.include({ stakeRatio: units("0.2"), utilization: units("0.1"), borrowRate: units("0.365") });
      // A tenth of the pool earns 36.5%, less a fifth, and shared among shares that weigh 1.1 in all.
      expect(state.supplyRate).to.be.closeTo(units("0.0265454"), units("0.000001"));
      expect(state.stakerRate).to.be.closeTo((state.supplyRate * 3n) / 2n, units("0.000001"));

      expect((await world.lender.readAccount(world.ann)).claim).to.equal(usdc(7_999));
      const [{ label, nextDue, charts }] = (await world.lender.readAccount(world.ben)).positions;
      expect([label, nextDue!.time, nextDue!.amount!.value]).to.deep.equal(["Loan 1", start + 30 * DAY, usdc(350)]);
      // 1,030 − 350 = 680, then 700.4 − 350 = 350.4, which grows to 360.912.
      const payments = charts![0].type === "schedule" ? charts![0].payments.map(({ amount }) => amount.value) : [];
      expect(payments).to.deep.equal([usdc(350), usdc(350), usdc("360.912")]);
    });

    it("shows each party the step that waits for it, with arguments that work", async () => {
      const world = await launched();
      const { manager, borrower, vetoer, ben, staker, arbiter } = world;
      async function take(client: typeof manager, account: string, expected: string) {
        const [{ action, args }, ...others] = await waitingFor(world, account);
        expect([action, others]).to.deep.equal([expected, []]);
        const bound = client.actions[action as "lock"];
        await bound.send(await bound.parse(args));
      }
      async function draftAndLock() {
        await take(manager, staker, "draft");
        await take(manager, staker, "lock");
        expect(await waitingFor(world, staker)).to.deep.equal([]);
      }
      await borrower.actions.apply.send({ amount: usdc("1234.567"), term: 1_500 * DAY, profile: "Mill\u001b[2J" });
      const { facts } = (await manager.readAccount(staker)).positions[1];
      expect(facts).to.deep.include(["Profile", '"Mill\\u{1b}[2J"']);
      await draftAndLock();
      await take(vetoer, arbiter, "cancel");

      await borrower.actions.apply.send({ amount: usdc(500), term: 30 * DAY });
      await draftAndLock();
      await warp(3 * DAY);
      expect(await waitingFor(world, arbiter)).to.deep.equal([]);
      await take(manager, staker, "offer");
      await take(borrower, ben, "borrow");
      expect((await borrower.readAccount(ben)).loans[0]).to.include({ id: 1n, principal: usdc(500) });

      await manager.actions.nominateStaker.send({ nominee: arbiter });
      await take(vetoer, arbiter, "acceptStaker");
      expect((await manager.read()).staker).to.equal(arbiter);
    });

    it("shows the staker an application whose profile is not text", async () => {
      const { local, manager, staker, ben } = await launched();
      const desk = await ethers.getContractAt("LoanDesk", manager.desk);
      const args = ethers.AbiCoder.defaultAbiCoder().encode(
        ["uint256", "uint256", "bytes", "bytes"],
        [usdc(100), DAY, "0xff", "0x"],
      );
      const data = ethers.concat([desk.requestLoan.fragment.selector, args]);
      await (await local.signer(ben)).sendTransaction({ to: manager.desk, data });
      expect((await manager.readAccount(staker)).positions[1].facts).to.deep.include(["Profile", "Not text"]);
    });

    it("withdraws in the window, and says why not outside it", async () => {
      const { lender, ann } = await launched();
      const withdraw = () => lender.actions.withdraw.send({ amount: usdc(995) });
      await expect(withdraw()).to.be.rejectedWith("You have not asked to withdraw. Request a withdrawal");
      await lender.actions.requestWithdrawal.send({ amount: usdc(995) });
      expect((await lender.readAccount(ann)).allowance!.amount).to.equal(usdc(1_000) - 1n);
      await expect(withdraw()).to.be.rejectedWith(/window opens in \d+ seconds/);
      await warp(60);
      await withdraw();
      expect((await lender.read()).cash).to.equal(usdc(9_005));
    });

    it("repays for oneself or another, and pays out the fees", async () => {
      const world = await launched();
      const { admin, manager, lender, borrower, ben } = world;
      await lend(world);
      await warp(10 * DAY);
      await expect(borrower.actions.repay.send({ loan: 1n, amount: 5n })).to.be.rejectedWith(
        "A day's interest is 1 USDC",
      );
      await lender.actions.repay.send({ loan: 1n, amount: usdc(410) });
      const { options } = module.actions.repay.params.loan;
      expect(await options!(await borrower.scope(), {})).to.deep.equal([
        { value: "1", label: "Loan 1, with 600.00 USDC to pay" },
      ]);
      await borrower.actions.repay.send({ loan: 1n, amount: ALL });
      expect((await borrower.readAccount(ben)).positions).to.deep.equal([]);

      for (const [action, fee] of [
        [admin.actions.withdrawFees, usdc(2)],
        [manager.actions.withdrawEarnings, usdc("0.727272")],
      ] as const) {
        expect((await action.preview({})).receives[0].value).to.equal(fee);
        await action.send({});
        await expect(action.send({})).to.be.rejectedWith("zero");
      }
    });

    it("lets the staker configure, deny, unstake and close", async () => {
      const { manager, borrower, lender } = await launched();
      await manager.actions.configure.send({ earnFactor: percent(200), targetLiquidity: percent(5) });
      await manager.actions.configureDesk.send({ maxTerm: 10 * DAY, grace: 9 * DAY, rate: percent(7) });
      await manager.actions.configureDesk.send({ minLoan: usdc(5), minTerm: 20 * DAY, maxTerm: 30 * DAY });
      expect((await lender.read()).facts).to.deep.include.members([
        ["Earn factor", "200%"],
        ["Kept in cash", "5%"],
        ["Applications", "From 5 USDC, for 20 days to 30 days"],
        ["Usual terms", "7% a year, with 9 days of grace"],
      ]);
      await expect(manager.actions.configure.send({})).to.be.rejectedWith("No setting is given.");
      await expect(manager.actions.configure.send({ earnFactor: percent(9_999) })).to.be.rejectedWith("too high");

      const asked = { amount: usdc(5), term: 20 * DAY };
      await borrower.actions.apply.send(asked);
      await expect(
        manager.actions.draft.send({ application: 1n, ...asked, rate: 0n, instalments: 2n }),
      ).to.be.rejectedWith("no amount");
      await manager.actions.deny.send({ application: 1n });
      await borrower.actions.apply.send(asked);
      for (const rate of [0n, 1n]) await manager.actions.draft.send({ application: 2n, ...asked, rate });
      await borrower.actions.retract.send({ application: 2n });
      await manager.actions.closeDesk.send({});
      await manager.actions.close.send({});
      expect((await manager.actions.unstake.preview({ amount: ALL })).receives[0].value).to.equal(usdc(1_990));
      await manager.actions.unstake.send({ amount: ALL });
      expect(await lender.read()).to.include({ stake: 0n, closed: true, deskClosed: true });
    });

    it("does a due default in the same transaction as a deposit, and says so", async () => {
      const world = await launched();
      await lend(world);
      await warp(36 * DAY);
      const { deposit } = world.lender.actions;
      expect((await deposit.preview({ amount: usdc(10) })).facts.map(([label]) => label)).to.include("First");
      await deposit.send({ amount: usdc(10) });
      expect(await world.lender.read()).to.include({ workIsDue: false, loans: 0n });
      expect((await world.lender.readAccount(world.ben)).loans[0]).to.include({
        status: "defaulted",
        balanceDue: usdc(1_036),
      });
    });

    it("finds the keeper's jobs, each of which checks again that it is due", async () => {
      const world = await launched();
      const { local, manager, borrower, lender, ann } = world;
      const snapshot = () => local.usance.chain.snapshot();
      await lend(world);
      await borrower.actions.apply.send({ amount: usdc(100), term: DAY });
      await manager.actions.draft.send({ application: 2n, amount: usdc(100), term: DAY, rate: 0n });
      expect(await module.jobs!(lender, await snapshot(), ann)).to.deep.equal([]);

      await warp(36 * DAY);
      const jobs = await module.jobs!(lender, await snapshot(), ann);
      expect(jobs.map(({ label }) => label)).to.deep.equal([
        "default the loans whose grace has passed",
        "release the cash of lapsed offer 2",
      ]);
      for (const job of jobs) {
        await (await local.signer(ann)).sendTransaction((await job.plan(await snapshot()))!.call);
        await warp(1);
        expect(await job.plan(await snapshot())).to.equal(undefined);
      }
      expect(await lender.read()).to.include({ loans: 0n, offered: 0n, cash: usdc(9_000) });
    });
  });

  describe("the tour", () => {
    it("leaves one running loan, and one default that the stake absorbed", async () => {
      const { local, lender } = await loadFixture(deployed);
      expect(await runTour(local, { tours: [tour] })).to.deep.equal([]);
      const [first, , punctual, late, applicant] = await Promise.all(
        local.accounts.slice(4, 9).map((each) => lender.readAccount(each)),
      );
      expect([punctual, late].map(({ loans }) => loans.map(({ status }) => status))).to.deep.equal([
        ["outstanding"],
        ["defaulted"],
      ]);
      expect(punctual.loans[0].dueTime).to.be.above(await now());
      expect(applicant.application!.status).to.equal("applied");
      const state = await lender.read();
      expect([state.lenderLoss, state.stake < usdc(42_000), state.depositRoom > 0n]).to.deep.equal([0n, true, true]);
      expect(first.claim).to.be.above(usdc(100_000));
    });

    it("copes with other settings", async () => {
      const other = {
        asset: "WBTC",
        staker: "signer 4",
        targetStake: "60%",
        borrowerCap: "20%",
        targetLiquidity: "50%",
        minLoan: "1 WBTC",
      };
      expect(await runTour(await deployFile(file(other), EXTRAS), { tours: [tour] })).to.deep.equal([]);
    });
  });
});
