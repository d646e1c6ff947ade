import { expect } from "chai";
import type { AddressLike } from "ethers";
import { DAY, warp, warpTo } from "../support/clock";
import { ALL, deployToken, eventsOf, ROLES, units } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import {
  drawnLine,
  NO_FUNCTION,
  pushing,
  RATE_YEAR,
  refused,
  securedLine,
  selector,
  STATUS,
  usd,
} from "../support/line";
import { setPrice } from "../support/prices";
import { deployUniswap, uniswapOut } from "../support/uniswap";

const [CLAIM, CLAIM_TO, SET_FEE, TRANSFER] = [
  "claim()",
  "claimTo(address)",
  "setFee(uint256)",
  "transferOwnership(address)",
].map(selector);

/** 1,000 is drawn. The spigot owns the pull streams X at 90% and Y at 10%, and Carol pushes at 90%. */
async function withStreams() {
  const world = await drawnLine();
  const { spigot, usdc, arbiter, carol } = world;
  const source = () => ethers.deployContract("RevenueSource", [usdc, spigot]);
  const [x, y] = [await source(), await source()];
  const managed = spigot.connect(arbiter);
  const pulling = (split: number, claimFunction = CLAIM, tokens: AddressLike[] = [usdc]) => ({
    split,
    claimFunction,
    transferFunction: TRANSFER,
    tokens,
  });
  await managed.addSpigot(x, pulling(90));
  await managed.addSpigot(y, pulling(10));
  await managed.addSpigot(carol, pushing(90));
  return { ...world, x, y, managed, source, pulling, shares: async () => (await spigot.balances(usdc)).slice(0, 2) };
}

