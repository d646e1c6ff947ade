import { loadFixture } from "../support/hardhat";
import { expect } from "chai";
import { itoken as type, type ITokenSettings } from "../../deploy/markets/itoken";
import { itoken as tour } from "../../scripts/tour/itoken";
import { runTour } from "../../scripts/tour/run";
import { Stage } from "../../scripts/tour/stage";
import { sendPlan } from "../../src/sdk/actions/run";
import { itoken } from "../../src/sdk/markets/itoken";
import { DAY, warp } from "../support/clock";
import { ALL, units } from "../support/core";
import { deployFile, differences, fileWith, problemsOf, readFile, unexplainedErrors } from "../support/deployment";

const pool = (asset: string, collateral: string, more: string) => `
  type: itoken
  asset: ${asset}
  rate: { base: 1%, multiplier: 10%, target: 0%, kink: 90%, max: 40% }
  collateral:
    ${collateral}: { borrowMargin: 50%, tradeMargin: 20%, maintenanceMargin: 15% }
  ${more}`;
const IUSDC = `iusdc:${pool("USDC", "WETH", "minDebt: 100 USDC\n  mining: 100 REWARD per day")}`;
const FILE = fileWith(`${IUSDC}\niweth:${pool("WETH", "USDC", "minDebt: 0.05 WETH")}`);
const EXTRAS = { types: [type], modules: [itoken] };
const usdc = (amount: number | string) => units(amount, 6);
const settingsOf = (markets: string) => readFile(fileWith(markets), EXTRAS).markets[0].settings as ITokenSettings;

