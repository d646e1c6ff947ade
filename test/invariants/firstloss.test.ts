import { expect } from "chai";
import { DAY, now, warp, warpTo } from "../support/clock";
import { ALL, type Signer, SWITCHES, units } from "../support/core";
import { APPLICATION, baseMarket, draftArgs, LOAN, percent, SEED_HOLDER, STAGES, usdc } from "../support/firstloss";
import { type Draw, promised, runMachine } from "../support/invariants";

async function setUp() {
  const world = await baseMarket();
  const { alice, bob, carol, borrower, other } = world;
  const memory = { price: 0n, lenderLoss: 0n, gifts: 0n };
  return { ...world, lenders: [alice, bob, carol], borrowers: [borrower, other, carol], memory };
}
type World = Awaited<ReturnType<typeof setUp>>;

const PROBE = units(1_000_000_000);
const sum = (values: bigint[]) => values.reduce((total, value) => total + value, 0n);

async function loansOf({ desk, borrowers }: World) {
  return (await Promise.all(borrowers.map((each) => desk.loansOf(each, 0, ALL)))).flatMap((page) => [...page]);
}

async function applicationsOf({ desk }: World) {
  return Promise.all((await desk.applicationsAt(STAGES.holdingCash, 0, ALL)).map((id) => desk.applicationState(id)));
}

function termsFrom(draw: Draw, amount: bigint) {
  const installments = draw.pick([1, 1, 3], 1);
  const installment = installments === 1 ? 0n : amount / 3n;
  return {
    days: draw.pick([10, 10, 45, 360], 2),
    apr: draw.pick([0n, 12_345_678n, percent(100)], 3),
    installments,
    installment,
  };
}

/** A borrower with no open application, and an amount that the pool has. */
async function newLoan(
  { pool, desk, borrowers }: World,
  draw: Draw,
): Promise<[bigint, ReturnType<typeof termsFrom>, Signer]> {
  const by = draw.pick(borrowers);
  if (await desk.hasOpenApplication(by))
    await desk.connect(by).retractApplication(await desk.recentApplicationIdOf(by));
  const amount = usdc(100) + draw.part((await pool.strategyLiquidity()) / 3n);
  return [amount, termsFrom(draw, amount), by];
}

async function pay(world: World, draw: Draw, status: bigint) {
  const loans = (await loansOf(world)).filter(({ loan }) => loan.status === status);
  if (loans.length === 0) return false;
  const { id, balanceDue, terms } = draw.pick(loans);
  // A fiftieth often buys only some days of interest.
  const amount = draw.part(balanceDue) / draw.pick([1n, 50n], 1);
  const sent = world.desk.connect(world.bob).repayOnBehalf(id, amount, terms.borrower);
  return amount === balanceDue ? promised(sent) : sent;
}

const actions: Record<string, (world: World, draw: Draw) => Promise<unknown>> = {
  async deposit({ pool, lenders, deposit }, draw) {
    const lender = draw.pick(lenders);
    const [most, held] = [await pool.maxDeposit(lender), usdc(50_000)];
    return most > 0n && promised(deposit(lender, usdc(1) + draw.part((most < held ? most : held) - usdc(1))));
  },
  async leave({ vault, lenders, allow }, draw) {
    const lender = draw.pick(lenders);
    await allow(lender);
    const inShares = draw.pick([false, true], 1);
    const most = await (inShares ? vault.maxRedeem(lender) : vault.maxWithdraw(lender));
    const amount = inShares ? most : draw.part(most);
    return amount > 0n && promised(vault.connect(lender)[inShares ? "redeem" : "withdraw"](amount, lender, lender));
  },
  async transfer({ pool, lenders }, draw) {
    const from = draw.pick(lenders);
    return pool.connect(from).transfer(draw.pick(lenders, 1), draw.part(await pool.balanceOf(from)));
  },
  stake: ({ managedPool }, draw) => managedPool.stake(draw.part(usdc(3_000))),
  async unstake({ managedPool }, draw) {
    const amount = draw.part(await managedPool.amountUnstakable());
    if (amount === 0n) return false;
    await promised(managedPool.unstake(amount));
    expect(await managedPool.maintainsStakeRatio()).to.equal(true);
  },
  lend: async (world, draw) => world.lent(...(await newLoan(world, draw))),
  draft: async (world, draw) => world.drafted(...(await newLoan(world, draw))),
  async resize(world, draw) {
    const drafts = (await applicationsOf(world)).filter(
      ({ application }) => application.status === APPLICATION.drafted,
    );
    if (drafts.length === 0) return false;
    return world.managedDesk.updateDraftOffer(draw.pick(drafts).id, ...draftArgs(usdc(100) + draw.part(usdc(2_000))));
  },
  async release({ desk, stranger }, draw) {
    const lapsed = await desk.applicationsAt(STAGES.lapsed, 0, ALL);
    return lapsed.length > 0 && promised(desk.connect(stranger).cancelLoan(draw.pick(lapsed)));
  },
  repay: (world, draw) => pay(world, draw, LOAN.outstanding),
  recover: (world, draw) => pay(world, draw, LOAN.defaulted),
  async default({ desk, stranger }) {
    return (await desk.defaultableLoans(0, ALL)).length > 0 && promised(desk.connect(stranger).defaultDue(ALL));
  },
  async tune({ pool, managedPool, guardian }, draw) {
    const changes = [
      () => pool.setProtocolEarningPercent(draw.part(percent(50))),
      () => managedPool.setStakerEarnFactor(percent(100) + draw.part(percent(900))),
      () => pool.setTargetStakePercent(percent(1) + draw.part(percent(15))),
      () => pool.connect(guardian).pause(SWITCHES.liquidation),
      () => pool.settleYield(),
    ];
    return draw.pick(changes)();
  },
  async pullFees({ pool, managedPool, treasury, stranger }, draw) {
    return draw.pick([managedPool.withdrawStakerEarnings, pool.connect(treasury).withdrawFees])(ALL, stranger);
  },
  async gift({ asset, pool, memory }, draw) {
    const amount = draw.part(usdc(100));
    memory.gifts += amount;
    return asset.mint(pool, amount);
  },
  async waitOutGrace({ pool }) {
    const { nextDefaultTime } = await pool.marketState();
    return nextDefaultTime > (await now()) && warpTo(nextDefaultTime);
  },
  wait: (_world, draw) => warp(draw.between(1, draw.pick([2, 40]) * DAY)),
};

