import { expect } from "chai";
import { ALL, deployToken, units } from "../support/core";
import { fundedDesk, standardDesk, usdc } from "../support/desk";
import { loadFixture } from "../support/hardhat";

describe("CreditDesk: faults of the original that are not kept", () => {
  it("trusts no line that it did not create", async () => {
    const { desk, pool, asset, bob } = await fundedDesk(await deployToken("USDC", 6), {}, usdc(1_000));
    const foreign = await (await standardDesk()).openLine({}, bob);
    const asBob = desk.connect(bob);
    const calls = [
      () => asBob.drawdown(foreign, 1),
      () => asBob.pay(foreign, 1),
      () => asBob.assessCreditLine(foreign),
      () => asBob.applyPayment(foreign, 1),
      () => asBob.getNextPaymentAmount(foreign, 0),
    ];
    for (const call of calls) {
      await expect(call()).to.be.revertedWithCustomError(desk, "UnknownCreditLine").withArgs(foreign);
    }
    expect(await asset.balanceOf(pool)).to.equal(usdc(1_000));
  });

  it("is not frozen by a plain transfer to the pool", async () => {
    const { pool, asset, alice, bob } = await loadFixture(standardDesk);
    await asset.connect(bob).transfer(pool, usdc(2));
    await pool.connect(bob)["deposit(uint256)"](usdc(100));
    await pool.connect(bob)["withdraw(uint256)"](usdc(100));
    expect((await pool.accountState(alice)).claim).to.equal(usdc(100_000));
  });

  it("makes principal fall due once", async () => {
    const { desk, drawnLine, day, toDay, pay } = await loadFixture(standardDesk);
    const line = await drawnLine(usdc(36_500), { term: 30 });
    for (const days of [30, 31, 130]) {
      await toDay(days);
      await desk.assessCreditLine(line);
      const { principalOwed, debt } = await desk.lineState(line);
      expect([principalOwed, debt.nextDueTime]).to.deep.equal([usdc(36_500), day(30)]);
    }
    // 130 days of interest and 70 of late fee make 38,150.
    await pay(line, usdc(40_000));
    const { principalOwed, debt } = await desk.lineState(line);
    expect([principalOwed, debt.balance, debt.held]).to.deep.equal([0, 0, usdc(1_850)]);
  });

  it("charges a punctual borrower with a long period no late fee", async () => {
    const { desk, drawnLine, toDay, assessedOn, pay } = await loadFixture(standardDesk);
    const line = await drawnLine(usdc(36_500), { period: 90 });
    await toDay(89);
    await pay(line, usdc(900));
    await assessedOn(90);
    const { interestToDate, writedown, debt } = await desk.lineState(line);
    expect([interestToDate, writedown, debt.balance]).to.deep.equal([0, 0, usdc(36_500)]);
  });

  it("counts the grace from the missed due time", async () => {
    const { desk, drawnLine, toDay, assessedOn } = await loadFixture(standardDesk);
    const line = await drawnLine();
    await toDay(30, 1);
    expect(await desk.getNextPaymentAmount(line, 0)).to.equal(usdc(300));
    await assessedOn(60);
    expect(await desk.getNextPaymentAmount(line, 0)).to.equal(usdc(600));
    await toDay(61);
    expect((await desk.lineState(line)).interestToDate).to.equal(usdc(615));
  });

  it("writes unpaid principal down gradually, and back up when it is repaid", async () => {
    const { pool, drawnLine, assessedOn, pay } = await loadFixture(standardDesk);
    const line = await drawnLine(usdc(36_500), { term: 30 });
    await pay(line, usdc(300));
    for (const [afterEnd, writedown] of [
      [0, 0],
      [30, 0],
      [90, 18_250],
      [150, 36_500],
    ]) {
      await assessedOn(30 + afterEnd);
      expect(await pool.totalAssets()).to.equal(usdc(100_270 - writedown));
    }
    // 1,500 of interest and 600 of late fees, less a tenth.
    await pay(line, ALL);
    expect(await pool.totalAssets()).to.equal(usdc(100_270 + 1_890));
  });

  it("writes down a loan without interest too", async () => {
    const { pool, drawnLine, assessedOn } = await loadFixture(standardDesk);
    await drawnLine(usdc(36_500), { rate: 0n, lateRate: 0n });
    await assessedOn(360 + 90);
    expect((await pool.marketState()).writedowns).to.equal(usdc(18_250));
  });

  for (const [days, cost] of [
    [10, 36_600],
    [59, 37_090],
  ]) {
    it(`costs ${cost} to close on day ${days}`, async () => {
      const { asset, borrower, drawnLine, toDay, pay } = await loadFixture(standardDesk);
      const line = await drawnLine();
      await toDay(days);
      await expect(pay(line, ALL)).to.changeTokenBalance(asset, borrower, -usdc(cost));
    });
  }

  it("lets a borrower draw what it prepaid, and take a surplus back without a new loan", async () => {
    const { desk, pool, asset, borrower, drawnLine, pay } = await loadFixture(standardDesk);
    const line = await drawnLine(usdc(1_000), { limit: usdc(1_000) });
    const draw = (amount: number) => desk.connect(borrower).drawdown(line, usdc(amount));
    await pay(line, usdc(400));
    await expect(draw(401)).to.be.revertedWithCustomError(desk, "CreditLimitExceeded").withArgs(usdc(401), usdc(400));
    await expect(draw(400)).to.changeTokenBalances(asset, [borrower, pool], [usdc(400), 0]);

    await pay(line, usdc(1_050));
    await desk.connect(borrower).applyPayment(line, ALL);
    await expect(draw(50)).to.changeTokenBalance(asset, borrower, usdc(50));
    const debt = await desk.bookedDebt(line);
    expect([debt.balance, debt.termEndTime]).to.deep.equal([0, 0]);
  });

  it("lets no lender leave ahead of a known loss", async () => {
    const world = await fundedDesk(await deployToken("USDC", 6), {}, usdc(36_500));
    const { desk, pool, vault, alice, bob } = world;
    await vault.connect(bob).deposit(usdc(36_500), bob);
    await world.drawnLine(usdc(36_500), { lateRate: 0n });
    await world.toDay(90);
    await expect(pool.connect(alice).withdrawInFidu(ALL)).to.be.revertedWithCustomError(pool, "DueWorkPending");
    await desk.assessDue(1);
    expect((await pool.accountState(alice)).claim).to.equal(usdc("31937.5"));
    await pool.connect(alice).withdrawInFidu(ALL);
    expect((await pool.accountState(bob)).claim).to.equal(usdc("31937.5"));
  });

  it("charges interest after maturity, and lends no more", async () => {
    const { desk, borrower, drawnLine, toDay, pay } = await loadFixture(standardDesk);
    const line = await drawnLine(usdc(36_500), { term: 30 });
    await pay(line, usdc(300));
    await toDay(35);
    await expect(desk.connect(borrower).drawdown(line, usdc(10_000))).to.be.revertedWithCustomError(
      desk,
      "PaymentPastDue",
    );
    await toDay(132);
    expect(await desk.payoffQuote(line)).to.equal(usdc(36_500 + 1_020 + 72 * 5));
  });

  it("refuses a limit beyond the underwriter's, and a period of zero", async () => {
    const { desk, underwriter, openLine } = await loadFixture(standardDesk);
    const line = await openLine({ limit: usdc(100) });
    await expect(desk.connect(underwriter).setCreditLineLimit(line, usdc(9_000_000)))
      .to.be.revertedWithCustomError(desk, "UnderwriterLimitExceeded")
      .withArgs(usdc(9_000_000), usdc(2_000_000));
    await expect(openLine({ period: 0 })).to.be.revertedWithCustomError(desk, "OutOfBounds");
  });

  for (const assessed of [true, false]) {
    it(`counts a prepayment at its due time, ${assessed ? "assessed" : "unassessed"}`, async () => {
      const { desk, drawnLine, toDay, assessedOn, pay } = await loadFixture(standardDesk);
      const line = await drawnLine();
      await toDay(1);
      await pay(line, usdc(600));
      if (assessed) await assessedOn(30);
      await toDay(31);
      expect((await desk.lineState(line)).debt.oldestUnpaidTime).to.equal(0);
      await assessedOn(60);
      const debt = await desk.bookedDebt(line);
      expect([debt.balance, debt.interestOwed]).to.deep.equal([usdc(36_200), usdc("297.534246")]);
    });
  }

  it("gives a lender who joins a second before an assessment none of that period's interest", async () => {
    const { pool, vault, bob, drawnLine, toDay, assessedOn, pay } = await loadFixture(standardDesk);
    await pay(await drawnLine(), usdc(300));
    await toDay(30, -1);
    await vault.connect(bob).deposit(usdc(100_000), bob);
    await assessedOn(30);
    // Half of one second's interest is 52 units.
    expect((await pool.accountState(bob)).claim).to.be.closeTo(usdc(100_000) + 52n, 2);
  });

  it("gives a borrower who deposits, cures its line and withdraws no more than it put in", async () => {
    const options = { transactionLimit: usdc(1_000_000), withdrawFee: 0n };
    const world = await fundedDesk(await deployToken("USDC", 6), options, usdc(1_000_000));
    const { desk, pool, vault, borrower } = world;
    const line = await world.drawnLine(usdc(500_000), { limit: usdc(500_000) });
    await world.assessedOn(66);
    expect((await pool.marketState()).writedowns).to.equal(usdc(25_000));
    await vault.connect(borrower).deposit(usdc(500_000), borrower);
    await world.pay(line, await desk.getNextPaymentAmount(line, 0));
    expect((await pool.marketState()).writedowns).to.equal(0);
    expect(await pool.connect(borrower).withdrawInFidu.staticCall(ALL)).to.be.within(usdc(499_999), usdc(500_000));
  });

  it("starts a writedown from zero, without a step, when the period is longer than the grace", async () => {
    const { pool, drawnLine, assessedOn } = await loadFixture(standardDesk);
    await drawnLine(usdc(36_500), { period: 90 });
    // 36,500 over 120 days is 3,520.4 units a second.
    for (const [days, seconds, writedown] of [
      [90, 0, 0],
      [120, 0, 0],
      [120, 1, 3_521],
    ]) {
      await assessedOn(days, seconds);
      expect(await pool.convertToAssets(units(100_000))).to.equal(usdc(100_000) - BigInt(writedown));
    }
  });
});
