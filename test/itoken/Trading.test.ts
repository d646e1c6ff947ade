import { ethers, loadFixture } from "../support/hardhat";
import { expect } from "chai";
import { DAY, now, warp } from "../support/clock";
import { ALL, ROLES, type Signer, SWITCHES, units, WAD } from "../support/core";
import { ceilDiv, flatCurve, loanId, NEW_LOAN, percent, setUpLoans, uniswapIn } from "../support/itoken";
import { uniswapOut } from "../support/uniswap";

const FIRST = loanId(1);
const feeOn = (amount: bigint) => ceilDiv(amount * 15n, 10_000n);

describe("LoanToken: margin trades", () => {
  const [ASSETS, COLLATERALS] = [units(10_000_000), units(100_000)];
  // At 36.5% a day costs 0.1%, so 28 days cost 2.8%.
  async function venue() {
    const settings = { tradingFee: percent("0.15"), minDebt: units(10) };
    const world = await setUpLoans({ curve: flatCurve(36.5), settings, lent: 1_000_000 });
    await world.setReserves(ASSETS, COLLATERALS);
    return world;
  }
  /** Borrows 972 against a deposit of 486, for a principal of 1,000 and 1 of interest a day. */
  const BOUGHT = uniswapOut(units(1_458) - feeOn(units(1_458)), ASSETS, COLLATERALS);
  async function trading() {
    const world = await venue();
    await world.trade(world.alice, 2, units(486));
    return world;
  }

  describe("opening", () => {
    it("passes on the router's refusal of a trade that is too small to buy anything", async () => {
      const { trade, alice } = await loadFixture(venue);
      await expect(trade(alice, 1, 3n)).to.be.revertedWith("UniswapV2: INSUFFICIENT_OUTPUT_AMOUNT");
    });

    it("swaps the deposit and the loan, as estimated, and leaves no allowance", async () => {
      const { pool, asset, collateral, uniswap, trade, alice } = await loadFixture(venue);
      const estimate = await pool.getEstimatedMarginDetails(units(2), units(486), 0, collateral);
      expect(estimate).to.deep.equal([units(1_000), BOUGHT, units("36.5")]);
      const sent = trade(alice, 2, units(486));
      await expect(sent)
        .to.emit(pool, "Trade")
        .withArgs(FIRST, alice, collateral, units(2), units(1_000), BOUGHT, percent("36.5"));
      await expect(sent).to.changeTokenBalance(asset, alice, -units(486));
      const loan = await pool.getLoan(FIRST);
      expect([loan.isTrade, loan.endTime]).to.deep.equal([true, BigInt((await now()) + 28 * DAY)]);
      expect((await pool.marketState()).fees).to.equal(units("2.187"));
      expect(await asset.allowance(pool, uniswap.router)).to.equal(0);
    });

    it("values collateral sent by the oracle", async () => {
      const { pool, collateral, as, alice } = await loadFixture(venue);
      await as(alice).marginTrade(NEW_LOAN, units(2), units(86), units(4), collateral, alice, 0, "0x");
      const loan = await pool.getLoan(FIRST);
      const bought = uniswapOut(units(1_058) - feeOn(units(1_058)), ASSETS, COLLATERALS);
      expect([loan.principal, loan.collateral]).to.deep.equal([units(1_000), units(4) + bought]);
    });

    it("keeps the end when adding, and prepays only up to it", async () => {
      const { pool, trade, alice } = await loadFixture(trading);
      const { endTime } = await pool.getLoan(FIRST);
      await warp(18 * DAY);
      await trade(alice, 1, units(990), FIRST);
      const loan = await pool.getLoan(FIRST);
      expect([loan.principal, loan.interestDepositRemaining, loan.endTime]).to.deep.equal([
        units(2_000),
        units(20),
        endTime,
      ]);
    });

    it("honours the least entry price, fee included", async () => {
      const { pool, collateral, trade, alice } = await loadFixture(venue);
      const entry = (BOUGHT * WAD) / units(1_458);
      const calls = [
        (min: bigint) => pool.checkPriceDivergence(units(1_458), collateral, min),
        (min: bigint) => trade(alice, 2, units(486), NEW_LOAN, min),
      ];
      for (const call of calls) {
        await expect(call(entry + 1n)).to.be.revertedWithCustomError(pool, "OutputTooLow");
        await call(entry);
      }
    });

    it("refuses fills of 4.0 and 4.7 for 500, and opens at 4.9, on both paths", async () => {
      const { pool, collateral, settings, as, trade, setReserves, alice, bob } = await loadFixture(venue);
      await pool.setCurve(flatCurve(0));
      await pool.setSettings({ ...settings, tradingFee: 0 });
      const fillAt = (fill: string) => setReserves(units(498_500) - units("498.5"), units(fill) * 1_000n);
      const paths = [
        () => trade(alice, 4, units(100)),
        () => as(alice).marginTradeAffiliate(NEW_LOAN, units(4), units(100), 0, collateral, alice, 0, bob, "0x01"),
      ];
      for (const [i, open] of paths.entries()) {
        for (const fill of ["4.0", "4.7"]) {
          await fillAt(fill);
          await expect(open())
            .to.be.revertedWithCustomError(pool, "FillOffOracle")
            .withArgs(await pool.asset(), units(fill) * 100n, units(475));
        }
        await fillAt("4.9");
        await open();
        expect((await pool.getLoan(loanId(i + 1))).currentMargin).to.equal(percent("22.5"));
      }
    });

    it("names what is wrong with an order", async () => {
      const { pool, collateral, authority, uniswap, as, trade, price, alice, guardian } = await loadFixture(trading);
      const refuses = (call: Promise<unknown>, error: string) =>
        expect(call).to.be.revertedWithCustomError(pool, error);
      await refuses(trade(alice, "5.000001", units(100)), "LeverageTooHigh");
      await refuses(trade(alice, 0, units(100)), "ZeroAmount");
      await refuses(trade(alice, 1, units(9)), "DebtTooSmall");
      await refuses(trade(alice, 5, units(200_000)), "InsufficientCash");
      expect(await pool.getEstimatedMarginDetails(units(5), units(200_000), 0, collateral)).to.deep.equal([0n, 0n, 0n]);
      await refuses(as(alice).extendLoanDuration(FIRST, units(1)), "WrongKind");
      await refuses(as(alice).reduceLoanDuration(FIRST, alice, units(1)), "WrongKind");
      await price(98);
      await refuses(trade(alice, 5, units(100)), "MarginTooLow");
      await authority.revokeRole(ROLES.router, uniswap.router);
      await refuses(trade(alice, 2, units(100)), "RouterNotListed");
      await as(guardian).pause(SWITCHES.newRisk);
      await refuses(trade(alice, 2, units(100)), "Paused");
    });
  });

  describe("closing with a swap", () => {
    it("sells everything against the caller's minimum alone, even paused and without a price", async () => {
      const { pool, asset, collateral, oracle, as, setReserves, alice, carol, guardian } = await loadFixture(trading);
      await warp(8 * DAY);
      await setReserves(units(8_000_000), COLLATERALS);
      await oracle.setFeed(collateral, ethers.ZeroAddress, 0);
      await as(guardian).pause(SWITCHES.newRisk | SWITCHES.liquidation);
      const rest = uniswapOut(BOUGHT - feeOn(BOUGHT), COLLATERALS, units(8_000_000)) - units(980);
      await expect(as(alice).closeWithSwap(FIRST, carol, ALL, false, rest + 1n))
        .to.be.revertedWithCustomError(pool, "OutputTooLow")
        .withArgs(asset, rest, rest + 1n);
      const sent = as(alice).closeWithSwap(FIRST, carol, ALL, false, rest);
      await expect(sent)
        .to.emit(pool, "CloseWithSwap")
        .withArgs(FIRST, alice, alice, units(1_000), BOUGHT, asset, rest);
      await expect(sent).to.changeTokenBalance(asset, carol, rest);
      expect(await pool.marketLiquidity()).to.equal(units(1_000_008));
      expect(await collateral.balanceOf(pool)).to.equal(feeOn(BOUGHT));
    });

    it("sells only what the debt and its late time need when collateral is wanted back", async () => {
      const { collateral, as, reserves, alice, carol } = await loadFixture(trading);
      await warp(40 * DAY);
      const { assets, collaterals } = await reserves();
      const sold = uniswapIn(units(1_012) + feeOn(units(1_012)), collaterals, assets);
      await expect(as(alice).closeWithSwap(FIRST, carol, ALL, true, 0)).to.changeTokenBalance(
        collateral,
        carol,
        BOUGHT - sold,
      );
    });

    for (const returnCollateral of [false, true]) {
      it(`keeps the margin when closing half, paid in ${returnCollateral ? "collateral" : "the asset"}`, async () => {
        const { pool, as, setReserves, alice } = await loadFixture(trading);
        const before = await pool.getLoan(FIRST);
        const close = () => as(alice).closeWithSwap(FIRST, alice, BOUGHT / 2n, returnCollateral, 0);
        await setReserves(units(9_400_000), COLLATERALS);
        await expect(close()).to.be.revertedWithCustomError(pool, "FillOffOracle");
        await setReserves(ASSETS, COLLATERALS);
        await close();
        const after = await pool.getLoan(FIRST);
        expect(after.principal).to.equal(units(1_000) - ceilDiv(units(1_000) * (BOUGHT / 2n), BOUGHT));
        expect(after.currentMargin).to.be.within(before.currentMargin, before.currentMargin + 1n);
      });
    }

    it("leaves no dust, no unsafe loan and no unpaid debt", async () => {
      const { pool, as, setReserves, price, alice } = await loadFixture(trading);
      const refuses = (amount: bigint, returnCollateral: boolean, error: string) =>
        expect(as(alice).closeWithSwap(FIRST, alice, amount, returnCollateral, 0)).to.be.revertedWithCustomError(
          pool,
          error,
        );
      await refuses(0n, false, "ZeroAmount");
      await refuses((BOUGHT * 995n) / 1_000n, false, "DebtTooSmall");
      await price(75);
      await refuses(BOUGHT / 2n, false, "MarginTooLow");
      await setReserves(units(6_000_000), COLLATERALS);
      await refuses(ALL, false, "ProceedsShort");
      await refuses(ALL, true, "InputTooHigh");
    });
  });

  it("rolls a trade over for 28 days", async () => {
    const { pool, as, reserves, keeper } = await loadFixture(trading);
    await warp(28 * DAY);
    const { assets, collaterals } = await reserves();
    await as(keeper).rollover(FIRST, keeper, ALL);
    const loan = await pool.getLoan(FIRST);
    const sold = uniswapIn(units(28) + feeOn(units(28)), collaterals, assets);
    expect(loan.collateral).to.equal(BOUGHT - sold - units("0.01"));
    expect([loan.endTime, loan.interestDepositRemaining]).to.deep.equal([BigInt((await now()) + 28 * DAY), units(28)]);
  });

  describe("affiliates", () => {
    async function referring() {
      const world = await venue();
      const refer = (caller: Signer, trader: Signer, referrer: Signer) =>
        world
          .as(caller)
          .marginTradeAffiliate(NEW_LOAN, units(2), units(486), 0, world.collateral, trader, 0, referrer, "0x");
      const referrerOf = async (trader: Signer) => (await world.pool.accountState(trader)).referrer;
      return { ...world, refer, referrerOf };
    }

    it("earn a fifth of each trading fee, in its token, and pull it", async () => {
      const { pool, asset, collateral, as, refer, alice, carol } = await loadFixture(referring);
      await expect(refer(alice, alice, carol))
        .to.emit(pool, "ReferrerSet")
        .withArgs(alice, carol);
      await as(alice).closeWithSwap(FIRST, alice, ALL, false, 0);
      await expect(as(carol).claim(asset, carol)).to.changeTokenBalance(asset, carol, units("0.4374"));
      await expect(as(carol).claim(collateral, carol)).to.changeTokenBalance(collateral, carol, feeOn(BOUGHT) / 5n);
      expect((await pool.marketState()).fees).to.equal(units("1.7496"));
    });

    it("are bound once, by the trader's own first call, and never to itself", async () => {
      const { refer, referrerOf, alice, bob, carol, keeper } = await loadFixture(referring);
      await refer(bob, alice, bob);
      expect(await referrerOf(alice)).to.equal(ethers.ZeroAddress);
      await refer(alice, alice, carol);
      await refer(alice, alice, bob);
      expect(await referrerOf(alice)).to.equal(carol);
      await refer(keeper, keeper, keeper);
      await refer(keeper, keeper, carol);
      expect(await referrerOf(keeper)).to.equal(ethers.ZeroAddress);
    });
  });
});
