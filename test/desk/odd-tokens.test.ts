import { expect } from "chai";
import { ALL, deployOddToken, eventsOf, impersonate } from "../support/core";
import { fundedDesk, usdc } from "../support/desk";
import { ethers, loadFixture } from "../support/hardhat";
import { ANSWER, expectLockedOut } from "../support/suites/odd-tokens";

async function prepaid() {
  const world = await fundedDesk(await deployOddToken("ODD", 6));
  const line = await world.drawnLine();
  await world.pay(line, usdc(300));
  return { ...world, line };
}

describe("CreditDesk: with odd tokens", () => {
  type World = Awaited<ReturnType<typeof prepaid>>;
  const hindrances: Record<string, (world: World, on: boolean) => Promise<unknown>> = {
    "blocks the line": ({ asset, line }, on) => asset.setBlocked(line, on),
    "starts to take a fee": ({ asset }, on) => asset.setFee(on ? 100 : 0),
    "answers false": ({ asset }, on) => asset.setAnswer(on ? ANSWER.false : ANSWER.true),
  };
  for (const [what, hinder] of Object.entries(hindrances)) {
    it(`assesses a line as unpaid while the token ${what}, and applies its money once it moves`, async () => {
      const world = await loadFixture(prepaid);
      const { desk, pool, alice, borrower, line, day, toDay } = world;
      await hinder(world, true);
      await toDay(31);
      await expect(desk.assessDue(5)).to.emit(desk, "HeldMoneyStuck").withArgs(line, usdc(300));
      const debt = await desk.bookedDebt(line);
      expect([debt.held, debt.oldestUnpaidTime]).to.deep.equal([usdc(300), day(30)]);
      expect(await pool.maxWithdraw(alice)).to.equal(usdc("63182.5"));

      await hinder(world, false);
      await expect(desk.assessCreditLine(line))
        .to.emit(desk, "PaymentApplied")
        .withArgs(borrower, line, usdc(300), 0, 0);
    });
  }

  it("lets lenders withdraw past a blocked line, and its borrower repay from the wallet", async () => {
    const { desk, vault, asset, alice, borrower, line, assessedOn, pay } = await loadFixture(prepaid);
    await asset.setBlocked(line, true);
    await assessedOn(31);
    await expect(vault.connect(alice).withdraw(usdc(100), alice, alice)).to.changeTokenBalance(asset, alice, usdc(100));
    await pay(line, usdc(310));
    expect((await desk.bookedDebt(line)).oldestUnpaidTime).to.equal(0);
    await expect(pay(line, ALL)).to.changeTokenBalance(asset, borrower, -usdc(36_500));
    expect((await desk.bookedDebt(line)).held).to.equal(usdc(300));
  });

  it("restructures a blocked line, which keeps its held money as a surplus", async () => {
    const { desk, asset, borrower, line, day } = await loadFixture(prepaid);
    await asset.setBlocked(line, true);
    const sent = desk.migrateV1CreditLine(line, ethers.ZeroAddress, day(90), day(30), 0, 0, 0);
    const [{ newCreditLine }] = await eventsOf(sent, desk, "CreditLineMigrated");
    expect((await desk.bookedDebt(newCreditLine)).held).to.equal(0);
    await asset.setBlocked(line, false);
    await expect(desk.connect(borrower).returnSurplus(line, borrower)).to.changeTokenBalance(
      asset,
      borrower,
      usdc(300),
    );
  });

  it("does not judge a failed transfer that may only have lacked gas", async () => {
    const { desk, asset, line, toDay } = await loadFixture(prepaid);
    await asset.setBlocked(line, true);
    await toDay(30);
    await expect(desk.assessDue(1, { gasLimit: 500_000 })).to.be.revertedWithCustomError(desk, "GasTooLow");
  });

  it("counts only what is left after the issuer seizes held money", async () => {
    const { desk, asset, bob, line, assessedOn } = await loadFixture(prepaid);
    await asset.connect(await impersonate(line)).transfer(bob, usdc(200));
    await assessedOn(30);
    expect(await desk.getNextPaymentAmount(line, 0)).to.equal(usdc(200));
  });

  it("refuses a payment that arrives short, held or applied", async () => {
    const { desk, asset, line, assessedOn, pay } = await loadFixture(prepaid);
    await asset.setFee(100);
    await expect(pay(line, usdc(100))).to.be.revertedWithCustomError(desk, "TransferShort");
    await assessedOn(61);
    await expect(pay(line, usdc(100))).to.be.revertedWithCustomError(desk, "TransferShort");
  });

  it("has one lock across the desk and the pool", async () => {
    const { desk, pool, vault, asset, borrower, bob, line, pay } = await loadFixture(prepaid);
    const calls = [
      () => desk.pay.populateTransaction(line, 1),
      () => desk.assessDue.populateTransaction(1),
      () => desk.lineState.populateTransaction(line),
      () => desk.payoffQuote.populateTransaction(line),
      () => pool.accruedInterest.populateTransaction(),
      () => pool.marketState.populateTransaction(),
      () => vault.deposit.populateTransaction(1, bob),
    ];
    const actions = [
      () => pay(line, 1n),
      () => desk.connect(borrower).drawdown(line, 1),
      () => vault.connect(bob).deposit(usdc(1), bob),
    ];
    for (const call of calls) {
      for (const action of actions) await expectLockedOut(asset, call(), action);
    }
  });
});
