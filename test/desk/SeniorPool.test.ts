import { expect } from "chai";
import { DAY, warp } from "../support/clock";
import { ALL, fund, units } from "../support/core";
import { deployDesk, poolSettings, standardDesk, usdc } from "../support/desk";
import { anyValue, loadFixture } from "../support/hardhat";
import { copesWithOddTokens } from "../support/suites/odd-tokens";
import type { DeployPool } from "../support/suites/pool";
import { behavesLikeShareVault } from "../support/suites/share-vault";

describe("SeniorPool", () => {
  const deployPool: DeployPool = async (core, asset) => {
    const { pool, desk, borrower, drawnLine } = await deployDesk(core, asset);
    const amount = units(9_000, await asset.decimals());
    await fund(asset, [borrower], amount, [desk]);
    async function earn() {
      const line = await drawnLine(amount, { limit: amount });
      await desk.connect(borrower).pay(line, amount / 10n);
      await warp(45 * DAY);
      await desk.assessDue(1);
    }
    return { pool, earn };
  };
  behavesLikeShareVault(deployPool);
  copesWithOddTokens(deployPool);

  describe("entries and exits", () => {
    it("has short forms that act for the caller, and sends the withdrawal fee to the reserve", async () => {
      const { pool, asset, bob } = await loadFixture(standardDesk);
      const asBob = pool.connect(bob);
      await expect(asBob["deposit(uint256)"](usdc(10_000))).to.changeTokenBalance(pool, bob, units(10_000));
      const sent = asBob["withdraw(uint256)"](usdc(4_000));
      await expect(sent).to.changeTokenBalance(asset, bob, usdc(3_980));
      await expect(sent).to.emit(pool, "ReserveFundsCollected").withArgs(bob, usdc(20));
      await expect(asBob.withdrawInFidu(units(1_000))).to.changeTokenBalance(asset, bob, usdc(995));
      await expect(asBob["withdraw(uint256)"](ALL)).to.changeTokenBalance(asset, bob, usdc(4_975));
      const state = await pool.marketState();
      expect([state.reserve, state.cash]).to.deep.equal([usdc(50), usdc(100_000)]);
    });

    it("keeps to the transaction limit and the total limit", async () => {
      const { pool, vault, alice } = await loadFixture(standardDesk);
      await pool.setSettings({ ...poolSettings(), transactionLimit: usdc(1_000), totalFundsLimit: usdc(101_500) });
      const asAlice = vault.connect(alice);
      expect(await pool.maxDeposit(alice)).to.equal(usdc(1_000));
      expect(await pool.maxWithdraw(alice)).to.equal(usdc(995));
      for (const call of [
        () => asAlice.deposit(usdc(1_001), alice),
        () => asAlice.redeem(units(1_001), alice, alice),
      ]) {
        await expect(call())
          .to.be.revertedWithCustomError(pool, "TransactionLimitExceeded")
          .withArgs(usdc(1_001), usdc(1_000));
      }
      await asAlice.deposit(usdc(1_000), alice);
      expect(await pool.maxDeposit(alice)).to.equal(usdc(500));
      await expect(asAlice.deposit(usdc(501), alice))
        .to.be.revertedWithCustomError(pool, "TotalFundsLimitExceeded")
        .withArgs(usdc(101_501), usdc(101_500));
    });

    it("pays out only the cash that is not lent", async () => {
      const { pool, alice, drawnLine } = await loadFixture(standardDesk);
      await drawnLine(usdc(99_000));
      expect(await pool.maxWithdraw(alice)).to.equal(usdc(995));
      await expect(pool.connect(alice)["withdraw(uint256)"](usdc(1_001)))
        .to.be.revertedWithCustomError(pool, "InsufficientCash")
        .withArgs(usdc(1_001), usdc(1_000));
    });

    it("waits for due work, which the same transaction can do", async () => {
      const { pool, vault, asset, alice, drawnLine, day, toDay } = await loadFixture(standardDesk);
      await drawnLine();
      await toDay(30);
      expect([await pool.maxDeposit(alice), await pool.maxRedeem(alice)]).to.deep.equal([0, 0]);
      const asAlice = vault.connect(alice);
      for (const call of [() => asAlice.deposit(usdc(1), alice), () => asAlice.withdraw(usdc(1), alice, alice)]) {
        await expect(call()).to.be.revertedWithCustomError(pool, "DueWorkPending").withArgs(day(30));
      }
      const calls = [
        pool.interface.encodeFunctionData("assessDue", [10]),
        vault.interface.encodeFunctionData("withdraw", [usdc(1), alice.address, alice.address]),
      ];
      await expect(pool.connect(alice).multicall(calls)).to.changeTokenBalance(asset, alice, usdc(1));
    });

    it("admits everyone until the list is on, and never holds a lender in", async () => {
      const { pool, vault, asset, alice, bob, carol } = await loadFixture(standardDesk);
      expect(await pool.isAdmitted(bob)).to.equal(true);
      await pool.setSettings({ ...poolSettings(), admittedOnly: true });
      await expect(pool.setAdmitted([bob, carol], true))
        .to.emit(pool, "AdmissionSet")
        .withArgs(carol, true);
      await pool.setAdmitted([carol], false);
      expect([await pool.isAdmitted(bob), await pool.isAdmitted(carol)]).to.deep.equal([true, false]);
      expect(await pool.maxDeposit(carol)).to.equal(0);
      await expect(vault.connect(bob).deposit(usdc(1), carol))
        .to.be.revertedWithCustomError(pool, "NotAdmitted")
        .withArgs(carol);
      await vault.connect(bob).deposit(usdc(200), bob);
      expect(await pool.accountState(bob)).to.deep.equal([units(200), usdc(200), usdc(500_000), usdc(199), true]);
      await expect(vault.connect(alice).redeem(ALL, alice, alice)).to.changeTokenBalance(asset, alice, usdc(99_500));
    });
  });

  describe("the share price", () => {
    it("rises with the clock, net of the reserve share, and does not jump when interest is paid", async () => {
      const { pool, drawnLine, toDay, pay, assessedOn } = await loadFixture(standardDesk);
      const line = await drawnLine();
      await toDay(10);
      expect(await pool.accruedInterest()).to.be.within(usdc(90) - 1n, usdc(90));
      expect((await pool.totalAssets()) - (await pool.accruedInterest())).to.equal(usdc(100_000));
      expect((await pool.marketState()).yearlyAccrual).to.be.within(usdc(3_285) - 1n, usdc(3_285));
      await pay(line, usdc(300));
      await assessedOn(40);
      expect(await pool.totalAssets()).to.be.within(usdc(100_360) - 1n, usdc(100_360));
    });

    it("drops a late line's interest from exits, and keeps it in entries, until it is paid", async () => {
      const { pool, drawnLine, pay, assessedOn } = await loadFixture(standardDesk);
      const line = await drawnLine();
      await assessedOn(40);
      const late = await pool.marketState();
      expect([late.totalAssets, late.entryAssets, late.accruedInterest]).to.deep.equal([
        usdc(100_000),
        usdc(100_360),
        0,
      ]);
      expect(await pool.previewMint(units(1_000))).to.equal(usdc("1003.6"));
      await pay(line, usdc(300));
      const cured = await pool.marketState();
      expect([cured.totalAssets, cured.withheldInterest]).to.deep.equal([usdc(100_360), 0]);
    });

    it("rounds accrued interest and the reserve's part down, and withheld interest and writedowns up", async () => {
      const { pool, desk, drawnLine, toDay, pay } = await loadFixture(standardDesk);
      const line = await drawnLine();
      // The lenders' 9 a day is 104.17 units a second.
      await toDay(10, 1);
      const current = await pool.marketState();
      expect([current.accruedInterest, await pool.accruedInterest()]).to.deep.equal([90_000_104n, 90_000_104n]);
      expect([current.totalAssets, current.entryAssets]).to.deep.equal([100_090_000_104n, 100_090_000_104n]);

      // With the late fee it is 156.25 a second, and 36,500 over 120 days is 3,520.45.
      await toDay(60, 1);
      await expect(desk.assessDue(1)).to.emit(desk, "CreditLineAssessed").withArgs(line, anyValue, anyValue, 3_521);
      const late = await pool.marketState();
      expect([late.withheldInterest, late.entryAssets]).to.deep.equal([540_000_157n, 100_540_000_157n]);
      expect([late.writedowns, late.totalAssets]).to.deep.equal([3_521n, 99_999_996_479n]);
      expect((await desk.lineState(line)).writedown).to.equal(3_521);
      await expect(pay(line, 19n)).to.emit(pool, "InterestCollected").withArgs(line, 18, 1);
    });

    it("refuses entries while they cost over 5% more than exits fetch", async () => {
      const { pool, vault, bob, drawnLine, assessedOn, toDay } = await loadFixture(standardDesk);
      await drawnLine(usdc(36_500), { lateRate: 0n });
      // Day 73: 657 withheld and 3,954.17 written down, on 96,045.83. A day later the gap passes 5%.
      await assessedOn(73);
      expect(await pool.maxDeposit(bob)).to.equal(usdc(500_000));
      await toDay(74);
      expect(await pool.maxDeposit(bob)).to.equal(0);
      await expect(vault.connect(bob).deposit(usdc(1), bob))
        .to.be.revertedWithCustomError(pool, "PriceGapTooWide")
        .withArgs(usdc("95741.666666"), usdc(100_666));
    });

    it("never writes down more than is lent, even before the due work is done", async () => {
      const { pool, drawnLine, assessedOn, toDay } = await loadFixture(standardDesk);
      await drawnLine();
      await assessedOn(60);
      await toDay(1_000);
      expect(await pool.totalAssets()).to.equal(usdc(63_500));
    });
  });

  describe("settings and the reserve", () => {
    it("applies a new reserve share only to interest that accrues after a line's next full payment", async () => {
      const { pool, desk, drawnLine, toDay, pay } = await loadFixture(standardDesk);
      const line = await drawnLine();
      await toDay(20);
      const before = await pool.totalAssets();
      await expect(pool.setSettings({ ...poolSettings(), reserveShare: units("0.5") })).to.emit(pool, "SettingsSet");
      expect(await pool.totalAssets()).to.equal(before);
      await toDay(30);
      await expect(pool.setSettings(poolSettings())).to.be.revertedWithCustomError(pool, "DueWorkPending");
      await expect(pay(line, usdc(300)))
        .to.emit(pool, "InterestCollected")
        .withArgs(line, usdc(270), usdc(30));
      await pay(line, 1n);
      await toDay(60);
      await desk.assessDue(1);
      await expect(pay(line, usdc(200)))
        .to.emit(pool, "InterestCollected")
        .withArgs(line, usdc(100), usdc(100));
    });

    it("refuses unsound settings", async () => {
      const { pool } = await loadFixture(standardDesk);
      for (const bad of [
        { transactionLimit: 0 },
        { withdrawFee: units("0.1") + 1n },
        { reserveShare: units(1) + 1n },
      ]) {
        await expect(pool.setSettings({ ...poolSettings(), ...bad })).to.be.revertedWithCustomError(
          pool,
          "OutOfBounds",
        );
      }
    });

    it("lets the treasury pull the reserve, and no more", async () => {
      const { pool, asset, treasury, alice, carol } = await loadFixture(standardDesk);
      await pool.connect(alice).withdrawInFidu(units(10_000));
      const pull = (amount: bigint) => pool.connect(treasury).withdrawReserve(amount, carol);
      await expect(pull(usdc(51)))
        .to.be.revertedWithCustomError(pool, "InsufficientCash")
        .withArgs(usdc(51), usdc(50));
      await expect(pull(usdc(20)))
        .to.emit(pool, "ReserveWithdrawn")
        .withArgs(carol, usdc(20));
      await expect(pull(ALL)).to.changeTokenBalance(asset, carol, usdc(30));
      await expect(pull(ALL)).to.be.revertedWithCustomError(pool, "ZeroAmount");
      expect(await pool.totalAssets()).to.equal(usdc(90_000));
    });

    it("keeps strangers from the calls of the admin, the treasury and the desk", async () => {
      const { pool, stranger } = await loadFixture(standardDesk);
      const asStranger = pool.connect(stranger);
      const ramps = { accrued: 0, withheld: 0, writedown: 0 };
      const paid = { interestPaid: 0, toReserve: 0, principalPaid: 1, recovery: false };
      const calls = [
        () => asStranger.setSettings(poolSettings()),
        () => asStranger.setAdmitted([stranger], true),
        () => asStranger.withdrawReserve(1, stranger),
        () => asStranger.lend(stranger, 1, 1),
        () => asStranger.book(stranger, { loans: 0, ...ramps, ...paid, nextWorkTime: 0 }),
        () => asStranger.acquireLock(),
        () => asStranger.releaseLock(),
      ];
      for (const call of calls) {
        await expect(call()).to.be.revertedWithCustomError(pool, "Unauthorized").withArgs(stranger);
      }
    });
  });
});
