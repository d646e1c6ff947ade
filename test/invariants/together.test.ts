// All eight markets of the example at once. They share their tokens, feeds, router and people.
import { expect } from "chai";
import { allMarkets, fundUsers, type Person } from "../support/all-markets";
import { DAY, warp } from "../support/clock";
import { ALL, units } from "../support/core";
import { toured } from "../support/deployment";
import { apr, STATUS, usdc as dollars } from "../support/desk";
import { draftArgs, LOAN, percent } from "../support/firstloss";
import { ethers } from "../support/hardhat";
import { type Draw, promised, runMachine } from "../support/invariants";
import { NEW_LOAN } from "../support/itoken";
import { windDown } from "../support/wind-down";

async function setUp() {
  const all = await allMarkets((await toured()).usance, (await ethers.getSigners()).slice(0, 10));
  await fundUsers(all);
  return {
    ...all,
    pairLiquidator: await ethers.getContractAt("PairLiquidator", all.services.pairLiquidator),
    loanLiquidator: await ethers.getContractAt("LoanLiquidator", all.services.itokenLiquidator),
    /** The markets that the last action may change, and what each held and was worth before it. */
    memory: { acted: [] as string[], waited: false, books: {} as Record<string, Books> },
  };
}
type World = Awaited<ReturnType<typeof setUp>>;
type Books = { held: bigint[]; worth: bigint };
type Act<Market> = (market: Market, user: Person, draw: Draw, world: World) => Promise<unknown>;

/** Some amount of a token, up to about that many dollars. */
const upTo = ({ weth, wbtc }: World, draw: Draw, token: unknown, most: number) =>
  draw.part(token === weth ? units(most) / 2_000n : token === wbtc ? units(most, 8) / 60_000n : dollars(most));

const inMarkets = (names: string[], act: Act<World>) => (world: World, draw: Draw) => {
  world.memory.acted = names;
  return act(world, draw.pick(world.users), draw, world);
};
const inOneOf =
  <Kind extends "pairs" | "iTokens">(kind: Kind, act: Act<World[Kind][number]>) =>
  (world: World, draw: Draw) => {
    const market = draw.pick<World[Kind][number]>(world[kind], 1);
    world.memory.acted = [market.name];
    return act(market, draw.pick(world.users), draw, world);
  };
const inLine = (act: Act<World["lines"][number]>) =>
  inMarkets(["lines"], (world, user, draw) => act(draw.pick(world.lines, 1), user, draw, world));

const pairActions = {
  pairDeposit: inOneOf("pairs", ({ pair }, user, draw) => pair.connect(user).deposit(draw.part(dollars(50_000)), user)),
  pairRedeem: inOneOf("pairs", async ({ pair }, user) => {
    const shares = await pair.maxRedeem(user);
    return shares > 0n && promised(pair.connect(user).redeem(shares, user, user));
  }),
  pairBorrow: inOneOf("pairs", ({ pair, collateral }, user, draw, world) =>
    pair.connect(user).borrowAsset(draw.part(dollars(13_000)), upTo(world, draw, collateral, 20_000), user),
  ),
  pairLeverage: inOneOf("pairs", ({ pair, collateral }, user, draw, world) => {
    const [assets, posted] = [dollars(100) + draw.part(dollars(9_000)), upTo(world, draw, collateral, 6_000)];
    return pair.connect(user).leveragedPosition(world.services.router, assets, posted, 0, [world.usdc, collateral]);
  }),
  pairRepay: inOneOf("pairs", ({ pair }, user, draw) =>
    pair.connect(user).repayAmount(draw.part(dollars(30_000)), user),
  ),
  pairLiquidate: inOneOf("pairs", async ({ pair, collateral }, user, _, { users, usdc, services, pairLiquidator }) => {
    const [borrower] = await pair.liquidatable(users);
    if (borrower === undefined) return false;
    return pairLiquidator.connect(user).liquidate(pair, borrower, ALL, services.router, [collateral, usdc], 0);
  }),
};

const lineActions = {
  lineDraw: inLine(async ({ line }, _, draw) => {
    const [{ id, deposit, principal }] = (await line.lineState()).positions;
    return line.borrow(id, draw.part(deposit - principal));
  }),
  lineRepay: inLine(async ({ line }, user, draw) => {
    const [{ principal, interestAccrued }] = (await line.lineState()).positions;
    return line.connect(user).depositAndRepay(draw.part(principal + interestAccrued) / 2n);
  }),
  lineRevenue: inMarkets(["lines"], async ({ lines: [, { line, spigot }], usdc }, user, draw) => {
    await usdc.connect(user).transfer(spigot!, draw.part(dollars(3_000)));
    return line.repayFromRevenue();
  }),
  lineLiquidate: inMarkets(["lines"], ({ lines: [, { line }], weth }, user, draw) =>
    line.connect(user).liquidate(draw.part(dollars(10_000)), weth, 0),
  ),
};

