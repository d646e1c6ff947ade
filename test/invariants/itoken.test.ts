import { expect } from "chai";
import { DAY, HOUR, now, warp, warpTo } from "../support/clock";
import { ALL, deployToken, eventsOf, fund, units } from "../support/core";
import { type Draw, promised, runMachine } from "../support/invariants";
import { KINKED, NEW_LOAN, setUpLoans, USUAL_FEES } from "../support/itoken";

/** Uniswap refuses a swap that yields nothing, with a bare string. */
const SMALLEST_SWAP = 100n;

async function setUp() {
  const world = await setUpLoans({
    asset: await deployToken("USDC", 6),
    collateral: await deployToken("WBTC", 8),
    curve: KINKED,
    settings: { ...USUAL_FEES, minDebt: units(10, 6) },
    lent: 100_000,
  });
  const { loan, coll, alice, bob } = world;
  await world.setReserves(loan(100_000_000), coll(1_000_000));
  await fund(world.reward, [world.admin], units(5_000), [world.mining]);
  await world.mining.loadRewards(units(5_000));
  await world.mining.connect(world.lender).deposit(units(10_000));
  await world.borrow(alice, loan(9_000), coll(140), 10 * DAY);
  await world.as(bob).marginTradeAffiliate(NEW_LOAN, units(4), loan(1_000), 0, world.collateral, bob, 0, alice, "0x");
  return { ...world, actors: [world.lender, alice, bob], memory: { price: 0n, loss: false } };
}
type World = Awaited<ReturnType<typeof setUp>>;
type Loan = Awaited<ReturnType<World["pool"]["getLoan"]>>;

const sum = (values: bigint[]) => values.reduce((total, value) => total + value, 0n);
const openLoans = ({ pool }: World) => pool.getActiveLoans(0, 1_000);
const ownerOf = ({ actors }: World, loan: Loan) => actors.find((actor) => actor.address === loan.borrower)!;

/** An action on one of the open loans that pass `filter`, given the pool as its borrower sees it. */
const onLoan =
  (
    act: (pool: World["pool"], loan: Loan, draw: Draw, world: World) => Promise<unknown>,
    filter: (loan: Loan) => boolean = () => true,
  ) =>
  async (world: World, draw: Draw) => {
    const loans = (await openLoans(world)).filter(filter);
    if (loans.length === 0) return false;
    const loan = draw.pick(loans, 1);
    return act(world.as(ownerOf(world, loan)), loan, draw, world);
  };
const isBorrow = (loan: Loan) => !loan.isTrade;

async function noteLoss(world: World, sent: Parameters<typeof eventsOf>[0]) {
  world.memory.loss = (await eventsOf(sent, world.pool, "WriteOff")).some((event) => event.loss > 0n);
}

