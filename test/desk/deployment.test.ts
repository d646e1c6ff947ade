import { expect } from "chai";
import { ALL, deployOddToken, deployToken, eventsOf, fund } from "../support/core";
import { apr, fundedDesk, linkedDesk, standardDesk, usdc } from "../support/desk";
import { ethers, loadFixture, upgrades } from "../support/hardhat";

describe("DeskFactory", () => {
  it("lists the pool with its desk", async () => {
    const { registry, pool, desk } = await loadFixture(standardDesk);
    const parts = [["desk", desk.target]];
    expect(await registry.listingOf(pool)).to.deep.equal([pool.target, true, "desk", "senior", parts]);
    expect([await pool.name(), await pool.symbol(), await pool.desk()]).to.deep.equal([
      "Senior share",
      "SENIOR",
      desk.target,
    ]);
  });

  it("creates further markets under other names, for the admin alone", async () => {
    const { factory, registry, params, stranger } = await loadFixture(standardDesk);
    await expect(factory.createMarket(params)).to.be.revertedWithCustomError(registry, "NameTaken");
    const second = { ...params, name: "second" };
    await expect(factory.connect(stranger).createMarket(second)).to.be.revertedWithCustomError(factory, "Unauthorized");
    await expect(
      factory.createMarket({ ...second, asset: await deployOddToken("BIG", 19) }),
    ).to.be.revertedWithCustomError(factory, "OutOfBounds");
    const [created] = await eventsOf(factory.createMarket(second), factory, "MarketCreated");
    expect(await (await ethers.getContractAt("CreditDesk", created.part)).pool()).to.equal(created.market);
  });

  it("lets the admin name other code for future markets", async () => {
    const { factory, blueprints, authority, stranger } = await loadFixture(standardDesk);
    const next = [await ethers.deployContract("SeniorPool", [authority]), blueprints.desk, blueprints.lineBeacon];
    await expect(factory.connect(stranger).setImplementations(next)).to.be.revertedWithCustomError(
      factory,
      "Unauthorized",
    );
    await expect(factory.setImplementations(next.with(1, stranger))).to.be.revertedWithCustomError(
      factory,
      "InvalidAddress",
    );
    await expect(factory.setImplementations(next.slice(1))).to.be.revertedWithCustomError(factory, "OutOfBounds");
    await expect(factory.setImplementations(next)).to.emit(factory, "ImplementationsSet");
    expect(await factory.implementations()).to.deep.equal(next.map(({ target }) => target));
  });

  it("leaves nothing to initialise", async () => {
    const { factory, pool, desk, blueprints, params } = await loadFixture(standardDesk);
    const calls = [
      () => factory.initialize(Object.values(blueprints)),
      ...[pool, blueprints.pool].map((each) => () => each.initialize("", "", params.pool)),
      ...[desk, blueprints.desk].map((each) => () => each.initialize(params.desk)),
    ];
    for (const call of calls) await expect(call()).to.be.revertedWithCustomError(pool, "InvalidInitialization");
  });

  it("makes a market that works at the largest amounts, rates and times", async () => {
    const most = 2n ** 96n - 1n;
    const limits = { transactionLimit: most, totalFundsLimit: most, maxUnderwriterLimit: most };
    const world = await fundedDesk(await deployToken("BIG", 18), { ...limits, writedownPeriod: 86_400 }, 0n);
    const { desk, pool, vault, asset, alice, borrower } = world;
    await fund(asset, [alice, borrower], 2n ** 110n);
    await vault.connect(alice).deposit(most, alice);
    const terms = { limit: most, rate: apr(1_000), lateRate: apr(1_000), period: 3_650, term: 36_500 };
    const line = await world.drawnLine(most, terms);
    await world.assessedOn(3_680, 43_200);
    expect(await pool.totalAssets()).to.equal(most / 2n);

    await world.assessedOn(36_500);
    const interest = most * 1_000n + (most * 10n * (36_500n - 3_680n)) / 365n;
    expect((await pool.marketState()).withheldInterest).to.be.closeTo((interest * 9n) / 10n, 2);
    expect(await desk.payoffQuote(line)).to.equal(most + interest);
    await world.pay(line, ALL);
    expect(await pool.totalAssets()).to.equal(most + interest - interest / 10n);
  });
});

describe("Upgrades of the desk", () => {
  it("has implementations that OpenZeppelin's checks accept", async () => {
    const options = { kind: "uups" as const, constructorArgs: [ethers.ZeroAddress] };
    const proxied = [await linkedDesk(), await ethers.getContractFactory("SeniorPool")];
    for (const code of proxied) await expect(upgrades.validateImplementation(code, options)).to.be.fulfilled;
    const line = await ethers.getContractFactory("CreditLine");
    await expect(upgrades.validateImplementation(line, { kind: "beacon" })).to.be.fulfilled;
  });

  it("keeps every balance through an upgrade with open lines, which only the admin can make", async () => {
    const world = await loadFixture(standardDesk);
    const { authority, pool, desk, blueprints, alice, stranger } = world;
    const [late, prepaid] = [await world.drawnLine(), await world.drawnLine()];
    await world.pay(prepaid, usdc(40_000));
    await world.assessedOn(100);
    const read = () =>
      Promise.all([pool.marketState(), pool.accountState(alice), desk.deskState(), desk.lineStates(0, 9)]);
    const before = await read();

    for (const [proxy, code] of [
      [pool, await ethers.deployContract("SeniorPool", [authority])],
      [desk, await (await linkedDesk()).deploy(authority)],
    ] as const) {
      await expect(proxy.connect(stranger).upgradeToAndCall(code, "0x")).to.be.revertedWithCustomError(
        pool,
        "Unauthorized",
      );
      await expect(proxy.upgradeToAndCall(code, "0x")).to.emit(proxy, "Upgraded").withArgs(code);
    }
    await blueprints.lineBeacon.upgradeTo(await ethers.deployContract("CreditLine"));
    expect(await read()).to.deep.equal(before);

    await world.pay(late, ALL);
    await expect(desk.connect(world.borrower).returnSurplus(prepaid, stranger)).to.changeTokenBalance(
      world.asset,
      stranger,
      usdc(3_200),
    );
    expect(await pool.totalAssets()).to.equal(usdc(100_000 + 270 + 1_080));
  });
});
