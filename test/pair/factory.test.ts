import { expect } from "chai";
import { DAY, now, warp } from "../support/clock";
import { ALL, deployToken, eventsOf, units } from "../support/core";
import { ethers, loadFixture, upgrades } from "../support/hardhat";
import { flat, NO_LIMITS, pairConfig, pairLibraries, pairWorld, percent, VARIABLE } from "../support/pair";

describe("PairFactory", () => {
  const world = () => pairWorld({ protocolFee: percent(10), limits: { minDebt: units(1) } });

  it("lists the admin's pair as curated, with equal limits where only one is given", async () => {
    const { pair, registry, asset, collateral, oracle } = await loadFixture(world);
    expect(await registry.listingOf(pair)).to.deep.equal([pair.target, true, "pair", "pair", []]);
    const { terms, rateModel } = await pair.marketState();
    expect(terms).to.deep.equal([
      asset.target,
      18,
      collateral.target,
      oracle.target,
      75_000,
      75_000,
      10_000,
      0,
      7 * DAY,
      0,
      false,
      false,
    ]);
    expect(rateModel.toObject()).to.deep.equal(flat(10));
  });

  it("lets anyone create the standard pair of listed parts, once, whatever the admin has made", async () => {
    const { factory, registry, createPair, asset, collateral, oracle, stranger } = await loadFixture(world);
    const create = () => factory.connect(stranger).createStandardPair(asset, collateral, oracle, VARIABLE);
    await expect(create()).to.be.revertedWithCustomError(factory, "OracleNotListed").withArgs(oracle);
    await expect(factory.setOracleListed(oracle, true)).to.emit(factory, "OracleListed").withArgs(oracle, true);
    await expect(create()).to.be.revertedWithCustomError(factory, "RateModelNotListed");
    await expect(factory.setRateModelListed(VARIABLE, true)).to.emit(factory, "RateModelListed");
    expect(await factory.isOracleListed(oracle)).to.equal(true);
    await createPair(asset, collateral, oracle, { name: "USD/COL #2", rateModel: VARIABLE });

    const [created] = await eventsOf(create(), factory, "MarketCreated");
    expect(await registry.listingOf(created.market)).to.deep.equal([created.market, false, "pair", "USD/COL #2", []]);
    const { terms, protocolFee } = await (await ethers.getContractAt("LendingPair", created.market)).marketState();
    expect([terms.borrowLtv, terms.maxLtv, terms.liquidationFee, protocolFee]).to.deep.equal([
      75_000, 75_000, 10_000, 0,
    ]);
    await expect(create()).to.be.revertedWithCustomError(factory, "PairExists").withArgs(created.market);
  });

  it("refuses unsound terms, and names the setting", async () => {
    const { factory, createPair, asset, collateral, oracle } = await loadFixture(world);
    const unsound = [
      ["maxLtv", { terms: { maxLtv: 0 } }],
      ["maxLtv", { terms: { maxLtv: percent(100), liquidationFee: 0 } }],
      ["maxLtv", { terms: { maxLtv: percent(100_001) }, borrowers: [asset] }],
      ["borrowLtv", { terms: { borrowLtv: percent(76) } }],
      ["liquidationFee", { terms: { maxLtv: percent(10), liquidationFee: percent(101) } }],
      ["maturity", { terms: { maturity: await now() } }],
      ["grace", { terms: { grace: 2 ** 32 } }],
      ["penaltyRate", { terms: { penaltyRate: 2 ** 40 } }],
      ["protocolFee", { protocolFee: percent(51) }],
      ["utilizationCap", { limits: { utilizationCap: percent(101) } }],
      ["minRate", { rateModel: { ...VARIABLE, minRate: 0n } }],
      ["initialRate", { rateModel: { ...VARIABLE, initialRate: 1n } }],
      ["initialRate", { rateModel: { ...flat(1), initialRate: 2n ** 40n } }],
      ["vertex", { rateModel: { ...VARIABLE, vertexRate: 1n } }],
      ["name length", { name: "" }],
    ] as const;
    for (const [setting, options] of unsound) {
      const error = await createPair(asset, collateral, oracle, { name: "other", ...options }).catch(
        (failure) => failure,
      );
      const refusal = factory.interface.parseError(error.data);
      expect([refusal.name, refusal.args[0]]).to.deep.equal(["OutOfBounds", setting]);
    }
    await expect(factory.setRateModelListed({ ...VARIABLE, maxRate: 0 }, true)).to.be.revertedWithCustomError(
      factory,
      "OutOfBounds",
    );
  });

  it("refuses a limit and fee that would make a loan worse, unless the borrowers are listed", async () => {
    const { factory, asset, collateral, oracle, carol } = await loadFixture(world);
    const create = (name: string, maxLtv: number, borrowers = []) =>
      factory.createMarket(
        pairConfig(asset, collateral, oracle, { name, borrowers, terms: { maxLtv, liquidationFee: percent(25) } }),
      );
    await expect(create("a", 80_001))
      .to.be.revertedWithCustomError(factory, "UnsoundLiquidation")
      .withArgs(80_001, percent(25));
    await expect(create("b", 80_000)).to.emit(factory, "MarketCreated");
    await expect(create("c", 80_001, [carol])).to.emit(factory, "MarketCreated");
  });

  it("refuses tokens and oracles that cannot serve", async () => {
    const { factory, createPair, asset, collateral, oracle, carol } = await loadFixture(world);
    const careless = await ethers.deployContract("CarelessOracle");
    await careless.setPrice(0);
    await expect(createPair(asset, asset, oracle)).to.be.revertedWithCustomError(factory, "InvalidAddress");
    await expect(createPair(carol, collateral, oracle)).to.be.revertedWithCustomError(factory, "InvalidAddress");
    await expect(createPair(asset, collateral, carol)).to.be.revertedWithCustomError(factory, "InvalidAddress");
    await expect(createPair(asset, await deployToken("BIG", 19), oracle)).to.be.revertedWithCustomError(
      factory,
      "OutOfBounds",
    );
    await expect(createPair(asset, await deployToken("NEW"), oracle)).to.be.revertedWithCustomError(
      oracle,
      "PairNotSupported",
    );
    await expect(createPair(asset, collateral, careless)).to.be.revertedWithCustomError(factory, "ZeroPrice");
  });

  it("keeps the admin's calls from everyone else", async () => {
    const { factory, pair, implementation, asset, collateral, oracle, guardian } = await loadFixture(world);
    const calls = [
      () => factory.connect(guardian).createMarket(pairConfig(asset, collateral, oracle)),
      () => factory.connect(guardian).setOracleListed(oracle, true),
      () => factory.connect(guardian).setRateModelListed(VARIABLE, true),
      () => factory.connect(guardian).setImplementations([implementation]),
      () => pair.connect(guardian).setProtocolFee(0),
      () => pair.connect(guardian).setLimits(NO_LIMITS),
      () => pair.connect(guardian).upgradeToAndCall(implementation, "0x"),
    ];
    for (const call of calls)
      await expect(call()).to.be.revertedWithCustomError(pair, "Unauthorized").withArgs(guardian);
    for (const target of [pair, implementation]) {
      await expect(target.initialize(pairConfig(asset, collateral, oracle))).to.be.revertedWithCustomError(
        pair,
        "InvalidInitialization",
      );
    }
  });

  it("upgrades a pair with open loans, and keeps every balance", async () => {
    const { pair, factory, authority, asset, alice, bob, carol, dave } = await loadFixture(world);
    await pair.connect(alice).deposit(units(5_000), alice);
    await pair.connect(alice).transfer(bob, units(1_000));
    await pair.connect(alice).approve(bob, 77);
    await pair.connect(carol).borrowAsset(units(600), units(1_000), carol);
    await warp(30 * DAY);
    await pair.connect(dave).borrowAsset(units(900), units(3_000), dave);
    await warp(DAY);
    const everything = async () => [
      await pair.marketState(),
      await Promise.all([alice, bob, carol, dave, pair].map((account) => pair.accountState(account))),
      [await pair.name(), await pair.totalSupply(), await pair.allowance(alice, bob)],
    ];
    const before = await everything();

    const code = await ethers.getContractFactory("LendingPair", { libraries: await pairLibraries() });
    await upgrades.validateUpgrade(code, code, { kind: "uups", constructorArgs: [authority.target] });
    const next = await code.deploy(authority);
    await pair.upgradeToAndCall(next, "0x");
    await expect(factory.setImplementations([next]))
      .to.emit(factory, "ImplementationsSet")
      .withArgs([next.target]);
    expect([
      await upgrades.erc1967.getImplementationAddress(pair.target),
      ...(await factory.implementations()),
    ]).to.deep.equal([next.target, next.target]);

    expect(await everything()).to.deep.equal(before);
    await expect(pair.connect(carol).repayAsset(ALL, carol)).to.changeTokenBalance(asset, carol, -before[1][2].debt);
  });
});