const deskActions = {
  deskDeposit: inMarkets(["senior"], async ({ senior }, user, draw) => {
    await senior.assessDue(ALL);
    return senior.connect(user)["deposit(uint256)"](draw.part(dollars(50_000)));
  }),
  deskRedeem: inMarkets(["senior"], async ({ senior }, user, draw) => {
    await senior.assessDue(ALL);
    return senior.connect(user).redeem(draw.part(await senior.maxRedeem(user)) / 2n, user, user);
  }),
  deskDraw: inMarkets(["senior"], async ({ desk, underwriter }, user, draw) => {
    await desk.connect(underwriter).createCreditLine(user, dollars(20_000), apr(15), 30, 180, apr(3));
    return desk.connect(user).drawdown((await desk.getBorrowerCreditLines(user)).at(-1)!, draw.part(dollars(20_000)));
  }),
  deskPay: inMarkets(["senior"], async ({ desk }, user, draw) => {
    const lines = (await desk.lineStates(0, ALL)).filter(({ debt }) => debt.status !== STATUS.closed);
    return desk.connect(user).pay(draw.pick(lines, 1).line, draw.part(dollars(60_000)));
  }),
};

const stakingActions = {
  stake: inMarkets(["senior-rewards", "senior"], async ({ staking }, user, draw) => {
    await staking.assessDue(ALL);
    return staking.connect(user).depositAndStake(draw.part(dollars(20_000)));
  }),
  stakeLp: inMarkets(["senior-rewards"], ({ staking }, user, draw) =>
    staking.connect(user)["depositToCurveAndStake(uint256,uint256)"](0, draw.part(dollars(100))),
  ),
  unstake: inMarkets(["senior-rewards"], async ({ staking }, user, draw) => {
    const [position] = await staking.positionsOf(user, 0, 1);
    return (
      position !== undefined && staking.connect(user).unstakeAndClaim(position.tokenId, draw.part(position.amount))
    );
  }),
};

const firstLossActions = {
  growthDeposit: inMarkets(["growth"], async ({ growth }, user, draw) => {
    await growth.defaultDue(ALL);
    return growth.connect(user)["deposit(uint256)"](draw.part(dollars(20_000)));
  }),
  growthLend: inMarkets(["growth"], async ({ loanDesk, manager, memory }, user, draw) => {
    const [own, managed, amount] = [
      loanDesk.connect(user),
      loanDesk.connect(manager),
      dollars(100) + draw.part(dollars(9_000)),
    ];
    if (await loanDesk.hasOpenApplication(user))
      await own.retractApplication(await loanDesk.recentApplicationIdOf(user));
    await own.requestLoan(amount, 60 * DAY, "", "");
    const id = await loanDesk.applicationsCount();
    await managed.draftOffer(id, ...draftArgs(amount, { days: 60, apr: percent(20) }));
    await managed.lockDraftOffer(id);
    memory.waited = true;
    await warp(2 * DAY + 1);
    await managed.offerLoan(id);
    return own.borrow(id);
  }),
  growthRepay: inMarkets(["growth"], async ({ loanDesk }, user, draw) => {
    const owed = (await loanDesk.loansOf(user, 0, ALL)).find(({ loan }) =>
      [LOAN.outstanding, LOAN.defaulted].includes(loan.status),
    );
    return owed !== undefined && loanDesk.connect(user).repay(owed.id, draw.part(owed.balanceDue));
  }),
};

const iTokenActions = {
  iMint: inOneOf("iTokens", ({ pool, asset }, user, draw, world) => {
    const [amount, staked] = [upTo(world, draw, asset, 50_000), draw.pick([true, false], 2)];
    return pool.connect(user)["mint(address,uint256,bool)"](user, amount, staked);
  }),
  iWithdraw: inOneOf("iTokens", async ({ pool }, user, draw) => {
    const assets = draw.part(await pool.maxWithdraw(user));
    return assets > 0n && promised(pool.connect(user).withdraw(assets, user, user));
  }),
  iTrade: inOneOf("iTokens", ({ pool, asset, collateral }, user, draw, world) => {
    // Uniswap refuses a swap that yields nothing, with a bare string.
    const deposit = upTo(world, draw, asset, 3_000) + (asset === world.weth ? units("0.001") : 1n);
    return pool.connect(user).marginTrade(NEW_LOAN, units(draw.pick([1, 4], 2)), deposit, 0, collateral, user, 0, "0x");
  }),
  iClose: inOneOf("iTokens", async ({ book }, _, draw, { person }) => {
    const loans = await book.getActiveLoans(0, ALL);
    if (loans.length === 0) return false;
    const { loanId, borrower } = draw.pick(loans, 2);
    return book.connect(person(borrower)).closeWithSwap(loanId, borrower, ALL, draw.pick([true, false]), 0);
  }),
  iKeep: inOneOf("iTokens", async ({ book, asset, collateral }, user, _, { services, loanLiquidator }) => {
    const [loanId] = await book.getDueLoans(0, ALL);
    if (loanId === undefined) return false;
    if (!(await book.getLoan(loanId)).liquidatable) return book.connect(user).rollover(loanId, user, ALL);
    return loanLiquidator.connect(user).liquidate(book, loanId, services.router, [collateral, asset], 0);
  }),
};

