import { expect } from "chai";
import type { AddressLike, BaseContract } from "ethers";
import type { LineFactory, LineOfCredit, TestToken } from "../../src/sdk/generated/typechain";
import { DAY, now } from "./clock";
import { ALL, type Core, deployCore, deployToken, eventsOf, fund, type Signer, units } from "./core";
import { ethers } from "./hardhat";
import { deployFeed, deployPriceRouter } from "./prices";

/** The year of the line's rates, which has 365.25 days. */
export const RATE_YEAR = 31_557_600;
export const TERM = 365 * DAY;
export const STATUS = { active: 1n, liquidatable: 2n, repaid: 3n, insolvent: 4n };
export const KIND = { addCredit: 0n, increaseCredit: 1n, setRates: 2n, extendDeadline: 3n };
export const OUTCOME = { executed: 0n, revoked: 1n, declined: 2n, voided: 3n };
export const NO_FUNCTION = "0x00000000";

export const usd = (amount: number | string) => units(amount, 6);
/** The id of a line's nth position. */
export const idOf = (serial: number | bigint) => ethers.toBeHex(serial, 32);
export const selector = (signature: string) => ethers.id(signature).slice(0, 10);

/** The setting of a push stream that the spigot does not own. */
export const pushing = (split: number | bigint) => ({
  split,
  claimFunction: NO_FUNCTION,
  transferFunction: NO_FUNCTION,
  tokens: [],
});

/** The line's code, linked to fresh copies of its libraries. */
export async function linkedLine() {
  const deploy = async (name: string, libraries = {}) =>
    (await ethers.deployContract(name, { libraries })).getAddress();
  const valuation = { LineValuation: await deploy("LineValuation") };
  const libraries: Record<string, string> = { ...valuation };
  for (const name of ["LineRevenue", "LineViews", "LineWorkouts"]) libraries[name] = await deploy(name, valuation);
  return ethers.getContractFactory("LineOfCredit", { libraries });
}

export async function factoryBehindProxy(code: LineFactory, ...args: Parameters<LineFactory["initialize"]>) {
  const { data } = await code.initialize.populateTransaction(...args);
  const proxy = await ethers.deployContract("LineFactoryProxy", [code, data]);
  return ethers.getContractAt("LineFactory", await proxy.getAddress());
}

/** A factory with a 5% bonus and 1% slippage. `core.users[0]` is the arbiter, and `core.users[1]` borrows. */
export async function deployLineMarket(core: Core, oracle: AddressLike, tokens: TestToken[]) {
  const { authority } = core;
  const [arbiter, borrower, alice, bob, carol, stranger] = core.users;
  const beacon = (code: AddressLike) => ethers.deployContract("Beacon", [authority, code]);
  const wiring = {
    oracle,
    interestRate: await ethers.deployContract("InterestRateCredit"),
    lineBeacon: await beacon(await (await linkedLine()).deploy()),
    escrowBeacon: await beacon(await ethers.deployContract("Escrow")),
    spigotBeacon: await beacon(await ethers.deployContract("Spigot")),
  };
  const settings = { arbiter, liquidationBonus: 500, maxSlippage: 100, minRatio: 3_000, revenueSplit: 90 };
  const factory = await factoryBehindProxy(
    await ethers.deployContract("LineFactory", [authority]),
    wiring,
    settings,
    tokens,
  );
  const people = [arbiter, borrower, alice, bob, carol, stranger];
  for (const token of tokens) await fund(token, people, units(1_000_000, await token.decimals()));

  /** The contracts that a call to the factory made, with the borrower as their signer and everyone's approvals. */
  async function created(sent: Parameters<typeof eventsOf>[0]) {
    const [event] = await eventsOf(sent, factory, "LineCreated");
    const start = await now();
    const line = await ethers.getContractAt("LineOfCredit", event.line, borrower);
    const escrow = await ethers.getContractAt("Escrow", event.escrow, borrower);
    const spigot = await ethers.getContractAt("Spigot", event.spigot, borrower);
    for (const token of tokens) {
      for (const account of people) await token.connect(account).approve(line, ALL);
      if (event.escrow !== ethers.ZeroAddress) await token.connect(borrower).approve(escrow, ALL);
    }
    return { line, escrow, spigot, start, deadline: Number(event.deadline), ...helpersOf(line, tokens[0]) };
  }

  return {
    ...core,
    ...{ factory, wiring, settings, arbiter, borrower, alice, bob, carol, stranger, created },
    openLine: (ttl = TERM) => created(factory.connect(borrower).deployLine(ttl)),
    openSecured: (minRatio: number | bigint = 15_000, split: number | bigint = 90, ttl = TERM) =>
      created(factory.connect(borrower).deploySecuredLineWithConfig(ttl, minRatio, split)),
  };
}

