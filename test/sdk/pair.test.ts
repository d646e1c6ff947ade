import { expect } from "chai";
import { pair as type } from "../../deploy/markets/pair";
import { runTour } from "../../scripts/tour/run";
import { Stage } from "../../scripts/tour/stage";
import { pair as module } from "../../src/sdk/markets/pair";
import { DAY, warp } from "../support/clock";
import { ALL, units } from "../support/core";
import { deployFile, differences, fileWith, readFile } from "../support/deployment";
import { usdc } from "../support/desk";
import { loadFixture } from "../support/hardhat";

const PAIR = {
  type: "pair",
  asset: "USDC",
  collateral: "WETH",
  borrowLtv: "72.5%",
  maxLtv: "75%",
  liquidationFee: "10%",
  protocolFee: "10%",
  rate: { model: "linear", min: "0%", vertex: "8%", max: "60%", vertexUtilization: "80%" },
};
const file = (changes = {}) => fileWith(JSON.stringify({ main: { ...PAIR, ...changes } }));

async function lent() {
  const local = await deployFile(file());
  const stage = new Stage(local, "main", () => {});
  const [ann, ben] = stage.people;
  const [lender, borrower] = [await stage.as(ann, module), await stage.as(ben, module)];
  for (const account of [ann, ben]) await stage.give(account, lender.asset, usdc(20_000));
  await stage.give(ben, lender.collateral, units(10));
  await lender.actions.deposit.send({ amount: usdc(10_000) });
  return { local, stage, ann, ben, lender, borrower };
}

describe("Pair tooling", () => {
  it("deploys what the file says, and tells which changes the admin can make", async () => {
    const { local } = await loadFixture(lent);
    expect(await differences(local, type, "main")).to.deep.equal([]);
    const { settings } = readFile(file({ maxLtv: "80%", minDebt: "5 USDC" })).markets[0];
    const found = await differences(local, type, "main", settings);
    expect(found.map(({ key, change }) => [key, change !== undefined])).to.deep.equal([
      ["maxLtv", false],
      ["minDebt", true],
    ]);
  });

  it("says in token units why a loan is refused", async () => {
    const { borrower } = await loadFixture(lent);
    await borrower.actions.addCollateral.send({ amount: units(1) });
    await expect(borrower.actions.borrow.preview({ amount: usdc(1_451) })).to.be.rejectedWith(
      "You can borrow at most 1,450.00 USDC against 1 WETH. Add collateral or borrow less.",
    );
  });

  it("previews, reports and ends a loan", async () => {
    const { lender, borrower, ben } = await loadFixture(lent);
    const args = { amount: usdc(4_000), collateral: units(4) };
    expect((await borrower.actions.borrow.preview(args)).facts).to.deep.include(["New health", "1.50"]);
    await borrower.actions.borrow.send(args);
    const [loan] = (await borrower.readAccount(ben)).positions;
    expect([loan.health, loan.liquidationPrice!.price.value]).to.deep.equal([units("1.5"), 1_333_333_333n]);
    // Half way to the vertex is 4%, on 40% of the pool, less a tenth.
    const { borrowRate, supplyRate, utilization, cash } = await lender.read();
    expect([utilization, cash]).to.deep.equal([units("0.4"), usdc(6_000)]);
    expect(borrowRate).to.be.closeTo(units("0.04"), 10n ** 8n);
    expect(supplyRate).to.be.closeTo(units("0.0144"), 10n ** 8n);

    await borrower.actions.leverage.send({ amount: usdc(1_000) });
    await warp(30 * DAY);
    await borrower.actions.repayWithCollateral.send({ amount: units(1) });
    await borrower.actions.repay.send({ amount: ALL });
    await borrower.actions.removeCollateral.send({ amount: ALL });
    await lender.actions.withdraw.send({ amount: ALL });
    expect((await borrower.readAccount(ben)).positions).to.deep.equal([]);
  });

  it("shows the penalty rate from maturity on", async () => {
    const { usance } = await deployFile(file({ term: "10 days", penaltyRate: "30%" }));
    await warp(10 * DAY);
    expect((await usance.market("main").read()).borrowRate).to.be.closeTo(units("0.3"), 10n ** 8n);
  });

  it("tours through a liquidation to two open loans", async () => {
    const local = await deployFile(file());
    const told: string[] = [];
    expect(await runTour(local, { say: (_day, _market, text) => told.push(text) })).to.deep.equal([]);
    expect(told.join()).to.include("is liquidated");
    for (const account of local.accounts.slice(6, 8))
      expect((await local.usance.market("main", "pair").readAccount(account)).debt).to.be.above(0);
  });
});
