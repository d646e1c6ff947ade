import { expect } from "chai";
import { gasOf } from "../../scripts/bench/measure";
import { DAY, now, warp, warpTo } from "../support/clock";
import { ALL, deployCore, deployToken, fund, SWITCHES, units } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import { deployLineMarket, drawnLine, plainLine, RATE_YEAR, refused, securedLine, STATUS, usd } from "../support/line";
import { deployFeed, MAX_AGE, setPrice } from "../support/prices";

const FAULT = { none: 0, reverts: 1, burnsGas: 2 };

/** The borrower has posted 1,000 shares of a vault of USDC, each worth 2, beside its 1,500 GOLD. */
async function withVault() {
  const world = await drawnLine();
  const { usdc, borrower, arbiter, escrow } = world;
  const vault = await ethers.deployContract("CollateralVault", [usdc], borrower);
  await usdc.connect(borrower).approve(vault, ALL);
  await vault.deposit(usd(1_000), borrower);
  await usdc.mint(vault, usd(1_000) + 1n);
  await escrow.connect(arbiter).enableCollateral(vault);
  await vault.approve(escrow, ALL);
  await escrow.addCollateral(usd(1_000), vault);
  return { ...world, vault };
}

describe("Line of credit: collateral and default", () => {
  describe("the escrow", () => {
    it("takes from anyone what the arbiter has enabled, and counts no gift", async () => {
      const { escrow, line, weth, gold, arbiter, stranger } = await loadFixture(drawnLine);
      await refused(escrow.addCollateral(1, weth), escrow, "CollateralNotAccepted", weth);
      await refused(escrow.enableCollateral(weth), escrow, "Unauthorized");
      await expect(escrow.connect(arbiter).enableCollateral(weth))
        .to.emit(escrow, "EnableCollateral")
        .withArgs(weth, weth);
      await escrow.connect(arbiter).enableCollateral(weth);
      await refused(escrow.addCollateral(0, weth), escrow, "ZeroAmount");
      await weth.connect(stranger).approve(escrow, ALL);
      await expect(escrow.connect(stranger).addCollateral(units(1), weth))
        .to.emit(escrow, "AddCollateral")
        .withArgs(weth, stranger, units(1));
      await gold.mint(escrow, usd(5));
      expect([await escrow.getCollateralValue(), await line.collateralRatio()]).to.deep.equal([units(3_500), 35_000]);
      expect(await escrow.holdings()).to.deep.equal([
        [gold.target, gold.target, usd(1_500), true],
        [weth.target, weth.target, units(1), true],
      ]);

      await refused(escrow.recoverStray(gold, stranger), escrow, "Unauthorized");
      await expect(escrow.connect(arbiter).recoverStray(gold, stranger)).to.changeTokenBalance(gold, stranger, usd(5));
      await refused(escrow.connect(arbiter).recoverStray(gold, stranger), escrow, "ZeroAmount");
    });

    it("enables nothing without a price", async () => {
      const { escrow, weth, feeds, oracle, arbiter, alice } = await loadFixture(drawnLine);
      const [asArbiter, unknown] = [escrow.connect(arbiter), await deployToken("NEW")];
      await refused(asArbiter.enableCollateral(alice), escrow, "InvalidAddress");
      await refused(asArbiter.enableCollateral(unknown), oracle, "PairNotSupported");
      await refused(
        asArbiter.enableCollateral(await ethers.deployContract("CollateralVault", [unknown])),
        oracle,
        "PairNotSupported",
      );
      await setPrice(feeds.weth, 0);
      await refused(asArbiter.enableCollateral(weth), oracle, "InvalidPrice");
    });

    it("answers only its line in seizing and moving", async () => {
      const { escrow, line, gold, borrower } = await loadFixture(drawnLine);
      await refused(escrow.seize(1, gold, borrower), escrow, "Unauthorized");
      await refused(escrow.updateLine(borrower), escrow, "Unauthorized");
      await refused(line.acquireLock(), line, "Unauthorized");
      await refused(line.handOver(borrower), line, "Unauthorized");
    });

    it("holds draws and releases to the minimum, rounded to the nearest basis point", async () => {
      const { line, escrow, gold, id, alice } = await loadFixture(drawnLine);
      await refused(line.borrow(id, usd(1)), line, "RatioTooLow", 14_985, 15_000);
      await refused(escrow.releaseCollateral(usd("0.050001"), gold, alice), line, "RatioTooLow", 14_999, 15_000);
      const sent = await escrow.releaseCollateral(usd("0.05"), gold, alice);
      await expect(sent).to.emit(escrow, "RemoveCollateral").withArgs(gold, alice, usd("0.05"));
      await expect(sent).to.changeTokenBalance(gold, alice, usd("0.05"));
      await refused(escrow.connect(alice).releaseCollateral(1, gold, alice), escrow, "Unauthorized", alice);
      await refused(escrow.releaseCollateral(0, gold, alice), escrow, "ZeroAmount");
      await refused(escrow.releaseCollateral(1, gold, escrow), escrow, "InvalidReceiver");
      await refused(
        escrow.releaseCollateral(usd(1_500), gold, alice),
        escrow,
        "CollateralTooLow",
        gold,
        usd(1_500),
        usd("1499.95"),
      );
    });

    it("releases nothing past the deadline or in a pause, until nothing is owed", async () => {
      const { line, escrow, factory, gold, feeds, borrower, id, deadline } = await loadFixture(drawnLine);
      await line.depositAndRepay(usd(999));
      await factory.pause(SWITCHES.liquidation);
      await refused(escrow.releaseCollateral(1, gold, borrower), line, "Paused", 2);
      await refused(line.borrow(id, 1), line, "Paused", 2);
      await warpTo(deadline);
      await refused(escrow.releaseCollateral(1, gold, borrower), line, "WrongStatus", STATUS.liquidatable);
      await line.depositAndRepay(ALL);
      await setPrice(feeds.gold, 0);
      await expect(escrow.releaseCollateral(ALL, gold, borrower)).to.changeTokenBalance(gold, borrower, usd(1_500));
    });

    it("has no ratio to keep when the minimum is 0", async () => {
      const { openSecured, alice, usdc, borrower } = await loadFixture(securedLine);
      const { line, lend } = await openSecured(0);
      await expect(line.borrow(await lend(alice, usd(5)), usd(5))).to.changeTokenBalance(usdc, borrower, usd(5));
      expect([await line.status(), await line.collateralRatio()]).to.deep.equal([STATUS.active, 0]);
    });

    it("values a vault's shares by their asset, and seizes them so", async () => {
      const { line, escrow, vault, usdc, stranger, deadline } = await loadFixture(withVault);
      expect((await escrow.holdings())[1].asset).to.equal(usdc);
      expect(await escrow.collateralOf(vault)).to.deep.equal([usd(1_000), units(2_000)]);
      await warpTo(deadline);
      await expect(line.connect(stranger).liquidate(usd(100), vault, 0)).to.changeTokenBalance(
        vault,
        stranger,
        usd("52.5"),
      );
    });

    it("takes a failing vault for a missing price, and a starved valuation for nothing at all", async () => {
      const { line, factory, vault, id } = await loadFixture(withVault);
      await vault.setFault(FAULT.reverts);
      await refused(line.borrow(id, 1), vault, "Broken");
      expect([await line.status(), (await line.lineState()).priced]).to.deep.equal([STATUS.active, false]);
      await vault.setFault(FAULT.burnsGas);
      await refused(line.status(), line, "GasTooLow");
      expect(await factory.scanWork(0, 9)).to.deep.equal([[], 1]);
      await expect(line.depositAndRepay(1)).to.emit(line, "Repay");
    });

    it("stops deposits of a delisted token, which still counts, and frees its slot at zero", async () => {
      const { line, escrow, vault, gold, arbiter, borrower, stranger, deadline } = await loadFixture(withVault);
      const tokens = async () => (await escrow.holdings()).map(({ token }) => token);
      await refused(escrow.delistCollateral(gold), escrow, "Unauthorized");
      await expect(escrow.connect(arbiter).delistCollateral(gold)).to.emit(escrow, "DelistCollateral").withArgs(gold);
      await refused(escrow.connect(arbiter).delistCollateral(gold), escrow, "CollateralNotAccepted", gold);
      await refused(escrow.addCollateral(1, gold), escrow, "CollateralNotAccepted", gold);
      expect(await line.collateralRatio()).to.equal(35_000);
      await escrow.connect(arbiter).enableCollateral(gold);
      await escrow.connect(arbiter).delistCollateral(gold);
      await escrow.releaseCollateral(usd(1_395), gold, borrower);
      expect(await tokens()).to.deep.equal([gold.target, vault.target]);
      await warpTo(deadline);
      await line.connect(stranger).liquidate(usd(100), gold, usd(105));
      expect(await tokens()).to.deep.equal([vault.target]);
      await escrow.connect(arbiter).enableCollateral(gold);
      await escrow.connect(arbiter).delistCollateral(gold);
      expect(await tokens()).to.deep.equal([vault.target]);
    });
  });

  describe("without a price", () => {
    for (const name of ["usdc", "gold"] as const) {
      for (const fault of ["stale", "zero", "negative"]) {
        it(`takes no risk, and keeps the way out open, when ${name} is ${fault}`, async () => {
          const { line, escrow, oracle, gold, feeds, borrower, arbiter, id, deadline } = await loadFixture(drawnLine);
          await (fault === "stale"
            ? feeds[name].freeze((await now()) - MAX_AGE - 1)
            : setPrice(feeds[name], fault === "zero" ? 0 : -1));
          await line.depositAndRepay(usd(100));
          await escrow.addCollateral(usd(100), gold);
          const error = fault === "stale" ? "StalePrice" : "InvalidPrice";
          await refused(line.borrow(id, 1), oracle, error);
          await refused(escrow.releaseCollateral(1, gold, borrower), oracle, error);
          await refused(line.liquidate(usd(1), gold, 0), oracle, error);
          await refused(line.connect(arbiter).declareInsolvent(), oracle, error);
          expect(await line.status()).to.equal(STATUS.active);
          await warpTo(deadline);
          expect(await line.status()).to.equal(STATUS.liquidatable);
        });
      }
    }

    it("does not take an oracle's zero for a value, nor dust for a zero price", async () => {
      const [token, oracle] = [await deployToken("CENT"), await ethers.deployContract("SlotOracle")];
      await oracle.setPrice(token, units("0.01"));
      const market = await deployLineMarket(await deployCore(), oracle, [token]);
      const { line, escrow, lend, agree, deadline } = await market.openSecured(1);
      await escrow.connect(market.arbiter).enableCollateral(token);
      await escrow.addCollateral(units(1), token);
      const id = await lend(market.alice, units(1));
      await line.borrow(id, units(1));
      await oracle.setPrice(token, 0);
      await refused(line.collateralRatio(), line, "ZeroPrice", token);

      await oracle.setPrice(token, units("0.01"));
      await warpTo(deadline);
      await refused(line.liquidate(1, token, 0), line, "ZeroAmount");
      await line.depositAndRepay(ALL);
      await escrow.releaseCollateral(units(1) - 50n, token, market.alice);
      await agree(market.alice, (as) => as.setRates(id, 0, 1_000));
      await warp(DAY);
      expect(await escrow.collateralOf(token)).to.deep.equal([50, 0]);
      expect(await line.previewLiquidation(ALL, token)).to.deep.equal([1, 50]);
    });
  });

  describe("a liquidation", () => {
    it("repays in the same transaction, and takes only the payment and the bonus", async () => {
      const { line, escrow, usdc, gold, feeds, stranger, id, debtOf } = await loadFixture(drawnLine);
      await refused(line.liquidate(usd(99), gold, 0), line, "WrongStatus", STATUS.active);
      await setPrice(feeds.gold, "0.99");
      expect(await line.status()).to.equal(STATUS.liquidatable);
      expect(await line.previewLiquidation(usd(99), gold)).to.deep.equal([usd(99), usd(105)]);
      await refused(line.liquidate(usd(99), gold, usd(105) + 1n), line, "OutputTooLow", gold, usd(105), usd(105) + 1n);
      const sent = await line.connect(stranger).liquidate(usd(99), gold, usd(105));
      await expect(sent).to.emit(line, "Liquidate").withArgs(id, stranger, gold, usd(99), usd(105));
      await expect(sent).to.changeTokenBalances(usdc, [stranger, line], [-usd(99), usd(99)]);
      await expect(sent).to.changeTokenBalances(gold, [stranger, escrow], [usd(105), -usd(105)]);
      expect([await debtOf(id), await line.status()]).to.deep.equal([usd(901), STATUS.active]);
      await expect(line.borrow(id, 1)).to.emit(line, "Borrow");
    });

    it("leaves unsold collateral to the borrower, whichever position was drawn", async () => {
      const { line, escrow, gold, bob, borrower, id, lend, deadline } = await loadFixture(securedLine);
      const second = await lend(bob, usd(500));
      await line.close(id);
      await line.borrow(second, usd(100));
      await line.depositAndRepay(usd(20));
      await warpTo(deadline);
      await expect(line.connect(bob).liquidate(ALL, gold, 0)).to.changeTokenBalance(gold, bob, usd(84));
      await refused(line.liquidate(ALL, gold, 0), line, "NothingToRepay");
      expect(await line.dueWork()).to.deep.equal([false, 0]);
      await expect(escrow.releaseCollateral(ALL, gold, borrower)).to.changeTokenBalance(gold, borrower, usd(1_416));
    });

    it("charges less where the collateral runs out, rounded up", async () => {
      const { line, gold, weth, feeds, id, debtOf } = await loadFixture(drawnLine);
      await setPrice(feeds.gold, "0.5");
      await refused(line.liquidate(ALL, weth, 0), line, "CollateralTooLow", weth, 1, 0);
      await refused(line.liquidate(0, gold, 0), line, "ZeroAmount");
      await line.liquidate(ALL, gold, usd(1_500));
      // 750 / 1.05 is 714.2857142…
      expect(await debtOf(id)).to.equal(usd(1_000) - usd("714.285715"));
    });

    it("refuses a payment that buys nothing, and a paused or unsecured line", async () => {
      const { line, factory, gold, feeds, deadline, openLine } = await loadFixture(drawnLine);
      await refused((await openLine()).line.liquidate(1, gold, 0), line, "NotSecured");
      await warpTo(deadline);
      await setPrice(feeds.gold, 2);
      await refused(line.liquidate(1, gold, 0), line, "ZeroAmount");
      await factory.pause(SWITCHES.newRisk);
      await line.liquidate(usd(1), gold, 0);
      await factory.pause(SWITCHES.liquidation);
      await refused(line.liquidate(usd(1), gold, 0), line, "Paused", 2);
    });

    it("past the deadline needs no price for collateral that it does not touch", async () => {
      const { line, vault, gold, stranger, deadline } = await loadFixture(withVault);
      await vault.setFault(FAULT.reverts);
      await warpTo(deadline);
      await expect(line.connect(stranger).liquidate(usd(100), gold, 0)).to.changeTokenBalance(gold, stranger, usd(105));
    });

    it("collects facility fees when nothing is drawn", async () => {
      const { line, gold, bob, stranger, lend, debtOf } = await loadFixture(securedLine);
      const idle = await lend(bob, usd(1_000), 0, 100);
      await warp(RATE_YEAR);
      await expect(line.connect(stranger).liquidate(ALL, gold, 0)).to.changeTokenBalance(gold, stranger, usd("10.5"));
      expect(await debtOf(idle)).to.equal(0);
    });

    it("stays under 3 million gas at 32 positions and 8 collaterals, which are the caps", async () => {
      const { openSecured, oracle, factory, arbiter, borrower, alice, stranger, usdc } = await loadFixture(securedLine);
      const { line, escrow, lend } = await openSecured();
      const tokens = [];
      // Every position has a token and a feed of its own, and every collateral is a vault: the dearest case.
      for (let i = 0; i < 32; i += 1) {
        const [token, feed] = [await deployToken(`T${i}`, 6), await deployFeed(1)];
        await oracle.setFeed(token, feed, MAX_AGE);
        await factory.setToken(token, true);
        await fund(token, [alice], usd(100), [line]);
        tokens.push(token);
      }
      for (const token of tokens.slice(0, 8)) {
        const vault = await ethers.deployContract("CollateralVault", [token], borrower);
        await fund(token, [borrower], usd(1_000), [vault]);
        await vault.deposit(usd(610), borrower);
        await vault.approve(escrow, ALL);
        await escrow.connect(arbiter).enableCollateral(vault);
        await escrow.addCollateral(usd(610), vault);
      }
      await refused(escrow.connect(arbiter).enableCollateral(usdc), escrow, "TooManyCollaterals", 8);
      const ids = [];
      for (const token of tokens) ids.push(await lend(alice, usd(100), 1_000, 100, token));
      await refused(line.addCredit(0, 0, 1, usdc, alice), line, "TooManyPositions", 32);
      await line.multicall(ids.slice(0, 16).map((id) => line.interface.encodeFunctionData("borrow", [id, usd(100)])));
      await line.multicall(ids.slice(16).map((id) => line.interface.encodeFunctionData("borrow", [id, usd(100)])));

      await warp(100 * DAY);
      await fund(tokens[0], [stranger], usd(200), [line]);
      expect((await factory.scanWork(0, 9)).found.map((work) => work.line)).to.deep.equal([line.target]);
      const [{ token }] = await escrow.holdings();
      expect(await gasOf(line.connect(stranger).liquidate(ALL, token, 0))).to.be.below(3_000_000);
    });
  });

  describe("insolvency", () => {
    it("is the arbiter's to declare on a liquidatable line, and writes nothing off", async () => {
      const { line, usdc, arbiter, alice, lend, debtOf, deadline, start } = await loadFixture(plainLine);
      const id = await lend(alice, usd(1_000), 1_000);
      await line.borrow(id, usd(1_000));
      await refused(line.connect(arbiter).declareInsolvent(), line, "WrongStatus", STATUS.active);
      await warpTo(deadline);
      await refused(line.declareInsolvent(), line, "Unauthorized");
      await expect(line.connect(arbiter).declareInsolvent()).to.emit(line, "UpdateStatus").withArgs(STATUS.insolvent);
      await refused(line.connect(arbiter).declareInsolvent(), line, "WrongStatus", STATUS.insolvent);

      await warpTo(start + 2 * RATE_YEAR);
      expect([await debtOf(id), await line.status(), await line.dueWork()]).to.deep.equal([
        usd(1_200),
        STATUS.insolvent,
        [false, 0],
      ]);
      await line.depositAndRepay(usd(200));
      await expect(line.connect(alice).withdraw(id, ALL)).to.changeTokenBalance(usdc, alice, usd(200));
      await line.depositAndClose();
      expect(await line.status()).to.equal(STATUS.repaid);
    });

    it("comes only after the collateral and the usable revenue are applied", async () => {
      const { line, escrow, spigot, usdc, gold, weth, feeds, arbiter } = await loadFixture(drawnLine);
      const declare = () => line.connect(arbiter).declareInsolvent();
      await setPrice(feeds.gold, "0.5");
      await refused(declare(), line, "CollateralRemains", gold, usd(1_500));
      await line.liquidate(ALL, gold, 0);
      await usdc.mint(spigot, usd(10));
      await weth.mint(spigot, 1);
      await refused(declare(), line, "RevenueRemains", usdc, usd(10));
      await line.repayFromRevenue();
      await declare();
      expect([await line.status(), await spigot.owner()]).to.deep.equal([STATUS.insolvent, line.target]);

      await escrow.addCollateral(usd(21), gold);
      await expect(line.liquidate(ALL, gold, 0)).to.changeTokenBalance(usdc, line, usd(10));
    });

    it("can be declared on a secured line that is past its deadline and owes nothing", async () => {
      const { line, escrow, gold, arbiter, borrower, deadline } = await loadFixture(securedLine);
      await escrow.releaseCollateral(ALL, gold, borrower);
      await warpTo(deadline);
      await expect(line.connect(arbiter).declareInsolvent()).to.emit(line, "UpdateStatus");
    });
  });
});
