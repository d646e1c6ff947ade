import { expect } from "chai";
import { DAY, now, warp } from "../support/clock";
import { ALL, deployToken, SWITCHES } from "../support/core";
import { ethers, loadFixture, upgrades } from "../support/hardhat";
import {
  drawnLine,
  factoryBehindProxy,
  linkedLine,
  plainLine,
  pushing,
  refused,
  STATUS,
  TERM,
  usd,
} from "../support/line";
import { setPrice } from "../support/prices";

describe("Line of credit: the factory and upgrades", () => {
  it("opens both kinds of line in one transaction, on the market's terms", async () => {
    const { factory, line, wiring, oracle, arbiter, borrower, start, created } = await loadFixture(plainLine);
    const [none, rates] = [ethers.ZeroAddress, wiring.interestRate.target];
    expect(await line.terms()).to.deep.equal([
      factory.target,
      borrower.address,
      rates,
      none,
      0,
      oracle.target,
      none,
      arbiter.address,
      500,
      100,
    ]);
    expect([await line.status(), await line.deadline()]).to.deep.equal([STATUS.active, start + TERM]);
    expect((await line.lineState()).ratio).to.equal(ALL);

    const sent = await factory.connect(borrower).deploySecuredLine(DAY);
    const { line: secured, escrow, spigot } = await created(sent);
    await expect(sent)
      .to.emit(factory, "LineCreated")
      .withArgs(secured, borrower, escrow, spigot, (await now()) + DAY);
    expect([(await secured.terms()).minRatio, await escrow.line()]).to.deep.equal([3_000, secured.target]);
    expect(await spigot.spigotState()).to.deep.equal([secured.target, true, borrower.address, 90, []]);
  });

  it("refuses unsound lines", async () => {
    const { factory, line, borrower } = await loadFixture(plainLine);
    await refused(factory.deployLine(0), factory, "OutOfBounds", "ttl", 0, 1, 36_525 * DAY);
    await refused(factory.deployLine(36_525 * DAY + 1), factory, "OutOfBounds");
    await refused(
      factory.deploySecuredLineWithConfig(DAY, 1_000_001, 90),
      factory,
      "OutOfBounds",
      "minRatio",
      1_000_001,
      0,
      1_000_000,
    );
    await refused(
      factory.deploySecuredLineWithConfig(DAY, 0, 101),
      factory,
      "OutOfBounds",
      "revenueSplit",
      101,
      0,
      100,
    );
    await line.cancel();
    await refused(factory.connect(borrower).rolloverSecuredLine(line, DAY, 0), factory, "NotSecured");
  });

  it("pages its lines: all, by borrower and by lender", async () => {
    const { factory, line, borrower, alice, bob, weth, openLine } = await loadFixture(plainLine);
    const lines = [line.target];
    for (let i = 0; i < 4; i += 1) {
      const next = await openLine();
      await next.lend(alice, 1n);
      await next.lend(alice, 1n, 0, 0, weth);
      lines.push(next.line.target);
    }
    await factory.connect(bob).deployLine(DAY);
    expect([await factory.lineCounts(borrower), await factory.lineCounts(alice)]).to.deep.equal([
      [5, 0],
      [0, 4],
    ]);
    expect(await factory.lines(1, 2)).to.deep.equal(lines.slice(1, 3));
    expect(await factory.borrowerLines(borrower, 3, ALL)).to.deep.equal(lines.slice(3));
    expect(await factory.lenderLines(alice, 0, 9)).to.deep.equal(lines.slice(1));
    expect(await factory.lenderLines(alice, 4, 9)).to.deep.equal([]);
    expect([
      await factory.isLine(line),
      await factory.isLine(bob),
      (await factory.marketState()).lineCount,
    ]).to.deep.equal([true, false, 6]);
    await refused(factory.noteLender(bob), factory, "Unauthorized");
    await refused(factory.admitDeposit(bob, weth), factory, "Unauthorized");
  });

  it("finds due work among the secured lines, and says where its gas ran out", async () => {
    const { factory, line, spigot, usdc, feeds, borrower, openLine } = await loadFixture(drawnLine);
    await openLine();
    for (let i = 0; i < 12; i += 1) await factory.connect(borrower).deploySecuredLine(DAY);
    expect(await factory.scanWork(0, 99)).to.deep.equal([[], 13]);
    await usdc.mint(spigot, usd(10));
    await setPrice(feeds.gold, "0.9");
    expect(await factory.scanWork(0, 2)).to.deep.equal([[[line.target, true, usd(10)]], 2]);
    expect((await factory.scanWork(1, 99, { gasLimit: 2_800_000 })).next).to.be.within(2, 12);
    await refused(factory.scanWork(0, 99, { gasLimit: 1_000_000 }), factory, "GasTooLow");
    expect(await factory.scanWork(13, 99)).to.deep.equal([[], 13]);
  });

  it("lets only the admin change settings, within bounds, and for new lines only", async () => {
    const { factory, line, settings, arbiter, bob, openLine } = await loadFixture(plainLine);
    const changed = { ...settings, arbiter: bob, liquidationBonus: 800 };
    await refused(factory.connect(bob).setSettings(changed), factory, "Unauthorized", bob);
    for (const [key, value] of Object.entries({
      liquidationBonus: 5_001,
      maxSlippage: 5_001,
      minRatio: 1_000_001,
      revenueSplit: 101,
    })) {
      await refused(
        factory.setSettings({ ...settings, [key]: value }),
        factory,
        "OutOfBounds",
        key,
        value,
        0,
        value - 1,
      );
    }
    await refused(factory.setSettings({ ...settings, arbiter: ethers.ZeroAddress }), factory, "InvalidAddress");
    await expect(factory.setSettings(changed)).to.emit(factory, "SettingsSet");
    const [before, after] = [await line.terms(), await (await openLine()).line.terms()];
    expect([before.arbiter, before.liquidationBonus, after.arbiter, after.liquidationBonus]).to.deep.equal([
      arbiter.address,
      500,
      bob.address,
      800,
    ]);
  });

  it("lets only the admin list tokens, and remembers those that it has delisted", async () => {
    const { factory, usdc, bob } = await loadFixture(plainLine);
    await refused(factory.connect(bob).setToken(usdc, false), factory, "Unauthorized", bob);
    await refused(factory.setToken(await deployToken("FINE", 19), true), factory, "OutOfBounds");
    await expect(factory.setToken(usdc, false)).to.emit(factory, "TokenSet").withArgs(usdc, false);
    expect((await factory.marketState()).tokens[0]).to.deep.equal([usdc.target, false]);
  });

  it("gives the same switches from its proxy as from its code", async () => {
    const { factory, guardian } = await loadFixture(plainLine);
    await factory.connect(guardian).pause(SWITCHES.newRisk | SWITCHES.liquidation);
    await refused(factory.connect(guardian).unpause(SWITCHES.newRisk), factory, "Unauthorized");
    await factory.unpause(SWITCHES.newRisk);
    expect([await factory.pausedSwitches(), (await factory.marketState()).switches]).to.deep.equal([2, 2]);
  });

  it("is wired to contracts only, and nothing can be initialised twice or bare", async () => {
    const { authority, factory, line, escrow, spigot, wiring, settings, bob } = await loadFixture(drawnLine);
    const code = await ethers.deployContract("LineFactory", [authority]);
    for (const key of Object.keys(wiring))
      await refused(
        factoryBehindProxy(code, { ...wiring, [key]: bob }, settings, []),
        factory,
        "InvalidAddress",
        key,
        bob,
      );
    const bare = async <C extends typeof line | typeof escrow | typeof spigot>(
      proxy: C,
      beacon: typeof wiring.lineBeacon,
    ) => [proxy, proxy.attach(await beacon.implementation()) as C];
    for (const each of [factory, code])
      await refused(each.initialize(wiring, settings, []), factory, "InvalidInitialization");
    for (const each of await bare(line, wiring.lineBeacon))
      await refused(each.initialize(1), factory, "InvalidInitialization");
    for (const each of await bare(escrow, wiring.escrowBeacon))
      await refused(each.initialize(bob), factory, "InvalidInitialization");
    for (const each of await bare(spigot, wiring.spigotBeacon))
      await refused(each.initialize(bob, bob, 0), factory, "InvalidInitialization");
  });

  it("passes the upgrade checks", async () => {
    const { authority } = await loadFixture(drawnLine);
    for (const code of [
      await linkedLine(),
      await ethers.getContractFactory("Escrow"),
      await ethers.getContractFactory("Spigot"),
    ]) {
      await expect(upgrades.validateImplementation(code, { kind: "beacon" })).to.be.fulfilled;
    }
    const options = { kind: "uups" as const, constructorArgs: [authority.target] };
    await expect(upgrades.validateImplementation(await ethers.getContractFactory("LineFactory"), options)).to.be
      .fulfilled;
  });

  it("keeps positions, proposals, collateral and revenue through an upgrade, which only the admin can make", async () => {
    const { authority, factory, wiring, line, escrow, spigot, usdc, gold, arbiter, alice, bob, id, lend } =
      await loadFixture(drawnLine);
    await escrow.addCollateral(usd(1_000), gold);
    const second = await lend(bob, usd(365.25), 1_000, 0);
    await line.borrow(second, usd(365.25));
    await spigot.connect(arbiter).addSpigot(bob, pushing(90));
    await usdc.mint(spigot, usd(100));
    await spigot.claimPushed(usdc);
    await warp(10 * DAY);
    await line.setRates(second, 500, 0);
    const read = () =>
      Promise.all([
        factory.marketState(),
        factory.lenderLines(bob, 0, 9),
        line.lineState(),
        line.proposals(),
        escrow.holdings(),
        spigot.spigotState(),
        spigot.balances(usdc),
      ]);
    const before = await read();

    const factoryCode = await ethers.deployContract("LineFactory", [authority]);
    await refused(factory.connect(bob).upgradeToAndCall(factoryCode, "0x"), factory, "Unauthorized", bob);
    await expect(factory.upgradeToAndCall(factoryCode, "0x")).to.emit(factory, "Upgraded");
    for (const [beacon, code] of [
      [wiring.lineBeacon, await (await linkedLine()).deploy()],
      [wiring.escrowBeacon, await ethers.deployContract("Escrow")],
      [wiring.spigotBeacon, await ethers.deployContract("Spigot")],
    ] as const) {
      await refused(beacon.connect(bob).upgradeTo(code), beacon, "Unauthorized", bob);
      await beacon.upgradeTo(code);
    }
    expect(await read()).to.deep.equal(before);

    await expect(line.connect(bob).setRates(second, 500, 0)).to.emit(line, "SetRates");
    await line.repayFromRevenue();
    await line.depositAndClose();
    await line.depositAndClose();
    await expect(line.connect(alice).withdraw(id, ALL)).to.changeTokenBalance(usdc, alice, usd(10_000));
    await expect(line.connect(bob).withdraw(second, ALL)).to.changeTokenBalance(usdc, bob, usd(366.25));
  });
});