describe("Line of credit: revenue", () => {
  describe("streams", () => {
    it("are registered by the arbiter alone, once, with a sound setting", async () => {
      const { spigot, managed, line, x, y, carol, bob, usdc, source, pulling } = await loadFixture(withStreams);
      const z = await source();
      await refused(spigot.addSpigot(z, pulling(50)), spigot, "Unauthorized");
      await refused(managed.addSpigot(x, pulling(50)), spigot, "StreamExists", x);
      await refused(managed.addSpigot(z, pulling(101)), spigot, "OutOfBounds", "split", 101, 0, 100);
      await refused(managed.addSpigot(z, pulling(50, TRANSFER)), spigot, "CallNotAllowed", z, TRANSFER);
      await refused(managed.addSpigot(bob, pulling(50)), spigot, "InvalidAddress", "stream", bob);
      for (const own of [line, spigot, ethers.ZeroAddress])
        await refused(managed.addSpigot(own, pushing(90)), spigot, "InvalidAddress", "stream", own);
      for (const tokens of [[], Array(9).fill(usdc)])
        await refused(
          managed.addSpigot(z, pulling(50, CLAIM, tokens)),
          spigot,
          "OutOfBounds",
          "stream tokens",
          tokens.length,
          1,
          8,
        );
      for (const last of [usdc, bob])
        await refused(
          managed.addSpigot(z, pulling(50, CLAIM, [usdc, last])),
          spigot,
          "InvalidAddress",
          "stream token",
          last,
        );
      await refused(managed.addSpigot(z, { ...pushing(90), tokens: [usdc] }), spigot, "OutOfBounds");
      await refused(managed.addSpigot(bob, pushing(10)), spigot, "PushSplitDiffers", 10, 90);
      expect((await spigot.spigotState()).streams.map(({ stream }) => stream)).to.deep.equal([
        x.target,
        y.target,
        carol.address,
      ]);
      for (let i = 1; i <= 13; i += 1) await managed.addSpigot(ethers.toBeHex(i, 20), pushing(90));
      await refused(managed.addSpigot(z, pulling(50)), spigot, "TooManyStreams", 16);
    });

    it("set the split of all that is pushed with the first of them", async () => {
      const { spigot, usdc, arbiter, carol } = await loadFixture(drawnLine);
      await expect(spigot.connect(arbiter).addSpigot(carol, pushing(40)))
        .to.emit(spigot, "AddSpigot")
        .withArgs(carol, [40, NO_FUNCTION, NO_FUNCTION, []]);
      await usdc.mint(spigot, usd(100));
      await expect(spigot.claimPushed(usdc))
        .to.emit(spigot, "ClaimRevenue")
        .withArgs(usdc, ethers.ZeroAddress, usd(40), usd(60));
    });
  });

  describe("a claim", () => {
    it("books pushed revenue once, and never under an unknown stream", async () => {
      const { spigot, usdc, carol, bob, borrower, shares } = await loadFixture(withStreams);
      await usdc.mint(spigot, usd(100));
      await refused(spigot.claimRevenue(bob, usdc, "0x"), spigot, "UnknownStream", bob);
      await spigot.claimRevenue(carol, usdc, "0x");
      expect(await shares()).to.deep.equal([usd(90), usd(10)]);
      await refused(spigot.claimRevenue(carol, usdc, "0x"), spigot, "NoRevenue", usdc);
      await usdc.mint(spigot, usd(100));
      await spigot.claimRevenue(carol, usdc, "0x");
      expect(await spigot.balances(usdc)).to.deep.equal([usd(180), usd(20), 0]);

      await refused(spigot.connect(bob).claimOperatorTokens(usdc), spigot, "Unauthorized", bob);
      await expect(spigot.claimOperatorTokens(usdc)).to.changeTokenBalance(usdc, borrower, usd(20));
      await refused(spigot.claimOperatorTokens(usdc), spigot, "NoRevenue", usdc);
    });

    it("gives the line no less when it is made unit by unit", async () => {
      const { spigot, usdc, shares } = await loadFixture(withStreams);
      for (let i = 0; i < 10; i += 1) {
        await usdc.mint(spigot, 1);
        await spigot.claimPushed(usdc);
      }
      expect(await shares()).to.deep.equal([9, 1]);
    });

    it("applies each stream's own split, whoever claims and whatever else is waiting", async () => {
      const { spigot, usdc, x, y, stranger, shares } = await loadFixture(withStreams);
      for (const holder of [spigot, x, y]) await usdc.mint(holder, usd(100));
      await expect(spigot.claimRevenue(y, usdc, CLAIM))
        .to.emit(spigot, "ClaimRevenue")
        .withArgs(usdc, y, usd(10), usd(90));
      await refused(spigot.claimRevenue(y, usdc, CLAIM), spigot, "NoRevenue", usdc);
      await spigot.connect(stranger).claimRevenue(x, usdc, CLAIM);
      await spigot.claimPushed(usdc);
      expect(await shares()).to.deep.equal([usd(190), usd(110)]);
    });

    it("cannot pass a pull stream's revenue off as pushed by naming another token", async () => {
      const { spigot, managed, usdc, gold, weth, source, pulling } = await loadFixture(withStreams);
      const z = await source();
      await managed.addSpigot(z, pulling(100, CLAIM, [weth, usdc, gold]));
      await usdc.mint(z, usd(100));
      await gold.mint(z, 1);
      await z.addToken(gold);
      await refused(spigot.claimRevenue(z, await deployToken("FAKE"), CLAIM), spigot, "NoRevenue");
      await spigot.claimRevenue(z, gold, CLAIM);
      expect(await spigot.balances(usdc)).to.deep.equal([usd(100), 0, 0]);
    });

    it("takes 100% in default with no refresh, and the agreed split again after a cure", async () => {
      const { spigot, usdc, feeds, y, deadline, shares } = await loadFixture(withStreams);
      await setPrice(feeds.gold, "0.99");
      expect(await spigot.splitOf(y)).to.equal(100);
      await setPrice(feeds.gold, 1);
      expect(await spigot.splitOf(y)).to.equal(10);
      await warpTo(deadline);
      await usdc.mint(y, usd(100));
      await spigot.claimRevenue(y, usdc, CLAIM);
      expect(await shares()).to.deep.equal([usd(100), 0]);
    });

    it("makes only the registered call, with arguments only from the arbiter", async () => {
      const { spigot, managed, usdc, x, borrower, source, pulling, shares } = await loadFixture(withStreams);
      const z = await source();
      await managed.addSpigot(z, pulling(50, CLAIM_TO));
      await usdc.mint(z, usd(100));
      const to = (receiver: unknown) => z.interface.encodeFunctionData("claimTo", [receiver as string]);
      await refused(spigot.claimRevenue(x, usdc, TRANSFER), spigot, "CallNotAllowed", x, TRANSFER);
      await refused(spigot.claimRevenue(z, usdc, to(borrower.address)), spigot, "CallNotAllowed", z, CLAIM_TO);
      await managed.claimRevenue(z, usdc, to(spigot.target));
      expect(await shares()).to.deep.equal([usd(50), usd(50)]);
    });
  });

  describe("the operator", () => {
    it("makes an allowed call on that one stream, and no other", async () => {
      const { spigot, managed, usdc, x, y, bob, borrower } = await loadFixture(withStreams);
      const data = x.interface.encodeFunctionData("setFee", [7]);
      await refused(spigot.updateWhitelist(x, SET_FEE, true), spigot, "Unauthorized");
      await expect(managed.updateWhitelist(x, SET_FEE, true))
        .to.emit(spigot, "UpdateWhitelist")
        .withArgs(x, SET_FEE, true);
      await expect(spigot.operate(x, data)).to.emit(spigot, "Operate").withArgs(x, borrower, SET_FEE);
      expect([
        await x.fee(),
        await spigot.isWhitelisted(x, SET_FEE),
        await spigot.isWhitelisted(y, SET_FEE),
      ]).to.deep.equal([7, true, false]);
      await refused(spigot.operate(y, data), spigot, "CallNotAllowed", y, SET_FEE);
      await refused(spigot.operate(x, "0x"), spigot, "CallNotAllowed");
      for (const target of [bob, usdc]) await refused(spigot.operate(target, data), spigot, "UnknownStream", target);
      await refused(spigot.connect(bob).operate(x, data), spigot, "Unauthorized", bob);
      for (const reserved of [CLAIM, TRANSFER]) {
        await refused(managed.updateWhitelist(x, reserved, true), spigot, "CallNotAllowed", x, reserved);
        await refused(spigot.operate(x, reserved), spigot, "CallNotAllowed", x, reserved);
      }
      await managed.updateWhitelist(x, SET_FEE, false);
      await refused(spigot.operate(x, data), spigot, "CallNotAllowed");
    });

    it("can name its successor, and neither it nor the arbiter has the owner's powers", async () => {
      const { spigot, managed, usdc, x, bob } = await loadFixture(withStreams);
      for (const as of [spigot, managed]) {
        const calls = [
          () => as.claimOwnerTokens(usdc),
          () => as.collect(usdc, true),
          () => as.removeSpigot(x),
          () => as.updateOwner(bob),
          () => as.updateLine(bob),
        ];
        for (const call of calls) await refused(call(), spigot, "Unauthorized");
      }
      await refused(managed.updateOperator(bob), spigot, "Unauthorized");
      await refused(spigot.updateOperator(ethers.ZeroAddress), spigot, "InvalidReceiver");
      await expect(spigot.updateOperator(bob)).to.emit(spigot, "UpdateOperator").withArgs(bob);
      await refused(spigot.updateOperator(bob), spigot, "Unauthorized");
    });
  });

  describe("repaying from it", () => {
    it("is one call by anyone, and unclaimed revenue is nobody's stray", async () => {
      const { line, spigot, usdc, arbiter, alice, id, debtOf } = await loadFixture(withStreams);
      await refused(line.repayFromRevenue(), line, "NoRevenue", usdc);
      await usdc.mint(spigot, usd(100));
      expect(await line.dueWork()).to.deep.equal([false, usd(90)]);
      await expect(line.connect(alice).repayFromRevenue()).to.emit(line, "Repay").withArgs(id, line, 0, usd(90));

      await usdc.mint(spigot, usd(10_000));
      await refused(line.connect(arbiter).recoverStray(usdc, arbiter), line, "ZeroAmount");
      await expect(line.repayFromRevenue()).to.emit(line, "RevenueReceived").withArgs(usdc, usd(9_000));
      expect([await debtOf(id), await line.reserve(usdc)]).to.deep.equal([0, usd(9_000 - 910)]);
      await refused(line.connect(arbiter).recoverStray(usdc, arbiter), line, "ZeroAmount");
      await refused(line.repayFromRevenue(), line, "NothingToRepay");
    });

    it("is capped at the debt, with interest up to now", async () => {
      const { line, spigot, usdc, alice, id, agree, debtOf } = await loadFixture(securedLine);
      await agree(alice, (as) => as.setRates(id, 1_000, 0));
      await line.borrow(id, usd(100));
      await refused(line.claimToReserve(usdc), line, "NoRevenue", usdc);
      await usdc.mint(spigot, usd(200));
      await spigot.claimPushed(usdc);
      await line.claimToReserve(usdc);
      await refused(line.useAndRepay(usd(150)), line, "PaymentExceedsDebt", usdc, usd(150), usd(100));
      await refused(line.useAndRepay(usd(181)), line, "ReserveTooLow", usdc, usd(181), usd(180));
      await refused(line.useAndRepay(0), line, "ZeroAmount");
      await warp(RATE_YEAR);
      await line.useAndRepay(usd(110));
      expect([await debtOf(id), await line.reserve(usdc)]).to.deep.equal([0, usd(70)]);
    });

    it("pays facility fees only in default, and needs no price", async () => {
      const { line, spigot, usdc, feeds, bob, lend, start } = await loadFixture(securedLine);
      const idle = await lend(bob, usd(1_000), 0, 100);
      await usdc.mint(spigot, usd(100));
      await warp(DAY);
      await refused(line.repayFromRevenue(), line, "NothingToRepay");
      expect(await line.dueWork()).to.deep.equal([false, 0]);
      await setPrice(feeds.usdc, 0);
      await warpTo(start + RATE_YEAR);
      await expect(line.repayFromRevenue()).to.emit(line, "Repay").withArgs(idle, line, usd(10), 0);
      expect(await line.reserve(usdc)).to.equal(usd(90));
    });

    it("is refused on an unsecured line", async () => {
      const { openLine, usdc, borrower } = await loadFixture(securedLine);
      const { line } = await openLine();
      for (const call of [
        () => line.repayFromRevenue(),
        () => line.claimToReserve(usdc),
        () => line.sweep(borrower, usdc, 1),
      ])
        await refused(call(), line, "NotSecured");
    });
  });

  describe("a swap", () => {
    /** Revenue in GOLD, of which the line's share is 90. Bob has 1,000 GOLD idle on the line. */
    async function goldRevenue() {
      const world = await drawnLine();
      const { line, spigot, authority, gold, usdc, arbiter, bob, lend } = world;
      await lend(bob, usd(1_000), 0, 0, gold);
      await gold.mint(spigot, usd(100));
      const router = await ethers.deployContract("SetOutputRouter");
      await authority.grantRole(ROLES.router, router, 0);
      const trade = { token: gold, amount: ALL, router, path: [gold, usdc], minOut: 1n };
      return { ...world, router, trade, asArbiter: line.connect(arbiter) };
    }

    it("goes through Uniswap and repays, leaving idle deposits and no allowance", async () => {
      const world = await loadFixture(goldRevenue);
      const { line, gold, usdc, id, trade, asArbiter, debtOf } = world;
      const { router, addPool } = await deployUniswap(world);
      await addPool(gold, usd(1_000_000), usdc, usd(1_000_000));
      const out = uniswapOut(usd(90), usd(1_000_000), usd(1_000_000));
      await expect(asArbiter.claimAndRepay({ ...trade, router }))
        .to.emit(line, "RevenueTraded")
        .withArgs(gold, usdc, usd(90), out);
      expect([await debtOf(id), await gold.balanceOf(line), await gold.allowance(line, router)]).to.deep.equal([
        usd(1_000) - out,
        usd(1_000),
        0,
      ]);
    });

    it("can sell a part, and keep the proceeds in the reserve", async () => {
      const { line, gold, usdc, router, trade, asArbiter } = await loadFixture(goldRevenue);
      await router.setOutput(usd(30));
      await asArbiter.claimAndTrade({ ...trade, amount: usd(30) });
      expect([await line.reserve(gold), await line.reserve(usdc)]).to.deep.equal([usd(60), usd(30)]);
      await refused(
        asArbiter.claimAndTrade({ ...trade, amount: usd(61) }),
        line,
        "ReserveTooLow",
        gold,
        usd(61),
        usd(60),
      );
    });

    it("must reach both the arbiter's minimum and the oracle's value less 1%", async () => {
      const { line, spigot, gold, usdc, router, trade, asArbiter } = await loadFixture(goldRevenue);
      await gold.mint(spigot, usd(200_000));
      await router.setOutput(usd(98));
      await refused(
        asArbiter.claimAndRepay({ ...trade, amount: usd(100), minOut: usd(99) }),
        line,
        "OutputTooLow",
        usdc,
        usd(98),
        usd(99),
      );
      await router.setOutput(usd(90_000));
      const large = { ...trade, amount: usd(100_000) };
      await refused(asArbiter.claimAndRepay(large), line, "FillOffOracle", usdc, usd(90_000), usd(99_000));
      await router.setOutput(usd(99_000));
      await asArbiter.claimAndRepay(large);
      expect(await line.reserve(usdc)).to.equal(usd(98_000));
    });

    it("is the arbiter's alone, by a listed router, into the head's token, at a known price", async () => {
      const { line, spigot, oracle, gold, usdc, weth, feeds, bob, trade, asArbiter } = await loadFixture(goldRevenue);
      await refused(line.claimAndRepay(trade), line, "Unauthorized");
      await refused(asArbiter.claimAndRepay({ ...trade, router: bob }), line, "RouterNotListed", bob);
      await refused(asArbiter.claimAndRepay({ ...trade, path: [gold, weth] }), line, "InvalidPath", gold, usdc);
      await refused(asArbiter.claimAndRepay({ ...trade, token: usdc, path: [usdc, gold, usdc] }), line, "InvalidPath");
      await weth.mint(spigot, 10);
      await refused(asArbiter.claimAndRepay({ ...trade, token: weth, path: [weth, usdc] }), line, "ZeroPrice", weth);
      await setPrice(feeds.gold, 0);
      await refused(asArbiter.claimAndRepay(trade), oracle, "InvalidPrice");
    });
  });

  describe("at the end", () => {
    it("gives the arbiter nothing for a dip in the ratio, and all once the line is insolvent", async () => {
      const { line, spigot, usdc, gold, weth, feeds, arbiter, borrower } = await loadFixture(withStreams);
      const asArbiter = line.connect(arbiter);
      await weth.mint(spigot, units(1));
      await spigot.claimPushed(weth);
      await refused(line.sweep(borrower, weth, ALL), line, "WrongStatus", STATUS.active);
      await setPrice(feeds.gold, "0.5");
      await refused(asArbiter.sweep(arbiter, weth, ALL), line, "WrongStatus", STATUS.liquidatable);
      await refused(asArbiter.releaseSpigot(arbiter), line, "WrongStatus", STATUS.liquidatable);

      await line.liquidate(ALL, gold, 0);
      await asArbiter.declareInsolvent();
      await refused(line.sweep(borrower, weth, ALL), line, "Unauthorized", borrower);
      await refused(line.releaseSpigot(borrower), line, "Unauthorized", borrower);
      await expect(asArbiter.sweep(arbiter, weth, ALL)).to.changeTokenBalance(weth, arbiter, units("0.9"));
      await asArbiter.releaseSpigot(arbiter);
      await usdc.mint(spigot, usd(1));
      expect(await line.dueWork()).to.deep.equal([false, 0]);
      await refused(line.repayFromRevenue(), line, "NoRevenue");
    });

    it("gives the borrower the reserve, the spigot and its contracts once the line is repaid", async () => {
      const { line, spigot, managed, usdc, x, y, carol, bob, arbiter, borrower, pulling } =
        await loadFixture(withStreams);
      await managed.updateWhitelist(x, SET_FEE, true);
      await usdc.mint(spigot, usd(2_000));
      await line.repayFromRevenue();
      await line.close(await line.ids(0));
      expect(await spigot.splitOf(y)).to.equal(10);
      await refused(line.connect(arbiter).sweep(arbiter, usdc, ALL), line, "Unauthorized", arbiter);
      await refused(line.sweep(line, usdc, 1), line, "InvalidReceiver");
      await expect(line.sweep(bob, usdc, usd(300)))
        .to.emit(line, "ReserveSwept")
        .withArgs(usdc, bob, usd(300));
      await expect(line.releaseSpigot(borrower)).to.emit(spigot, "UpdateOwner").withArgs(borrower, false);
      await refused(line.releaseSpigot(borrower), line, "SpigotReleased", spigot);
      await expect(line.sweep(bob, usdc, ALL)).to.changeTokenBalance(usdc, bob, usd(500));

      await usdc.mint(y, usd(100));
      await spigot.claimRevenue(y, usdc, CLAIM);
      await expect(spigot.claimOwnerTokens(usdc)).to.changeTokenBalance(usdc, borrower, usd(10));
      await refused(managed.updateWhitelist(y, SET_FEE, true), spigot, "Unauthorized", arbiter);
      await spigot.updateOperator(bob);
      await spigot.updateOperator(carol);
      await expect(spigot.removeSpigot(x)).to.emit(spigot, "RemoveSpigot").withArgs(x, carol);
      await spigot.removeSpigot(carol);
      expect([await x.owner(), (await spigot.spigotState()).streams.map(({ stream }) => stream)]).to.deep.equal([
        carol.address,
        [y.target],
      ]);
      await spigot.addSpigot(x, pulling(5));
      await spigot.addSpigot(bob, pushing(5));
      expect(await spigot.isWhitelisted(x, SET_FEE)).to.equal(false);
    });

    it("keeps a released spigot from working the line's lock", async () => {
      const { line, spigot, borrower } = await loadFixture(drawnLine);
      await line.depositAndClose();
      await line.releaseSpigot(borrower);
      await spigot.addSpigot(line, pushing(90));
      await spigot.updateWhitelist(line, selector("releaseLock()"), true);
      await refused(spigot.operate(line, selector("releaseLock()")), line, "Unauthorized", spigot);
    });

    it("frees the spigot of a line that nobody funded", async () => {
      const { openSecured, borrower } = await loadFixture(securedLine);
      const { line, spigot } = await openSecured();
      await expect(line.cancel()).to.emit(line, "UpdateStatus").withArgs(STATUS.repaid);
      await expect(line.releaseSpigot(borrower)).to.emit(spigot, "UpdateOwner");
    });

    it("rolls the collateral and the streams over to a new line, and leaves the reserve", async () => {
      const { line, escrow, spigot, factory, usdc, y, alice, bob, borrower, created } = await loadFixture(withStreams);
      const roll = (as = borrower, from: typeof line | typeof bob = line) =>
        factory.connect(as).rolloverSecuredLine(from, 30 * DAY, 20_000);
      await refused(roll(), line, "WrongStatus", STATUS.active);
      await usdc.mint(spigot, usd(2_000));
      await line.repayFromRevenue();
      await line.close(await line.ids(0));
      await refused(roll(bob), line, "Unauthorized", bob);
      await refused(roll(borrower, bob), factory, "UnknownLine", bob);

      const sent = await roll();
      const next = await created(sent);
      expect(await eventsOf(sent, factory, "LineRolledOver")).to.deep.equal([[line.target, next.line.target]]);
      expect([await escrow.line(), await spigot.line(), await spigot.splitOf(y)]).to.deep.equal([
        next.line.target,
        next.line.target,
        10,
      ]);
      await refused(roll(), line, "SpigotReleased", spigot);
      const id = await next.lend(alice, usd(1_000));
      await next.line.borrow(id, usd(750));
      await refused(next.line.borrow(id, usd(1)), line, "RatioTooLow");

      await usdc.mint(spigot, usd(100));
      await spigot.claimPushed(usdc);
      await expect(line.sweep(borrower, usdc, ALL)).to.changeTokenBalance(usdc, borrower, usd(800));
      await next.line.repayFromRevenue();
      expect(await next.debtOf(id)).to.equal(usd(660));
    });
  });
});
