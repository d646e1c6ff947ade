import { expect } from "chai";
import { ALL, eventsOf, units } from "../support/core";
import { STATUS, standardDesk, usdc } from "../support/desk";
import { anyValue, ethers, loadFixture } from "../support/hardhat";

async function drawn() {
  const world = await standardDesk();
  const { desk, day } = world;
  const line = await world.drawnLine();
  async function migrate(from: string, nextDue: number, borrower = ethers.ZeroAddress): Promise<string> {
    const sent = desk.migrateV1CreditLine(from, borrower, day(500), day(nextDue), 0, day(0), usdc(77));
    return (await eventsOf(sent, desk, "CreditLineMigrated"))[0].newCreditLine;
  }
  return { ...world, line, migrate };
}

describe("CreditDesk: workouts", () => {
  describe("a write-off", () => {
    it("takes the line out of both prices and out of the due work, and it still owes", async () => {
      const { desk, pool, borrower, bob, line, toDay } = await loadFixture(drawn);
      await toDay(90);
      await expect(desk.writeOff(line)).to.emit(desk, "CreditLineWrittenOff").withArgs(borrower, line, usdc(36_500));
      await toDay(100);
      const state = await pool.marketState();
      expect([state.totalAssets, state.entryAssets]).to.deep.equal([usdc(63_500), usdc(63_500)]);
      expect([state.loansOutstanding, state.writedowns, state.nextWorkTime]).to.deep.equal([0, 0, 0]);
      expect(await pool.maxDeposit(bob)).to.equal(usdc(500_000));

      const { debt, payoff, writedown } = await desk.lineState(line);
      expect([debt.status, payoff, writedown]).to.deep.equal([STATUS.writtenOff, usdc(37_700), usdc(36_500)]);
      const calls = [
        () => desk.writeOff(line),
        () => desk.connect(borrower).drawdown(line, 1),
        () => desk.setCreditLineLimit(line, usdc(100_001)),
      ];
      for (const call of calls) await expect(call()).to.be.revertedWithCustomError(desk, "CreditLineNotOpen");
    });

    it("lets what is recovered into the exit price over 90 days, and into the entry price at once", async () => {
      const { desk, pool, line, toDay, pay } = await loadFixture(drawn);
      await toDay(10);
      await desk.writeOff(line);
      // 100 of interest, of which the reserve takes 10, and 810 of principal.
      await expect(pay(line, usdc(910)))
        .to.emit(pool, "RecoveryCollected")
        .withArgs(line, usdc(900));
      for (const [days, released] of [
        [10, 0],
        [40, 300],
        [100, 900],
      ]) {
        if (released) await toDay(days);
        const state = await pool.marketState();
        expect([state.totalAssets, state.entryAssets]).to.deep.equal([usdc(63_500 + released), usdc(64_400)]);
      }
      await pay(line, ALL);
      await expect(desk.closeCreditLine(line)).to.emit(desk, "CreditLineClosed");
    });

    it("first applies what the line holds, and is refused if that clears the debt", async () => {
      const { desk, pool, line, drawnLine, pay } = await loadFixture(drawn);
      const covered = await drawnLine(usdc(100));
      await pay(covered, usdc(100));
      await expect(desk.writeOff(covered)).to.be.revertedWithCustomError(desk, "NothingOwed");
      await pay(line, usdc(6_500));
      await desk.writeOff(line);
      expect(await pool.totalAssets()).to.equal(usdc(70_000));
    });

    it("leaves the shares worth nothing, and no less, if a recovery is lent and lost again", async () => {
      const { desk, pool, line, drawnLine, pay } = await loadFixture(drawn);
      await desk.writeOff(line);
      await pay(line, ALL);
      await desk.writeOff(await drawnLine(usdc(100_000)));
      expect(await pool.convertToAssets(units(100_000))).to.equal(0);
    });
  });

  describe("a restructuring", () => {
    it("moves the debt and the held money to a new line, and no price", async () => {
      const { desk, pool, asset, underwriter, bob, line, day, toDay, pay, migrate } = await loadFixture(drawn);
      await pay(line, usdc(50));
      await toDay(10);
      const args = [line, bob, day(500), day(15), day(10), 0, 0] as const;
      const [predicted, returnedPool] = await desk.migrateV1CreditLine.staticCall(...args);
      const fresh = await migrate(line, 15, bob.address);
      expect([predicted, returnedPool]).to.deep.equal([fresh, pool.target]);

      const { debt, borrower, limit } = await desk.lineState(fresh);
      expect([borrower, limit]).to.deep.equal([bob.address, usdc(100_000)]);
      expect([debt.balance, debt.interestOwed, debt.held]).to.deep.equal([usdc(36_500), usdc(100), usdc(50)]);
      expect([debt.nextDueTime, debt.termEndTime]).to.deep.equal([day(15), day(500)]);
      expect([debt.lastFullPaymentTime, debt.totalInterestPaid]).to.deep.equal([day(0), usdc(77)]);
      expect(await asset.balanceOf(fresh)).to.equal(usdc(50));
      expect(await desk.getNextPaymentAmount(fresh, day(45))).to.equal(usdc(450));

      const old = await desk.lineState(line);
      expect([old.debt.status, old.limit, old.payoff, old.nextWorkTime]).to.deep.equal([STATUS.closed, 0, 0, 0]);
      expect((await desk.accountState(underwriter)).creditExtended).to.equal(usdc(100_000));
      expect(await pool.totalAssets()).to.equal(usdc(100_090));
    });

    it("keeps a late line's interest out of the share price until it is paid, through a second one too", async () => {
      const { desk, pool, borrower, line, toDay, pay, migrate } = await loadFixture(drawn);
      await toDay(90);
      const fresh = await migrate(await migrate(line, 95), 100);
      expect((await desk.lineState(fresh)).borrower).to.equal(borrower);
      // 900 of interest and 150 of late fees, less a tenth.
      let state = await pool.marketState();
      expect([state.totalAssets, state.withheldInterest, state.writedowns]).to.deep.equal([
        usdc(100_000),
        usdc(945),
        0,
      ]);

      await pay(fresh, usdc(50));
      await desk.connect(borrower).applyPayment(fresh, ALL);
      expect((await pool.marketState()).withheldInterest).to.equal(usdc(900));
      await toDay(100);
      await pay(fresh, usdc(1_100));
      state = await pool.marketState();
      expect([state.totalAssets, state.withheldInterest]).to.deep.equal([usdc(101_035), 0]);
    });

    it("withholds the interest of a line that fell late and that nobody has assessed yet", async () => {
      const { pool, line, toDay, migrate } = await loadFixture(drawn);
      await toDay(29);
      // Interest that is still running is rounded down.
      expect(await pool.totalAssets()).to.be.within(usdc(100_261) - 1n, usdc(100_261));
      await toDay(31);
      await migrate(line, 40);
      const { totalAssets, entryAssets } = await pool.marketState();
      expect([totalAssets, entryAssets]).to.deep.equal([usdc(100_000), usdc(100_279)]);
    });

    it("refuses times that make no schedule, and a line that is not live", async () => {
      const { desk, line, day, toDay, migrate, openLine } = await loadFixture(drawn);
      await toDay(10);
      const unsound: [string, [number, number, number, number, bigint]][] = [
        ["nextDueTime", [day(50), day(10), 0, 0, 0n]],
        ["termEndTime", [day(19), day(20), 0, 0, 0n]],
        ["interestAccruedAsOf", [day(50), day(20), day(9), 0, 0n]],
        ["lastFullPaymentTime", [day(50), day(20), 0, day(11), 0n]],
        ["totalInterestPaid", [day(50), day(20), 0, 0, 2n ** 96n]],
      ];
      for (const [setting, plan] of unsound) {
        await expect(desk.migrateV1CreditLine(line, ethers.ZeroAddress, ...plan))
          .to.be.revertedWithCustomError(desk, "OutOfBounds")
          .withArgs(setting, anyValue, anyValue, anyValue);
      }
      await expect(migrate(await openLine(), 20)).to.be.revertedWithCustomError(desk, "NothingOwed");
      await migrate(line, 20);
      await expect(migrate(line, 20)).to.be.revertedWithCustomError(desk, "CreditLineNotOpen");
    });
  });
});
