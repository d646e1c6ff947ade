import { expect } from "chai";
import { staking as type } from "../../deploy/markets/staking";
import { runTour } from "../../scripts/tour/run";
import { Stage } from "../../scripts/tour/stage";
import { desk } from "../../src/sdk/markets/desk";
import { staking as module } from "../../src/sdk/markets/staking";
import { DAY, warp } from "../support/clock";
import { ALL, units } from "../support/core";
import { deployFile, differences, fileWith, problemsOf, readFile } from "../support/deployment";
import { usdc } from "../support/desk";
import { loadFixture } from "../support/hardhat";

const SENIOR = {
  type: "desk",
  asset: "USDC",
  transactionLimit: "500,000 USDC",
  totalFundsLimit: "2,000,000 USDC",
  maxUnderwriterLimit: "2,000,000 USDC",
  underwriters: { underwriter: "1,000,000 USDC" },
};
const REWARDS = {
  type: "staking",
  market: "senior",
  rewardToken: "REWARD",
  curvePool: "sandbox",
  targetCapacity: "1,000,000 shares",
  minRate: "0 REWARD per day",
  maxRate: "864 REWARD per day",
  maxRateAt: "50%",
  minRateAt: "200%",
  curveMultiplier: "75%",
};
const file = (changes = {}, senior = {}) =>
  fileWith(JSON.stringify({ rewards: { ...REWARDS, ...changes }, senior: { ...SENIOR, ...senior } }));
const settingsOf = (changes = {}) => readFile(file(changes)).markets[0].settings;

async function deployed() {
  const local = await deployFile(file());
  const stage = new Stage(local, "rewards", () => {});
  const [ann, ben] = stage.people;
  const [market, pool] = [await stage.as(ann, module), await stage.as(ann, desk, "senior")];
  await stage.give(ann, market.asset, usdc(600_000));
  return { local, stage, ann, ben, market, pool };
}

