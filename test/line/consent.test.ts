import { expect } from "chai";
import { DAY, now, warp, warpTo } from "../support/clock";
import { ALL, eventsOf, SWITCHES, units } from "../support/core";
import { anyValue, ethers, loadFixture } from "../support/hardhat";
import {
  drawnLine,
  idOf,
  KIND,
  OUTCOME,
  plainLine,
  RATE_YEAR,
  refused,
  securedLine,
  STATUS,
  usd,
} from "../support/line";
import { setPrice } from "../support/prices";

async function funded() {
  const world = await loadFixture(plainLine);
  return { ...world, id: await world.lend(world.alice, usd(1_000), 1_000, 100) };
}

describe("Line of credit: consent", () => {
  describe("a new position", () => {
    it("is proposed by the lender, listed, and funded when the borrower agrees", async () => {
      const { line, usdc, alice, borrower, factory } = await loadFixture(plainLine);
      const terms = [1_000, 100, usd(500), usdc, alice] as const;
      expect(await line.connect(alice).addCredit.staticCall(...terms)).to.equal(ethers.ZeroHash);
      await expect(line.connect(alice).addCredit(...terms))
        .to.emit(line, "ProposalMade")
        .withArgs(anyValue, alice, alice, KIND.addCredit);
      const [{ number }] = await line.proposals();
      expect(await line.proposals()).to.deep.equal([
        [
          number,
          KIND.addCredit,
          ethers.ZeroHash,
          alice.address,
          usdc.target,
          usd(500),
          1_000,
          100,
          (await now()) + 7 * DAY,
          [alice.address],
          [borrower.address],
        ],
      ]);
      expect(await usdc.balanceOf(line)).to.equal(0);

      expect(await line.addCredit.staticCall(...terms)).to.equal(idOf(1));
      const sent = await line.addCredit(...terms);
      await expect(sent).to.emit(line, "AddCredit").withArgs(idOf(1), alice, usdc, usd(500), 1_000, 100);
      await expect(sent).to.emit(line, "ProposalEnded").withArgs(number, borrower, OUTCOME.executed);
      await expect(sent).to.changeTokenBalances(usdc, [alice, line], [-usd(500), usd(500)]);
      expect(await line.credits(idOf(1))).to.deep.equal([usd(500), 0, 0, 0, 6, usdc.target, alice.address, true]);
      expect(await line.proposals()).to.deep.equal([]);
      expect(await factory.lenderLines(alice, 0, 9)).to.deep.equal([line.target]);
    });

    it("works in the other order, and never on one party's word or on different terms", async () => {
      const { line, usdc, weth, alice, bob, stranger } = await loadFixture(plainLine);
      await line.addCredit(1_000, 100, usd(500), usdc, alice);
      await line.addCredit(1_000, 100, usd(500), usdc, alice);
      await refused(
        line.connect(stranger).addCredit(1_000, 100, usd(500), usdc, alice),
        line,
        "Unauthorized",
        stranger,
      );
      await line.connect(bob).addCredit(1_000, 100, usd(500), usdc, bob);
      await line.connect(alice).addCredit(1_001, 100, usd(500), usdc, alice);
      await line.connect(alice).addCredit(1_000, 101, usd(500), usdc, alice);
      await line.connect(alice).addCredit(1_000, 100, usd(501), usdc, alice);
      await line.connect(alice).addCredit(1_000, 100, usd(500), weth, alice);
      expect((await line.proposals()).length).to.equal(6);
      expect((await line.lineState()).positionCount).to.equal(0);

      await line.connect(alice).addCredit(1_000, 100, usd(500), usdc, alice);
      const left = (await line.proposals()).map(({ lender, token }) => [lender, token]);
      expect(left).to.deep.equal([
        [bob.address, usdc.target],
        [alice.address, weth.target],
      ]);
    });

    it("refuses unsound terms", async () => {
      const { line, escrow, spigot, usdc, alice, bob, borrower } = await loadFixture(securedLine);
      await refused(line.addCredit(0, 0, 0, usdc, bob), line, "ZeroAmount");
      await refused(line.addCredit(100_001, 0, 1, usdc, bob), line, "OutOfBounds", "rate", 100_001, 0, 100_000);
      await refused(line.addCredit(0, 100_001, 1, usdc, bob), line, "OutOfBounds", "rate", 100_001, 0, 100_000);
      await refused(
        line.addCredit(0, 0, 2n ** 96n, usdc, bob),
        line,
        "OutOfBounds",
        "deposit",
        2n ** 96n,
        1,
        2n ** 96n - 1n,
      );
      await refused(line.addCredit(0, 0, 1, bob, bob), line, "TokenNotListed", bob);
      for (const lender of [borrower, escrow, spigot])
        await refused(line.addCredit(0, 0, 1, usdc, lender), line, "InvalidAddress", "lender", lender);
      for (const lender of [line, ethers.ZeroAddress])
        await refused(line.addCredit(0, 0, 1, usdc, lender), line, "InvalidReceiver");
      await line.addCredit(0, 0, 1, usdc, alice);
      await refused(line.connect(alice).addCredit(0, 0, 1, usdc, alice), line, "PositionExists", alice, idOf(1));
    });

    it("stays one proposal when it is offered again after its last consent was refused", async () => {
      const { line, usdc, alice, id } = await funded();
      const terms = [0, 0, usd(5), usdc, alice] as const;
      await line.connect(alice).addCredit(...terms);
      await refused(line.addCredit(...terms), line, "PositionExists", alice, id);
      const [{ number }] = await line.proposals();
      await expect(line.connect(alice).addCredit(...terms))
        .to.emit(line, "ConsentGiven")
        .withArgs(number, alice);
      expect(await line.proposals()).to.have.length(1);
    });

    it("carries the largest terms through a proposal unharmed", async () => {
      const { line, weth, alice, lend } = await loadFixture(plainLine);
      const most = 2n ** 96n - 1n;
      await weth.mint(alice, most);
      const id = await lend(alice, most, 100_000, 100_000, weth);
      await refused(line.increaseCredit(id, 1), line, "OutOfBounds", "deposit", 1, 1, 0);
      await warp(100 * RATE_YEAR);
      await line.accrueInterest();
      expect((await line.credits(id))[2]).to.equal(most * 1_000n);
    });

    it("needs a price and a listed token, and the proposal outlives a failed attempt", async () => {
      const { line, usdc, alice, feeds, factory, oracle } = await loadFixture(plainLine);
      await line.connect(alice).addCredit(0, 0, 5, usdc, alice);
      await setPrice(feeds.usdc, 0);
      await refused(line.addCredit(0, 0, 5, usdc, alice), oracle, "InvalidPrice");
      await setPrice(feeds.usdc, 1);
      await factory.setToken(usdc, false);
      await refused(line.addCredit(0, 0, 5, usdc, alice), line, "TokenNotListed", usdc);
      await factory.setToken(usdc, true);
      await expect(line.addCredit(0, 0, 5, usdc, alice)).to.emit(line, "AddCredit");
    });

    it("is refused from the deadline on, with no refresh, even on an empty line", async () => {
      const { line, usdc, bob, id, deadline, openLine } = await funded();
      const empty = await openLine(10);
      await warpTo(deadline);
      await refused(line.addCredit(0, 0, 5, usdc, bob), line, "WrongStatus", STATUS.liquidatable);
      await refused(line.increaseCredit(id, 5), line, "WrongStatus", STATUS.liquidatable);
      expect(await empty.line.status()).to.equal(STATUS.active);
      await refused(empty.line.addCredit(0, 0, 5, usdc, bob), line, "DeadlinePassed", empty.deadline);
    });
  });

  describe("a change to a position", () => {
    it("tops it up from the lender, after booking the fee so far", async () => {
      const { line, usdc, alice, id, debtOf, openLine } = await funded();
      await warp(RATE_YEAR / 2);
      await line.connect(alice).increaseCredit(id, usd(3_000));
      const sent = await line.increaseCredit(id, usd(3_000));
      await expect(sent).to.emit(line, "IncreaseCredit").withArgs(id, alice, usd(3_000));
      await expect(sent).to.changeTokenBalance(usdc, alice, -usd(3_000));
      await warp(RATE_YEAR / 4);
      expect(await debtOf(id)).to.equal(usd(5 + 10));
      await refused((await openLine()).line.increaseCredit(id, 1), line, "UnknownPosition", id);
    });

    it("applies new rates from then on", async () => {
      const { line, alice, id, debtOf } = await funded();
      await line.borrow(id, usd(400));
      await warp(RATE_YEAR / 2);
      await line.setRates(id, 2_000, 0);
      await expect(line.connect(alice).setRates(id, 2_000, 0))
        .to.emit(line, "SetRates")
        .withArgs(id, alice, 2_000, 0);
      await warp(RATE_YEAR);
      expect(await debtOf(id)).to.equal(usd(400 + 20 + 3 + 80));
    });

    it("is refused on a closed position, whose proposals are void", async () => {
      const { line, bob, id, lend } = await funded();
      const other = await lend(bob, usd(1));
      await line.setRates(id, 1, 1);
      await line.setRates(other, 1, 1);
      await line.close(id);
      expect((await line.proposals()).map((each) => each.id)).to.deep.equal([other]);
      await refused(line.increaseCredit(id, 1), line, "PositionClosed", id);
      await refused(line.setRates(id, 1, 1), line, "PositionClosed", id);
    });
  });

  describe("old consent", () => {
    const dRate = async ({ line }: Awaited<ReturnType<typeof funded>>) => (await line.positions(0, 1))[0].dRate;

    it("is void once other rates were agreed, and is never used twice", async () => {
      const world = await funded();
      const { line, alice, id } = world;
      await line.connect(alice).increaseCredit(id, 7);
      await line.connect(alice).setRates(id, 500, 0);
      await line.connect(alice).setRates(id, 900, 0);
      await line.setRates(id, 900, 0);
      await expect(line.setRates(id, 500, 0)).to.not.emit(line, "SetRates");
      expect(await dRate(world)).to.equal(900);
      await expect(line.increaseCredit(id, 7)).to.emit(line, "IncreaseCredit");
      await expect(line.increaseCredit(id, 7)).to.not.emit(line, "IncreaseCredit");
    });

    it("lapses after exactly seven days", async () => {
      const world = await funded();
      const { line, alice, id } = world;
      await line.connect(alice).setRates(id, 500, 0);
      await warp(1);
      await line.connect(alice).setRates(id, 600, 0);
      const [{ number }] = await line.proposals();
      await warp(7 * DAY - 1);
      await refused(line.connect(alice).revokeConsent(number), line, "UnknownProposal", number);
      await line.setRates(id, 500, 0);
      expect(await dRate(world)).to.equal(1_000);
      await line.setRates(id, 600, 0);
      expect(await dRate(world)).to.equal(600);
    });

    it("can be revoked by who gave it and declined by the other side, and by nobody else", async () => {
      const world = await funded();
      const { line, alice, borrower, stranger, id } = world;
      const propose = async (from: typeof alice) =>
        (await eventsOf(line.connect(from).setRates(id, 500, 0), line, "ProposalMade"))[0].number;
      const first = await propose(alice);
      await refused(line.connect(stranger).setRates(id, 500, 0), line, "Unauthorized", stranger);
      for (const other of [stranger, borrower])
        await refused(line.connect(other).revokeConsent(first), line, "Unauthorized", other);
      await refused(line.connect(stranger).declineProposal(first), line, "Unauthorized", stranger);
      await expect(line.connect(alice).revokeConsent(first))
        .to.emit(line, "ProposalEnded")
        .withArgs(first, alice, OUTCOME.revoked);

      const second = await propose(borrower);
      await refused(line.declineProposal(first), line, "UnknownProposal", first);
      await expect(line.connect(alice).declineProposal(second))
        .to.emit(line, "ProposalEnded")
        .withArgs(second, alice, OUTCOME.declined);
      await line.declineProposal(await propose(alice));
      expect([await line.proposals(), await dRate(world)]).to.deep.equal([[], 1_000]);
    });

    it("cannot be piled up by strangers to keep the parties from agreeing", async () => {
      const { line, usdc, alice, stranger, id } = await funded();
      const batch = (count: number, data: (i: number) => string) =>
        Array.from({ length: count }, (_, i) => data(i + 1));
      const offer = (i: number) =>
        line.interface.encodeFunctionData("addCredit", [0, 0, i, usdc.target, stranger.address]);
      await line.connect(stranger).multicall(batch(32, offer));
      await refused(line.connect(stranger).addCredit(0, 0, 99, usdc, stranger), line, "TooManyProposals", 32);
      await line.multicall(batch(32, (i) => line.interface.encodeFunctionData("setRates", [id, i, 0])));
      await refused(line.setRates(id, 99, 0), line, "TooManyProposals", 64);
      await expect(line.connect(alice).setRates(id, 32, 0)).to.emit(line, "SetRates");
      expect((await line.proposals()).length).to.equal(32);
      await warp(7 * DAY);
      await line.connect(stranger).addCredit(0, 0, 99, usdc, stranger);
      expect((await line.proposals()).map(({ amount }) => amount)).to.deep.equal([99]);
    });
  });

  describe("on a secured line", () => {
    it("keeps a borrower and an accomplice at the head from raising its rate without the other lender", async () => {
      const { line, escrow, gold, alice: accomplice, bob, id, lend, debtOf } = await loadFixture(securedLine);
      await escrow.addCollateral(usd(148_502), gold);
      await line.borrow(id, usd(1));
      await line.borrow(await lend(bob, usd(100_000)), usd(100_000));
      for (const rates of [
        [100_000, 0],
        [0, 100_000],
      ] as const) {
        await line.setRates(id, ...rates);
        await expect(line.connect(accomplice).setRates(id, ...rates))
          .to.emit(line, "ConsentGiven")
          .withArgs(anyValue, accomplice);
      }
      await line.increaseCredit(id, 5);
      await line.connect(accomplice).increaseCredit(id, 5);
      await warp(DAY);
      expect([await debtOf(id), (await line.credits(id))[0]]).to.deep.equal([usd(1), usd(10_000)]);
      expect((await line.proposals()).map(({ awaited }) => [...awaited])).to.deep.equal(Array(3).fill([bob.address]));
      await expect(line.connect(bob).setRates(id, 100_000, 0)).to.emit(line, "SetRates");
    });

    it("needs every lender for a new position, in any order, and only the two parties for a cut", async () => {
      const { line, usdc, weth, alice, bob, carol, borrower, stranger, lend } = await loadFixture(securedLine);
      await lend(alice, units(1), 0, 0, weth);
      const id = await lend(bob, usd(5), 500, 50);
      const add = (as: typeof alice) => line.connect(as).addCredit(0, 0, 9, usdc, carol);
      await refused(add(stranger), line, "Unauthorized", stranger);
      await add(alice);
      await add(carol);
      const [{ agreed, awaited }] = await line.proposals();
      expect([agreed, awaited]).to.deep.equal([
        [carol.address, alice.address],
        [borrower.address, bob.address],
      ]);
      await expect(add(borrower)).to.not.emit(line, "AddCredit");
      await expect(add(bob)).to.changeTokenBalances(usdc, [carol, bob], [-9, 0]);

      await refused(line.connect(alice).setRates(id, 400, 50), line, "Unauthorized", alice);
      await line.setRates(id, 400, 50);
      await expect(line.connect(bob).setRates(id, 400, 50)).to.emit(line, "SetRates");
    });

    it("does not bind a lender's offer to a line that has changed since", async () => {
      const { line, usdc, alice, bob, id, agree } = await loadFixture(securedLine);
      await line.connect(bob).addCredit(500, 0, usd(100_000), usdc, bob);
      await agree(alice, (as) => as.setRates(id, 100_000, 0));
      await line.addCredit(500, 0, usd(100_000), usdc, bob);
      await expect(line.connect(alice).addCredit(500, 0, usd(100_000), usdc, bob)).to.changeTokenBalance(usdc, bob, 0);
      expect((await line.proposals())[0].awaited).to.deep.equal([bob.address]);
    });

    it("lets another lender revoke, and counts neither a lender that has left nor its successor as agreed", async () => {
      const { line, alice, bob, carol, stranger, id, lend } = await loadFixture(securedLine);
      const second = await lend(bob, 5n);
      await line.connect(bob).increaseCredit(id, 7);
      await line.connect(bob).revokeConsent((await line.proposals())[0].number);
      await line.increaseCredit(id, 7);
      await expect(line.connect(alice).increaseCredit(id, 7)).to.not.emit(line, "IncreaseCredit");

      await line.connect(bob).increaseCredit(id, 8);
      await line.connect(bob).transferPosition(second, carol);
      await line.increaseCredit(id, 8);
      await expect(line.connect(alice).increaseCredit(id, 8)).to.not.emit(line, "IncreaseCredit");
      await refused(line.connect(stranger).increaseCredit(id, 8), line, "Unauthorized");
      await line.close(second);
      await expect(line.increaseCredit(id, 8)).to.emit(line, "IncreaseCredit").withArgs(id, alice, 8);
    });

    it("adds nothing while the ratio is too low or unknown", async () => {
      const { line, feeds, oracle, id } = await loadFixture(drawnLine);
      await setPrice(feeds.gold, "0.99");
      await refused(line.increaseCredit(id, 1), line, "WrongStatus", STATUS.liquidatable);
      await setPrice(feeds.gold, 0);
      await refused(line.increaseCredit(id, 1), oracle, "InvalidPrice");
    });
  });

  describe("an extension", () => {
    it("makes day 90 into day 180 with every lender's consent, so that a draw on day 100 works", async () => {
      const { openLine, alice, bob, stranger } = await loadFixture(plainLine);
      const { line, lend, start } = await openLine(90 * DAY);
      const id = await lend(alice, usd(100));
      await lend(bob, usd(100));
      const later = start + 180 * DAY;
      await warpTo(start + 100 * DAY);
      await line.extendDeadline(later + 1);
      await refused(line.connect(stranger).extendDeadline(later), line, "Unauthorized", stranger);
      await line.connect(alice).extendDeadline(later);
      await line.extendDeadline(later);
      const { kind, amount, awaited } = (await line.proposals())[1];
      expect([kind, amount, awaited]).to.deep.equal([KIND.extendDeadline, later, [bob.address]]);
      await refused(line.borrow(id, 1), line, "WrongStatus", STATUS.liquidatable);
      await expect(line.connect(bob).extendDeadline(later)).to.emit(line, "DeadlineExtended").withArgs(later);
      expect([await line.deadline(), await line.proposals()]).to.deep.equal([later, []]);
      await expect(line.borrow(id, 1)).to.emit(line, "Borrow");
    });

    it("is the borrower's alone without lenders, and voids the offers made under the old deadline", async () => {
      const { line, usdc, alice, deadline } = await loadFixture(plainLine);
      await line.connect(alice).addCredit(0, 0, 5, usdc, alice);
      await expect(line.extendDeadline(deadline + 1))
        .to.emit(line, "ProposalEnded")
        .withArgs(anyValue, anyValue, OUTCOME.voided);
      await expect(line.addCredit(0, 0, 5, usdc, alice)).to.not.emit(line, "AddCredit");
    });

    it("only moves the deadline later, by at most a century, on a line that is not paused or over", async () => {
      const { line, factory, deadline, start } = await loadFixture(plainLine);
      const latest = start + 36_525 * DAY;
      for (const wrong of [deadline, latest + 1, ALL])
        await refused(line.extendDeadline(wrong), line, "OutOfBounds", "deadline", wrong, deadline + 1, latest);
      await factory.pause(SWITCHES.newRisk);
      await refused(line.extendDeadline(latest), line, "Paused", 1);
      await line.cancel();
      await refused(line.extendDeadline(latest), line, "WrongStatus", STATUS.repaid);
    });
  });

  describe("a new lender's view of the line", () => {
    /** Bob's consent to 1,000, bound to the line as it is now, to be sent later. */
    async function boundConsent({
      line,
      usdc,
      bob,
    }: Pick<Awaited<ReturnType<typeof plainLine>>, "line" | "usdc" | "bob">) {
      const calls = await Promise.all([
        line.checkAgreements.populateTransaction(await line.agreementsHash()),
        line.addCredit.populateTransaction(0, 0, usd(1_000), usdc, bob),
      ]);
      return () => line.connect(bob).multicall(calls.map(({ data }) => data));
    }

    it("does not bind it to a deadline that the borrower moved just before", async () => {
      const world = await loadFixture(plainLine);
      const { line, usdc, bob, deadline } = world;
      await line.addCredit(0, 0, usd(1_000), usdc, bob);
      const send = await boundConsent(world);
      await line.extendDeadline(deadline + 30_000 * DAY);
      await refused(send(), line, "AgreementsChanged");
      await expect((await boundConsent(world))()).to.changeTokenBalance(usdc, bob, -usd(1_000));
    });

    it("does not put it behind a debt that the borrower and another lender enlarged just before", async () => {
      const world = await loadFixture(securedLine);
      const { line, id, alice, carol, agree, lend } = world;
      for (const change of [
        () => agree(alice, (as) => as.setRates(id, 100_000, 0)),
        () => agree(alice, (as) => as.setRates(id, 100_000, 100_000)),
        () => agree(alice, (as) => as.increaseCredit(id, 1)),
        () => lend(carol, 1n),
      ]) {
        const send = await boundConsent(world);
        await change();
        await refused(send(), line, "AgreementsChanged");
      }
    });

    it("holds through draws, interest and repayments", async () => {
      const world = await funded();
      const send = await boundConsent(world);
      await world.line.borrow(world.id, usd(100));
      await warp(DAY);
      await world.line.depositAndRepay(usd(50));
      await expect(send()).to.emit(world.line, "ProposalMade");
    });
  });

  describe("a transfer", () => {
    it("keeps the id and the place in the queue, and voids the old holder's proposals", async () => {
      const { line, usdc, factory, alice, bob, carol, id, lend, queue } = await funded();
      const second = await lend(carol, usd(10));
      await line.borrow(id, usd(100));
      await line.borrow(second, usd(10));
      await line.connect(alice).setRates(id, 0, 0);
      await expect(line.connect(alice).transferPosition(id, bob))
        .to.emit(line, "PositionTransferred")
        .withArgs(id, alice, bob);
      expect([await queue(), await line.positionOf(bob, usdc), await line.positionOf(alice, usdc)]).to.deep.equal([
        [id, second],
        id,
        ethers.ZeroHash,
      ]);
      expect(await factory.lenderLines(bob, 0, 9)).to.deep.equal([line.target]);
      await expect(line.setRates(id, 0, 0)).to.not.emit(line, "SetRates");
      await refused(line.connect(alice).withdraw(id, 1), line, "Unauthorized", alice);
      await expect(line.connect(bob).withdraw(id, ALL)).to.changeTokenBalance(usdc, bob, usd(900));
    });

    it("never goes to the borrower or to a holder in that token", async () => {
      const { line, alice, bob, borrower, id, lend } = await funded();
      const second = await lend(bob, 5n);
      await refused(line.connect(bob).transferPosition(id, bob), line, "Unauthorized", bob);
      await refused(line.connect(alice).transferPosition(id, borrower), line, "InvalidAddress", "lender", borrower);
      await refused(line.connect(alice).transferPosition(id, bob), line, "PositionExists", bob, second);
    });

    it("is untouched when the old holder lends again, as is a closed position that still holds money", async () => {
      const { line, usdc, factory, alice, bob, lend } = await loadFixture(plainLine);
      const first = await lend(alice, usd(100_000));
      await line.connect(alice).transferPosition(first, bob);
      const second = await lend(alice, usd(7));
      await line.close(second);
      const third = await lend(alice, usd(9));
      expect([first, second, third]).to.deep.equal([1, 2, 3].map(idOf));
      expect(await factory.lineCounts(alice)).to.deep.equal([0, 1]);
      await expect(line.connect(bob).withdraw(first, ALL)).to.changeTokenBalance(usdc, bob, usd(100_000));
      await expect(line.connect(alice).withdraw(second, ALL)).to.changeTokenBalance(usdc, alice, usd(7));
      await expect(line.connect(alice).withdraw(third, ALL)).to.changeTokenBalance(usdc, alice, usd(9));
    });
  });
});
