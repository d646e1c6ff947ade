import { expect } from "chai";
import { DAY, HOUR, warp } from "../support/clock";
import { ALL, deployOddToken, deployToken, impersonate, units } from "../support/core";
import { baseMarket, baseMarketIn, DAILY_TENTH, draftArgs, LOAN, percent, refused, usdc } from "../support/firstloss";
import { loadFixture } from "../support/hardhat";
import { signPermit } from "../support/permit";
import { ANSWER, expectLockedOut } from "../support/suites/odd-tokens";

const MONTHLY = { days: 90, grace: 10, installment: usdc(300), installments: 3 };

describe("LoanDesk, from the draw on", () => {
  describe("payments", () => {
    it("counts UTC midnights, and at least one day", async () => {
      const loan = await (await loadFixture(baseMarket)).lent(usdc(1_000), DAILY_TENTH);
      // The draw was at one second past noon.
      for (const [hours, owed] of [
        [0, 1],
        [12, 1],
        [35, 1],
        [36, 2],
      ]) {
        await loan.toDay(0, hours * HOUR - (hours > 0 ? 1 : 0));
        expect(await loan.due()).to.equal(usdc(1_000 + owed));
      }
    });

    it("pays interest, then principal, and never takes more than is owed", async () => {
      const { pool, desk, asset, borrower, lent } = await loadFixture(baseMarket);
      const loan = await lent(usdc(1_000), DAILY_TENTH);
      await loan.toDay(10);
      await expect(loan.repay(usdc(510)))
        .to.emit(desk, "LoanRepaid")
        .withArgs(borrower, 1, borrower, usdc(500), usdc(10));
      await loan.toDay(20);
      const sent = loan.repay(usdc(9_999));
      await expect(sent).to.changeTokenBalances(asset, [borrower, pool], [-usdc(505), usdc(505)]);
      await expect(sent).to.emit(desk, "LoanClosed").withArgs(borrower, 1);
      const { loan: stored, balanceDue, dueTime } = await desk.loanState(1);
      expect([stored.status, stored.totalRepaid, balanceDue, dueTime]).to.deep.equal([LOAN.repaid, usdc(1_015), 0, 0]);
      expect([await desk.pastDueTime(), await desk.canDefault(1), await desk.exposureOf(borrower)]).to.deep.equal([
        0,
        false,
        0,
      ]);
      await refused(loan.repay(1n), desk, "WrongLoanStatus", 1, LOAN.repaid);
    });

    it("takes another's payment from that payer, if it names the borrower", async () => {
      const { desk, asset, borrower, carol, lent } = await loadFixture(baseMarket);
      const loan = await lent(usdc(1_000));
      const payer = desk.connect(carol);
      await refused(payer.repay(1, usdc(1)), desk, "WrongBorrower", 1, borrower);
      await refused(payer.repayOnBehalf(1, usdc(1), carol), desk, "WrongBorrower", 1, borrower);
      await expect(payer.repayOnBehalf(1, usdc(7), borrower)).to.changeTokenBalances(
        asset,
        [carol, borrower],
        [-usdc(7), 0],
      );
      await refused(loan.repay(0n), desk, "ZeroAmount");
      const unknown = [
        () => payer.repay(2, 1),
        () => desk.loanBalanceDue(2),
        () => desk.canDefault(2),
        () => desk.defaultLoan(2n ** 32n + 1n),
      ];
      for (const call of unknown) await refused(call(), desk, "WrongLoanStatus");
    });

    it("takes a permit and a payment in one transaction", async () => {
      const { desk, asset, stranger, lent } = await loadFixture(baseMarket);
      const loan = await lent(usdc(1_000), {}, stranger);
      const { deadline, v, r, s } = await signPermit(asset, stranger, desk, usdc(400));
      const permit = await desk.applyPermit.populateTransaction(asset, usdc(400), deadline, v, r, s);
      await desk.connect(stranger).multicall([permit.data, (await desk.repay.populateTransaction(1, usdc(400))).data]);
      expect(await loan.due()).to.equal(usdc(600));
    });

    it("loses no interest to daily payments, even in a token without decimals", async () => {
      const { asset, borrower, lent } = await baseMarketIn(await deployToken("WHOLE", 0));
      const held = await asset.balanceOf(borrower);
      const loan = await lent(1_900n, DAILY_TENTH);
      for (let day = 1; day < 10; day += 1) {
        await loan.toDay(day);
        await loan.repay((await loan.due()) - 1_900n);
      }
      await loan.toDay(10);
      await loan.repay(ALL);
      expect(held - (await asset.balanceOf(borrower))).to.equal(19);
    });

    it("lets a first day that was prepaid into the price at midnight, whatever changes before", async () => {
      const { pool, lent } = await loadFixture(baseMarket);
      const loan = await lent(usdc(5_000), DAILY_TENTH);
      await loan.repay(usdc(5));
      expect([await loan.due(), await pool.poolFunds()]).to.deep.equal([usdc(5_000), usdc(10_000)]);
      await pool.setProtocolEarningPercent(0);
      await pool.setStakerEarnFactorMax(percent(100));
      await loan.toDay(1);
      await loan.repay(ALL);
      expect([await pool.poolFunds(), await pool.liquidity()]).to.deep.equal([usdc(10_005), usdc(10_005)]);
    });

    it("takes the fees of a loan paid off on its first day at once", async () => {
      const { pool, lent } = await loadFixture(baseMarket);
      const loan = await lent(usdc(5_000), DAILY_TENTH);
      await expect(loan.repay(ALL)).to.emit(pool, "FeesCollected").withArgs(1, usdc(1), usdc("0.363471"));
      expect(await pool.poolFunds()).to.equal(usdc("10003.636529"));
    });

    it("takes no more in fees than a payment brings", async () => {
      const { pool, other, lent, drafted } = await loadFixture(baseMarket);
      const loan = await lent(usdc(5_000), DAILY_TENTH);
      await loan.repay(usdc(5));
      await drafted(await pool.liquidity(), {}, other);
      await loan.toDay(1);
      await expect(loan.repay(7n)).to.emit(pool, "FeesCollected").withArgs(1, 7, 0);
    });

    it("lists a borrower's loans in pages, newest first", async () => {
      const { desk, borrower, other, lent } = await loadFixture(baseMarket);
      for (const by of [borrower, other, borrower, borrower]) await lent(usdc(100), {}, by);
      const page = async (after: number, limit: bigint) =>
        (await desk.loansOf(borrower, after, limit)).map(({ id }) => id);
      expect([await page(0, 2n), await page(3, ALL), await page(1, 9n)]).to.deep.equal([[4, 3], [1], []]);
      await refused(page(2, 1n), desk, "WrongBorrower", 2, other);
    });
  });

  describe("the schedule", () => {
    it("moves a period on with each whole instalment, up to the end of the term", async () => {
      const { desk, lent } = await loadFixture(baseMarket);
      const loan = await lent(usdc(2_000), MONTHLY);
      for (const [paid, dueDay] of [
        [299, 30],
        [1, 60],
        [300, 90],
        [900, 90],
      ]) {
        await loan.repay(usdc(paid));
        expect([(await desk.loanState(1)).dueTime, await desk.pastDueTime()]).to.deep.equal([
          loan.day(dueDay),
          loan.day(dueDay, 1),
        ]);
      }
    });

    it("locks the stake from the second after a due time until the instalment is paid", async () => {
      const { pool, other, managedPool, lent } = await loadFixture(baseMarket);
      // This one can be defaulted first, and the other is past due first.
      await lent(usdc(100), { days: 60 }, other);
      const loan = await lent(usdc(900), { ...MONTHLY, grace: 60 });
      await loan.toDay(30);
      expect(await pool.amountUnstakable()).to.equal(usdc(1_110));
      await warp(1);
      await refused(managedPool.unstake(1), pool, "LoanPastDue", loan.day(30, 1));
      await loan.repay(usdc(300));
      await expect(managedPool.unstake(1)).to.emit(pool, "Unstaked");
    });
  });

  describe("defaults", () => {
    it("burns the stake for principal and the shareholders' interest, and forgoes the fees", async () => {
      const { pool, desk, alice, borrower, lent } = await loadFixture(baseMarket);
      const loan = await lent(usdc(1_000), { days: 30, ...DAILY_TENTH });
      await loan.toDay(100);
      const claim = await pool.assetBalanceOf(alice);
      // 80 of the 100 are left after the protocol fee, and the shares get 1/1.09995 of that.
      const loss = usdc("1072.730578");
      const sent = desk.defaultLoan(1);
      await expect(sent).to.emit(desk, "LoanDefaulted").withArgs(borrower, 1, loss);
      await expect(sent).to.emit(pool, "LossBooked").withArgs(1, loss, 0);
      const { poolFunds, protocolFees, stakerEarnings, lent: out } = await pool.marketState();
      expect([poolFunds, protocolFees, stakerEarnings, out]).to.deep.equal([usdc(9_000), 0, 0, 0]);
      expect([await pool.assetBalanceOf(alice), (await desk.loanState(1)).unrecovered]).to.deep.equal([claim, loss]);
      await refused(desk.defaultLoan(1), desk, "WrongLoanStatus", 1, LOAN.defaulted);
    });

    it("holds up entries, exits and draws, until anyone does the work in the same transaction", async () => {
      const { pool, vault, desk, asset, alice, carol, other, managedPool, ...world } = await loadFixture(baseMarket);
      const loan = await world.lent(usdc(500), { days: 10 });
      const offer = await world.offered(usdc(100), {}, other);
      await loan.toDay(13, 1);
      await world.allow(alice);
      const calls = [
        () => world.deposit(carol, usdc(1)),
        () => world.withdraw(alice, 1n),
        () => managedPool.stake(usdc(1)),
        () => managedPool.unstake(1),
        () => desk.connect(other).borrow(offer),
      ];
      for (const call of calls) await refused(call(), pool, "DueWorkPending", loan.day(13, 1));
      const views = [
        pool.maxDeposit(carol),
        pool.maxRedeem(alice),
        pool.amountWithdrawable(alice),
        pool.amountDepositable(),
      ];
      expect(await Promise.all(views)).to.deep.equal([0, 0, 0, 0]);

      const batch = [
        await pool.defaultDue.populateTransaction(9),
        await vault.redeem.populateTransaction(ALL, alice, alice),
      ];
      await expect(pool.connect(alice).multicall(batch.map(({ data }) => data))).to.changeTokenBalance(
        asset,
        alice,
        usdc(3_980),
      );
    });

    it("takes the most overdue loans first, as many as asked, also with no stake left", async () => {
      const { pool, desk, lent } = await loadFixture(baseMarket);
      for (const days of [50, 300, 20, 30]) await lent(usdc(2_000), { days });
      expect(await desk.defaultDue.staticCall(9)).to.equal(0);
      await warp(60 * DAY);
      expect([await desk.defaultableLoans(0, ALL), await desk.defaultableLoans(1, 2)]).to.deep.equal([[1, 3, 4], [3]]);
      await desk.defaultDue(2);
      expect(await desk.defaultableLoans(0, 9)).to.deep.equal([1]);
      await expect(desk.defaultDue(9)).to.emit(pool, "LossBooked").withArgs(1, 0, usdc(2_000));
      expect([await pool.poolFunds(), (await pool.marketState()).lenderLoss]).to.deep.equal([usdc(4_000), usdc(4_001)]);
    });

    it("answers every view after the pool has lost everything", async () => {
      const { pool, alice, carol, lost } = await loadFixture(baseMarket);
      await lost(usdc(10_000));
      const views = [
        pool.poolFunds(),
        pool.assetBalanceOf(alice),
        pool.poolFundsLimit(),
        pool.amountUnstakable(),
        pool.maxDeposit(carol),
      ];
      expect(await Promise.all(views)).to.deep.equal([0, 0, 0, 0, 0]);
      expect(await pool.currentAPY()).to.deep.equal([0, 0, 0, 0]);
    });
  });

  describe("recoveries", () => {
    it("makes the lenders whole first, over 90 days, and then the staker", async () => {
      const { pool, alice, carol, managedPool, lost, deposit } = await loadFixture(baseMarket);
      const loan = await lost(usdc(4_000));
      await expect(loan.repay(usdc(2_500)))
        .to.emit(pool, "RecoveryCollected")
        .withArgs(1, usdc(2_001), usdc(499), 0);
      const state = await pool.marketState();
      expect([state.poolFunds, state.liquidity, state.unreleasedRecoveries]).to.deep.equal(
        [6_000, 6_000, 2_001].map(usdc),
      );
      expect([state.stakerEarnings, state.lenderLoss]).to.deep.equal([usdc(499), 0]);
      await refused(managedPool.stake(usdc(1_000)), pool, "PriceGapTooWide", usdc(6_000), usdc(8_001));
      await refused(deposit(carol, usdc(1)), pool, "PriceGapTooWide");
      await warp(45 * DAY);
      expect(await pool.poolFunds()).to.equal(usdc("7000.5"));
      await warp(45 * DAY);
      expect(await pool.assetBalanceOf(alice)).to.equal(usdc(4_000));
    });

    it("prices entries with what is not yet released, and takes none while that is over 5%", async () => {
      const { pool, carol, managedPool, lost } = await loadFixture(baseMarket);
      const loan = await lost(usdc(4_000));
      await managedPool.stake(usdc(4_000));
      await loan.repay(usdc(900));
      expect([await pool.amountDepositable(), await pool.maxDeposit(carol)]).to.deep.equal([0, 0]);
      await warp(45 * DAY);
      expect(await pool.amountDepositable()).to.be.above(0);
      // A tenth of all shares costs a tenth of 10,900, and fetches a tenth of 10,450.
      const tenth = (await pool.totalSupply()) / 10n;
      expect(await pool.previewMint(tenth)).to.be.closeTo(usdc(1_090), 1);
      expect(await pool.convertToAssets(tenth)).to.be.closeTo(usdc(1_045), 1);
    });

    it("splits what is paid beyond the loss as interest, and releases that slowly too", async () => {
      const { pool, desk, managedPool, lent } = await loadFixture(baseMarket);
      await managedPool.setStakerEarnFactor(percent(100));
      const loan = await lent(usdc(1_000), { days: 30, ...DAILY_TENTH });
      await loan.toDay(50);
      await desk.defaultLoan(1);
      await loan.toDay(100);
      expect([await loan.due(), await pool.poolFunds()]).to.deep.equal([usdc(1_100), usdc(9_000)]);
      const sent = loan.repay(ALL);
      await expect(sent).to.emit(pool, "RecoveryCollected").withArgs(1, 0, usdc(1_040), usdc(60));
      await expect(sent).to.emit(pool, "FeesCollected").withArgs(1, usdc(12), 0);
      expect([await pool.poolFunds(), (await pool.marketState()).unreleasedRecoveries]).to.deep.equal([
        usdc(9_000),
        usdc(48),
      ]);
      expect((await desk.loanState(1)).loan.status).to.equal(LOAN.recovered);
    });

    it("pays the lenders first, also from a loan whose loss the stake had covered", async () => {
      const { pool, desk, other, lent } = await loadFixture(baseMarket);
      const covered = await lent(usdc(1_999), { days: 30 });
      await (await lent(usdc(500), { days: 30 }, other)).toDay(40);
      await desk.defaultDue(2);
      await expect(covered.repay(ALL)).to.emit(pool, "RecoveryCollected").withArgs(1, usdc(500), usdc(1_499), 0);
    });
  });

  describe("with odd tokens", () => {
    const odd = async () => baseMarketIn(await deployOddToken("ODD", 6));

    it("refuses a stake or a payment that arrives short, or not at all", async () => {
      const { pool, desk, asset, managedPool, lent } = await loadFixture(odd);
      const loan = await lent(usdc(1_000));
      await asset.setFee(100);
      await refused(loan.repay(usdc(100)), desk, "TransferShort", asset, usdc(100), usdc(99));
      await refused(managedPool.stake(usdc(100)), pool, "TransferShort");
      await asset.setAnswer(ANSWER.false);
      await refused(loan.repay(usdc(100)), desk, "SafeERC20FailedOperation");
    });

    it("holds one lock over the pool and the desk", async () => {
      const { pool, desk, asset, alice, other, borrower, managedPool, ...world } = await loadFixture(odd);
      const loan = await world.lent(usdc(1_000));
      const calls = [
        () => desk.requestLoan.populateTransaction(usdc(100), DAY, "", ""),
        () => desk.repayOnBehalf.populateTransaction(1, 1, borrower),
        () => pool.defaultDue.populateTransaction(1),
        () => pool.requestWithdrawalAllowance.populateTransaction(0),
        () => pool.marketState.populateTransaction(),
        () => pool.amountUnstakable.populateTransaction(),
      ];
      for (const call of calls) {
        await expectLockedOut(asset, call(), () => loan.repay(usdc(1)));
        await expectLockedOut(asset, call(), () => managedPool.unstake(usdc(1)));
      }
      const id = await world.offered(usdc(100), {}, other);
      await expectLockedOut(asset, pool.assetBalanceOf.populateTransaction(alice), () =>
        desk.connect(other).borrow(id),
      );
    });

    it("keeps even the staker from acting inside a callback", async () => {
      const { pool, desk, asset, carol, lent } = await loadFixture(odd);
      const loan = await lent(usdc(1_000));
      await pool.setStaker(asset);
      await pool.connect(await impersonate(asset)).acceptStaker();
      const terms = [1, ...draftArgs(usdc(100))];
      const calls = [
        [
          pool,
          { "deposit(uint256)": [1], "withdraw(uint256)": [1], initialMint: [], close: [], stake: [1], unstake: [1] },
        ],
        [
          pool,
          {
            setStaker: [carol],
            acceptStaker: [],
            settleYield: [],
            setStakerEarnFactor: [1],
            withdrawStakerEarnings: [1, carol],
          },
        ],
        [
          desk,
          {
            retractApplication: [1],
            borrow: [1],
            repay: [1, 1],
            denyLoan: [1],
            draftOffer: terms,
            updateDraftOffer: terms,
          },
        ],
        [
          desk,
          { lockDraftOffer: [1], offerLoan: [1], cancelLoan: [1], defaultLoan: [1], setMinLoanAmount: [1], close: [] },
        ],
      ] as const;
      for (const [contract, byName] of calls) {
        for (const [name, args] of Object.entries(byName)) {
          await expectLockedOut(asset, contract.getFunction(name).populateTransaction(...args), () => loan.repay(1n));
        }
      }
    });

    it("lends and collects a token with 18 decimals", async () => {
      const { pool, managedDesk, applied, ...world } = await baseMarketIn(await deployToken("DAI", 18));
      const loan = await world.lent(units(1_000), DAILY_TENTH);
      await loan.toDay(10);
      await loan.repay(ALL);
      expect((await pool.marketState()).protocolFees).to.equal(units(2));
      await managedDesk.setMinLoanAmount(1_000_000);
      await expect(managedDesk.draftOffer(await applied(1_000_000n), ...draftArgs(1_000_000n))).to.not.be.reverted;
    });
  });
});