describe("Staking tooling", () => {
  it("deploys what the file says, and puts a changed setting right", async () => {
    const { local } = await loadFixture(deployed);
    expect(await differences(local, type, "rewards")).to.deep.equal([]);
    const wanted = settingsOf({ maxRateAt: "40%", priceBand: "1%", vestingLength: "1 year", curveMultiplier: "50%" });
    const found = await differences(local, type, "rewards", wanted);
    expect(found.map(({ key }) => key)).to.deep.equal([
      "maxRateAtPercent",
      "curveMultiplier",
      "priceBand",
      "vestingLength",
    ]);
    for (const { change } of found) await (await local.signer("signer 0")).sendTransaction(change!);
    expect(await differences(local, type, "rewards", wanted)).to.deep.equal([]);
  });

  it("describes the plan with the rates as they were typed", () => {
    expect(type.describe(settingsOf({ maxRate: "500 REWARD per day" }) as never)[1]).to.equal(
      "They share 500.00 REWARD a day up to 500,000.00 shares, falling to 0 REWARD a day at 2,000,000.00 shares.",
    );
  });

  it("refuses a file that would pay nothing, or names no desk", () => {
    const problems = problemsOf(file({ market: "rewards", minRate: "900 REWARD per day", minRateAt: "50%" }));
    expect(problems.map((problem) => problem.split(":")[0])).to.deep.equal(
      ["market", "maxRate", "minRateAt"].map((key) => `markets.rewards.${key}`),
    );
  });

  it("stakes, reports, claims and leaves", async () => {
    const { market, ann } = await loadFixture(deployed);
    const { actions } = market;
    await actions.depositAndStake.send(await actions.depositAndStake.parse({ amount: "157,680" }));
    await warp(DAY);
    // 864 a day at $0.50 is $157,680 a year.
    expect(await market.read()).to.include({ assets: usdc(157_680), rewardsPerDay: units(864), supplyRate: units(1) });
    const { claimable, positions } = await market.readAccount(ann);
    expect(claimable).to.be.closeTo(units(864), 10n ** 6n);
    expect(positions[0].lent).to.deep.equal([{ token: market.share, value: units(157_680) }]);
    expect((await actions.claim.preview({})).receives).to.deep.equal([{ token: market.reward, value: claimable }]);
    await actions.claim.send({});
    await expect(actions.claim.send({})).to.be.rejectedWith("You have no rewards to claim here.");
    await expect(actions.unstake.preview({ position: 1n, amount: units(200_000) })).to.be.rejectedWith(
      "Position 1 holds 157,680.00 srUSDC, less than 200,000.00 srUSDC.",
    );
    await actions.unstake.send({ position: 1n, amount: units(680) });
    await actions.addToStake.send({ position: 1n, amount: units(80) });
    await actions.stake.send({ amount: units(600) });
    await actions.unstakeAll.send({});
    expect((await market.readAccount(ann)).positions).to.deep.equal([]);
  });

  it("goes in and out of the two-coin pool, with permits and a minimum", async () => {
    const { local, market, pool, ann, ben } = await loadFixture(deployed);
    const { actions } = market;
    await pool.actions.deposit.send({ amount: usdc(2_000) });
    const before = await local.provider.getBlockNumber();
    await actions.addLiquidity.send({ shares: units(1_000), assets: usdc(1_000), stake: true });
    expect(await local.provider.getBlockNumber(), "one transaction").to.equal(before + 1);
    await actions.addLiquidity.send({ shares: units(1_000), assets: usdc(1_000) });
    await actions.stakeLp.send({ amount: units(400) });
    await actions.transfer.send({ position: 2n, receiver: ben });
    expect((await market.readAccount(ben)).stakes[0]).to.include({ id: 2n, type: "lp", amount: units(400) });
    await actions.removeLiquidity.send({ amount: units(600) });
    expect((await pool.readAccount(ann)).shares).to.equal(units(600));
  });

  it("assesses the senior pool's due lines with a deposit, and explains its limits", async () => {
    const { stage, market, pool, ben } = await loadFixture(deployed);
    await pool.actions.deposit.send({ amount: usdc(50_000) });
    const { openLine } = (await stage.as("signer 1", desk, "senior")).actions;
    await openLine.send(await openLine.parse({ borrower: ben, limit: "100", rate: "10%", period: "30d", term: "90d" }));
    const { drawdown } = (await stage.as(ben, desk, "senior")).actions;
    await drawdown.send(await drawdown.parse({ line: "0", amount: "100" }));
    await warp(31 * DAY);
    await expect(market.actions.depositAndStake.send({ amount: usdc(500_001) })).to.be.rejectedWith("500,000.00 USDC");
    await market.actions.depositAndStake.send({ amount: usdc(100) });
    expect((await market.read()).stakedSupply).to.be.closeTo(units(100), units("0.01"));
  });

  it("lets the admin take the budget back", async () => {
    const { stage } = await loadFixture(deployed);
    const admin = await stage.as("signer 0", module);
    expect((await admin.read()).budget).to.equal(units(864 * 3_650));
    await admin.actions.removeRewards.send({ amount: ALL });
    await admin.actions.loadRewards.send({ amount: units(7) });
    expect((await admin.read()).budget).to.equal(units(7));
  });

  it("tours to a position of each type that earns, also behind a list of lenders", async () => {
    const local = await deployFile(file({}, { lenders: ["signer 10", "signer 11"] }));
    expect(await runTour(local)).to.deep.equal([]);
    const market = local.usance.market("rewards", "staking");
    const stakes = await Promise.all(
      [10, 11].map(async (i) => (await market.readAccount(local.accounts[i])).stakes[0]),
    );
    expect(stakes.map(({ type, claimable }) => [type, claimable > 0n])).to.deep.equal([
      ["share", true],
      ["lp", true],
    ]);
  });
});
