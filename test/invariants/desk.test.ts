import { expect } from "chai";
import { DAY, now, warp } from "../support/clock";
import { ALL, deployOddToken, units } from "../support/core";
import { apr, fundedDesk, PHASE, poolSettings, STATUS, usdc } from "../support/desk";
import { ethers } from "../support/hardhat";
import { type Draw, promised, runMachine } from "../support/invariants";

async function setUp() {
  const world = await fundedDesk(await deployOddToken("USDC", 6), {}, usdc(300_000));
  await world.vault.connect(world.bob).deposit(usdc(100_000), world.bob);
  await world.drawnLine(usdc(30_000));
  await world.drawnLine(usdc("7777.777777"), { period: 7, term: 100, rate: 17_777_777n });
  return { ...world, lenders: [world.alice, world.bob, world.carol], asBorrower: world.desk.connect(world.borrower) };
}
type World = Awaited<ReturnType<typeof setUp>>;

const sum = <T>(items: T[], value: (item: T) => bigint) => items.reduce((total, item) => total + value(item), 0n);

async function someLine({ desk }: World, draw: Draw) {
  const lines = (await desk.lineStates(0, ALL)).filter((line) => line.debt.status !== STATUS.closed);
  return draw.pick(lines.length > 0 ? lines : await desk.lineStates(0, 1), 1);
}

async function exit({ pool, vault, lenders }: World, draw: Draw) {
  const lender = draw.pick(lenders);
  await pool.assessDue(ALL);
  const shares = draw.part(await pool.maxRedeem(lender)) / 2n;
  if ((await pool.previewRedeem(shares)) === 0n) return false;
  return promised(vault.connect(lender).redeem(shares, lender, lender));
}

