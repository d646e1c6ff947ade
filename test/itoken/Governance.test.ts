import { ethers, loadFixture, upgrades } from "../support/hardhat";
import { expect } from "chai";
import { DAY, warp, YEAR } from "../support/clock";
import { ALL, deployCore, deployOddToken, deployToken, units } from "../support/core";
import {
  deployLoanCode,
  flatCurve,
  KINKED,
  loanId,
  NEW_LOAN,
  percent,
  setUpLoans,
  USUAL_FEES,
} from "../support/itoken";
import { expectLockedOut } from "../support/suites/odd-tokens";

const [FIRST, SECOND] = [loanId(1), loanId(2)];

describe("LoanToken: settings, lock and upgrades", () => {
  async function busy() {
    const [asset, collateral] = [await deployOddToken("LOAN"), await deployOddToken("COLL")];
    const world = await setUpLoans({ asset, collateral, curve: KINKED, settings: USUAL_FEES, lent: 1_000 });
    await world.setReserves(units(10_000_000), units(100_000));
    await world.borrow(world.alice, units(400), units(7));
    await world.trade(world.bob, 2, units(50));
    await world.mining.connect(world.lender).deposit(units(100));
    return { ...world, asset, collateral };
  }

  it("lists the pool with its mining contract", async () => {
    const { pool, mining, registry, factory, poolCode, miningCode } = await loadFixture(busy);
    const { kind, name, curated, parts } = await registry.listingOf(pool);
    expect([kind, name, curated, parts]).to.deep.equal([
      "itoken",
      "iloan",
      true,
      [["mining", await mining.getAddress()]],
    ]);
    expect(await factory.implementations()).to.deep.equal([poolCode.target, miningCode.target]);
    await factory.setImplementations([mining, pool]);
    expect(await factory.implementations()).to.deep.equal([mining.target, pool.target]);
  });

  it("takes orders from the admin alone, and initialises once", async () => {
    const { pool, poolCode, mining, factory, spec, settings, terms, as, alice } = await loadFixture(busy);
    const calls = [
      () => as(alice).setCurve(KINKED),
      () => as(alice).setSettings(settings),
      () => as(alice).setCollateral(terms),
      () => as(alice).upgradeToAndCall(poolCode, "0x"),
      () => factory.connect(alice).createMarket(spec),
      () => factory.connect(alice).setImplementations([pool, mining]),
    ];
    for (const call of calls) await expect(call()).to.be.revertedWithCustomError(pool, "Unauthorized");
    for (const again of [
      () => pool.initialize("0x"),
      () => poolCode.initialize("0x"),
      () => mining.initialize(pool, pool, 0),
    ]) {
      await expect(again()).to.be.revertedWithCustomError(pool, "InvalidInitialization");
    }
  });

  it("admits unusual settings", async () => {
    const { pool, settings, terms } = await loadFixture(busy);
    const fees = { lendingFee: percent(25), borrowingFee: percent(1), tradingFee: percent(1) };
    await expect(pool.setCurve(flatCurve(300))).to.emit(pool, "CurveSet");
    await expect(pool.setSettings({ ...settings, ...fees, liquidationIncentive: percent(10), maxTerm: YEAR })).to.emit(
      pool,
      "SettingsSet",
    );
    await expect(pool.setCollateral({ ...terms, borrowMargin: percent(200) })).to.emit(pool, "CollateralSet");
    const state = await pool.marketState();
    expect([state.curve.max, state.settings.lendingFee]).to.deep.equal([percent(300), percent(25)]);
    expect(state.collateral.map((c) => c.terms.borrowMargin)).to.deep.equal([percent(200)]);
  });

  it("refuses unsound ones", async () => {
    const { pool, asset, settings, terms, alice } = await loadFixture(busy);
    const refuses = (call: Promise<unknown>, error = "OutOfBounds") =>
      expect(call).to.be.revertedWithCustomError(pool, error);
    for (const bad of [
      { max: percent(9) },
      { max: percent(1_001) },
      { kink: percent(101) },
      { target: percent(101) },
    ]) {
      await refuses(pool.setCurve({ ...KINKED, ...bad }));
    }
    const limits = {
      lendingFee: 50,
      borrowingFee: 5,
      tradingFee: 5,
      affiliateShare: 100,
      rolloverReward: 1,
      swapTolerance: 25,
      liquidationIncentive: 15,
    };
    for (const [key, max] of Object.entries(limits))
      await refuses(pool.setSettings({ ...settings, [key]: percent(max) + 1n }));
    for (const bad of [{ maxTerm: YEAR + 1 }, { maxTerm: DAY - 1 }, { minDebt: 0 }])
      await refuses(pool.setSettings({ ...settings, ...bad }));
    for (const key of ["oracle", "router"])
      await refuses(pool.setSettings({ ...settings, [key]: alice }), "InvalidAddress");
    for (const bad of [
      { borrowMargin: percent(15) },
      { tradeMargin: percent(15) },
      { maintenanceMargin: percent(4) },
    ]) {
      await refuses(pool.setCollateral({ ...terms, ...bad }));
    }
    for (const token of [asset, pool, alice]) await refuses(pool.setCollateral({ ...terms, token }), "InvalidAddress");
    for (let listed = 1; listed < 32; listed++)
      await pool.setCollateral({ ...terms, token: await deployToken("MORE") });
    await refuses(pool.setCollateral({ ...terms, token: await deployToken("MORE") }));
  });

  it("lets no callback in a close, a liquidation or a rollover act or read a price", async () => {
    const { pool, mining, collateral, as, price, alice, bob, keeper } = await loadFixture(busy);
    const calls = [
      () => pool["mint(address,uint256)"].populateTransaction(alice, 1),
      () => pool["burn(address,uint256)"].populateTransaction(alice, 1),
      () => pool.transfer.populateTransaction(alice, 0),
      () => pool.borrow.populateTransaction(NEW_LOAN, 1, DAY, 1, collateral, alice, alice, "0x"),
      () => pool.settle.populateTransaction([FIRST]),
      () => pool.withNativePayout.populateTransaction("0x"),
      () => pool.tokenPrice.populateTransaction(),
      () => pool.getLoan.populateTransaction(FIRST),
      () => pool.marketState.populateTransaction(),
      () => mining.deposit.populateTransaction(1),
      () => mining.claimReward.populateTransaction(alice),
    ];
    for (const call of calls) {
      await expectLockedOut(collateral, call(), () => as(alice).closeWithDeposit(FIRST, alice, units(1)));
      await expectLockedOut(collateral, call(), () => as(bob).closeWithSwap(SECOND, bob, units("0.01"), false, 0));
    }
    await warp(28 * DAY);
    await expectLockedOut(collateral, calls[0](), () => as(keeper).rollover(FIRST, keeper, ALL));
    await price(64);
    const before = await pool.tokenPrice();
    await expectLockedOut(collateral, calls[0](), () => as(keeper).liquidate(FIRST, keeper, ALL, 0));
    expect(await pool.tokenPrice()).to.equal(before);
  });

  it("refuses collateral that arrives short", async () => {
    const { pool, collateral, as, borrow, alice } = await loadFixture(busy);
    await collateral.setFee(100);
    await expect(borrow(alice, units(10), units(1))).to.be.revertedWithCustomError(pool, "TransferShort");
    await expect(as(alice).depositCollateral(FIRST, units(1))).to.be.revertedWithCustomError(pool, "TransferShort");
  });

  it("has implementations that pass OpenZeppelin's checks", async () => {
    const { authority, libraries, bookCode } = await loadFixture(busy);
    const pool = await ethers.getContractFactory("LoanToken", { libraries });
    await upgrades.validateImplementation(pool, {
      kind: "uups",
      constructorArgs: [authority.target, bookCode.target],
      unsafeAllow: ["external-library-linking"],
    } as never);

    await upgrades.validateImplementation(await ethers.getContractFactory("LiquidityMining"), {
      kind: "uups",
      constructorArgs: [authority.target],
    } as never);
    const other = await deployCore();
    await expect(pool.deploy(other.authority, bookCode)).to.be.revertedWithCustomError(pool, "InvalidAddress");
  });

  it("upgrades only after the delay, and keeps every position", async () => {
    const world = await loadFixture(busy);
    const { pool, mining, asset, authority, admin, burn, as, lender, alice } = world;
    const next = await deployLoanCode(world);
    await mining.upgradeToAndCall(next.miningCode, "0x");
    await authority.grantRole(0, admin, 2 * DAY);
    const { data } = await pool.upgradeToAndCall.populateTransaction(next.poolCode, "0x");
    await authority.schedule(pool, data, 0);
    await warp(DAY);
    await expect(authority.execute(pool, data)).to.be.revertedWithCustomError(authority, "AccessManagerNotReady");
    await expect(burn(lender, units(50))).to.changeTokenBalance(asset, lender, await pool.previewRedeem(units(50)));
    await warp(DAY);

    const read = () => Promise.all([pool.marketState(), pool.accountState(lender), pool.getActiveLoans(0, 9)]);
    const before = await read();
    await authority.execute(pool, data);
    expect(await pool.BOOK()).to.equal(next.bookCode);
    expect(await read()).to.deep.equal(before);
    await expect(as(alice).closeWithDeposit(FIRST, alice, ALL)).to.emit(pool, "CloseWithDeposit");
  });
});
