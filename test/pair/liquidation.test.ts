import { expect } from "chai";
import { DAY, now, warp, warpTo } from "../support/clock";
import { ALL, deployCore, deployToken, fund, SWITCHES, units } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import { flat, pairWorld, percent, perSecond } from "../support/pair";
import { setPrice } from "../support/prices";
import { deployUniswap, uniswapOut } from "../support/uniswap";

describe("LendingPair: liquidation", () => {
  /** Two lenders of 1,000 each. Carol owes 1,000 against 1,375. */
  async function owing(options = {}) {
    const world = await pairWorld(options);
    const { pair, alice, bob, carol, liquidator } = world;
    for (const lender of [alice, bob]) await pair.connect(lender).deposit(units(1_000), lender);
    await pair.connect(carol).borrowAsset(units(1_000), units(1_375), carol);
    const liquidate = (shares: bigint, minimum = 0n, borrower = carol) =>
      pair.connect(liquidator)["liquidate(uint256,address,uint256,bytes)"](shares, borrower, minimum, "0x");
    return { ...world, liquidate };
  }
  const healthy = () => owing();
  async function crashed() {
    const world = await owing();
    await setPrice(world.feed, "0.40");
    return world;
  }

  it("pays the fee on what is repaid", async () => {
    const { pair, asset, collateral, feed, carol, dave, liquidator } = await pairWorld({ price: 2 });
    await pair.connect(dave).deposit(units(1_000), dave);
    await pair.connect(carol).borrowAsset(units(800), units(1_000), carol);
    await setPrice(feed, 1);
    expect(await pair.liquidatable([dave, carol, liquidator])).to.deep.equal([carol.address]);
    expect((await pair.accountState(carol)).liquidatable).to.equal(true);

    const liquidate = pair.connect(liquidator)["liquidate(uint256,address)"];
    expect(await liquidate.staticCall(units(100), carol)).to.equal(units(110));
    const sent = liquidate(units(100), carol);
    await expect(sent).to.emit(pair, "Liquidate").withArgs(carol, units(110), units(100));
    await expect(sent).to.emit(pair, "RepayAsset").withArgs(liquidator, carol, units(100), units(100));
    await expect(sent).to.emit(pair, "RemoveCollateral").withArgs(liquidator, units(110), liquidator, carol);
    await expect(sent).to.changeTokenBalance(asset, liquidator, -units(100));
    await expect(sent).to.changeTokenBalance(collateral, liquidator, units(110));

    await expect(liquidate(ALL, carol)).to.not.emit(pair, "WriteOff");
    const { debt, collateral: left } = await pair.accountState(carol);
    expect([debt, left]).to.deep.equal([0n, units(120)]);
  });

  it("leaves a loan alone up to and including the limit", async () => {
    const { pair, carol, liquidate } = await loadFixture(healthy);
    await pair.connect(carol).borrowAsset(units("31.25"), 0, carol);
    expect(await pair.liquidatable([carol])).to.deep.equal([]);
    await expect(liquidate(ALL)).to.be.revertedWithCustomError(pair, "BorrowerSolvent");
    await warp(1);
    await expect(liquidate(0n)).to.be.revertedWithCustomError(pair, "ZeroAmount");
    await expect(liquidate(ALL)).to.emit(pair, "Liquidate");
  });

  for (const offer of [500, 1_000]) {
    it(`takes 500 of an offer of ${offer} when the collateral runs short, and shares the loss at once`, async () => {
      const { pair, asset, collateral, alice, bob, carol, liquidator, liquidate, claimOf, debtOf } =
        await loadFixture(crashed);
      const sent = liquidate(units(offer), units(1_375));
      await expect(sent).to.emit(pair, "WriteOff").withArgs(carol, units(500), units(500));
      await expect(sent).to.changeTokenBalance(asset, liquidator, -units(500));
      await expect(sent).to.changeTokenBalance(collateral, liquidator, units(1_375));
      expect([await debtOf(carol), await claimOf(alice), await claimOf(bob)]).to.deep.equal([
        0n,
        units(750),
        units(750),
      ]);
      for (const lender of [alice, bob]) {
        await expect(pair.connect(lender).redeem(ALL, lender, lender)).to.changeTokenBalance(asset, lender, units(750));
      }
    });
  }

  it("holds the liquidator's minimum", async () => {
    const { pair, collateral, liquidate } = await loadFixture(crashed);
    await expect(liquidate(units(1_000), units(1_376)))
      .to.be.revertedWithCustomError(pair, "OutputTooLow")
      .withArgs(collateral, units(1_375), units(1_376));
  });

  it("leaves no speck of collateral in the way of a write-off", async () => {
    const { pair, liquidate } = await loadFixture(crashed);
    await expect(liquidate(units("499.99")))
      .to.be.revertedWithCustomError(pair, "LeavesBadDebt")
      .withArgs(units("500.01"), units("0.011"));
    await expect(liquidate(units(500) - 1n)).to.be.revertedWithCustomError(pair, "LeavesBadDebt");
  });

  it("writes a debt off once, and leaves other borrowers' as they were", async () => {
    const { pair, feed, carol, dave, liquidate, debtOf } = await loadFixture(healthy);
    await pair.connect(dave).borrowAsset(units(300), units(5_000), dave);
    await setPrice(feed, "0.40");
    await liquidate(ALL);
    for (const shares of [0n, 1n])
      await expect(liquidate(shares)).to.be.revertedWithCustomError(pair, "NothingOwed").withArgs(carol);
    await expect(pair.writeOff(carol)).to.be.revertedWithCustomError(pair, "NothingOwed");
    const { totalAssets, totalDebtShares } = await pair.marketState();
    expect([totalAssets, totalDebtShares, await debtOf(dave)]).to.deep.equal([units(1_500), units(300), units(300)]);
  });

  it("charges one unit for collateral that is worth less", async () => {
    const { pair, asset, feed, alice, carol, liquidator } = await pairWorld({
      asset: await deployToken("A", 0),
      price: 100,
    });
    await pair.connect(alice).deposit(1_000, alice);
    await pair.connect(carol).borrowAsset(70, units(1), carol);
    await setPrice(feed, "0.9");
    expect((await pair.accountState(carol)).ltv).to.equal(ALL);
    await expect(pair.connect(liquidator)["liquidate(uint256,address)"](ALL, carol)).to.changeTokenBalance(
      asset,
      liquidator,
      -1,
    );
    expect(await pair.totalAssets()).to.equal(931);
  });

  it("leaves no debt below the minimum", async () => {
    const { pair, feed, liquidate } = await owing({ limits: { minDebt: units(10) } });
    await setPrice(feed, "0.9");
    await expect(liquidate(units(991)))
      .to.be.revertedWithCustomError(pair, "DebtBelowMinimum")
      .withArgs(units(9), units(10));
    await expect(liquidate(units(990))).to.emit(pair, "Liquidate");
  });

  it("collects any loan once maturity and the grace have passed", async () => {
    const maturity = (await now()) + 30 * DAY;
    const { pair, feed, carol, liquidate } = await owing({ terms: { maturity }, rateModel: flat(0) });
    await setPrice(feed, 4);
    await warpTo(maturity + 7 * DAY);
    await expect(liquidate(ALL)).to.be.revertedWithCustomError(pair, "BorrowerSolvent");
    await warp(1);
    await expect(liquidate(ALL)).to.emit(pair, "Liquidate").withArgs(carol, units(275), units(1_000));
  });

  it("stops for its own switch only, and is open to those who are on no list", async () => {
    const core = await deployCore();
    const { pair, feed, guardian, liquidate } = await owing({ core, lenders: core.users.slice(4, 6) });
    await setPrice(feed, "0.9");
    await pair.connect(guardian).pause(SWITCHES.newRisk | SWITCHES.liquidation);
    await expect(liquidate(ALL)).to.be.revertedWithCustomError(pair, "Paused").withArgs(SWITCHES.liquidation);
    await pair.unpause(SWITCHES.liquidation);
    await expect(liquidate(ALL)).to.emit(pair, "Liquidate");
  });

  it("does not liquidate without a price, even when the oracle answers zero", async () => {
    const { pair, feed, oracle, asset, collateral, createPair, alice, carol, liquidate } = await loadFixture(crashed);
    await feed.freeze(1);
    await expect(liquidate(ALL)).to.be.revertedWithCustomError(oracle, "StalePrice");

    const careless = await ethers.deployContract("CarelessOracle");
    const other = await createPair(asset, collateral, careless, { name: "careless" });
    for (const token of [asset, collateral]) await fund(token, [alice, carol], 0n, [other]);
    await other.connect(alice).deposit(units(100), alice);
    await other.connect(carol).borrowAsset(units(50), units(100), carol);
    await careless.setPrice(0);
    await expect(other.connect(alice)["liquidate(uint256,address)"](ALL, carol)).to.be.revertedWithCustomError(
      pair,
      "ZeroPrice",
    );
    const { priced, liquidatable } = await other.accountState(carol);
    expect([priced, liquidatable]).to.deep.equal([false, false]);
    await expect(other.liquidatable([carol])).to.be.revertedWithCustomError(pair, "ZeroPrice");
  });

  it("rounds the liquidator's payment up, and the debt shares that a payment buys down", async () => {
    const { pair, feed, carol, liquidator, liquidate } = await loadFixture(healthy);
    await warp(DAY);
    const shares = units(1_000);
    const debt = shares + 1_000n * perSecond(10) * BigInt(DAY);
    await setPrice(feed, "0.90");
    // Seven shares are worth 7.002 units.
    await expect(liquidate(7n)).to.emit(pair, "RepayAsset").withArgs(liquidator, carol, 8n, 7n);

    // The liquidator took 7 units of collateral, so at 0.40 the rest is worth 550 less 3 units, and costs 500 less 2.
    await setPrice(feed, "0.40");
    const paid = units(500) - 2n;
    await expect(liquidate(ALL))
      .to.emit(pair, "RepayAsset")
      .withArgs(liquidator, carol, paid, (paid * (shares - 7n)) / (debt - 8n));
  });

  it("writes nothing off in an under-collateralized pair until the admin does", async () => {
    const core = await deployCore();
    const world = await pairWorld({ core, borrowers: [core.users[6]], terms: { maxLtv: percent(150) } });
    const { pair, asset, feed, alice, carol, liquidator, debtOf } = world;
    await pair.connect(alice).deposit(units(2_000_000), alice);
    await pair.connect(carol).borrowAsset(units(1_500_000), units(1_000_000), carol);
    await expect(pair.writeOff(carol))
      .to.be.revertedWithCustomError(pair, "CollateralLeft")
      .withArgs(carol, units(1_000_000));
    await setPrice(feed, "0.99");
    const liquidate = () => pair.connect(liquidator)["liquidate(uint256,address)"](ALL, carol);
    await expect(liquidate()).to.changeTokenBalance(asset, liquidator, -units(900_000));
    expect([await debtOf(carol), await pair.totalAssets()]).to.deep.equal([units(600_000), units(2_000_000)]);
    expect([(await pair.accountState(carol)).liquidatable, await pair.liquidatable([carol])]).to.deep.equal([
      false,
      [],
    ]);
    await expect(liquidate()).to.be.revertedWithCustomError(pair, "ZeroAmount");

    await pair.connect(carol).repayAmount(units(100_000), carol);
    await expect(pair.connect(alice).writeOff(carol)).to.be.revertedWithCustomError(pair, "Unauthorized");
    await expect(pair.writeOff(carol)).to.emit(pair, "WriteOff").withArgs(carol, units(500_000), units(500_000));
    expect(await pair.totalAssets()).to.equal(units(1_500_000));
  });

  it("lets a liquidator without capital pay from the sale of the collateral", async () => {
    const world = await loadFixture(crashed);
    const { pair, asset, collateral, authority, carol, stranger } = world;
    const { router, addPool } = await deployUniswap(world);
    await addPool(asset, units(400_000), collateral, units(1_000_000));
    const helper = (await ethers.deployContract("PairLiquidator", [authority])).connect(stranger);
    const profit = uniswapOut(units(1_375), units(1_000_000), units(400_000)) - units(500);
    const liquidate = (minProfit: bigint) => helper.liquidate(pair, carol, ALL, router, [collateral, asset], minProfit);

    await expect(liquidate(profit + 1n)).to.be.revertedWithCustomError(helper, "OutputTooLow");
    await expect(liquidate(profit)).to.changeTokenBalances(asset, [stranger, helper, pair], [profit, 0, units(500)]);
    expect(await asset.allowance(helper, pair)).to.equal(0);
    const data = ethers.AbiCoder.defaultAbiCoder().encode(
      ["address", "address[]"],
      [router.target, [collateral.target, asset.target]],
    );
    await expect(helper.onPairLiquidation(1, 1, data)).to.be.revertedWithCustomError(helper, "Unauthorized");
  });
});
