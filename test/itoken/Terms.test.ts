import { loadFixture } from "../support/hardhat";
import { expect } from "chai";
import { DAY, HOUR, now, warp, warpTo, YEAR } from "../support/clock";
import { ALL, deployToken, units, WAD } from "../support/core";
import { ceilDiv, deployActor, flatCurve, KINKED, loanId, percent, setUpLoans, uniswapIn } from "../support/itoken";

const [FIRST, SECOND] = [loanId(1), loanId(2)];

// The first loan has a principal of 36,500 at 10%, which is 10 a day, and is prepaid for 10 days.
describe("LoanBook: late time, extension and rollover", () => {
  async function tenADay() {
    const world = await setUpLoans({ curve: flatCurve(10), settings: { maxTerm: 120 * DAY }, lent: 100_000 });
    await world.setReserves(units(10_000_000), units(100_000));
    await world.borrow(world.alice, units(36_400), units(1_000), 10 * DAY);
    const start = await now();
    const day = (days: number) => start + days * DAY;
    const endOf = async (id = FIRST) => Number((await world.pool.getLoan(id)).endTime);
    return { ...world, day, endOf };
  }

  describe("late time", () => {
    it("accrues to the lenders, counts in the margin, and is owed at repayment", async () => {
      const { pool, asset, as, alice, day } = await loadFixture(tenADay);
      await warpTo(day(40));
      expect(await pool.totalAssets()).to.equal(units(100_400));
      const loan = await pool.getLoan(FIRST);
      expect([loan.lateInterest, loan.interestOwedPerDay]).to.deep.equal([units(300), units(10)]);
      expect(loan.currentMargin).to.equal(((100_000n - 36_800n) * WAD) / 36_800n);
      await expect(as(alice).closeWithDeposit(FIRST, alice, ALL)).to.changeTokenBalance(asset, alice, -units(36_800));
      expect(await pool.marketLiquidity()).to.equal(units(100_400));
    });

    it("is charged once across partial repayments", async () => {
      const { asset, as, alice, day } = await loadFixture(tenADay);
      await warpTo(day(40));
      const half = () => as(alice).closeWithDeposit(FIRST, alice, units(18_250));
      await expect(half()).to.changeTokenBalance(asset, alice, -units(18_250 + 150));
      await warpTo(day(50));
      await expect(half()).to.changeTokenBalance(asset, alice, -units(18_250 + 200));
    });

    it("is never paid out of another loan's prepaid interest", async () => {
      const { pool, asset, as, borrow, bob, lender, day } = await loadFixture(tenADay);
      await borrow(bob, units(35_500), units(1_000), 100 * DAY);
      await warpTo(day(40));
      await pool.settle([FIRST, SECOND]);
      await as(lender).withdraw(await pool.maxWithdraw(lender), lender, lender);
      expect(await asset.balanceOf(pool)).to.equal(units(600));
      await expect(as(bob).closeWithDeposit(SECOND, bob, ALL)).to.changeTokenBalance(asset, bob, -units(35_900));
    });

    it("cannot be won back by lending just before repaying", async () => {
      const { asset, as, mint, burn, alice, day } = await loadFixture(tenADay);
      await warpTo(day(40));
      await mint(alice, units(900_000));
      await as(alice).closeWithDeposit(FIRST, alice, ALL);
      const before = await asset.balanceOf(alice);
      await burn(alice, ALL);
      expect((await asset.balanceOf(alice)) - before).to.be.within(units(900_000) - 2n, units(900_000));
    });

    it("loses nothing to frequent settling, even with no decimals", async () => {
      const options = { asset: await deployToken("LOAN", 0), curve: flatCurve(10), lent: 1_000 };
      const { pool, asset, as, borrow, alice } = await setUpLoans(options);
      await borrow(alice, 490n, units(100), 73 * DAY);
      for (let i = 0; i < 20; i++) await warp(YEAR / 100).then(() => pool.settle([FIRST]));
      expect(await pool.marketLiquidity()).to.equal(510);
      await expect(as(alice).closeWithDeposit(FIRST, alice, ALL)).to.changeTokenBalance(asset, alice, -500);
    });
  });

  describe("extending", () => {
    it("pays the late days first, and only once", async () => {
      const { pool, as, alice, bob, day, endOf } = await loadFixture(tenADay);
      await warpTo(day(15));
      await expect(as(bob).extendLoanDuration(FIRST, units(50)))
        .to.be.revertedWithCustomError(pool, "LateInterestNotCovered")
        .withArgs(units(50), units(50));
      await expect(as(bob).extendLoanDuration(FIRST, units(200)))
        .to.emit(pool, "ExtendLoanDuration")
        .withArgs(FIRST, alice, bob, units(200), 15 * DAY);
      expect(await endOf()).to.equal(day(30));
      expect(await pool.totalAssets()).to.equal(units(100_150));
    });

    it("prices new time at the higher of the loan's rate and the pool's", async () => {
      const { pool, as, alice, day, endOf } = await loadFixture(tenADay);
      await pool.setCurve(flatCurve(5));
      await as(alice).extendLoanDuration(FIRST, units(100));
      expect(await endOf()).to.equal(day(20));
      await pool.setCurve(flatCurve(30));
      await as(alice).extendLoanDuration(FIRST, units(600));
      expect(await endOf()).to.equal(day(40));
      const loan = await pool.getLoan(FIRST);
      expect([loan.rate, loan.interestDepositRemaining]).to.deep.equal([percent(20), units(800)]);
    });

    it("stays within the longest term, and needs a rate", async () => {
      const { pool, as, borrow, alice } = await loadFixture(tenADay);
      await expect(as(alice).extendLoanDuration(FIRST, units(1_110)))
        .to.be.revertedWithCustomError(pool, "TermOutOfBounds")
        .withArgs(121 * DAY, HOUR + 1, 120 * DAY);
      await expect(as(alice).extendLoanDuration(FIRST, 0)).to.be.revertedWithCustomError(pool, "ZeroAmount");
      await expect(as(alice).extendLoanDuration(FIRST, ALL)).to.be.revertedWithCustomError(pool, "OutOfBounds");
      await pool.setCurve(flatCurve(0));
      await borrow(alice, units(100), units(3));
      await expect(as(alice).extendLoanDuration(SECOND, 1)).to.be.revertedWithCustomError(pool, "LoanIsFree");
    });

    it("buys exactly what it credits when collateral pays", async () => {
      const { pool, asset, as, alice, day, endOf, price } = await loadFixture(tenADay);
      const sold = uniswapIn(units(100), units(100_000), units(10_000_000));
      await expect(as(alice).extendWithCollateral(FIRST, units(100), sold - 1n)).to.be.revertedWithCustomError(
        pool,
        "InputTooHigh",
      );
      await expect(as(alice).extendWithCollateral(FIRST, units(100), sold)).to.changeTokenBalance(
        asset,
        pool,
        units(100),
      );
      expect(await endOf()).to.equal(day(20));
      expect((await pool.getLoan(FIRST)).collateral).to.equal(units(1_000) - sold);
      await price(42);
      await expect(as(alice).extendWithCollateral(FIRST, units(100), ALL)).to.be.revertedWithCustomError(
        pool,
        "MarginTooLow",
      );
    });
  });

  it("shortens a loan only with the initial margin, and to more than an hour", async () => {
    const { pool, asset, as, alice, carol, day, endOf, price } = await loadFixture(tenADay);
    const reduce = (amount: bigint) => as(alice).reduceLoanDuration(FIRST, carol, amount);
    await expect(reduce(units(40))).to.changeTokenBalance(asset, carol, units(40));
    expect(await endOf()).to.equal(day(6));
    await expect(reduce(units(61)))
      .to.be.revertedWithCustomError(pool, "PrepaidShort")
      .withArgs(units(61), units(60));
    await expect(reduce(units("59.6"))).to.be.revertedWithCustomError(pool, "TermOutOfBounds");
    await price(54);
    await expect(reduce(units(10))).to.be.revertedWithCustomError(pool, "MarginTooLow");
    await warpTo(day(7));
    await expect(reduce(1n)).to.be.revertedWithCustomError(pool, "LoanIsLate");
  });

  describe("rollover", () => {
    const MONTH = YEAR / 12;
    const interestFor = (seconds: number, daily = 10) => ceilDiv(units(daily) * BigInt(seconds), BigInt(DAY));

    it("opens an hour before the end, and does not charge that hour again", async () => {
      const { pool, collateral, settings, as, alice, keeper, day, endOf } = await loadFixture(tenADay);
      await pool.setSettings({ ...settings, tradingFee: percent(1) });
      await warpTo(day(10) - HOUR - 1);
      await expect(as(keeper).rollover(FIRST, keeper, ALL))
        .to.be.revertedWithCustomError(pool, "RolloverNotDue")
        .withArgs(day(10) - HOUR);
      await warp(1);
      const interest = interestFor(MONTH);
      const sold = uniswapIn(interest + ceilDiv(interest, 100n), units(100_000), units(10_000_000));
      const sent = as(keeper).rollover(FIRST, keeper, sold);
      await expect(sent).to.emit(pool, "Rollover").withArgs(FIRST, alice, keeper, interest, sold, units("0.365"));
      await expect(sent).to.changeTokenBalance(collateral, keeper, units("0.365"));
      expect(await endOf()).to.equal(day(10) + MONTH);
      expect((await pool.getLoan(FIRST)).collateral).to.equal(units("999.635") - sold);
      expect((await pool.marketState()).fees).to.equal(ceilDiv(interest, 100n));
    });

    it("charges late time at the loan's rate and new time at the pool's", async () => {
      const { pool, asset, as, keeper, day, endOf } = await loadFixture(tenADay);
      await pool.setCurve(flatCurve(20));
      await warpTo(day(15));
      const cost = units(50) + interestFor(MONTH - 5 * DAY, 20);
      await expect(as(keeper).rollover(FIRST, keeper, ALL)).to.changeTokenBalance(asset, pool, cost);
      expect([await endOf(), (await pool.getLoan(FIRST)).rate]).to.deep.equal([day(10) + MONTH, percent(20)]);
      expect(await pool.marketLiquidity()).to.equal(units(63_500 + 150));
    });

    it("gives a very late loan one day, and no loan more than the longest term", async () => {
      const { pool, asset, settings, as, keeper, day, endOf } = await loadFixture(tenADay);
      await warpTo(day(100));
      await expect(as(keeper).rollover(FIRST, keeper, ALL)).to.changeTokenBalance(asset, pool, units(910));
      expect(await endOf()).to.equal(day(101));
      await pool.setSettings({ ...settings, maxTerm: 7 * DAY });
      await warpTo(day(101));
      await as(keeper).rollover(FIRST, keeper, ALL);
      expect(await endOf()).to.equal(day(108));
    });

    it("may come from a contract, which cannot raise the rate by borrowing in the same transaction", async () => {
      const world = await loadFixture(tenADay);
      const { pool, collateral, day } = world;
      await pool.setCurve(KINKED);
      const { actor, run } = await deployActor(world);
      await collateral.mint(actor, units(2_000));
      await world.asset.mint(actor, 1);
      await warpTo(day(10));
      await run(
        pool.borrow.populateTransaction(loanId(0), units(63_000), DAY, units(2_000), collateral, actor, actor, "0x"),
        pool.rollover.populateTransaction(FIRST, actor, ALL),
        pool.closeWithDeposit.populateTransaction(SECOND, actor, ALL),
      );
      expect((await pool.getLoan(FIRST)).rate).to.equal(percent(10));
    });

    it("is refused 6.4% off the oracle, and when it would leave a margin of 3% or less", async () => {
      const { pool, as, keeper, day, setReserves, price } = await loadFixture(tenADay);
      await warpTo(day(10));
      await setReserves(units(9_430_000), units(100_000));
      await expect(as(keeper).rollover(FIRST, keeper, ALL)).to.be.revertedWithCustomError(pool, "FillOffOracle");
      await price("37.6");
      await expect(as(keeper).rollover(FIRST, keeper, ALL)).to.be.revertedWithCustomError(pool, "MarginTooLow");
    });

    it("closes the loan when the reward is more than the collateral", async () => {
      const { pool, collateral, as, alice, keeper, day, price } = await loadFixture(tenADay);
      await warpTo(day(10));
      await price("0.03");
      const sent = as(keeper).rollover(FIRST, keeper, 0);
      await expect(sent).to.emit(pool, "WriteOff").withArgs(FIRST, alice, 0, units(36_500));
      await expect(sent).to.changeTokenBalance(collateral, keeper, units(1_000));
      expect(await pool.totalAssets()).to.equal(units(63_600));
    });

    it("needs no swap for a loan that costs nothing", async () => {
      const { pool, as, borrow, alice, keeper, endOf } = await loadFixture(tenADay);
      await pool.setCurve(flatCurve(0));
      await borrow(alice, units(100), units(3), DAY);
      await warp(DAY);
      await expect(as(keeper).rollover(SECOND, keeper, 0)).not.to.emit(pool, "LoanSwap");
      expect(await endOf(SECOND)).to.equal((await now()) + MONTH);
    });
  });
});
