import { DAY, now, warp, warpTo } from "../../../test/support/clock";
import { impersonate } from "../../../test/support/core";
import { draftArgs, type FirstLossWorld, freshMarket, percent, usdc } from "../../../test/support/firstloss";
import { ethers, takeSnapshot } from "../../../test/support/hardhat";
import { gasOf } from "../measure";

const FIRST_TERMS = { days: 360, grace: 60, apr: percent(12) };
const TERMS = { days: 90, grace: 30, installment: usdc(3_400), installments: 3, apr: percent(15) };
const SIZES = [100, 1_000];

async function funded(): Promise<FirstLossWorld> {
  const world = await freshMarket();
  await world.launch();
  await world.managedPool.stake(usdc(50_000));
  for (const lender of [world.alice, world.bob]) await world.deposit(lender, usdc(100_000));
  return world;
}

export async function gasRows(): Promise<Record<string, number>> {
  const world = await funded();
  const { pool, desk, managedPool, managedDesk, alice, carol, other } = world;
  const start = await now();
  const toDay = (days: number, seconds = 0): Promise<void> => warpTo(start + days * DAY + seconds);
  await world.lent(usdc(50_000), FIRST_TERMS);
  await toDay(3);
  await pool.settleYield();
  await toDay(4);
  const base = await takeSnapshot();
  async function fromBase(call: () => Parameters<typeof gasOf>[0]): Promise<number> {
    await base.restore();
    return gasOf(call());
  }

  const depositNew = await fromBase(() => pool.connect(carol)["deposit(uint256)"](usdc(10_000)));
  const depositAgain = await fromBase(() => pool.connect(alice)["deposit(uint256)"](usdc(10_000)));
  const requestWithdrawal = await fromBase(() => pool.connect(alice).requestWithdrawalAllowance(usdc(10_000)));
  await warp(120);
  const withdraw = await gasOf(world.withdraw(alice, usdc(10_000)));
  const stake = await fromBase(() => managedPool.stake(usdc(10_000)));
  const unstake = await fromBase(() => managedPool.unstake(usdc(10_000)));

  const requestLoan = await fromBase(() => desk.connect(other).requestLoan(usdc(10_000), 90 * DAY, "", ""));
  await toDay(5);
  let offer = await gasOf(managedDesk.draftOffer(2, ...draftArgs(usdc(10_000), TERMS)));
  await toDay(5, 60);
  offer += await gasOf(managedDesk.lockDraftOffer(2));
  await toDay(7, 120);
  offer += await gasOf(managedDesk.offerLoan(2));
  await toDay(8, 120);
  const borrow = await gasOf(desk.connect(other).borrow(2));

  const drawn = await takeSnapshot();
  await toDay(9, 120);
  const repay = await gasOf(desk.connect(other).repay(2, usdc(3_400)));
  await drawn.restore();
  await toDay(128, 120);
  await pool.settleYield();
  await toDay(129, 120);
  const writeOff = await gasOf(managedDesk.defaultLoan(2));

  const ofHolders = { depositNew, depositAgain, requestWithdrawal, withdraw, stake, unstake };
  return { ...ofHolders, requestLoan, offer, borrow, repay, default: writeOff };
}

/**
 * Each open loan has its own borrower, and they are drawn a minute apart. The measured loan falls due before all of them,
 * so its draw and its payment both change the heads of both queues, which is the dearest case.
 */
export async function scaling(): Promise<Record<string, Record<number, number>>> {
  const deposit: Record<number, number> = {};
  const borrow: Record<number, number> = {};
  const repay: Record<number, number> = {};
  for (const size of SIZES) {
    const world = await funded();
    const { desk, managedDesk, carol, other } = world;
    const borrowers = [];
    for (let i = 1; i <= size; i += 1)
      borrowers.push(await impersonate(ethers.dataSlice(ethers.id(`borrower ${i}`), 12)));
    for (const borrower of borrowers) {
      await managedDesk.lockDraftOffer(await world.drafted(usdc(100), FIRST_TERMS, borrower));
    }
    const application = await world.offered(usdc(10_000), TERMS, other);
    for (const [index, borrower] of borrowers.entries()) {
      await warp(60);
      await managedDesk.offerLoan(index + 1);
      await desk.connect(borrower).borrow(index + 1);
    }

    await warp(DAY);
    deposit[size] = await gasOf(world.deposit(carol, usdc(10_000)));
    borrow[size] = await gasOf(desk.connect(other).borrow(application));
    await warp(DAY);
    repay[size] = await gasOf(desk.connect(other).repay(size + 1, usdc(3_400)));
  }
  return { deposit, borrow, repay };
}
