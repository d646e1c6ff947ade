import { ethers, loadFixture } from "../support/hardhat";
import { expect } from "chai";
import { DAY, HOUR, now, warp, YEAR } from "../support/clock";
import { ALL, deployToken, SWITCHES, units } from "../support/core";
import { deployActor, flatCurve, KINKED, loanId, NEW_LOAN, percent, setUpLoans, USUAL_FEES } from "../support/itoken";

const [FIRST, SECOND] = [loanId(1), loanId(2)];

describe("LoanToken: borrowing", () => {
  const plain = () => setUpLoans({ lent: 1_000_000, settings: { minDebt: units(10) } });
  async function owing() {
    const world = await plain();
    await world.borrow(world.alice, units(100), units(3));
    return world;
  }

  it("adds the prepaid interest to the principal, and takes the fee from the collateral", async () => {
    const { pool, asset, collateral, settings, as, alice, bob, carol, treasury } = await loadFixture(plain);
    await pool.setCurve(flatCurve(10));
    await pool.setSettings({ ...settings, borrowingFee: percent(1) });
    const sent = as(alice).borrow(NEW_LOAN, units(980), 73 * DAY, units(20), collateral, bob, carol, "0x");
    await expect(sent)
      .to.emit(pool, "Borrow")
      .withArgs(FIRST, bob, collateral, units(980), units(1_000), units("19.8"), units("0.2"), percent(10));
    await expect(sent)
      .to.emit(pool, "LoanUpdated")
      .withArgs(FIRST, bob, units(1_000), units("19.8"), units(1_000) * percent(10), (await now()) + 73 * DAY);
    await expect(sent).to.changeTokenBalance(asset, carol, units(980));
    await expect(sent).to.changeTokenBalances(collateral, [alice, bob], [-units(20), 0]);
    const loan = await pool.getLoan(FIRST);
    expect([loan.interestDepositRemaining, loan.currentMargin]).to.deep.equal([units(20), percent(98)]);
    await expect(as(treasury).withdrawFees(collateral, carol)).to.changeTokenBalance(collateral, carol, units("0.2"));
  });

  it("needs the full initial margin at the oracle's price, whatever the venue says", async () => {
    const { pool, borrow, setReserves, alice } = await loadFixture(plain);
    await setReserves(units(250_000), units(1_000));
    await expect(borrow(alice, units(210), units(3))).to.be.revertedWithCustomError(pool, "MarginTooLow");
    await expect(borrow(alice, units(200) + 1n, units(3))).to.be.revertedWithCustomError(pool, "MarginTooLow");
    await borrow(alice, units(200), units(3));
    await setReserves(units(40_000), units(1_000));
    await expect(pool.liquidate(FIRST, alice, ALL, 0))
      .to.be.revertedWithCustomError(pool, "LoanIsHealthy")
      .withArgs(percent(50), percent(15));
  });

  it("counts spare collateral once when adding to a loan", async () => {
    const { pool, borrow, alice } = await loadFixture(owing);
    await expect(borrow(alice, units(110), 0n, DAY, FIRST)).to.be.revertedWithCustomError(pool, "MarginTooLow");
    await borrow(alice, units(90), 0n, DAY, FIRST);
    expect((await pool.getLoan(FIRST)).principal).to.equal(units(190));
  });

  it("lets nobody but the borrower add to a loan, not even its manager", async () => {
    const { pool, collateral, as, alice, bob } = await loadFixture(owing);
    await as(alice).setDelegatedManager(FIRST, bob, true);
    for (const named of [alice, bob]) {
      const calls = [
        () => as(bob).borrow(FIRST, units(50), DAY, 0, collateral, named, bob, "0x"),
        () => as(bob).marginTrade(FIRST, units(1), units(50), 0, collateral, named, 0, "0x"),
        () => as(bob).marginTradeAffiliate(FIRST, units(1), units(50), 0, collateral, named, 0, bob, "0x"),
      ];
      for (const call of calls) await expect(call()).to.be.revertedWithCustomError(pool, "Unauthorized");
    }
    expect((await pool.getLoan(FIRST)).principal).to.equal(units(100));
  });

  it("names what is wrong with an order", async () => {
    const { pool, asset, collateral, as, borrow, trade, alice } = await loadFixture(owing);
    const zero = ethers.ZeroAddress;
    const refusals: [string, () => Promise<unknown>][] = [
      ["ZeroAmount", () => borrow(alice, 0n, units(3))],
      ["DebtTooSmall", () => borrow(alice, units(9), units(3))],
      ["InsufficientCash", () => borrow(alice, ALL, units(3))],
      ["TermOutOfBounds", () => borrow(alice, units(10), units(3), HOUR)],
      ["TermOutOfBounds", () => borrow(alice, units(10), units(3), 90 * DAY + 1)],
      ["TermOutOfBounds", () => borrow(alice, units(10_000), units(1_000_000), 90 * YEAR)],
      ["LoanNotOpen", () => borrow(alice, units(10), units(3), DAY, SECOND)],
      ["UnknownLoan", () => pool.getLoan(SECOND)],
      ["WrongKind", () => trade(alice, 1, units(10), FIRST)],
      ["WrongCollateral", () => as(alice).borrow(FIRST, 1, DAY, 0, asset, alice, alice, "0x")],
      ["CollateralNotAccepted", () => as(alice).borrow(NEW_LOAN, 1, DAY, 0, asset, alice, alice, "0x")],
      ["InvalidReceiver", () => as(alice).borrow(NEW_LOAN, 1, DAY, 0, collateral, zero, alice, "0x")],
      ["InvalidReceiver", () => as(alice).borrow(FIRST, 1, DAY, 0, zero, alice, pool, "0x")],
    ];
    for (const [error, call] of refusals) await expect(call(), error).to.be.revertedWithCustomError(pool, error);
    await pool.setCurve(flatCurve(500));
    await expect(borrow(alice, units(10), units(3), 73 * DAY)).to.be.revertedWithCustomError(
      pool,
      "InterestExceedsLoan",
    );
    await expect(borrow(alice, units(900_000), units(3))).to.be.revertedWithCustomError(pool, "InsufficientCash");
    await warp(28 * DAY);
    await expect(borrow(alice, units(10), 0n, DAY, FIRST)).to.be.revertedWithCustomError(pool, "LoanIsLate");
  });

  it("stops at a collateral's debt cap, and makes room as loans close", async () => {
    const { pool, collateral, terms, as, borrow, alice } = await loadFixture(owing);
    await pool.setCollateral({ ...terms, debtCap: units(1_000) });
    await expect(borrow(alice, units(901), units(20)))
      .to.be.revertedWithCustomError(pool, "DebtCapExceeded")
      .withArgs(collateral, units(1_001), units(1_000));
    expect(await pool.getBorrowAmountForDeposit(units(20), DAY, collateral)).to.equal(units(900));
    expect(await pool.getDepositAmountForBorrow(units(901), DAY, collateral)).to.equal(0);
    await as(alice).closeWithDeposit(FIRST, alice, ALL);
    await borrow(alice, units(1_000), units(20));
  });

  it("gives no lower rate for a deposit made in the same transaction", async () => {
    const world = await loadFixture(plain);
    const { pool, asset, collateral } = world;
    await pool.setCurve(KINKED);
    const { actor, run } = await deployActor(world);
    await asset.mint(actor, units(9_000_000));
    await collateral.mint(actor, units(20_000));
    await run(
      pool.deposit.populateTransaction(units(9_000_000), actor),
      pool.borrow.populateTransaction(NEW_LOAN, units(900_000), DAY, units(20_000), collateral, actor, actor, "0x"),
      pool.redeem.populateTransaction(ALL, actor, actor),
    );
    expect((await pool.getLoan(FIRST)).rate).to.equal(percent(10));
  });

  describe("quotes", () => {
    it("give about 1,949 for 1.5 collateral at 2,000, at 10% for 90 days", async () => {
      const options = { price: 2_000, curve: flatCurve(10), settings: USUAL_FEES, lent: 1_000_000 };
      const { pool, collateral } = await setUpLoans(options);
      // 1.5 × 0.9991 × 2,000 ÷ 1.5 × (1 − 0.1 × 90 ÷ 365)
      const quote = await pool.getBorrowAmountForDeposit(units("1.5"), 90 * DAY, collateral);
      expect(quote).to.equal((units("1998.2") * 356n) / 365n);
    });

    for (const [assetDecimals, collateralDecimals] of [
      [18, 18],
      [6, 8],
      [18, 6],
      [0, 18],
    ]) {
      it(`are exact inverses with ${assetDecimals} and ${collateralDecimals} decimals`, async () => {
        const { pool, collateral, loan, coll, borrow, alice } = await setUpLoans({
          asset: await deployToken("LOAN", assetDecimals),
          collateral: await deployToken("COLL", collateralDecimals),
          ...{ price: "1873.21", curve: KINKED, settings: USUAL_FEES, lent: 100_000 },
        });
        for (const deposit of [coll("1.5"), coll("7.123457"), coll(67)]) {
          const amount = await pool.getBorrowAmountForDeposit(deposit, 45 * DAY, collateral);
          const needed = await pool.getDepositAmountForBorrow(amount, 45 * DAY, collateral);
          expect(amount).to.be.above(loan(1_000));
          expect(needed).to.be.at.most(deposit);
          for (const short of [
            () => borrow(alice, amount + 1n, deposit, 45 * DAY),
            () => borrow(alice, amount, needed - 1n, 45 * DAY),
          ]) {
            await expect(short()).to.be.revertedWithCustomError(pool, "MarginTooLow");
          }
          await borrow(alice, amount, needed, 45 * DAY);
        }
      });
    }

    it("round a trade's largest deposit down", async () => {
      const { pool } = await setUpLoans({ asset: await deployToken("LOAN", 0), curve: KINKED, lent: 1_000 });
      // 28 days at 100% leave 923.29 of 1,000.
      expect(await pool.getMaxEscrowAmount(units(1))).to.equal(923);
      expect(await pool.getMaxEscrowAmount(units(2))).to.equal(461);
    });

    it("are zero for what the pool would refuse", async () => {
      const { pool, collateral, as, guardian } = await loadFixture(plain);
      expect(await pool.getBorrowAmountForDeposit(units("0.1"), DAY, collateral)).to.equal(0);
      expect(await pool.getDepositAmountForBorrow(0, DAY, collateral)).to.equal(0);
      await expect(pool.getMaxEscrowAmount(0)).to.be.revertedWithCustomError(pool, "ZeroAmount");
      await as(guardian).pause(SWITCHES.newRisk);
      expect(await pool.getBorrowAmountForDeposit(units(3), DAY, collateral)).to.equal(0);
      expect(await pool.getMaxEscrowAmount(units(1))).to.equal(0);
    });
  });

  describe("repaying", () => {
    it("releases collateral in proportion, and leaves no dust", async () => {
      const { pool, collateral, as, alice, carol } = await loadFixture(owing);
      const close = (amount: bigint) => as(alice).closeWithDeposit(FIRST, carol, amount);
      await expect(close(units(95)))
        .to.be.revertedWithCustomError(pool, "DebtTooSmall")
        .withArgs(units(5), units(10));
      await expect(close(0n)).to.be.revertedWithCustomError(pool, "ZeroAmount");
      await expect(close(units(40))).to.changeTokenBalance(collateral, carol, units("1.2"));
      await expect(close(ALL))
        .to.emit(pool, "CloseWithDeposit")
        .withArgs(FIRST, alice, alice, units(60), units(60), units("1.8"));
      await expect(close(ALL)).to.be.revertedWithCustomError(pool, "LoanNotOpen");
    });

    it("sets aside prepaid interest beyond the principal for the borrower", async () => {
      const { pool, asset, settings, as, borrow, alice } = await loadFixture(plain);
      await pool.setSettings({ ...settings, maxTerm: YEAR });
      await pool.setCurve(flatCurve(250));
      await borrow(alice, units(50), units(3), 73 * DAY);
      await as(alice).extendLoanDuration(FIRST, units(100));
      await expect(as(alice).closeWithDeposit(FIRST, alice, ALL)).to.changeTokenBalance(asset, alice, 0);
      await expect(as(alice).claim(asset, alice)).to.changeTokenBalance(asset, alice, units(50));
      await expect(as(alice).claim(asset, alice)).to.be.revertedWithCustomError(pool, "ZeroAmount");
    });

    it("stays open, as do top-ups and exits, with both switches on and no price", async () => {
      const { pool, asset, oracle, collateral, as, borrow, burn, alice, bob, lender, guardian } =
        await loadFixture(owing);
      await as(guardian).pause(SWITCHES.newRisk | SWITCHES.liquidation);
      await oracle.setFeed(collateral, ethers.ZeroAddress, 0);
      const paused = [
        () => borrow(alice, units(10), units(3)),
        () => as(alice).withdrawCollateral(FIRST, alice, 1),
        () => as(alice).reduceLoanDuration(FIRST, alice, 1),
        () => as(alice).extendWithCollateral(FIRST, 1, ALL),
        () => as(bob).liquidate(FIRST, bob, ALL, 0),
        () => as(bob).rollover(FIRST, bob, ALL),
      ];
      for (const call of paused) await expect(call()).to.be.revertedWithCustomError(pool, "Paused");
      await expect(as(bob).depositCollateral(FIRST, units(1)))
        .to.emit(pool, "DepositCollateral")
        .withArgs(FIRST, alice, bob, units(1));
      await expect(burn(lender, units(50))).to.changeTokenBalance(asset, lender, units(50));
      await expect(as(alice).closeWithDeposit(FIRST, alice, units(100))).to.changeTokenBalance(
        collateral,
        alice,
        units(4),
      );
    });
  });

  it("takes no risk on a failing price or a price of zero, and still lists the loan", async () => {
    const { pool, oracle, collateral, settings, as, borrow, alice } = await loadFixture(owing);
    await warp(28 * DAY);
    async function refusesAll(source: typeof pool | typeof oracle, error: string) {
      const calls = [
        () => borrow(alice, units(10), units(3)),
        () => as(alice).withdrawCollateral(FIRST, alice, 1),
        () => as(alice).liquidate(FIRST, alice, ALL, 0),
        () => as(alice).rollover(FIRST, alice, ALL),
      ];
      for (const call of calls) await expect(call()).to.be.revertedWithCustomError(source, error);
      const [loan] = await pool.getActiveLoans(0, 1);
      expect([loan.principal, loan.priced, loan.liquidatable]).to.deep.equal([units(100), false, false]);
    }
    await oracle.setFeed(collateral, ethers.ZeroAddress, 0);
    await refusesAll(oracle, "PairNotSupported");
    await pool.setSettings({ ...settings, oracle: await ethers.deployContract("ZeroPriceOracle") });
    await refusesAll(pool, "ZeroPrice");
  });

  it("leaves the initial margin after a withdrawal of collateral", async () => {
    const { pool, collateral, as, alice, carol } = await loadFixture(owing);
    await expect(as(alice).withdrawCollateral(FIRST, carol, units("1.6")))
      .to.be.revertedWithCustomError(pool, "CollateralNeeded")
      .withArgs(units("1.6"), units("1.5"));
    await expect(as(alice).withdrawCollateral(FIRST, carol, ALL)).to.changeTokenBalance(
      collateral,
      carol,
      units("1.5"),
    );
    expect((await pool.getLoan(FIRST)).currentMargin).to.equal(percent(50));
    await expect(as(alice).withdrawCollateral(FIRST, carol, ALL)).to.be.revertedWithCustomError(pool, "ZeroAmount");
    await expect(as(alice).depositCollateral(FIRST, 0)).to.be.revertedWithCustomError(pool, "ZeroAmount");
  });

  it("keeps a loan's margins when the collateral's terms change", async () => {
    const { pool, terms, borrow, alice } = await loadFixture(owing);
    await pool.setCollateral({ ...terms, borrowMargin: 0, tradeMargin: 0, maintenanceMargin: percent(300) });
    const loan = await pool.getLoan(FIRST);
    expect([loan.maintenanceMargin, loan.liquidatable]).to.deep.equal([percent(15), false]);
    await expect(borrow(alice, 1n, 0n, DAY, FIRST)).to.be.revertedWithCustomError(pool, "CollateralNotAccepted");
  });

  it("lets a manager act only while the borrower allows it", async () => {
    const { pool, collateral, as, alice, bob } = await loadFixture(owing);
    const calls = [
      () => as(bob).closeWithDeposit(FIRST, bob, ALL),
      () => as(bob).closeWithSwap(FIRST, bob, ALL, false, 0),
      () => as(bob).withdrawCollateral(FIRST, bob, 1),
      () => as(bob).reduceLoanDuration(FIRST, bob, 1),
      () => as(bob).extendWithCollateral(FIRST, 1, ALL),
      () => as(bob).setDelegatedManager(FIRST, bob, true),
    ];
    await expect(as(alice).setDelegatedManager(FIRST, bob, true))
      .to.emit(pool, "DelegatedManagerSet")
      .withArgs(FIRST, alice, bob, true);
    expect(await pool.delegatedManagers(FIRST, bob)).to.equal(true);
    await expect(calls[2]()).to.changeTokenBalance(collateral, bob, 1);
    await as(alice).setDelegatedManager(FIRST, bob, false);
    for (const call of calls) await expect(call()).to.be.revertedWithCustomError(pool, "Unauthorized");
  });

  it("lends nothing while liquidation is paused", async () => {
    const { pool, as, borrow, alice, guardian } = await loadFixture(plain);
    await as(guardian).pause(SWITCHES.liquidation);
    await expect(borrow(alice, units(10), units(3)))
      .to.be.revertedWithCustomError(pool, "Paused")
      .withArgs(2);
  });

  it("lets no borrower weaken a loan while liquidation is paused", async () => {
    const { pool, as, alice, guardian } = await loadFixture(owing);
    await as(guardian).pause(SWITCHES.liquidation);
    for (const call of [
      () => as(alice).withdrawCollateral(FIRST, alice, 1),
      () => as(alice).reduceLoanDuration(FIRST, alice, 1),
      () => as(alice).extendWithCollateral(FIRST, 1, ALL),
    ]) {
      await expect(call()).to.be.revertedWithCustomError(pool, "Paused").withArgs(SWITCHES.liquidation);
    }
  });

  it("lists the loans that a keeper can act on", async () => {
    const { pool, oracle, collateral, borrow, price, bob } = await loadFixture(owing);
    await borrow(bob, units(100), units(2));
    await borrow(bob, units(100), units(3), DAY);
    expect(await pool.getDueLoans(0, 9)).to.deep.equal([]);
    await price(57);
    await warp(DAY - HOUR);
    expect(await pool.getDueLoans(0, 9)).to.deep.equal([SECOND, loanId(3)]);
    expect(await pool.getDueLoans(0, 2)).to.deep.equal([SECOND]);
    await oracle.setFeed(collateral, ethers.ZeroAddress, 0);
    expect(await pool.getDueLoans(0, 9)).to.deep.equal([]);
  });

  it("pages the open loans, and each borrower's", async () => {
    const { pool, as, borrow, alice, bob } = await loadFixture(owing);
    for (let i = 2; i <= 12; i++) await borrow(i === 3 ? bob : alice, units(10), units(1));
    for (const closed of [2, 12, 10]) await as(alice).closeWithDeposit(loanId(closed), alice, ALL);
    const ids = (page: { loanId: string }[]) => page.map((loan) => Number(loan.loanId));
    expect(ids(await pool.getActiveLoans(0, 100))).to.deep.equal([1, 11, 3, 4, 5, 6, 7, 8, 9]);
    expect(ids(await pool.getActiveLoans(7, 5))).to.deep.equal([8, 9]);
    expect(ids(await pool.getUserLoans(alice, 0, 100))).to.deep.equal([1, 2, 4, 5, 6, 7, 8, 9, 10, 11, 12]);
    expect(ids(await pool.getUserLoans(bob, 1, 100))).to.deep.equal([]);
    const state = await pool.marketState();
    expect([state.loanCount, state.openLoanCount]).to.deep.equal([12n, 9n]);
  });
});
