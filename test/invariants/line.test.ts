import { expect } from "chai";
import { DAY, now, warp } from "../support/clock";
import { ALL, eventsOf, ROLES, type Signer, units } from "../support/core";
import { ethers } from "../support/hardhat";
import { type Draw, promised, runMachine } from "../support/invariants";
import { lineMarket, RATE_YEAR, STATUS, usd } from "../support/line";
import { setPrice } from "../support/prices";

/** Interest is modelled exactly, in units of 1 / DIVISOR. */
const DIVISOR = 10_000n * BigInt(RATE_YEAR);

async function setUp() {
  const market = await lineMarket();
  const { usdc, weth, gold, arbiter, alice, bob, carol, authority } = market;
  const parts = await market.openSecured(12_000, 80, 150 * DAY);
  for (const token of [gold, weth]) await parts.escrow.connect(arbiter).enableCollateral(token);
  await parts.escrow.addCollateral(usd(8_000), gold);
  await parts.line.borrow(await parts.lend(alice, usd(10_000), 1_500, 100), usd(3_000));
  await parts.lend(bob, units(3), 700, 50, weth);
  const router = await ethers.deployContract("SetOutputRouter");
  await authority.grantRole(ROLES.router, router, 0);
  const model = {
    time: 0,
    /** By id: the exact interest so far, and what a second costs. */
    interest: new Map<string, { exact: bigint; perSecond: bigint }>(),
    queue: [] as string[],
    /** By token: what was sent to the line unasked. */
    gifts: new Map<unknown, bigint>(),
  };
  const firstBlock = await ethers.provider.getBlockNumber();
  return {
    ...market,
    ...parts,
    router,
    model,
    firstBlock,
    lenders: [alice, bob, carol],
    credit: [usdc, weth],
    all: [usdc, weth, gold],
  };
}

type World = Awaited<ReturnType<typeof setUp>>;

const openPositions = async ({ line }: World) => (await line.lineState()).positions;
const signer = (address: string): Promise<Signer> => ethers.getSigner(address);
const worth = (world: World, token: unknown, dollars: number) =>
  token === world.weth ? units(dollars) / 2_000n : usd(dollars);

/** Runs `act` on one of the open positions, if there is any. */
const onPosition =
  (act: (world: World, draw: Draw, position: Awaited<ReturnType<typeof openPositions>>[number]) => Promise<unknown>) =>
  async (world: World, draw: Draw) => {
    const positions = await openPositions(world);
    return positions.length > 0 && act(world, draw, draw.pick(positions));
  };

async function liquidate(world: World, draw: Draw) {
  const { line, escrow, stranger } = world;
  const [{ token }, before] = [draw.pick(await escrow.holdings()), await line.lineState()];
  const owed = before.positions.find(({ principal, interestAccrued }) => principal + interestAccrued > 0n);
  if (owed === undefined) return false;
  const amount = draw.part(owed.principal + owed.interestAccrued);
  const preview = await line.previewLiquidation(amount, token);
  const [event] = await eventsOf(
    promised(line.connect(stranger).liquidate(amount, token, preview.seized)),
    line,
    "Liquidate",
  );
  expect([event.paid, event.seized]).to.deep.equal([...preview]);
  const after = await line.lineState();
  // Each value is rounded down by up to a unit.
  expect((before.collateralValue - after.collateralValue) * 100n).to.be.at.most(
    (before.debtValue - after.debtValue + 2n) * 105n,
  );
}

