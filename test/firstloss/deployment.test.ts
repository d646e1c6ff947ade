import { expect } from "chai";
import { ALL, deployToken, eventsOf } from "../support/core";
import {
  baseMarket,
  DAILY_TENTH,
  linkedLoanDesk,
  linkedPool,
  percent,
  refused,
  SETTINGS,
  usdc,
} from "../support/firstloss";
import { ethers, loadFixture, upgrades } from "../support/hardhat";

describe("FirstLossFactory", () => {
  it("lists the pool with its desk", async () => {
    const { registry, pool, desk } = await loadFixture(baseMarket);
    const listing = await registry.listingOf(pool);
    expect(listing).to.deep.equal([pool.target, true, "firstloss", "growth", [["desk", desk.target]]]);
    expect([await pool.name(), await pool.symbol(), await desk.pool()]).to.deep.equal([
      "Growth share",
      "GROWTH",
      pool.target,
    ]);
  });

  it("creates sound markets for the admin alone, each with its own veto role", async () => {
    const { factory, registry, desk, params, stranger } = await loadFixture(baseMarket);
    const next = { ...params, name: "next" };
    await refused(factory.createMarket(params), registry, "NameTaken");
    await refused(factory.connect(stranger).createMarket(next), factory, "Unauthorized");
    await refused(
      factory.createMarket({ ...next, pool: { ...next.pool, staker: ethers.ZeroAddress } }),
      factory,
      "InvalidAddress",
    );
    for (const change of [
      { asset: await deployToken("BIG", 19) },
      { minLoanAmount: 0 },
      { pool: { ...next.pool, settings: { ...SETTINGS, exitFeePercent: percent(10) + 1n } } },
    ]) {
      await refused(factory.createMarket({ ...next, ...change }), factory, "OutOfBounds");
    }
    const [created] = await eventsOf(factory.createMarket(next), factory, "MarketCreated");
    expect(await (await ethers.getContractAt("LoanDesk", created.part)).vetoRole()).to.not.equal(await desk.vetoRole());
  });

  it("lets the admin replace the code of future markets", async () => {
    const { factory, poolCode, authority, stranger } = await loadFixture(baseMarket);
    const deskCode = await (await linkedLoanDesk()).deploy(authority);
    await refused(factory.connect(stranger).setImplementations([poolCode, deskCode]), factory, "Unauthorized");
    await refused(
      factory.setImplementations([poolCode, stranger]),
      factory,
      "InvalidAddress",
      "implementation",
      stranger,
    );
    await expect(factory.setImplementations([poolCode, deskCode])).to.emit(factory, "ImplementationsSet");
    expect(await factory.implementations()).to.deep.equal([poolCode.target, deskCode.target]);
  });

  it("leaves nothing for anyone to initialise", async () => {
    const { factory, pool, desk, poolCode, deskCode, params } = await loadFixture(baseMarket);
    await refused(factory.initialize([poolCode, deskCode]), factory, "InvalidInitialization");
    for (const each of [pool, poolCode]) await refused(each.initialize(params.pool), pool, "InvalidInitialization");
    for (const each of [desk, deskCode]) await refused(each.initialize(usdc(1)), desk, "InvalidInitialization");
  });
});

describe("Upgrades of the first-loss pool", () => {
  it("has implementations that pass OpenZeppelin's checks", async () => {
    for (const code of [await linkedPool(), await linkedLoanDesk()]) {
      const checked = upgrades.validateImplementation(code, {
        kind: "uups",
        constructorArgs: [ethers.ZeroAddress],
      } as never);
      await expect(checked).to.be.fulfilled;
    }
  });

  it("keeps loans, offers, recoveries and allowances", async () => {
    const { authority, pool, desk, alice, borrower, other, stranger, ...world } = await loadFixture(baseMarket);
    const defaulted = await world.lost(usdc(500));
    await defaulted.repay(usdc(100));
    const running = await world.lent(usdc(1_000), DAILY_TENTH);
    const offer = await world.offered(usdc(700), {}, other);
    await running.toDay(10);
    await world.allow(alice);
    const read = () =>
      Promise.all([
        pool.marketState(),
        pool.withdrawalAllowances(alice),
        desk.loansOf(borrower, 0, 9),
        desk.applicationState(offer),
      ]);
    const before = await read();

    for (const [proxy, linked] of [
      [pool, linkedPool],
      [desk, linkedLoanDesk],
    ] as const) {
      const code = await (await linked()).deploy(authority);
      await refused(proxy.connect(stranger).upgradeToAndCall(code, "0x"), proxy, "Unauthorized");
      await expect(proxy.upgradeToAndCall(code, "0x")).to.emit(proxy, "Upgraded").withArgs(code);
    }
    expect(await read()).to.deep.equal(before);

    await desk.connect(other).borrow(offer);
    await world.withdraw(alice, ALL);
    await expect(running.repay(ALL)).to.changeTokenBalance(world.asset, borrower, -usdc(1_010));
    await expect(defaulted.repay(ALL)).to.emit(pool, "RecoveryCollected").withArgs(1, 0, usdc(400), 0);
  });
});
