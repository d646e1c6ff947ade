import { expect } from "chai";
import { DAY, now, warp } from "../support/clock";
import { ALL, deployOddToken, SWITCHES, units } from "../support/core";
import {
  APPLICATION,
  baseMarket,
  baseMarketIn,
  DAILY_TENTH,
  draftArgs,
  type FirstLossWorld,
  freshMarket,
  LOAN,
  percent,
  refused,
  usdc,
} from "../support/firstloss";
import { ethers, loadFixture, takeSnapshot } from "../support/hardhat";

const BOTH = SWITCHES.newRisk | SWITCHES.liquidation;
/** A lender's 4,000 after a loss of 4,000. */
const AFTER_LOSS = usdc("2999.625046");

const claims = ({ pool, alice, bob }: FirstLossWorld) =>
  Promise.all([alice, bob].map((each) => pool.assetBalanceOf(each)));

describe("First-loss faults that others had", () => {
  it("prices every call with interest up to now, whether or not anyone settled", async () => {
    const { pool, alice, bob, carol, managedPool, ...world } = await loadFixture(baseMarket);
    const loan = await world.lent(usdc(5_000), DAILY_TENTH);
    await loan.toDay(100);
    await world.allow(bob);
    const start = await takeSnapshot();
    const calls = [
      () => managedPool.stake(usdc(10_000)),
      () => managedPool.unstake(usdc(500)),
      () => world.deposit(carol, usdc(3_000)),
      () => world.withdraw(bob, usdc(3_000)),
      () => pool.setProtocolEarningPercent(percent(50)),
      () => managedPool.setStakerEarnFactor(percent(900)),
      () => loan.repay(usdc(1_000)),
    ];
    for (const call of calls) {
      const outcomes = [];
      for (const settled of [false, true]) {
        await start.restore();
        if (settled) await expect(pool.settleYield()).to.emit(pool, "YieldSettled");
        await call();
        if (call === calls[0]) expect(await pool.assetBalanceOf(alice)).to.equal(usdc("4145.461157"));
        await loan.toDay(110);
        outcomes.push(await pool.marketState());
      }
      expect(outcomes[0]).to.deep.equal(outcomes[1]);
    }
  });

  it("counts grace from the end of the unpaid period, on each loan's own clock", async () => {
    const { desk, lent } = await loadFixture(baseMarket);
    for (const [amount, terms, lastDay] of [
      [900, { days: 90, installments: 3, installment: usdc(300), grace: 10 }, 40],
      [1_200, { days: 360, installments: 12, installment: usdc(100), grace: 60 }, 90],
    ] as const) {
      const loan = await lent(usdc(amount), terms);
      await loan.toDay(lastDay);
      expect(await desk.canDefault(loan.id)).to.equal(false);
      await refused(desk.defaultLoan(loan.id), desk, "GraceNotOver", loan.id, loan.day(lastDay, 1));
      await warp(1);
      expect(await desk.canDefault(loan.id)).to.equal(true);
      await desk.defaultLoan(loan.id);
    }
  });

  it("burns the stake at the price before the loss", async () => {
    for (const [loss, stake, claim] of [
      [1_500, 499, usdc(4_000)],
      [4_000, 0, AFTER_LOSS],
    ] as const) {
      const world = await loadFixture(baseMarket);
      await world.lost(usdc(loss));
      expect([await world.pool.balanceStaked(), ...(await claims(world))]).to.deep.equal([usdc(stake), claim, claim]);
    }
  });

  it("lets no lender leave ahead of a default that is due", async () => {
    const world = await loadFixture(baseMarket);
    await (await world.lent(usdc(4_000), { days: 30 })).toDay(33, 1);
    await world.allow(world.alice);
    await refused(world.withdraw(world.alice, ALL), world.pool, "DueWorkPending");
    await world.desk.defaultDue(1);
    expect(await claims(world)).to.deep.equal([AFTER_LOSS, AFTER_LOSS]);
  });

  it("gives shares received after a request none of its waiting time", async () => {
    const { pool, alice, bob, carol, allow, withdraw } = await loadFixture(baseMarket);
    await allow(alice);
    await pool.connect(bob).transfer(alice, units(1_000));
    expect(await pool.maxRedeem(alice)).to.equal(units(4_000));
    await refused(withdraw(alice, ALL), pool, "WithdrawalAllowanceExceeded", usdc(5_000), usdc(4_000));

    // Nor can they stand in for shares that have left.
    await pool.connect(alice).transfer(carol, units(4_900));
    await pool.connect(bob).transfer(alice, units(3_000));
    await refused(withdraw(alice, usdc(101)), pool, "WithdrawalAllowanceExceeded", usdc(101), usdc(100));
    await refused(withdraw(carol, usdc(1)), pool, "OutsideWithdrawalWindow");
  });

  it("keeps the stake in while a loan is past due", async () => {
    const world = await loadFixture(baseMarket);
    const loan = await world.lent(usdc(4_000), { days: 30 });
    await loan.toDay(31);
    expect(await world.pool.amountUnstakable()).to.equal(0);
    await refused(world.managedPool.unstake(usdc(1)), world.pool, "LoanPastDue");
    await loan.toDay(34);
    await world.desk.defaultLoan(1);
    expect(await claims(world)).to.deep.equal([AFTER_LOSS, AFTER_LOSS]);
  });

  it("lets anyone recognise a loss once the grace has passed", async () => {
    const { pool, desk, stranger, lent } = await loadFixture(baseMarket);
    const loan = await lent(usdc(4_000), { days: 30, ...DAILY_TENTH });
    await loan.toDay(33);
    await refused(desk.connect(stranger).defaultLoan(1), desk, "GraceNotOver");
    await warp(1);
    await desk.connect(stranger).defaultLoan(1);
    await loan.toDay(1_000);
    expect(await pool.poolFunds()).to.equal(usdc(6_000));
  });

  it("lets no gift inflate a nearly empty pool, or stop its launch", async () => {
    const { pool, desk, asset, alice, managedPool, launch } = await loadFixture(freshMarket);
    for (const contract of [pool, desk]) await asset.connect(alice).transfer(contract, 1);
    await launch();
    await asset.connect(alice).transfer(pool, usdc(1_000));
    await managedPool.stake(usdc(2_000));
    expect(await pool.balanceStaked()).to.equal(usdc(2_000));
  });

  it("refuses entries into a collapsed pool, and still lets lenders out", async () => {
    const { pool, asset, alice, carol, managedPool, ...world } = await loadFixture(baseMarket);
    await world.lost(usdc(9_600));
    await refused(world.deposit(carol, usdc(10)), pool, "PoolCollapsed", usdc(400));
    await refused(managedPool.stake(usdc(10)), pool, "PoolCollapsed", usdc(400));
    expect([await pool.amountDepositable(), await pool.assetBalanceOf(alice)]).to.deep.equal([0, usdc("199.975003")]);
    await world.allow(alice);
    await expect(world.withdraw(alice, ALL)).to.changeTokenBalance(asset, alice, usdc("199.975003") - usdc("0.999875"));
  });

  it("closes, and frees the whole stake, despite stray tokens", async () => {
    const { pool, desk, asset, alice, managedPool, managedDesk } = await loadFixture(baseMarket);
    for (const contract of [pool, desk]) await asset.connect(alice).transfer(contract, 1);
    await managedPool.close();
    await managedDesk.close();
    await managedPool.unstake(usdc(1_999));
    expect(await pool.balanceOf(pool)).to.equal(0);
  });

  it("pauses no repayment and no veto", async () => {
    const { pool, desk, guardian, other, vetoer, managedDesk, lent, drafted } = await loadFixture(baseMarket);
    const loan = await lent(usdc(1_000), { days: 30 });
    await loan.toDay(29);
    const id = await drafted(usdc(100), {}, other);
    await managedDesk.lockDraftOffer(id);
    await pool.connect(guardian).pause(BOTH);
    await loan.toDay(30);
    await desk.connect(vetoer).cancelLoan(id);
    await loan.repay(usdc(400));
    // Past its grace, and not defaulted yet.
    await loan.toDay(34);
    await loan.repay(ALL);
    expect([(await desk.loanState(1)).loan.status, await pool.liquidity()]).to.deep.equal([LOAN.repaid, usdc(10_000)]);
  });

  it("takes a repayment while the token blocks the treasury and the staker", async () => {
    const { pool, desk, asset, treasury, staker, lent } = await baseMarketIn(await deployOddToken("ODD", 6));
    const loan = await lent(usdc(1_000), DAILY_TENTH);
    for (const payee of [treasury, staker]) await asset.setBlocked(payee, true);
    await loan.toDay(10);
    await expect(loan.repay(usdc(1_010))).to.emit(desk, "LoanClosed");
    const { protocolFees, stakerEarnings, poolFunds } = await pool.marketState();
    expect([protocolFees, poolFunds + stakerEarnings]).to.deep.equal([usdc(2), usdc(10_008)]);
  });

  it("takes small payments as whole days of interest", async () => {
    const { desk, asset, borrower, lent } = await loadFixture(baseMarket);
    const loan = await lent(usdc(1_000), DAILY_TENTH);
    await loan.toDay(10);
    await refused(loan.repay(usdc("0.5")), desk, "PaymentTooSmall", usdc("0.5"), usdc(1));
    await expect(loan.repay(usdc("2.5"))).to.changeTokenBalance(asset, borrower, -usdc(2));
    expect(await loan.due()).to.equal(usdc(1_008));
  });

  it("counts a day's interest that is paid on the first day once", async () => {
    const { pool, lent } = await loadFixture(baseMarket);
    const loan = await lent(usdc(5_000), DAILY_TENTH);
    await loan.repay(usdc(5));
    await loan.toDay(1);
    await loan.repay(ALL);
    expect([await pool.poolFunds(), await pool.liquidity()]).to.deep.equal(Array(2).fill(usdc("10003.636529")));
  });

  it("lets no change of a fee reach back into interest already earned", async () => {
    const { pool, managedPool, lent } = await loadFixture(baseMarket);
    const loan = await lent(usdc(5_000), DAILY_TENTH);
    await loan.toDay(100);
    await managedPool.setStakerEarnFactor(percent(1_000));
    await loan.repay(ALL);
    const { stakerEarnings, poolFunds, liquidity } = await pool.marketState();
    expect([stakerEarnings, poolFunds, liquidity]).to.deep.equal(
      ["36.347106", "10363.652894", "10363.652894"].map(usdc),
    );
  });

  it("answers 0 for the unstakable amount at every edge", async () => {
    const edges = [
      (world: FirstLossWorld) => world.lost(usdc(1_500)),
      (world: FirstLossWorld) => world.lost(usdc(4_000)),
      (world: FirstLossWorld) => world.pool.setTargetStakePercent(percent(100)),
    ];
    for (const edge of edges) {
      const world = await loadFixture(baseMarket);
      await edge(world);
      expect([await world.pool.amountUnstakable(), await world.pool.maintainsStakeRatio()]).to.deep.equal([0, false]);
    }
  });

  it("keeps offers in step with cash", async () => {
    const { pool, desk, other, managedDesk, drafted } = await loadFixture(baseMarket);
    const books = async () => [await pool.strategyLiquidity(), await pool.poolFunds()];
    const id = await drafted(usdc(6_000));
    expect(await books()).to.deep.equal([usdc(4_000), usdc(10_000)]);
    await refused(drafted(usdc(5_000), {}, other), pool, "InsufficientCash", usdc(5_000), usdc(4_000));
    await managedDesk.updateDraftOffer(id, ...draftArgs(usdc(2_000)));
    expect(await books()).to.deep.equal([usdc(8_000), usdc(10_000)]);
    await managedDesk.cancelLoan(id);
    expect(await books()).to.deep.equal([usdc(10_000), usdc(10_000)]);
    await refused(managedDesk.cancelLoan(id), desk, "WrongApplicationStatus", id, APPLICATION.cancelled);
  });

  it("lets only the applicant draw, only an offer, and only once", async () => {
    const { desk, borrower, other, drafted, offered } = await loadFixture(baseMarket);
    const [draft, offer] = [await drafted(usdc(100), {}, other), await offered(usdc(100))];
    await refused(desk.connect(other).borrow(draft), desk, "WrongApplicationStatus", draft, APPLICATION.drafted);
    await refused(desk.connect(other).borrow(offer), desk, "Unauthorized", other);
    await desk.connect(borrower).borrow(offer);
    await refused(desk.connect(borrower).borrow(offer), desk, "WrongApplicationStatus", offer, APPLICATION.accepted);
  });

  it("keeps the average rate exact through a payoff and a default", async () => {
    for (const end of ["payoff", "default"]) {
      const { desk, other, lent } = await loadFixture(baseMarket);
      await lent(usdc(1_000));
      const loan = await lent(usdc(2_000), { days: 30, apr: percent(10) }, other);
      await loan.toDay(34);
      await (end === "payoff" ? loan.repay(ALL) : desk.defaultLoan(loan.id));
      expect([await desk.weightedAvgAPR(), await desk.lentFunds()]).to.deep.equal([0, usdc(1_000)]);
    }
    const { desk, other, lent } = await loadFixture(baseMarket);
    const [small, large] = [
      await lent(usdc(1_000), { apr: percent(10) }),
      await lent(usdc(2_000), { apr: percent(20) }, other),
    ];
    await small.repay((await small.due()) - 1n);
    await large.repay(ALL);
    expect([await desk.weightedAvgAPR(), await desk.lentFunds()]).to.deep.equal([percent(10), 1]);
  });

  it("rounds burns against the leaver and the stake", async () => {
    const world = await loadFixture(baseMarket);
    const { pool, alice, bob, managedPool } = world;
    await pool.setProtocolEarningPercent(0);
    await managedPool.setStakerEarnFactor(percent(100));
    const loan = await world.lent(usdc(5_000), { days: 400, apr: percent(100) });
    await loan.toDay(365);
    await loan.repay(ALL);
    await world.allow(alice);
    // At a price of 1.5, one unit is two thirds of 10^12 share units. The virtual shares add a little.
    const burned = (units(10_000) + 10n ** 12n + usdc(15_000)) / (usdc(15_000) + 1n);
    await expect(world.withdraw(alice, 1n)).to.changeTokenBalance(pool, alice, -burned);

    const before = await pool.convertToAssets(units(1e9));
    await world.lost(usdc("1000.000001"));
    expect(await pool.convertToAssets(units(1e9))).to.be.at.least(before);
    expect(await pool.assetBalanceOf(bob)).to.equal(usdc(6_000) - 1n);
  });

  it("refuses a draw after the offer has lapsed, and lets anyone free its cash", async () => {
    const { pool, desk, borrower, stranger, offered } = await loadFixture(baseMarket);
    const id = await offered(usdc(1_000));
    await warp(30 * DAY - 1);
    expect(await desk.connect(borrower).borrow.staticCall(id)).to.equal(1);
    await refused(desk.connect(stranger).cancelLoan(id), desk, "Unauthorized");
    await warp(1);
    await refused(desk.connect(borrower).borrow(id), desk, "OfferLapsed", id, await now());
    await desk.connect(stranger).cancelLoan(id);
    expect(await pool.liquidity()).to.equal(usdc(10_000));
  });

  it("refuses a draw or a draft while the stake is below its target", async () => {
    const { pool, desk, other, managedPool, lent, offered, drafted } = await loadFixture(baseMarket);
    const loan = await lent(usdc(1_500), { days: 10 });
    const id = await offered(usdc(1_000), {}, other);
    await loan.toDay(14);
    await desk.defaultLoan(1);
    await refused(desk.connect(other).borrow(id), pool, "StakeBelowTarget", usdc(499), usdc(850));
    await refused(drafted(usdc(100)), pool, "StakeBelowTarget");
    await managedPool.stake(usdc(390));
    await expect(desk.connect(other).borrow(id)).to.emit(desk, "LoanBorrowed");
  });

  it("has one staker for both contracts, and never an address that cannot act", async () => {
    const { pool, desk, carol, managedPool, drafted } = await loadFixture(baseMarket);
    for (const account of [ethers.ZeroAddress, pool, desk]) {
      await refused(pool.setStaker(account), pool, "InvalidAddress", "staker", account);
    }
    await pool.setStaker(carol);
    await pool.connect(carol).acceptStaker();
    await refused(managedPool.unstake(1), pool, "Unauthorized");
    await refused(drafted(usdc(100)), desk, "Unauthorized");
  });

  it("lets no newcomer gain by paying a recovery", async () => {
    const { desk, asset, carol, borrower, managedPool, ...world } = await loadFixture(baseMarket);
    await world.lost(usdc(4_000));
    await managedPool.stake(usdc(10_000));
    await world.deposit(carol, usdc(80_000));
    await desk.connect(carol).repayOnBehalf(1, usdc(2_500), borrower);
    await world.allow(carol);
    const before = await asset.balanceOf(carol);
    await world.withdraw(carol, ALL);
    expect((await asset.balanceOf(carol)) - before).to.be.within(usdc(79_599), usdc(79_601));
  });

  it("charges a borrower the same interest whether or not its loan was defaulted", async () => {
    const { desk, asset, borrower, managedPool, lent } = await loadFixture(baseMarket);
    await managedPool.stake(usdc(50_000));
    const loan = await lent(usdc(50_000), { days: 30, apr: percent(12) });
    await loan.toDay(33, 1);
    await desk.connect(borrower).defaultLoan(1);
    await loan.toDay(360);
    await expect(loan.repay(ALL)).to.changeTokenBalance(asset, borrower, -usdc(50_000) - (usdc(6_000) * 360n) / 365n);
  });

  it("defaults a loan and lets lenders out under both of the guardian's switches", async () => {
    const { pool, desk, asset, guardian, alice, stranger, ...world } = await loadFixture(baseMarket);
    const loan = await world.lent(usdc(1_000), { days: 30 });
    await pool.connect(guardian).pause(BOTH);
    await loan.toDay(34);
    await desk.connect(stranger).defaultLoan(1);
    await world.allow(alice);
    await expect(world.withdraw(alice, ALL)).to.changeTokenBalance(asset, alice, usdc(3_980));
  });
});