describe("itoken invariants", () => {
  it("holds what it owes through any sequence, and lets everybody leave", async () => {
    await runMachine<World>({
      setUp,
      runs: 6,
      weights: { borrow: 2, trade: 2, price: 2, liquidate: 2 },
      actions: {
        mint: ({ as, actors, loan }, draw) =>
          as(draw.pick(actors))["mint(address,uint256,bool)"](
            draw.pick(actors, 1),
            draw.part(loan(50_000)),
            draw.pick([true, false], 2),
          ),
        async withdraw({ pool, as, actors }, draw) {
          const who = draw.pick(actors);
          const assets = draw.part(await pool.maxWithdraw(who));
          return assets > 0n && promised(as(who).withdraw(assets, who, who));
        },
        async burnStaked({ pool, as, actors }, draw) {
          const who = draw.pick(actors);
          return as(who)["burn(address,uint256,bool)"](who, draw.part((await pool.accountState(who)).staked), true);
        },
        transfer: async ({ pool, as, actors }, draw) =>
          as(draw.pick(actors)).transfer(draw.pick(actors, 1), draw.part(await pool.balanceOf(draw.pick(actors)))),
        stake: async ({ pool, mining, actors }, draw) =>
          mining.connect(draw.pick(actors)).deposit(draw.part(await pool.balanceOf(draw.pick(actors)))),
        claimReward: ({ mining, lender, actors }, draw) => mining.connect(lender).claimReward(draw.pick(actors)),
        async borrow({ pool, collateral, borrow, actors, coll }, draw) {
          const [deposit, term] = [draw.part(coll(500)), draw.pick([2 * HOUR, 7 * DAY, 90 * DAY], 1)];
          const amount = await pool.getBorrowAmountForDeposit(deposit, term, collateral);
          return amount > 0n && promised(borrow(draw.pick(actors), amount, deposit, term));
        },
        trade: ({ trade, actors, loan }, draw) =>
          trade(draw.pick(actors), draw.pick([1, 3, 5], 1), SMALLEST_SWAP + draw.part(loan(3_000))),
        addDebt: onLoan((_, loan, draw, world) =>
          loan.isTrade
            ? world.trade(ownerOf(world, loan), 2, SMALLEST_SWAP + draw.part(world.loan(500)), loan.loanId)
            : world.borrow(ownerOf(world, loan), draw.part(world.loan(500)), world.coll(40), 30 * DAY, loan.loanId),
        ),
        repay: onLoan((pool, loan, draw) =>
          pool.closeWithDeposit(loan.loanId, loan.borrower, draw.part(loan.principal)),
        ),
        swapClose: onLoan((pool, loan, draw) => {
          const amount = draw.part(loan.collateral);
          if (amount < SMALLEST_SWAP) return Promise.resolve(false);
          return pool.closeWithSwap(loan.loanId, loan.borrower, amount, draw.pick([true, false], 2), 0);
        }),
        addCollateral: onLoan((pool, loan, draw) => pool.depositCollateral(loan.loanId, draw.part(loan.collateral))),
        takeCollateral: onLoan((pool, loan) => pool.withdrawCollateral(loan.loanId, loan.borrower, ALL)),
        extend: onLoan((pool, loan, draw) => {
          const amount = loan.lateInterest + draw.part(loan.interestOwedPerDay * 30n);
          return draw.pick([true, false], 2)
            ? pool.extendLoanDuration(loan.loanId, amount)
            : pool.extendWithCollateral(loan.loanId, amount, ALL);
        }, isBorrow),
        reduce: onLoan(
          (pool, loan, draw) =>
            pool.reduceLoanDuration(loan.loanId, loan.borrower, draw.part(loan.interestDepositRemaining / 2n)),
          (loan) => isBorrow(loan) && loan.currentMargin >= loan.initialMargin,
        ),
        rollover: onLoan(async (_, loan, draw, world) => {
          const due = Number(loan.endTime) - draw.between(0, HOUR);
          if (due > (await now())) await warpTo(due);
          await noteLoss(world, world.as(world.keeper).rollover(loan.loanId, world.keeper, ALL));
        }),
        liquidate: onLoan(
          async (_, loan, draw, world) => {
            const liquidate = (offer: bigint, min: bigint) =>
              world.as(world.keeper).liquidate(loan.loanId, world.keeper, offer, min);
            const all = draw.pick([true, false], 2);
            await noteLoss(
              world,
              all
                ? promised(liquidate(loan.maxLiquidatable, loan.maxSeizable))
                : liquidate(draw.part(loan.maxLiquidatable), 0n),
            );
            const left = await world.pool.getLoan(loan.loanId);
            expect(left.collateralValue).to.be.at.least(left.principal + left.lateInterest);
          },
          (loan) => loan.liquidatable,
        ),
        settle: onLoan((pool, loan) => pool.settle([loan.loanId])),
        claim: ({ as, alice, actors, asset, collateral }, draw) =>
          as(alice).claim(draw.pick([asset, asset, collateral]), draw.pick(actors, 1)),
        withdrawFees: ({ as, treasury, asset, collateral }, draw) =>
          as(treasury).withdrawFees(draw.pick([asset, collateral]), treasury),
        lendingFee: ({ pool, settings }, draw) =>
          pool.setSettings({ ...settings, lendingFee: draw.part(units("0.5")) }),
        time: (_, draw) => warp(draw.between(1, 60 * DAY)),
        async price({ price, setReserves, loan, coll }, draw) {
          const dollars = draw.pick([55, 72, 88, 100, 120]);
          await price(dollars);
          await setReserves(loan(dollars * 1_000_000), coll(1_000_000));
        },
      },
      reset({ memory }) {
        Object.assign(memory, { price: 0n, loss: false });
      },
      async check(world) {
        const { pool, mining, asset, collateral, reward, actors, memory } = world;
        const [state, loans] = [await pool.marketState(), await openLoans(world)];
        const accounts = await Promise.all(actors.map((actor) => pool.accountState(actor)));
        const total = (pick: (loan: Loan) => bigint) => sum(loans.map(pick));
        const claims = (index: number) => sum(accounts.map((account) => account.claimable[index]));

        // Each figure is rounded down on its own, and no token is without an owner.
        const prepaid = total((loan) => loan.interestDepositRemaining + loan.unsettledInterest);
        const owed = state.cash + state.fees + prepaid + claims(0);
        expect(await asset.balanceOf(pool)).to.be.within(owed, owed + BigInt(2 * loans.length + 2));
        expect(await collateral.balanceOf(pool)).to.equal(
          total((loan) => loan.collateral) + state.collateral[0].fees + claims(1),
        );
        expect(total((loan) => loan.principal))
          .to.equal(state.borrowed)
          .and.equal(state.collateral[0].debt);
        expect(total((loan) => loan.unsettledInterest + loan.lateInterest)).to.be.closeTo(
          state.unsettledInterest,
          loans.length,
        );
        expect(sum(accounts.map((account) => account.shares + account.staked))).to.equal(state.totalShares);
        expect(sum(accounts.map((account) => account.staked))).to.equal(await pool.balanceOf(mining));
        const rewards = sum(accounts.map((account) => account.rewards)) + (await mining.miningState()).budget;
        expect(await reward.balanceOf(mining)).to.be.at.least(rewards);
        const time = await now();
        for (const loan of loans) {
          expect(loan.principal).to.be.at.least(state.settings.minDebt);
          expect(loan.endTime).to.be.at.most(time + 90 * DAY);
        }

        if (!memory.loss && state.totalShares > 0n) expect(state.tokenPrice).to.be.at.least(memory.price);
        Object.assign(memory, { price: state.totalShares > 0n ? state.tokenPrice : 0n, loss: false });
      },
      async windDown(world) {
        const { pool, as, actors } = world;
        for (const loan of await openLoans(world))
          await as(ownerOf(world, loan)).closeWithDeposit(loan.loanId, loan.borrower, ALL);
        for (const actor of actors) {
          if ((await pool.assetBalanceOf(actor)) > 0n) await as(actor)["burn(address,uint256,bool)"](actor, ALL, true);
        }
        const state = await pool.marketState();
        expect([state.borrowed, state.unsettledInterest]).to.deep.equal([0n, 0n]);
        expect(state.totalAssets).to.be.at.most(50);
      },
    });
  });
});