function helpersOf(line: LineOfCredit, usual: TestToken) {
  /** Makes a call as `first`, then as everyone whose consent it still needs. */
  async function agree(first: Signer, call: (as: LineOfCredit) => ReturnType<LineOfCredit["setRates"]>) {
    let sent = await call(line.connect(first));
    // The same terms may be waiting already.
    const [made] = [...(await eventsOf(sent, line, "ProposalMade")), ...(await eventsOf(sent, line, "ConsentGiven"))];
    const proposal = (await line.proposals()).find((each) => each.number === made?.[0]);
    for (const party of proposal?.awaited ?? []) sent = await call(line.connect(await ethers.getSigner(party)));
    return sent;
  }

  return {
    agree,
    /** Opens a position with every consent, and gives its id. */
    lend: async (lender: Signer, amount: bigint, dRate = 0, fRate = 0, token: AddressLike = usual) => {
      await agree(lender, (as) => as.addCredit(dRate, fRate, amount, token, lender));
      return line.positionOf(lender, token);
    },
    debtOf: async (id: string) => {
      const [, principal, interest] = await line.credits(id);
      return principal + interest;
    },
    queue: async () => (await line.lineState()).positions.filter(({ principal }) => principal > 0n).map(({ id }) => id),
  };
}

/** A market on the price router: `usdc` and `gold` have 6 decimals and cost $1, and `weth` has 18 and costs $2,000. */
export async function lineMarket<Token extends TestToken = TestToken>(
  make: (symbol: string, decimals: number) => Promise<Token> = deployToken as never,
) {
  const core = await deployCore();
  const [usdc, gold, weth] = [await make("USDC", 6), await make("GOLD", 6), await make("WETH", 18)];
  const feeds = { usdc: await deployFeed(1), gold: await deployFeed(1), weth: await deployFeed(2_000) };
  const oracle = await deployPriceRouter(core, [
    [usdc, feeds.usdc],
    [gold, feeds.gold],
    [weth, feeds.weth],
  ]);
  return { ...(await deployLineMarket(core, oracle, [usdc, gold, weth])), usdc, gold, weth, feeds, oracle };
}

/** An unsecured line without positions. */
export async function plainLine() {
  const market = await lineMarket();
  return { ...market, ...(await market.openLine()) };
}

/** A line with a minimum of 150% and a split of 90%, on which Alice has put up 10,000 USDC at no interest. */
export async function secure<Market extends Awaited<ReturnType<typeof lineMarket<TestToken>>>>(market: Market) {
  const parts = await market.openSecured();
  await parts.escrow.connect(market.arbiter).enableCollateral(market.gold);
  await parts.escrow.addCollateral(usd(1_500), market.gold);
  return { ...market, ...parts, id: await parts.lend(market.alice, usd(10_000)) };
}

/** As `secure` leaves it, with 1,500 GOLD in escrow and nothing drawn. */
export const securedLine = async () => secure(await lineMarket());

/** As `securedLine`, with 1,000 USDC drawn, which puts the ratio exactly at its minimum. */
export async function drawnLine() {
  const world = await securedLine();
  await world.line.borrow(world.id, usd(1_000));
  return world;
}

/** Expects a call to revert with a custom error of `contract`, and with `args` if there are any. */
export async function refused(call: Promise<unknown>, contract: BaseContract, error: string, ...args: unknown[]) {
  const assertion = expect(call).to.be.revertedWithCustomError(contract, error);
  await (args.length > 0 ? assertion.withArgs(...args) : assertion);
}