const actions: Record<string, (world: World, draw: Draw) => Promise<unknown>> = {
  async lend(world, draw) {
    const token = draw.pick(world.credit, 1);
    await world.lend(
      draw.pick(world.lenders),
      draw.part(worth(world, token, 5_000)),
      draw.between(0, 9_000),
      draw.between(0, 300),
      token,
    );
  },
  topUp: onPosition(({ agree, borrower }, draw, { id, deposit }) =>
    agree(borrower, (as) => as.increaseCredit(id, draw.part(deposit / 4n))),
  ),
  setRates: onPosition(({ agree, borrower }, draw, { id }) =>
    agree(borrower, (as) => as.setRates(id, draw.between(0, 20_000), draw.between(0, 500))),
  ),
  async extend({ agree, borrower }, draw) {
    const deadline = (await now()) + draw.between(DAY, 200 * DAY);
    await agree(borrower, (as) => as.extendDeadline(deadline));
  },
  transfer: onPosition(async ({ line, lenders }, draw, { id, lender }) =>
    line.connect(await signer(lender)).transferPosition(id, draw.pick(lenders, 1)),
  ),
  borrow: onPosition(async ({ line }, draw, { id, deposit, principal }) => {
    await line.borrow(id, draw.part((deposit - principal) / 2n));
    expect(await line.collateralRatio()).to.be.at.least(12_000);
  }),
  async repay(world, draw) {
    const [head] = await openPositions(world);
    return (
      head !== undefined &&
      world.line.connect(world.stranger).depositAndRepay(draw.part(head.principal + head.interestAccrued))
    );
  },
  async payFee(world, draw) {
    const owing = (await openPositions(world)).filter((each) => each.principal === 0n && each.interestAccrued > 0n);
    if (owing.length === 0) return false;
    const { id, interestAccrued } = draw.pick(owing);
    await world.line.payFacilityFee(id, draw.part(interestAccrued));
  },
  close: onPosition(async (world, _, { id, principal }) => {
    if ((await openPositions(world)).length === 1) return false;
    await (principal > 0n ? world.line.depositAndClose() : world.line.close(id));
  }),
  async withdraw({ line }, draw) {
    const { id, lender, deposit, principal, interestRepaid } = draw.pick(await line.positions(0, 999));
    const amount = draw.part(deposit - principal + interestRepaid);
    return amount > 0n && promised(line.connect(await signer(lender)).withdraw(id, amount));
  },
  accrue: ({ line }) => line.accrueInterest(),
  post(world, draw) {
    const token = draw.pick([world.gold, world.weth]);
    return world.escrow.addCollateral(draw.part(worth(world, token, 3_000)), token);
  },
  async release({ line, escrow, borrower }, draw) {
    const { token, amount } = draw.pick(await escrow.holdings());
    await escrow.releaseCollateral(draw.part(amount / 2n), token, borrower);
    expect(await line.collateralRatio()).to.be.at.least(12_000);
  },
  /** Prices seldom drift far enough by themselves, so on an active line one falls just for the liquidation. */
  async liquidate(world, draw) {
    if ((await world.line.status()) !== STATUS.active) return liquidate(world, draw);
    const price = await world.feeds.gold.answer();
    await setPrice(world.feeds.gold, "0.1");
    try {
      return await liquidate(world, draw);
    } finally {
      await world.feeds.gold.setAnswer(price);
    }
  },
  async earn(world, draw) {
    const token = draw.pick(world.all);
    await token.mint(world.spigot, draw.part(worth(world, token, 1_000)));
    if (draw.pick([true, false], 1)) await world.spigot.claimPushed(token);
  },
  claimShare: ({ spigot, all }, draw) => spigot.claimOperatorTokens(draw.pick(all)),
  async repayFromRevenue({ line }) {
    const { revenue } = await line.dueWork();
    if (revenue === 0n) return false;
    const [{ interest, principal }] = await eventsOf(promised(line.repayFromRevenue()), line, "Repay");
    expect(interest + principal).to.equal(revenue);
  },
  async trade(world, draw) {
    const { line, oracle, spigot, router, gold, arbiter } = world;
    const [head] = await openPositions(world);
    const amount = draw.part(usd(100));
    await gold.mint(spigot, 2n * amount);
    await router.setOutput(await oracle.getQuote(amount, gold, head.token));
    const trade = { token: gold, amount, router, path: [gold, head.token], minOut: 1 };
    await (draw.pick([true, false])
      ? line.connect(arbiter).claimAndRepay(trade)
      : line.connect(arbiter).claimAndTrade(trade));
  },
  async give({ line, all, model }, draw) {
    const token = draw.pick(all);
    await token.mint(line, 1_000);
    model.gifts.set(token, (model.gifts.get(token) ?? 0n) + 1_000n);
  },
  async recover({ line, arbiter, all, model }, draw) {
    const token = draw.pick(all);
    await line.connect(arbiter).recoverStray(token, arbiter);
    model.gifts.delete(token);
  },
  wait: (_, draw) => warp(draw.between(1, 40 * DAY)),
  movePrice: ({ feeds }, draw) =>
    draw.pick([true, false])
      ? setPrice(feeds.gold, (draw.between(20, 130) / 100).toFixed(2))
      : setPrice(feeds.weth, draw.between(1_000, 3_000)),
};