describe("itoken: deployment file, SDK and tour", () => {
  const deployed = () => deployFile(FILE, EXTRAS);

  async function lent() {
    const local = await loadFixture(deployed);
    const stage = new Stage(local, "iusdc", () => undefined);
    const [ann, ben, cat] = stage.people;
    const [lender, borrower, keeper] = await Promise.all([ann, ben, cat].map((who) => stage.as(who, itoken)));
    const [asset, weth, reward] = lender.tokens;
    for (const who of [ann, ben]) await stage.give(who, asset, usdc(100_000));
    await stage.give(ben, weth, units(100));
    await lender.actions.deposit.send({ amount: usdc(50_000) });
    await borrower.actions.borrow.send(
      await borrower.actions.borrow.parse({ token: "weth", collateral: "10", amount: "10,000" }),
    );
    const balance = async (token: typeof asset, who: string) =>
      (await local.usance.chain.snapshot()).erc20(token).balanceOf(who);
    const loan = async () => (await borrower.readAccount(ben)).loans.at(-1)!;
    return { local, stage, ann, ben, cat, lender, borrower, keeper, asset, weth, reward, balance, loan };
  }

  it("has a sentence for every error", () => {
    expect(unexplainedErrors(itoken)).to.deep.equal([]);
  });

  it("describes a file, and names what is wrong in one", () => {
    expect(type.describe(settingsOf(IUSDC))).to.include.members([
      "Against WETH, borrows need a margin of 50%, trades need a margin of 20%, and liquidation starts at 15%.",
      "Stakers share 100.00 REWARD a day, while it is funded.",
    ]);
    for (const [right, wrong, key] of [
      ["max: 40%", "max: 9%", "rate.max"],
      ["tradeMargin: 20%", "tradeMargin: 15%", "collateral.WETH.tradeMargin"],
      ["maintenanceMargin: 15%", "maintenanceMargin: 4%", "collateral.WETH.maintenanceMargin"],
      ["WETH: {", "USDC: {", "collateral.USDC"],
      ["100 REWARD", "100 GOLD", "mining"],
      ["minDebt: 100 USDC", "maxTerm: 366 days", "maxTerm"],
    ]) {
      const problems = problemsOf(fileWith(IUSDC.replace(right, wrong)), EXTRAS);
      expect(problems.map((problem) => problem.split(":")[0])).to.deep.equal([`markets.iusdc.${key}`]);
    }
  });

  it("deploys what the file says, and gives the calls that follow a changed file", async () => {
    const local = await loadFixture(deployed);
    for (const name of ["iusdc", "iweth"]) expect(await differences(local, type, name)).to.deep.equal([]);
    const changed = settingsOf(
      IUSDC.replace("40%", "60%")
        .replace("WETH:", "WBTC:")
        .replace("100 REWARD", "7 REWARD")
        .replace("100 USDC", "5 USDC"),
    );
    const admin = await local.signer("signer 0");
    const found = await differences(local, type, "iusdc", changed);
    expect(found.map(({ key }) => key)).to.include.members([
      "rate.max",
      "minDebt",
      "collateral.WBTC.borrowMargin",
      "mining.ratePerSecond",
    ]);
    for (const { change } of found) await admin.sendTransaction(change!);
    expect(await differences(local, type, "iusdc", changed)).to.deep.equal([]);
  });

  it("takes a loan through its life", async () => {
    const { borrower, lender, ann, ben, weth, asset, balance, loan } = await lent();
    const { actions } = borrower;
    // 20% of the pool is lent, so the rate is 1% + 2%.
    expect(await loan()).to.deep.include({
      id: 1n,
      rate: units("0.03"),
      collateral: { token: weth, value: units("9.991") },
    });
    const { endTime } = await loan();
    await actions.extend.send({ loan: 1n, amount: usdc(10) });
    await actions.extend.send({ loan: 1n, amount: usdc(10), fromCollateral: true });
    await actions.shorten.send({ loan: 1n, amount: usdc(5) });
    // 15 USDC at 0.824 a day.
    expect((await loan()).endTime - endTime).to.be.within(18 * DAY, 18.3 * DAY);
    await actions.addCollateral.send({ loan: 1n, amount: units(1), native: true });
    await actions.removeCollateral.send({ loan: 1n, amount: ALL });
    expect((await loan()).margin).to.equal(units("0.5"));
    await expect(actions.removeCollateral.preview({ loan: 1n, amount: units(1) })).to.be.rejectedWith(
      "can spare only 0.00%",
    );
    await expect(actions.repay.preview({ loan: 1n, amount: usdc(10_000) })).to.be.rejectedWith(
      "the minimum is 100.00 USDC",
    );

    await actions.setManager.send({ loan: 1n, manager: ann });
    const [{ pays }, before] = [
      await lender.actions.repay.preview({ loan: 1n, amount: ALL }),
      await balance(asset, ann),
    ];
    await lender.actions.repay.send({ loan: 1n, amount: ALL, receiver: ben });
    expect(before - (await balance(asset, ann))).to.be.closeTo(pays[0].value, 100);
    await expect(actions.repay.preview({ loan: 1n, amount: ALL })).to.be.rejectedWith("Loan 1 is closed");
  });

  it("opens and closes a trade as previewed, and pays its referrer and the treasury", async () => {
    const { stage, lender, keeper, ann, cat, weth, asset, balance } = await lent();
    const { actions } = lender;
    await expect(actions.trade.preview({ token: weth, deposit: usdc(1_000), leverage: units(6) })).to.be.rejectedWith(
      "The highest leverage here is 5",
    );
    await actions.trade.send(
      await actions.trade.parse({ token: "WETH", deposit: "1,000", leverage: "2x", referrer: cat }),
    );
    for (const [args, token] of [
      [{ loan: 2n, amount: units("0.5"), keepCollateral: true }, weth],
      [{ loan: 2n, amount: ALL }, asset],
    ] as const) {
      const [{ receives }, before] = [await actions.close.preview(args), await balance(token, ann)];
      await actions.close.send(args);
      expect((await balance(token, ann)) - before).to.be.closeTo(receives[0].value, receives[0].value / 100_000n);
    }
    const [earned] = (await keeper.readAccount(cat)).claimable;
    await keeper.actions.claim.send({ token: asset });
    expect(await balance(asset, cat))
      .to.equal(earned.value)
      .and.be.above(usdc("0.9"));
    const treasury = await stage.as("signer 0", itoken);
    await treasury.actions.withdrawFees.send({ token: weth, receiver: cat });
    expect(await balance(weth, cat)).to.be.above(units("0.009"));
  });

  it("mines, and settles interest first where a withdrawal needs it", async () => {
    const { lender, ann, asset, reward, balance } = await lent();
    await lender.actions.stake.send({ shares: ALL });
    await warp(10 * DAY);
    await lender.actions.unstake.send({ shares: ALL });
    await lender.actions.claimRewards.send({});
    expect(await balance(reward, ann)).to.be.closeTo(units(1_000), units("0.01"));
    await lender.actions.fundRewards.send({ amount: units(999) });
    const amount = (await lender.read()).cash + usdc(5);
    await lender.actions.withdraw.send({ amount });
    expect(await balance(asset, ann)).to.equal(usdc(50_000) + amount);
    await warp(DAY);
    const { cash } = await lender.read();
    await lender.actions.settle.send({});
    // 10,023 at 3% for a day, less the fee of 10%.
    expect((await lender.read()).cash - cash).to.be.closeTo(usdc("0.7414"), 1_000);
  });

  it("lends and withdraws native coin", async () => {
    const { local, stage, cat, ann, keeper } = await lent();
    const { actions } = await stage.as(cat, itoken, "iweth");
    await actions.deposit.send({ amount: units(5), native: true });
    const before = await local.provider.getBalance(ann);
    await actions.withdraw.send({ amount: ALL, receiver: ann, native: true });
    expect((await local.provider.getBalance(ann)) - before).to.equal(units(5));
    await expect(keeper.actions.deposit.preview({ amount: 1n, native: true })).to.be.rejectedWith(
      "moves no wrapped coin",
    );
  });

  it("gives a keeper with no funds the rollovers and the liquidations", async () => {
    const { local, stage, keeper, cat, asset, weth, balance, loan } = await lent();
    async function work() {
      const at = await local.usance.chain.snapshot();
      const jobs = await itoken.jobs!(keeper, at, cat);
      for (const job of jobs) {
        await sendPlan((await job.plan(at))!, at, await local.signer(cat), keeper.explain);
        expect(await job.plan(await local.usance.chain.snapshot())).to.equal(undefined);
      }
      return jobs.map(({ label }) => label);
    }
    expect(await work()).to.deep.equal([]);
    await warp(28 * DAY);
    expect(await work()).to.deep.equal(["roll over loan 1"]);
    await stage.withPriceAt(weth, 56, async () => {
      expect(await work()).to.deep.equal(["liquidate loan 1"]);
      expect((await loan()).margin).to.be.closeTo(units("0.2"), units("0.000001"));
    });
    expect(await balance(asset, cat)).to.be.above(usdc(200));
  });

  it("tours to a loan, a long, a short and a lender who mines", async () => {
    const local = await loadFixture(deployed);
    expect(await runTour(local, { tours: [tour] })).to.deep.equal([]);
    const [ann, , cat, dan] = local.accounts.slice(4);
    const held = async (account: string) =>
      (await local.usance.portfolio(account)).positions.map(({ market, label }) => `${market.name} ${label}`);
    expect(await held(ann)).to.have.members(["iusdc Deposit", "iusdc Mining rewards", "iweth Deposit"]);
    expect(await held(cat)).to.have.members(["iusdc Loan 3", "iweth Loan 3"]);
    expect(await held(dan)).to.have.members(["iusdc Trade 4", "iweth Trade 4"]);
    const { markets } = await local.usance.status();
    for (const { utilization } of markets) expect(utilization).to.be.within(units("0.59"), units("0.62"));
  });
});
