import { expect } from "chai";
import { ALL, eventsOf } from "../support/core";
import { PHASE, poolSettings, standardDesk, usdc } from "../support/desk";
import { ethers, loadFixture } from "../support/hardhat";
import { signPermit } from "../support/permit";

async function drawn() {
  const world = await standardDesk();
  return { ...world, line: await world.drawnLine(), asBorrower: world.desk.connect(world.borrower) };
}

describe("CreditDesk: drawing and paying", () => {
  describe("drawdown", () => {
    it("starts the schedule, which later drawdowns do not move", async () => {
      const { desk, asset, asBorrower, borrower, line, day, toDay } = await loadFixture(drawn);
      await toDay(10);
      const sent = asBorrower.drawdown(line, usdc(36_500));
      await expect(sent).to.emit(desk, "DrawdownMade").withArgs(borrower, line, usdc(36_500));
      await expect(sent).to.changeTokenBalance(asset, borrower, usdc(36_500));
      const { debt, nextWorkTime } = await desk.lineState(line);
      expect([debt.nextDueTime, debt.termEndTime, nextWorkTime]).to.deep.equal([day(30), day(360), day(30)]);
      expect(await desk.getNextPaymentAmount(line, day(30))).to.equal(usdc(500));
    });

    it("never sets a due time after the term end", async () => {
      const { desk, drawnLine, day } = await loadFixture(drawn);
      const short = await drawnLine(usdc(36_500), { term: 20 });
      expect((await desk.bookedDebt(short)).nextDueTime).to.equal(day(20));
      expect(await desk.getNextPaymentAmount(short, day(20))).to.equal(usdc(36_700));
    });

    it("keeps to the pool's cash and its transaction limit", async () => {
      const { desk, pool, asBorrower, alice, line } = await loadFixture(drawn);
      await expect(asBorrower.drawdown(line, 0)).to.be.revertedWithCustomError(desk, "ZeroAmount");
      await pool.connect(alice)["withdraw(uint256)"](usdc(60_000));
      await expect(asBorrower.drawdown(line, usdc(3_501)))
        .to.be.revertedWithCustomError(desk, "InsufficientCash")
        .withArgs(usdc(3_501), usdc(3_500));
      await pool.setSettings({ ...poolSettings(), transactionLimit: 5 });
      await expect(asBorrower.drawdown(line, 6)).to.be.revertedWithCustomError(desk, "TransactionLimitExceeded");
    });
  });

  describe("pay", () => {
    it("holds anyone's early payment on the line until the due time", async () => {
      const { desk, pool, asset, borrower, bob, line, toDay } = await loadFixture(drawn);
      const sent = desk.connect(bob).pay(line, usdc(1_000));
      await expect(sent).to.emit(desk, "PaymentCollected").withArgs(bob, line, usdc(1_000));
      await expect(sent).to.changeTokenBalances(asset, [bob, line], [-usdc(1_000), usdc(1_000)]);
      await toDay(35);
      const assessed = desk.assessCreditLine(line);
      await expect(assessed).to.emit(desk, "PaymentApplied").withArgs(borrower, line, usdc(300), usdc(700), 0);
      await expect(assessed).to.emit(pool, "PrincipalCollected").withArgs(line, usdc(700));
      await expect(assessed).to.changeTokenBalances(asset, [line, pool], [-usdc(1_000), usdc(1_000)]);
    });

    it("applies a late payment as of its arrival, to all interest before principal", async () => {
      const { desk, borrower, line, toDay, pay } = await loadFixture(drawn);
      await toDay(33);
      await expect(pay(line, usdc(1_000)))
        .to.emit(desk, "PaymentApplied")
        .withArgs(borrower, line, usdc(330), usdc(670), 0);
    });

    it("is never blocked by the pool's limits", async () => {
      const { desk, pool, line, pay } = await loadFixture(drawn);
      await pool.setSettings({ ...poolSettings(), transactionLimit: 1, totalFundsLimit: 0 });
      await pay(line, usdc(1_000));
      await pay(line, ALL);
      expect((await desk.bookedDebt(line)).balance).to.equal(0);
    });

    it("takes a permit in the same transaction", async () => {
      const { desk, asset, stranger, line } = await loadFixture(drawn);
      await asset.mint(stranger, 5);
      const { deadline, v, r, s } = await signPermit(asset, stranger, desk, 5n);
      const permit = await desk.applyPermit.populateTransaction(asset, 5, deadline, v, r, s);
      const payment = await desk.pay.populateTransaction(line, 5);
      await expect(desk.connect(stranger).multicall([permit.data, payment.data])).to.changeTokenBalance(asset, line, 5);
    });

    it("refuses nothing, too much to hold, and a line without debt", async () => {
      const { desk, asBorrower, line, pay, openLine } = await loadFixture(drawn);
      await expect(pay(line, 0n)).to.be.revertedWithCustomError(desk, "ZeroAmount");
      await expect(pay(line, 2n ** 96n)).to.be.revertedWithCustomError(desk, "OutOfBounds");
      const idle = await openLine();
      const calls = [
        () => pay(idle, 1n),
        () => desk.payOff(idle),
        () => desk.assessCreditLine(idle),
        () => asBorrower.applyPayment(idle, 1),
        () => desk.writeOff(idle),
      ];
      for (const call of calls) await expect(call()).to.be.revertedWithCustomError(desk, "NothingOwed").withArgs(idle);
    });
  });

  describe("a plain transfer", () => {
    it("is a prepayment once a call has seen it", async () => {
      const { desk, asset, bob, line, openLine, assessedOn } = await loadFixture(drawn);
      for (const to of [line, await openLine()]) await asset.connect(bob).transfer(to, usdc(300));
      expect(await desk.linesWithUnseenMoney(0, 10)).to.deep.equal([line]);
      await expect(desk.assessCreditLine(line))
        .to.emit(desk, "PaymentCollected")
        .withArgs(ethers.ZeroAddress, line, usdc(300));
      expect(await desk.linesWithUnseenMoney(0, 10)).to.deep.equal([]);
      await assessedOn(40);
      expect((await desk.lineState(line)).amountDue).to.equal(0);
    });

    it("counts from the call that sees it, even if it was sent before the due time", async () => {
      const { desk, asset, bob, line, assessedOn } = await loadFixture(drawn);
      await asset.connect(bob).transfer(line, usdc(1_000));
      await assessedOn(40);
      expect((await desk.bookedDebt(line)).balance).to.equal(usdc(35_900));
    });

    it("blocks nothing, however large", async () => {
      const { desk, asset, asBorrower, bob, line, assessedOn } = await loadFixture(drawn);
      await asset.mint(line, 2n ** 96n + usdc(50_000));
      await assessedOn(30);
      expect((await desk.bookedDebt(line)).balance).to.equal(0);
      await asBorrower.returnSurplus(line, bob);
      await asBorrower.returnSurplus(line, bob);
      expect(await asset.balanceOf(line)).to.equal(0);
    });
  });

  describe("arrears", () => {
    it("are cleared oldest first, and the late fee runs only while the oldest is past its grace", async () => {
      const { desk, line, day, toDay, pay } = await loadFixture(drawn);
      // Due: 300 on day 30, 300 on day 60, and 450 with the late fee on day 90.
      await toDay(100);
      for (const [amount, oldest] of [
        [299, 30],
        [1, 60],
        [299, 60],
        [1, 90],
      ]) {
        await pay(line, usdc(amount));
        expect((await desk.bookedDebt(line)).oldestUnpaidTime).to.equal(day(oldest));
      }
      expect(await desk.getNextPaymentAmount(line, 0)).to.equal(usdc(450));
      // The period to day 120 has 10 days of late fee, and the next all 30.
      expect(await desk.getNextPaymentAmount(line, day(120))).to.equal(usdc(800));
      expect(await desk.getNextPaymentAmount(line, day(150))).to.equal(usdc(1_250));
    });

    it("make a line due work at each due time, at the end of its grace and when fully written down", async () => {
      const { desk, drawnLine, pay, line: other, day, toDay } = await loadFixture(drawn);
      await pay(other, ALL);
      const line = await drawnLine(usdc(36_500), { period: 50, term: 100 });
      const course = [
        [50, PHASE.inGrace, 0],
        [80, PHASE.writingDown, 0],
        [100, PHASE.writingDown, usdc("6083.333334")],
        [200, PHASE.writtenDown, usdc(36_500)],
      ] as const;
      for (const [due, phase, writedown] of course) {
        expect((await desk.deskState()).nextWorkTime).to.equal(day(due));
        await toDay(due);
        await expect(desk.assessDue(5))
          .to.emit(desk, "CreditLineAssessed")
          .withArgs(line, day(100), day(50), writedown);
        expect((await desk.bookedDebt(line)).phase).to.equal(phase);
      }
      expect((await desk.deskState()).nextWorkTime).to.equal(0);
    });

    it("are assessed oldest first, as many as asked", async () => {
      const { desk, line, drawnLine, toDay } = await loadFixture(drawn);
      const [soon, , middle] = [
        await drawnLine(usdc(1), { period: 5 }),
        await drawnLine(usdc(1), { period: 32 }),
        await drawnLine(usdc(1), { period: 10 }),
      ];
      await toDay(31);
      expect(await desk.assessDue.staticCall(9)).to.equal(3);
      const assessed = async (count: number) =>
        (await eventsOf(desk.assessDue(count), desk, "CreditLineAssessed")).map((event) => event.creditLine);
      expect(await assessed(2)).to.deep.equal([soon, middle]);
      expect(await assessed(2)).to.deep.equal([line]);
      expect(await assessed(2)).to.deep.equal([]);
    });

    it("of a century of daily payments take one call", async () => {
      const { desk, drawnLine, assessedOn, pay, day } = await loadFixture(drawn);
      const line = await drawnLine(usdc(36_500), { period: 1, term: 36_500 });
      await assessedOn(36_000);
      expect(await desk.getNextPaymentAmount(line, 0)).to.equal(usdc(36_000 * 10 + (36_000 - 31) * 5));
      await pay(line, usdc(31 * 10 + 1_000 * 15));
      expect((await desk.bookedDebt(line)).oldestUnpaidTime).to.equal(day(1_032));
    });
  });

  describe("early repayment", () => {
    it("applies held money on the borrower's word", async () => {
      const { desk, asBorrower, borrower, line, toDay, pay } = await loadFixture(drawn);
      await expect(asBorrower.applyPayment(line, ALL)).to.be.revertedWithCustomError(desk, "ZeroAmount");
      await pay(line, usdc(1_000));
      await toDay(10);
      await expect(asBorrower.applyPayment(line, usdc(1_001)))
        .to.be.revertedWithCustomError(desk, "InsufficientHeld")
        .withArgs(usdc(1_001), usdc(1_000));
      await expect(asBorrower.applyPayment(line, usdc(60)))
        .to.emit(desk, "PaymentApplied")
        .withArgs(borrower, line, usdc(60), 0, 0);
      await expect(asBorrower.applyPayment(line, ALL))
        .to.emit(desk, "PaymentApplied")
        .withArgs(borrower, line, usdc(40), usdc(900), 0);
    });

    it("pays off in one call, for the quote", async () => {
      const { desk, pool, asset, bob, line, toDay, pay } = await loadFixture(drawn);
      await pay(line, usdc(1_000));
      await toDay(10);
      expect(await desk.payoffQuote(line)).to.equal(usdc(35_600));
      await expect(desk.connect(bob).payOff(line)).to.changeTokenBalances(
        asset,
        [bob, line, pool],
        [-usdc(35_600), -usdc(1_000), usdc(36_600)],
      );
      const state = await pool.marketState();
      expect([state.totalAssets, state.loansOutstanding, state.nextWorkTime]).to.deep.equal([usdc(100_090), 0, 0]);
    });

    it("returns a surplus only when nothing is owed", async () => {
      const { desk, asBorrower, borrower, bob, line, pay } = await loadFixture(drawn);
      await pay(line, usdc(36_507));
      await expect(asBorrower.returnSurplus(line, bob)).to.be.revertedWithCustomError(desk, "BalanceOutstanding");
      await asBorrower.payOff(line);
      for (const lost of [ethers.ZeroAddress, desk, line]) {
        await expect(asBorrower.returnSurplus(line, lost)).to.be.revertedWithCustomError(desk, "InvalidReceiver");
      }
      await expect(asBorrower.returnSurplus(line, bob))
        .to.emit(desk, "SurplusReturned")
        .withArgs(borrower, line, bob, usdc(7));
      await expect(asBorrower.returnSurplus(line, bob)).to.be.revertedWithCustomError(desk, "ZeroAmount");
    });
  });
});