const outside = {
  price: inMarkets([], ({ sandbox, weth, wbtc }, _, draw) => {
    const [token, usual] = draw.pick([[weth, 2_000] as const, [wbtc, 60_000] as const], 1);
    return sandbox.setPrice(token, units((usual * draw.between(45, 150)) / 100, 8));
  }),
  wait: inMarkets([], ({ memory }, _, draw) => ((memory.waited = true), warp(draw.between(1, 10 * DAY)))),
};

/** What each market holds and is worth. On the way, each must hold what its books say. */
async function readBooks(world: World) {
  const { usdc, weth, reward, senior, growth, staking } = world;
  const books: Record<string, Books> = {};
  for (const { name, pair } of world.pairs) {
    const [state, held] = await Promise.all([pair.marketState(), usdc.balanceOf(pair)]);
    expect(held, name).to.be.at.least(state.totalAssets - state.totalDebt);
    books[name] = { held: [held, state.collateralHeld], worth: state.totalAssets };
  }
  for (const { name, book, asset, collateral } of world.iTokens) {
    const [state, ...held] = await Promise.all([book.marketState(), asset.balanceOf(book), collateral.balanceOf(book)]);
    expect(held[0], name).to.be.at.least(state.cash + state.fees);
    books[name] = { held, worth: state.totalAssets };
  }

  const [desk, deskHeld] = await Promise.all([senior.marketState(), usdc.balanceOf(senior)]);
  expect(deskHeld, "senior").to.equal(desk.cash + desk.reserve);
  books.senior = { held: [deskHeld], worth: desk.totalAssets };

  const [pool, poolHeld] = await Promise.all([growth.marketState(), usdc.balanceOf(growth)]);
  const { liquidity, offered, unreleasedRecoveries, protocolFees, stakerEarnings } = pool;
  expect(poolHeld, "growth").to.equal(liquidity + offered + unreleasedRecoveries + protocolFees + stakerEarnings);
  books.growth = { held: [poolHeld], worth: pool.poolFunds };

  const [budget, ...staked] = await Promise.all([
    staking.rewardsAvailable(),
    reward.balanceOf(staking),
    senior.balanceOf(staking),
  ]);
  expect(staked[0], "senior-rewards").to.be.at.least(budget);
  books["senior-rewards"] = { held: staked, worth: budget };

  // The first line lends WETH, and the second USDC against WETH.
  const [plain, secured] = world.lines;
  const lent = [weth.balanceOf(plain.line), usdc.balanceOf(secured.line), weth.balanceOf(secured.escrow!)];
  books.lines = { held: await Promise.all(lent), worth: 0n };
  return books;
}

async function check(world: World, action: string) {
  const { memory } = world;
  const books = await readBooks(world);
  for (const [name, before] of Object.entries(memory.books)) {
    if (memory.acted.includes(name)) continue;
    expect(books[name].held, `what ${name} holds after ${action}`).to.deep.equal(before.held);
    if (!memory.waited) expect(books[name].worth, `what ${name} is worth after ${action}`).to.equal(before.worth);
  }
  Object.assign(memory, { books, waited: false });
}

describe("All markets together", () => {
  it("each keep their books, change no other's, and let everybody repay and leave", () =>
    runMachine<World>({
      setUp,
      actions: {
        ...pairActions,
        ...lineActions,
        ...deskActions,
        ...stakingActions,
        ...firstLossActions,
        ...iTokenActions,
        ...outside,
      },
      weights: { wait: 2, price: 3, pairLiquidate: 2, lineLiquidate: 2, stakeLp: 2 },
      reset: async (world) => void (world.memory.books = await readBooks(world)),
      check,
      async windDown(world) {
        for (const helper of [world.pairLiquidator, world.loanLiquidator])
          for (const token of [world.usdc, world.weth, world.wbtc]) expect(await token.balanceOf(helper)).to.equal(0);
        await windDown(world, warp);
      },
      runs: 3,
      steps: 125,
    }));
});