describe("Credit desk invariants", () => {
  let last: { totalShares: bigint; totalAssets: bigint; entryAssets: bigint; carried: bigint } | undefined;

  async function check({ desk, pool, asset, underwriter, lenders }: World, action: string) {
    const [state, lines, time] = [await pool.marketState(), await desk.lineStates(0, ALL), BigInt(await now())];
    const booked = await Promise.all(lines.map(({ line }) => desk.bookedDebt(line)));
    const onBooks = booked.filter((debt) => debt.status === STATUS.open);

    expect(await asset.balanceOf(pool), "tokens").to.equal(state.cash + state.reserve);
    for (const [i, { line }] of lines.entries()) expect(await asset.balanceOf(line)).to.be.at.least(booked[i].held);
    expect(state.loansOutstanding, "loans").to.equal(sum(onBooks, (debt) => debt.balance));
    expect((await desk.accountState(underwriter)).creditExtended).to.equal(sum(lines, (line) => line.limit));
    const holders = await Promise.all(lenders.map((lender) => pool.accountState(lender)));
    expect(state.totalShares).to.equal(sum(holders, (holder) => holder.shares));
    expect(
      sum(holders, (holder) => holder.claim),
      "claims",
    ).to.be.at.most(state.totalAssets);
    const times = lines.map((line) => line.nextWorkTime).filter((at) => at > 0n);
    expect(state.nextWorkTime).to.equal(Math.min(...times.map(Number), times.length > 0 ? Infinity : 0));

    // Prices are provisional while work is due.
    if (state.nextWorkTime > 0n && state.nextWorkTime <= time) return;
    // Interest and the late fee each round by a unit on each line, and so does the reserve's part.
    const dust = 3n * BigInt(lines.length);
    const open = lines.filter((line) => line.debt.status === STATUS.open);
    if (
      lines.every(
        (line, i) =>
          line.debt.totalInterestPaid === booked[i].totalInterestPaid && line.debt.balance === booked[i].balance,
      )
    ) {
      const net = (line: (typeof lines)[number], amount: bigint) =>
        (amount * (units(1) - line.debt.reserveShare)) / units(1);
      const counted = (line: (typeof lines)[number]) =>
        line.debt.phase === PHASE.current ? net(line, line.interestToDate - line.debt.carriedInterest) : 0n;
      const allInterest = sum(open, (line) => net(line, line.interestToDate));
      expect(state.accruedInterest, "accrued").to.be.closeTo(sum(open, counted), dust);
      expect(state.accruedInterest + state.withheldInterest, "interest").to.be.closeTo(allInterest, dust);
      expect(state.writedowns, "writedowns").to.be.closeTo(
        sum(open, (line) => line.writedown),
        dust,
      );
    }

    // The entry price falls only by a write-off. The exit price also falls while a line is late, or as a late one is
    // restructured, which carries its interest over.
    const carried = sum(onBooks, (debt) => debt.carriedInterest);
    const troubled = onBooks.some((debt) => debt.phase !== PHASE.current) || carried > (last?.carried ?? 0n);
    if (last && action !== "writeOff") {
      const prices = troubled ? (["entryAssets"] as const) : (["entryAssets", "totalAssets"] as const);
      for (const price of prices) {
        expect((state[price] + dust) * last.totalShares, price).to.be.at.least(last[price] * state.totalShares);
      }
    }
    last = { totalShares: state.totalShares, totalAssets: state.totalAssets, entryAssets: state.entryAssets, carried };
  }

  it("holds through random sequences, and lets everybody repay and leave", () =>
    runMachine<World>({
      setUp,
      runs: 5,
      reset: () => void (last = undefined),
      weights: { wait: 5, pay: 3, drawdown: 3, assessDue: 2, deposit: 2, create: 2, applyPayment: 2 },
      actions: {
        wait: (_, draw) => warp(draw.between(0, 40 * DAY)),
        assessDue: ({ desk }, draw) => promised(desk.assessDue(draw.between(1, 6))),
        async deposit({ pool, vault, lenders }, draw) {
          const lender = draw.pick(lenders);
          await pool.assessDue(ALL);
          const assets = draw.part(await pool.maxDeposit(lender)) / 10n;
          return assets > 0n && promised(vault.connect(lender).deposit(assets, lender));
        },
        exit,
        create: ({ drawnLine }, draw) =>
          drawnLine(draw.part(usdc(20_000)), {
            rate: draw.pick([0n, apr(8), apr(35)]),
            period: draw.pick([10, 30, 90], 1),
            term: draw.pick([60, 365], 2),
          }),
        async drawdown(world, draw) {
          const { line, available } = await someLine(world, draw);
          return world.asBorrower.drawdown(line, draw.part(available) / 4n);
        },
        pay: async (world, draw) => world.pay((await someLine(world, draw)).line, draw.part(usdc(2_000))),
        async transfer(world, draw) {
          return world.asset.connect(world.borrower).transfer((await someLine(world, draw)).line, draw.part(usdc(500)));
        },
        async applyPayment(world, draw) {
          const { line } = await someLine(world, draw);
          await world.pay(line, usdc(100));
          return world.asBorrower.applyPayment(line, draw.part(usdc(100)));
        },
        async payOffAndClose(world, draw) {
          const { line, debt, payoff } = await someLine(world, draw);
          if (debt.balance === 0n) return false;
          await expect(promised(world.pay(line, ALL))).to.changeTokenBalance(world.asset, world.borrower, -payoff);
          return draw.pick([true, false], 2) && promised(world.asBorrower.closeCreditLine(line));
        },
        async setLimit(world, draw) {
          const { line } = await someLine(world, draw);
          return world.desk.connect(world.underwriter).setCreditLineLimit(line, draw.part(usdc(150_000)));
        },
        async assessBlocked(world, draw) {
          const { line } = await someLine(world, draw);
          await world.asset.setBlocked(line, true);
          await warp(draw.between(0, 20 * DAY));
          await promised(world.desk.assessDue(ALL));
          await world.asset.setBlocked(line, false);
        },
        async migrate(world, draw) {
          const [{ line }, time] = [await someLine(world, draw), await now()];
          const nextDue = time + draw.between(1, 60 * DAY);
          return world.desk.migrateV1CreditLine(line, ethers.ZeroAddress, nextDue + 95 * DAY, nextDue, 0, 0, 0);
        },
        async writeOff(world, draw) {
          await world.desk.assessDue(ALL);
          return world.desk.writeOff((await someLine(world, draw)).line);
        },
        setReserveShare: ({ pool }, draw) => pool.setSettings({ ...poolSettings(), reserveShare: draw.part(units(1)) }),
        pullReserve: ({ pool, treasury }) => pool.connect(treasury).withdrawReserve(ALL, treasury),
      },
      check,
      async windDown({ desk, pool, vault, asset, asBorrower, borrower, lenders }) {
        for (const { line } of await desk.lineStates(0, ALL)) {
          if ((await desk.bookedDebt(line)).balance > 0n) await asBorrower.payOff(line);
          if ((await asset.balanceOf(line)) > 0n) await asBorrower.returnSurplus(line, borrower);
          expect(await asset.balanceOf(line)).to.equal(0);
        }
        await warp(90 * DAY);
        await pool.setSettings({ ...poolSettings(), transactionLimit: usdc(10_000_000) });
        for (const lender of lenders) {
          if ((await pool.maxRedeem(lender)) > 0n) await vault.connect(lender).redeem(ALL, lender, lender);
        }
        const state = await pool.marketState();
        const { loansOutstanding, accruedInterest, withheldInterest, writedowns, nextWorkTime } = state;
        expect([loansOutstanding, accruedInterest, withheldInterest, writedowns, nextWorkTime]).to.deep.equal([
          0, 0, 0, 0, 0,
        ]);
        expect(state.cash).to.be.below(10);
      },
    }));
});
