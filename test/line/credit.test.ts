import { expect } from "chai";
import { gasOf } from "../../scripts/bench/measure";
import { DAY, now, warp, warpTo } from "../support/clock";
import { ALL, SWITCHES, units } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import { idOf, plainLine, RATE_YEAR, refused, STATUS, usd } from "../support/line";
import { signPermit } from "../support/permit";
import { setPrice } from "../support/prices";

/** Three positions of 1,000 at no interest. */
async function threeLenders() {
  const world = await plainLine();
  const { alice, bob, carol, lend } = world;
  return {
    ...world,
    a: await lend(alice, usd(1_000)),
    b: await lend(bob, usd(1_000)),
    c: await lend(carol, usd(1_000)),
  };
}

/** 400 of 1,000 drawn at 10% and 1%, half a year ago: 20 + 3 of interest. */
async function halfYearOn() {
  const world = await plainLine();
  const id = await world.lend(world.alice, usd(1_000), 1_000, 100);
  await world.line.borrow(id, usd(400));
  await warp(RATE_YEAR / 2);
  return { ...world, id };
}

describe("Line of credit: drawing, repaying and leaving", () => {
  describe("the rate module", () => {
    it("keeps each caller's records apart, and neighbours in one slot too", async () => {
      const {
        wiring: { interestRate },
        line,
        id,
        stranger,
        debtOf,
      } = await loadFixture(halfYearOn);
      const own = interestRate.connect(stranger);
      const ids = [idOf(0), id, idOf(2), idOf(ALL)];
      for (const [index, each] of ids.entries()) await own.setRate(each, 100_000 - index, 7 + index);
      for (const [index, each] of ids.entries())
        expect(await own.rates(stranger, each)).to.deep.equal([100_000 - index, 7 + index, await now()]);
      await own.accrueInterest(id, 0, 0);
      expect(await debtOf(id)).to.equal(usd(423));
      expect(await own.pendingInterest(line, id, usd(400), usd(1_000))).to.equal(usd(23));
    });

    it("refuses what it cannot count", async () => {
      const { interestRate } = (await loadFixture(halfYearOn)).wiring;
      await refused(
        interestRate.setRate(idOf(1), 100_001, 0),
        interestRate,
        "OutOfBounds",
        "dRate",
        100_001,
        0,
        100_000,
      );
      await refused(
        interestRate.setRate(idOf(1), 0, 100_001),
        interestRate,
        "OutOfBounds",
        "fRate",
        100_001,
        0,
        100_000,
      );
      await refused(interestRate.accrueInterest(idOf(1), 2, 1), interestRate, "OutOfBounds", "drawnBalance", 2, 0, 1);
      await refused(interestRate.accrueInterest(idOf(1), 0, 2n ** 160n), interestRate, "OutOfBounds");
    });

    it("loses nothing to frequent checkpoints or rate changes", async () => {
      const { line, alice, lend, agree, debtOf } = await loadFixture(plainLine);
      const id = await lend(alice, usd(100), 100, 0);
      await line.borrow(id, usd(100));
      for (let step = 0; step < 100; step += 1) {
        await warp(12);
        await (step % 10 === 0 ? agree(alice, (as) => as.setRates(id, 100, 0)) : line.accrueInterest());
      }
      expect(await debtOf(id)).to.equal(usd(100) + 38n);
    });

    it("books every open position at once, and the views do not change by it", async () => {
      const { line, weth, bob, stranger, id, lend } = await loadFixture(halfYearOn);
      const second = await lend(bob, units(10), 0, 200, weth);
      await warp(RATE_YEAR / 4);
      const before = await line.lineState();
      const sent = await line.connect(stranger).accrueInterest();
      await expect(sent).to.emit(line, "InterestAccrued").withArgs(id, usd("34.5"));
      await expect(sent).to.emit(line, "InterestAccrued").withArgs(second, units("0.05"));
      expect(await line.lineState()).to.deep.equal(before);
      expect(await line.outstandingDebt()).to.equal(units(434.5 + 100));
    });
  });

  describe("a draw", () => {
    it("pays the borrower, up to what is undrawn", async () => {
      const { line, usdc, borrower, alice, id } = await loadFixture(halfYearOn);
      await refused(line.connect(alice).borrow(id, 1), line, "Unauthorized", alice);
      await refused(line.borrow(id, 0), line, "ZeroAmount");
      await refused(line.borrow(idOf(9), 1), line, "UnknownPosition", idOf(9));
      await refused(line.borrow(id, usd(600) + 1n), line, "NotAvailable", usdc, usd(600) + 1n, usd(600));
      const sent = await line.borrow(id, usd(600));
      await expect(sent).to.emit(line, "Borrow").withArgs(id, borrower, usd(600));
      await expect(sent).to.changeTokenBalance(usdc, borrower, usd(600));
      expect((await line.credits(id)).slice(0, 4)).to.deep.equal([usd(1_000), usd(1_000), usd(23), 0]);
    });

    it("works until the second before the deadline", async () => {
      const { line, id, deadline } = await loadFixture(halfYearOn);
      await warpTo(deadline - 1);
      await line.borrow(id, 1);
      await warp(1);
      await refused(line.borrow(id, 1), line, "WrongStatus", STATUS.liquidatable);
    });

    it("stops with new risk, while every way out stays open without a price", async () => {
      const { line, factory, guardian, usdc, feeds, alice, id } = await loadFixture(halfYearOn);
      await factory.connect(guardian).pause(SWITCHES.liquidation);
      await line.borrow(id, 1);
      await factory.connect(guardian).pause(SWITCHES.newRisk);
      await refused(line.borrow(id, 1), line, "Paused", 1);
      await line.increaseCredit(id, 1);
      await refused(line.connect(alice).increaseCredit(id, 1), line, "Paused", 1);
      await refused(factory.deployLine(DAY), line, "Paused", 1);
      await setPrice(feeds.usdc, 0);
      await line.depositAndRepay(usd(1));
      await line.depositAndClose();
      await expect(line.connect(alice).withdraw(id, ALL)).to.changeTokenBalance(usdc, alice, usd(1_023));
    });
  });

  describe("a repayment", () => {
    it("comes from anyone, clears interest first, and frees principal to be drawn again", async () => {
      const { line, usdc, stranger, id } = await loadFixture(halfYearOn);
      await expect(line.connect(stranger).depositAndRepay(usd(10)))
        .to.emit(line, "Repay")
        .withArgs(id, stranger, usd(10), 0);
      const sent = await line.connect(stranger).depositAndRepay(usd(113));
      await expect(sent).to.emit(line, "Repay").withArgs(id, stranger, usd(13), usd(100));
      await expect(sent).to.changeTokenBalance(usdc, stranger, -usd(113));
      expect((await line.credits(id)).slice(0, 4)).to.deep.equal([usd(1_000), usd(300), 0, usd(23)]);
      await refused(line.borrow(id, usd(701)), line, "NotAvailable", usdc, usd(701), usd(700));
    });

    it("is never more than the debt, and the maximum integer is all of it", async () => {
      const { line, usdc, borrower, id } = await loadFixture(halfYearOn);
      await refused(line.depositAndRepay(0), line, "ZeroAmount");
      await refused(line.depositAndRepay(usd(423) + 1n), line, "PaymentExceedsDebt", usdc, usd(423) + 1n, usd(423));
      await expect(line.depositAndRepay(ALL)).to.changeTokenBalance(usdc, borrower, -usd(423));
      expect([await line.status(), (await line.credits(id))[7]]).to.deep.equal([STATUS.active, true]);
      await refused(line.depositAndRepay(1), line, "NothingToRepay");
      await refused(line.depositAndClose(), line, "NothingToRepay");
    });

    it("goes with a permit in one transaction", async () => {
      const { line, usdc, users, debtOf, id } = await loadFixture(halfYearOn);
      const payer = users[9];
      await usdc.mint(payer, usd(23));
      const { deadline, v, r, s } = await signPermit(usdc, payer, line, usd(23));
      await line
        .connect(payer)
        .multicall([
          line.interface.encodeFunctionData("applyPermit", [usdc.target, usd(23), deadline, v, r, s]),
          line.interface.encodeFunctionData("depositAndRepay", [usd(23)]),
        ]);
      expect(await debtOf(id)).to.equal(usd(400));
    });

    it("follows the order of first draws, which a repaid position leaves", async () => {
      const { line, a, b, c, queue, debtOf } = await loadFixture(threeLenders);
      await line.borrow(a, usd(100));
      await line.borrow(b, usd(100));
      await line.borrow(a, usd(1));
      await line.depositAndRepay(usd(101));
      await line.depositAndRepay(usd(10));
      expect(await debtOf(b)).to.equal(usd(90));
      expect(await Promise.all([0, 1, 2].map((index) => line.ids(index)))).to.deep.equal([b, a, c]);
      await line.borrow(c, 1);
      await line.borrow(a, 1);
      expect(await queue()).to.deep.equal([b, c, a]);
      await refused(line.ids(3), line, "NoPositionAt", 3, 3);
      for (let i = 0; i < 3; i += 1) await line.depositAndRepay(ALL);
      await line.borrow(c, 1);
      expect(await queue()).to.deep.equal([c]);
    });

    it("of a facility fee needs no closing, and cannot jump the queue", async () => {
      const { line, usdc, bob, stranger, id, lend, queue } = await loadFixture(halfYearOn);
      const idle = await lend(bob, usd(1_000), 0, 100);
      await warp(RATE_YEAR);
      await refused(line.payFacilityFee(id, 1), line, "PrincipalOutstanding", usdc, usd(400));
      await line.connect(stranger).payFacilityFee(idle, usd(4));
      await expect(line.connect(stranger).payFacilityFee(idle, ALL)).to.changeTokenBalance(usdc, stranger, -usd(6));
      expect(await line.credits(idle)).to.deep.equal([usd(1_000), 0, 0, usd(10), 6, usdc.target, bob.address, true]);
      expect(await queue()).to.deep.equal([id]);
    });
  });

  describe("closing", () => {
    it("never ends a line that owes something", async () => {
      const { line, usdc, stranger, a, b, c } = await loadFixture(threeLenders);
      await line.borrow(a, usd(100));
      await refused(line.close(idOf(9)), line, "UnknownPosition", idOf(9));
      await refused(line.close(a), line, "PrincipalOutstanding", usdc, usd(100));
      for (const call of [
        () => line.connect(stranger).close(b),
        () => line.connect(stranger).depositAndClose(),
        () => line.connect(stranger).cancel(),
      ]) {
        await refused(call(), line, "Unauthorized", stranger);
      }
      await line.close(b);
      await refused(line.close(b), line, "PositionClosed", b);
      await refused(line.borrow(b, 1), line, "PositionClosed", b);
      await refused(line.cancel(), line, "PositionsOpen", 2);
      expect([await line.status(), await line.ids(0), await line.ids(1)]).to.deep.equal([STATUS.active, a, c]);
    });

    it("costs the facility fee, stops the interest, and with the last position ends the line", async () => {
      const { line, usdc, alice, bob, borrower, lend, debtOf } = await loadFixture(plainLine);
      const id = await lend(alice, usd(1_000), 0, 100);
      await warp(RATE_YEAR - DAY);
      await line.connect(bob).addCredit(0, 0, 1, usdc, bob);
      await warp(DAY);
      const sent = await line.close(id);
      await expect(sent).to.changeTokenBalances(usdc, [borrower, alice], [-usd(10), 0]);
      await expect(sent).to.emit(line, "CloseCreditPosition").withArgs(id, alice);
      await expect(sent).to.emit(line, "UpdateStatus").withArgs(STATUS.repaid);
      expect(await line.proposals()).to.deep.equal([]);
      await warp(RATE_YEAR);
      expect([await debtOf(id), await line.status()]).to.deep.equal([0, STATUS.repaid]);
      await refused(line.addCredit(0, 0, 1, usdc, bob), line, "WrongStatus", STATUS.repaid);
      await refused(line.cancel(), line, "WrongStatus", STATUS.repaid);
    });
  });

  describe("a withdrawal", () => {
    it("takes paid interest first, then deposit, which then earns no fee", async () => {
      const { line, usdc, alice, id, debtOf } = await loadFixture(halfYearOn);
      await line.depositAndRepay(usd(23));
      await refused(line.withdraw(id, 1), line, "Unauthorized");
      await refused(line.connect(alice).withdraw(id, usd(624)), line, "NotAvailable", usdc, usd(624), usd(623));
      await expect(line.connect(alice).withdraw(id, usd(20)))
        .to.emit(line, "Withdraw")
        .withArgs(id, alice, usd(20), 0);
      await warp(RATE_YEAR / 2);
      const sent = await line.connect(alice).withdraw(id, ALL);
      await expect(sent).to.emit(line, "Withdraw").withArgs(id, alice, usd(3), usd(600));
      await expect(sent).to.changeTokenBalance(usdc, alice, usd(603));
      await refused(line.connect(alice).withdraw(id, ALL), line, "ZeroAmount");
      await warp(RATE_YEAR);
      expect(await debtOf(id)).to.equal(usd(400 + 23 + 40));
    });
  });

  it("gives the arbiter stray tokens, and nothing that is booked", async () => {
    const { line, usdc, weth, arbiter, alice, bob, stranger, a, b, lend } = await loadFixture(threeLenders);
    await lend(bob, units(1), 0, 0, weth);
    await line.borrow(b, usd(100));
    await line.close(a);
    await line.connect(alice).withdraw(a, usd(300));
    await refused(line.connect(arbiter).recoverStray(usdc, stranger), line, "ZeroAmount");
    await usdc.mint(line, usd(5));
    await refused(line.recoverStray(usdc, stranger), line, "Unauthorized");
    await refused(line.connect(arbiter).recoverStray(usdc, line), line, "InvalidReceiver");
    const sent = await line.connect(arbiter).recoverStray(usdc, stranger);
    await expect(sent).to.emit(line, "StrayRecovered").withArgs(usdc, stranger, usd(5));
    expect(await usdc.balanceOf(line)).to.equal(usd(700 + 900 + 1_000));
  });

  it("answers zeros for an unknown id, and pages its positions", async () => {
    const { line, b, c } = await loadFixture(threeLenders);
    expect(await line.credits(idOf(9))).to.deep.equal([0, 0, 0, 0, 0, ethers.ZeroAddress, ethers.ZeroAddress, false]);
    expect((await line.positions(1, 9)).map(({ id }) => id)).to.deep.equal([b, c]);
    expect(await line.positions(3, 9)).to.deep.equal([]);
  });

  it("takes no native coin", async () => {
    const { line, factory, usdc, alice } = await loadFixture(plainLine);
    const { data } = await line.addCredit.populateTransaction(0, 0, 1, usdc, alice);
    await expect(alice.sendTransaction({ to: line, data, value: 1 })).to.be.reverted;
    for (const to of [line, factory]) await expect(alice.sendTransaction({ to, value: 1 })).to.be.reverted;
  });

  it("costs no more gas after 50 positions have come and gone", async () => {
    const { openLine, usdc, alice, bob } = await loadFixture(plainLine);
    async function costs(churn: number) {
      const { line, lend } = await openLine();
      const id = await lend(alice, usd(1_000), 1_000, 100);
      for (let i = 0; i < churn; i += 1) {
        await line.connect(bob).addCredit(0, 0, 1, usdc, bob);
        await line.multicall([
          line.interface.encodeFunctionData("addCredit", [0, 0, 1, usdc.target, bob.address]),
          line.interface.encodeFunctionData("close", [idOf(i + 2)]),
        ]);
      }
      const gas = [];
      for (const call of [
        () => line.borrow(id, usd(100)),
        () => line.depositAndRepay(usd(10)),
        () => line.accrueInterest(),
      ]) {
        await warp(DAY);
        gas.push(await gasOf(call()));
      }
      return gas;
    }
    const [fresh, used] = [await costs(0), await costs(50)];
    used.forEach((gas, index) => expect(gas).to.be.below(fresh[index] * 1.05));
  });
});