async function checkInterest({ line, model, firstBlock }: World, positions: Awaited<ReturnType<typeof openPositions>>) {
  const time = await now();
  const payments = await line.queryFilter(line.filters.Repay, firstBlock);
  for (const { id, isOpen, deposit, principal, interestAccrued, dRate, fRate } of positions) {
    const known = model.interest.get(id) ?? { exact: 0n, perSecond: 0n };
    const exact = known.exact + known.perSecond * BigInt(time - model.time);
    model.interest.set(id, { exact, perSecond: isOpen ? dRate * principal + fRate * (deposit - principal) : 0n });
    const paid = payments.reduce((sum, { args }) => (args.id === id ? sum + args.interest : sum), 0n);
    expect(interestAccrued + paid, "interest, however often it was booked").to.equal(exact / DIVISOR);
  }
  model.time = time;
}

async function check(world: World) {
  const { line, escrow, spigot, model } = world;
  const [state, positions, holdings] = await Promise.all([line.lineState(), line.positions(0, 999), escrow.holdings()]);
  await checkInterest(world, positions);

  for (const token of world.all) {
    const own = positions.filter((each) => each.token === token.target);
    const claims = own.reduce(
      (sum, each) => sum + each.deposit - each.principal + each.interestRepaid,
      await line.reserve(token),
    );
    expect(await token.balanceOf(line), "the line's tokens").to.equal(claims + (model.gifts.get(token) ?? 0n));
    expect(await token.balanceOf(escrow), "the escrow's tokens").to.equal(
      holdings.find((each) => each.token === token.target)?.amount ?? 0n,
    );
    const { ownerTokens, operatorTokens } = await spigot.balances(token);
    expect(await token.balanceOf(spigot), "the spigot's tokens").to.be.at.least(ownerTokens + operatorTokens);
    const holders = own.filter(({ isOpen }) => isOpen).map(({ lender }) => lender);
    expect(new Set(holders).size, "open positions by lender").to.equal(holders.length);
  }

  const drawn = positions.filter(({ principal }) => principal > 0n).map(({ id }) => id);
  model.queue = [...new Set([...model.queue.filter((id) => drawn.includes(id)), ...drawn])];
  const order = state.positions.map(({ id }) => id);
  expect(order.slice(0, drawn.length), "the queue").to.deep.equal(model.queue);
  expect(order, "the open positions").to.have.members(positions.filter(({ isOpen }) => isOpen).map(({ id }) => id));
  if (order.length > 0) {
    const unhealthy = model.time >= state.deadline || state.ratio < 12_000n;
    expect(state.status, "the status").to.equal(unhealthy ? STATUS.liquidatable : STATUS.active);
  }
}

async function windDown(world: World) {
  const { line, escrow, spigot, borrower, model } = world;
  for (const { id, principal } of await openPositions(world))
    await (principal > 0n ? line.depositAndClose() : line.close(id));
  expect(await line.status()).to.equal(STATUS.repaid);
  for (const { id, lender, deposit, interestRepaid } of await line.positions(0, 999)) {
    if (deposit + interestRepaid > 0n) await line.connect(await signer(lender)).withdraw(id, ALL);
  }
  for (const { token, amount } of await escrow.holdings())
    if (amount > 0n) await escrow.releaseCollateral(ALL, token, borrower);
  for (const token of world.all) {
    if ((await spigot.balances(token)).pushed > 0n) await spigot.claimPushed(token);
    const { ownerTokens, operatorTokens } = await spigot.balances(token);
    if (operatorTokens > 0n) await spigot.claimOperatorTokens(token);
    if (ownerTokens + (await line.reserve(token)) > 0n) await line.sweep(borrower, token, ALL);
    const left = await Promise.all([line, escrow, spigot].map((holder) => token.balanceOf(holder)));
    expect(left).to.deep.equal([model.gifts.get(token) ?? 0n, 0n, 0n]);
  }
}

describe("Line of credit invariants", () => {
  it("hold through any sequence of actions", () =>
    runMachine<World>({
      setUp,
      actions,
      weights: { wait: 3, borrow: 3, liquidate: 3, earn: 2, movePrice: 2, lend: 2, payFee: 2, give: 2 },
      async reset(world) {
        Object.assign(world.model, { time: await now(), interest: new Map(), queue: [], gifts: new Map() });
        await check(world);
      },
      check,
      windDown,
      runs: 5,
      steps: 60,
    }));
});