async function check(world: World, action: string) {
  const { pool, desk, asset, lenders, borrowers, memory } = world;
  const [state, loans, applications] = await Promise.all([pool.marketState(), loansOf(world), applicationsOf(world)]);
  const { liquidity, offered, unreleasedRecoveries, protocolFees, stakerEarnings } = state;
  const held = liquidity + offered + unreleasedRecoveries + protocolFees + stakerEarnings + memory.gifts;
  expect(await asset.balanceOf(pool), "tokens held").to.equal(held);

  const holders = [...lenders, pool, SEED_HOLDER];
  expect(sum(await Promise.all(holders.map((each) => pool.balanceOf(each))))).to.equal(state.totalShares);
  expect(sum(await Promise.all(holders.map((each) => pool.assetBalanceOf(each))))).to.be.at.most(state.poolFunds);

  const open = loans.filter(({ loan }) => loan.status === LOAN.outstanding);
  expect(sum(open.map(({ loan }) => loan.principal)), "lent").to.equal(state.lent);
  const weight = sum(open.map(({ loan, terms }) => loan.principal * terms.apr));
  expect(state.averageApr).to.equal(open.length === 0 ? 0n : weight / state.lent);
  expect(sum(applications.map(({ application }) => application.amount))).to.equal(offered);
  const exposures = await Promise.all(borrowers.map((each) => desk.exposureOf(each)));
  expect(sum(exposures)).to.equal(offered + sum(loans.map(({ loan }) => loan.principal)));
  expect(state.lenderLoss).to.be.at.most(sum(loans.map(({ unrecovered }) => unrecovered)));

  // Each loan's balance is rounded down by less than a unit.
  const owed = sum(open.map(({ balanceDue }) => balanceDue + 1n));
  expect(state.poolFunds, "pool funds are backed").to.be.at.most(liquidity + offered + owed);
  if (open.length === 0) expect(state.poolFunds).to.equal(liquidity + offered);
  const defaultTimes = open.map(({ dueTime, terms }) => Number(dueTime + terms.gracePeriod) + 1);
  expect(state.nextDefaultTime).to.equal(open.length === 0 ? 0 : Math.min(...defaultTimes));
  const time = await now();
  if (open.some(({ dueTime }) => dueTime < time)) expect(await pool.amountUnstakable()).to.equal(0);

  const price = await pool.convertToAssets(PROBE);
  // A payoff forgives interest below one unit.
  const forgiven = action === "repay" ? PROBE / state.totalShares + 1n : 0n;
  if (state.lenderLoss > memory.lenderLoss) expect(state.stakedShares, "lenders lose only after the stake").to.equal(0);
  else expect(price + forgiven, `share price after ${action}`).to.be.at.least(memory.price);
  Object.assign(memory, { price, lenderLoss: state.lenderLoss });
}

async function windDown(world: World) {
  const { pool, desk, asset, bob, lenders, managedPool, managedDesk } = world;
  for (const { id, loan, terms } of await loansOf(world)) {
    if (loan.principal > 0n) await desk.connect(bob).repayOnBehalf(id, ALL, terms.borrower);
  }
  for (const { id } of await applicationsOf(world)) await managedDesk.cancelLoan(id);
  await warp(90 * DAY);
  await managedPool.close();
  if ((await pool.balanceStaked()) > 0n) {
    await managedPool.unstake(ALL);
    expect((await pool.marketState()).stakedShares).to.equal(0);
  }
  for (const lender of lenders) {
    await world.allow(lender);
    if ((await pool.assetBalanceOf(lender)) > 0n) await world.withdraw(lender, ALL);
  }

  const state = await pool.marketState();
  // Only the seed is left, and shares that were worth less than a unit.
  expect(state.totalShares).to.be.closeTo(units(1), 10n ** 14n);
  expect(await asset.balanceOf(pool)).to.equal(
    state.poolFunds + state.protocolFees + state.stakerEarnings + world.memory.gifts,
  );
}

describe("First-loss invariants", () => {
  it("keeps its books through any sequence of actions", async () => {
    await runMachine({
      setUp,
      actions,
      weights: { wait: 3, lend: 4, repay: 4, default: 4, waitOutGrace: 2, deposit: 2, recover: 2, draft: 2 },
      reset: ({ memory }) => void Object.assign(memory, { price: 0n, lenderLoss: 0n, gifts: 0n }),
      check,
      windDown,
      runs: 8,
    });
  });
});
