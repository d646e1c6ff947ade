import { ethers, loadFixture, takeSnapshot } from "../support/hardhat";
import { expect } from "chai";
import { DAY, warp, YEAR } from "../support/clock";
import { ALL, deployOddToken, units } from "../support/core";
import { ceilDiv, deployActor, flatCurve, loanId, percent, setUpLoans } from "../support/itoken";
import { uniswapOut } from "../support/uniswap";

const FIRST = loanId(1);
/** With a debt of 100 against 112: ((1 + 20%) × 100 − 112) ÷ (20% − 5%). */
const LIMIT = ceilDiv(units(160), 3n);

describe("LoanBook: liquidation", () => {
  const fresh = async () =>
    setUpLoans({ asset: await deployOddToken("LOAN"), settings: { minDebt: units(10), maxTerm: YEAR } });

  /** A debt of 100, of which 1 is unused interest, against 2 collateral worth 112. */
  async function unsafe() {
    const world = await fresh();
    await world.mint(world.lender, units(1_000));
    await world.pool.setCurve(flatCurve(5));
    await world.borrow(world.alice, units(99), units(2), 73 * DAY);
    await world.price(56);
    return world;
  }

  it("starts at the maintenance margin", async () => {
    const { pool, as, keeper, price } = await loadFixture(unsafe);
    await price("57.50000001");
    await expect(as(keeper).liquidate(FIRST, keeper, ALL, 0)).to.be.revertedWithCustomError(pool, "LoanIsHealthy");
    await price("57.5");
    await expect(as(keeper).liquidate(FIRST, keeper, ALL, 0)).to.emit(pool, "Liquidate");
  });

  it("lifts the margin to 20%, paying 53.33 for collateral worth 56", async () => {
    const { pool, asset, collateral, as, alice, keeper, carol } = await loadFixture(unsafe);
    const loan = await pool.getLoan(FIRST);
    expect([loan.liquidatable, loan.maxLiquidatable, loan.maxSeizable]).to.deep.equal([true, LIMIT, units(1)]);
    await expect(as(keeper).liquidate(FIRST, carol, ALL, units(1) + 1n))
      .to.be.revertedWithCustomError(pool, "OutputTooLow")
      .withArgs(collateral, units(1), units(1) + 1n);
    const sent = as(keeper).liquidate(FIRST, carol, ALL, units(1));
    await expect(sent).to.emit(pool, "Liquidate").withArgs(FIRST, alice, keeper, LIMIT, LIMIT, units(1));
    await expect(sent).to.changeTokenBalance(asset, keeper, -LIMIT);
    await expect(sent).to.changeTokenBalance(collateral, carol, units(1));
    expect((await pool.getLoan(FIRST)).currentMargin).to.equal(percent(20));
    expect(await pool.totalAssets()).to.equal(units(1_000));
  });

  it("is not held up by a borrower who cannot be paid", async () => {
    const { pool, asset, as, alice, keeper, carol, price } = await loadFixture(unsafe);
    await (await ethers.getContractAt("OddToken", asset)).setBlocked(alice, true);
    await as(keeper).liquidate(FIRST, keeper, units(40), 0);
    expect(await pool.claimable(alice, asset)).to.equal(units("0.4"));
    // The 1.25 collateral left is then worth 63: exactly the debt of 60 and the incentive.
    await price("50.4");
    await as(keeper).liquidate(FIRST, keeper, ALL, 0);
    await expect(as(alice).claim(asset, carol)).to.changeTokenBalance(asset, carol, units(1));
  });

  it("leaves no dust, and never takes more than was offered", async () => {
    const { pool, collateral, asset, as, alice, keeper, price } = await loadFixture(unsafe);
    // At 106 the formula gives 93.33, which would leave 6.67.
    await price(53);
    await expect(as(keeper).liquidate(FIRST, keeper, units(95), 0)).to.be.revertedWithCustomError(pool, "DebtTooSmall");
    await expect(as(keeper).liquidate(FIRST, keeper, 0, 0)).to.be.revertedWithCustomError(pool, "ZeroAmount");
    await expect(as(keeper).liquidate(FIRST, keeper, ALL, 0)).to.changeTokenBalance(asset, keeper, -units(100));
    const left = units(2) - units(105) / 53n;
    expect((await pool.accountState(alice)).claimable).to.deep.equal([units(1), left]);
    await expect(as(alice).claim(collateral, alice)).to.changeTokenBalance(collateral, alice, left);
  });

  it("follows from late time alone, which the liquidator pays with the principal", async () => {
    const { pool, asset, as, keeper, price } = await loadFixture(unsafe);
    await price("61.6");
    await warp(73 * DAY + 2 * YEAR);
    // The debt is 110 against 123.2, so a payment of 22 is a fifth of the loan.
    await expect(as(keeper).liquidate(FIRST, keeper, units(22), 0)).to.changeTokenBalance(asset, keeper, -units(22));
    const loan = await pool.getLoan(FIRST);
    expect([loan.principal, loan.lateInterest, loan.collateral]).to.deep.equal([units(80), units(8), units("1.625")]);
    expect(await pool.totalAssets()).to.equal(units(1_011));
  });

  it("pays and seizes exactly what the record of a late loan says", async () => {
    const { pool, asset, collateral, as, keeper, price } = await loadFixture(unsafe);
    await warp(80 * DAY);
    const snapshot = await takeSnapshot();
    for (let seconds = 1; seconds <= 8; seconds++) {
      await snapshot.restore();
      await price(`56.${seconds}`);
      await warp(seconds);
      const { maxLiquidatable, maxSeizable } = await pool.getLoan(FIRST);
      const sent = as(keeper).liquidate(FIRST, keeper, ALL, maxSeizable);
      await expect(sent).to.changeTokenBalance(asset, keeper, -maxLiquidatable);
      await expect(sent).to.changeTokenBalance(collateral, keeper, maxSeizable);
    }
  });

  it("rounds the limit on a late loan up to a whole unit of principal", async () => {
    const asset = await deployOddToken("LOAN", 0);
    const { pool, borrow, alice, price } = await setUpLoans({ asset, curve: flatCurve(10), lent: 1_000 });
    await borrow(alice, 98n, units(2), 73 * DAY);
    await warp(73 * DAY + YEAR);
    await price(62);
    // 110 is owed on a principal of 100, against 124. The formula's 54 would close 49.09 of it, and 50 costs 55.
    expect((await pool.getLoan(FIRST)).maxLiquidatable).to.equal(55);
  });

  it("rolls over the loan of a borrower who cannot be paid", async () => {
    const { pool, asset, as, alice, keeper, setReserves } = await loadFixture(unsafe);
    await setReserves(units(56_000_000), units(1_000_000));
    await (await ethers.getContractAt("OddToken", asset)).setBlocked(alice, true);
    await warp(73 * DAY);
    await expect(as(keeper).rollover(FIRST, keeper, ALL)).to.emit(pool, "Rollover");
  });

  it("lets a liquidator with no funds sell the collateral first", async () => {
    const world = await loadFixture(unsafe);
    const { pool, asset, collateral, uniswap, setReserves } = world;
    await setReserves(units(56_000_000), units(1_000_000));
    const { actor, run } = await deployActor(world);
    const steps = await Promise.all([
      collateral.approve.populateTransaction(uniswap.router, units(1)),
      uniswap.router.swapExactTokensForTokens.populateTransaction(units(1), 0, [collateral, asset], actor, ALL),
    ]);
    const encode = (calls: object[]) =>
      ethers.AbiCoder.defaultAbiCoder().encode(["(address to, bytes data)[]"], [calls]);
    const liquidate = (calls: object[]) =>
      run(pool.liquidateWithCallback.populateTransaction(FIRST, actor, ALL, units(1), encode(calls)));

    await expect(liquidate([])).to.be.revertedWithCustomError(asset, "ERC20InsufficientBalance");
    await expect(liquidate([await pool.tokenPrice.populateTransaction()])).to.be.revertedWithCustomError(
      pool,
      "Reentered",
    );
    await liquidate(steps);
    expect(await asset.balanceOf(actor)).to.equal(uniswapOut(units(1), units(1_000_000), units(56_000_000)) - LIMIT);
  });

  describe("at or below the incentive", () => {
    it("writes the shortfall off in the same call, for all lenders alike", async () => {
      const { pool, asset, as, mint, borrow, lender, alice, bob, keeper, price } = await loadFixture(fresh);
      for (const who of [lender, bob]) await mint(who, units(500));
      await borrow(alice, units(400), units(7));
      await price(45);
      await expect(as(keeper).liquidate(FIRST, keeper, units(299), 0))
        .to.be.revertedWithCustomError(pool, "MustLiquidateAll")
        .withArgs(units(299), units(300));
      const sent = as(keeper).liquidate(FIRST, keeper, ALL, units(7));
      await expect(sent).to.emit(pool, "WriteOff").withArgs(FIRST, alice, 0, units(100));
      await expect(sent).to.changeTokenBalance(asset, keeper, -units(300));
      for (const who of [lender, bob]) {
        expect([await pool.maxWithdraw(who), await pool.profitOf(who)]).to.deep.equal([units(450), -units(50)]);
      }
    });

    for (const [dollars, paid, refund] of [
      ["42", 80_000, 0],
      ["47.25", 90_000, 10_000],
    ] as const) {
      it(`spends unused interest on the shortfall first, leaving the borrower ${refund} of 20,000`, async () => {
        const { pool, asset, as, mint, borrow, lender, alice, keeper, price } = await loadFixture(fresh);
        await mint(lender, units(100_000));
        await pool.setCurve(flatCurve(20));
        await borrow(alice, units(80_000), units(2_000), YEAR);
        await price(dollars);
        await expect(as(keeper).liquidate(FIRST, keeper, ALL, 0)).to.changeTokenBalance(asset, keeper, -units(paid));
        expect(await pool.marketLiquidity()).to.equal(units(100_000));
        expect(await pool.claimable(alice, asset)).to.equal(units(refund));
      });
    }

    for (const [dollars, assets, fees] of [
      // 104 of 110 is paid: the principal, and 4 of the 10 late.
      ["54.6", "1004.5", "0.5"],
      // 80 is paid: none of the late interest, and 20 short of the principal.
      ["42", "980.9", "0.1"],
    ]) {
      it(`writes off late interest first, with its lending fee, at a price of ${dollars}`, async () => {
        const { pool, settings, as, keeper, price } = await loadFixture(unsafe);
        await pool.setSettings({ ...settings, lendingFee: percent(10) });
        await warp(73 * DAY + 2 * YEAR);
        await price(dollars);
        await as(keeper).liquidate(FIRST, keeper, ALL, 0);
        const state = await pool.marketState();
        expect([state.totalAssets, state.cash, state.fees]).to.deep.equal([units(assets), units(assets), units(fees)]);
        expect(state.unsettledInterest).to.equal(0);
      });
    }

    it("clears a loan whose collateral is worth less than one unit", async () => {
      const options = { asset: await deployOddToken("LOAN", 0), lent: 1_000 };
      const { pool, as, borrow, alice, keeper, price } = await setUpLoans(options);
      await borrow(alice, 100n, units(2));
      await price("0.1");
      expect((await pool.getLoan(FIRST)).liquidatable).to.equal(true);
      await expect(as(keeper).liquidate(FIRST, keeper, 0, 0))
        .to.emit(pool, "WriteOff")
        .withArgs(FIRST, alice, 0, 100);
    });
  });
});
