import { DAY, HOUR, now, warpTo } from "../../../test/support/clock";
import { deployToken, fund } from "../../../test/support/core";
import { apr, fundedDesk, usdc } from "../../../test/support/desk";
import { gasOf } from "../measure";

const TERMS = { limit: usdc(100_000), rate: apr(15), period: 30, term: 360, lateRate: apr(3) };
const SIZES = [100, 1_000];

export async function gasRows(): Promise<Record<string, number>> {
  const world = await fundedDesk(await deployToken("USDC", 6), {}, usdc(300_000));
  const { asset, vault, desk, underwriter, bob, carol, stranger, toDay } = world;
  const borrower = world.users[6] ?? bob;
  await fund(asset, [borrower], usdc(1_000_000), [desk]);
  await vault.connect(bob).deposit(usdc(200_000), bob);
  const first = await world.drawnLine(usdc(50_000), TERMS);
  await toDay(30);
  await world.pay(first, usdc(1_000));

  await toDay(31);
  const deposit = await gasOf(vault.connect(carol).deposit(usdc(10_000), carol));
  await toDay(32);
  const withdraw = await gasOf(vault.connect(carol).withdraw(usdc(3_980), carol, carol));
  await toDay(33);
  const { limit, rate, period, term, lateRate } = TERMS;
  const create = await gasOf(desk.connect(underwriter).createCreditLine(borrower, limit, rate, period, term, lateRate));
  const [line = ""] = await desk.getBorrowerCreditLines(borrower);
  await toDay(34);
  const drawdown = await gasOf(desk.connect(borrower).drawdown(line, usdc(50_000)));
  await toDay(44);
  const payEarly = await gasOf(desk.connect(borrower).pay(line, usdc(1_000)));
  await toDay(64, HOUR);
  const assess = await gasOf(desk.connect(stranger).assessCreditLine(line));
  await toDay(94, HOUR);
  const payLate = await gasOf(desk.connect(borrower).pay(line, usdc(1_000)));
  return { deposit, withdraw, create, drawdown, payEarly, assess, payLate };
}

/**
 * The open lines are drawn a minute apart. The measured line has a shorter period than all of them, so its drawdown and
 * its assessment both change the head of the queue, which is the dearest case.
 */
export async function scaling(): Promise<Record<string, Record<number, number>>> {
  const deposit: Record<number, number> = {};
  const drawdown: Record<number, number> = {};
  const assess: Record<number, number> = {};
  for (const size of SIZES) {
    const world = await fundedDesk(await deployToken("USDC", 6), {}, usdc(500_000));
    const { vault, desk, borrower, carol, stranger, day } = world;
    for (let i = 1; i <= size; i += 1) {
      await warpTo(day(0, 60 * i));
      await world.drawnLine(usdc(100), { ...TERMS, limit: usdc(100) });
    }
    const line = await world.openLine({ ...TERMS, period: 20 });
    deposit[size] = await gasOf(vault.connect(carol).deposit(usdc(10_000), carol));
    drawdown[size] = await gasOf(desk.connect(borrower).drawdown(line, usdc(50_000)));
    await world.pay(line, usdc(1_000));
    await warpTo((await now()) + 20 * DAY + HOUR);
    assess[size] = await gasOf(desk.connect(stranger).assessDue(1));
  }
  return { deposit, drawdown, assess };
}
