import { expect } from "chai";
import type { BaseContract, BigNumberish } from "ethers";
import { ethers } from "hardhat";
import type { TestToken } from "../../src/sdk/generated/typechain";
import { DAY, HOUR, now, warp, warpTo } from "./clock";
import { behindProxy, type Core, deployCore, deployToken, eventsOf, fund, ROLES, type Signer, units } from "./core";

export { STAGES } from "../../src/sdk/markets/firstloss/firstloss";

export const usdc = (amount: number | string) => units(amount, 6);
/** A percentage on this market's scale. */
export const percent = (value: number | string) => units(value, 6);

export const APPLICATION = {
  applied: 1n,
  denied: 2n,
  drafted: 3n,
  locked: 4n,
  offered: 5n,
  accepted: 6n,
  cancelled: 7n,
};
export const LOAN = { outstanding: 1n, repaid: 2n, defaulted: 3n, recovered: 4n };
export const SEED_HOLDER = "0x000000000000000000000000000000000000dEaD";

export const SETTINGS = {
  targetStakePercent: percent(10),
  protocolFeePercent: percent(20),
  stakerEarnFactorMax: percent(1_000),
  stakerEarnFactor: percent(150),
  targetLiquidityPercent: 0n,
  exitFeePercent: percent("0.5"),
  borrowerCapPercent: 0n,
};

/** Free of interest, with one payment at the end. Periods are in days. */
export const TERMS = { days: 360, grace: 3, installment: 0n, installments: 1, apr: 0n };
export type Terms = Partial<typeof TERMS>;
/** 0.1% a day. */
export const DAILY_TENTH = { apr: percent("36.5") };

/** The arguments of `draftOffer` after the id. */
export function draftArgs(amount: bigint, terms: Terms = {}) {
  const { days, grace, installment, installments, apr } = { ...TERMS, ...terms };
  return [amount, days * DAY, grace * DAY, installment, installments, apr] as const;
}

/** Expects a custom error of `contract`, with these arguments if any are given. */
export async function refused(call: Promise<unknown>, contract: BaseContract, error: string, ...args: unknown[]) {
  const assertion = expect(call).to.be.revertedWithCustomError(contract, error);
  await (args.length > 0 ? assertion.withArgs(...args) : assertion);
}

async function link(...names: string[]) {
  const libraries: Record<string, string> = {};
  for (const name of names) libraries[name] = await (await ethers.deployContract(name)).getAddress();
  return { libraries };
}

export const linkedPool = async () =>
  ethers.getContractFactory(
    "FirstLossPool",
    await link("FirstLossHolders", "FirstLossLending", "FirstLossSettings", "FirstLossViews"),
  );

export const linkedLoanDesk = async () =>
  ethers.getContractFactory("LoanDesk", await link("LoanDeskSettings", "LoanDeskViews"));

/** A closed, empty market. `core.users[4]` is its staker, and `core.users[5]` its usual borrower. */
export async function deployFirstLoss<Token extends TestToken>(
  { authority, registry, users }: Core,
  asset: Token,
  settings: Partial<typeof SETTINGS> = {},
) {
  const poolCode = await (await linkedPool()).deploy(authority);
  const deskCode = await (await linkedLoanDesk()).deploy(authority);
  const factoryCode = await ethers.deployContract("FirstLossFactory", [authority, registry]);
  const factory = await behindProxy(factoryCode, [[poolCode, deskCode]]);
  await authority.grantRole(ROLES.factory, factory, 0);

  const [staker, borrower] = users.slice(4) as [Signer, Signer];
  const decimals = await asset.decimals();
  const params = {
    name: "growth",
    asset,
    minLoanAmount: units(100, decimals),
    pool: { shareName: "Growth share", shareSymbol: "GROWTH", staker, settings: { ...SETTINGS, ...settings } },
  };
  const created = (await eventsOf(factory.createMarket(params), factory, "MarketCreated"))[0]!;
  const pool = await ethers.getContractAt("FirstLossPool", created.market);
  const desk = await ethers.getContractAt("LoanDesk", created.part);
  // The pool's ERC-4626 face, which has one `deposit` and one `withdraw`.
  const vault = await ethers.getContractAt("ShareVault", created.market);
  const [managedPool, managedDesk] = [pool.connect(staker), desk.connect(staker)];
  await fund(asset, [staker, borrower], units(10_000_000, decimals), [pool, desk]);

  async function launch() {
    await managedPool.initialMint();
    await managedPool.open();
    await managedDesk.open();
  }
  async function applied(amount = params.minLoanAmount, by = borrower) {
    await desk.connect(by).requestLoan(amount, 30 * DAY, "", "");
    return desk.applicationsCount();
  }
  async function drafted(amount: bigint, terms: Terms = {}, by = borrower) {
    const id = await applied(amount, by);
    await managedDesk.draftOffer(id, ...draftArgs(amount, terms));
    return id;
  }
  /** Takes just over two days. */
  async function offered(amount: bigint, terms: Terms = {}, by = borrower) {
    const id = await drafted(amount, terms, by);
    await managedDesk.lockDraftOffer(id);
    await warp(2 * DAY + 1);
    await managedDesk.offerLoan(id);
    return id;
  }
  /** Draws a new loan, and counts days from that moment. */
  async function lent(amount: bigint, terms: Terms = {}, by = borrower) {
    await desk.connect(by).borrow(await offered(amount, terms, by));
    const start = await now();
    const day = (days: number, seconds = 0) => start + days * DAY + seconds;
    const id = await desk.loansCount();
    return {
      id,
      day,
      toDay: (days: number, seconds = 0) => warpTo(day(days, seconds)),
      repay: (offer: bigint) => desk.connect(by).repay(id, offer),
      due: () => desk.loanBalanceDue(id),
    };
  }
  /** Lends free of interest, and defaults the loan as soon as that can be done. */
  async function lost(amount: bigint, by = borrower) {
    const loan = await lent(amount, { days: 30 }, by);
    await loan.toDay(33, 1);
    await desk.defaultLoan(loan.id);
    return loan;
  }
  /** Asks for an allowance, and waits for its window. */
  async function allow(owner: Signer, amount: BigNumberish = ethers.MaxUint256) {
    await pool.connect(owner).requestWithdrawalAllowance(amount);
    await warp(60);
  }
  const deposit = (lender: Signer, amount: bigint) => vault.connect(lender).deposit(amount, lender);
  const withdraw = (lender: Signer, gross: bigint) => pool.connect(lender)["withdraw(uint256)"](gross);

  const contracts = { factory, poolCode, deskCode, asset, pool, vault, desk, managedPool, managedDesk };
  const steps = { launch, applied, drafted, offered, lent, lost, allow, deposit, withdraw };
  return { ...contracts, ...steps, params, staker, borrower };
}

export const nextMidnight = async () => (Math.floor((await now()) / DAY) + 1) * DAY;

/** A market that is not launched yet, at noon, in which everyone but the stranger is funded. */
export async function closedMarket<Token extends TestToken>(asset: Token, settings: Partial<typeof SETTINGS> = {}) {
  const core = await deployCore();
  const market = await deployFirstLoss(core, asset, settings);
  const [alice, bob, carol, stranger, , , other, vetoer] = core.users as Signer[] &
    Record<0 | 1 | 2 | 3 | 6 | 7, Signer>;
  await fund(asset, [alice, bob, carol, other], units(10_000_000, await asset.decimals()), [market.pool, market.desk]);
  await core.authority.grantRole(await market.desk.vetoRole(), vetoer, 0);
  await warpTo((await nextMidnight()) + 12 * HOUR);
  return { ...core, ...market, alice, bob, carol, stranger, other, vetoer };
}

/** 10,000 tokens in all: the seed, a stake of 1,999, and 4,000 each from Alice and Bob. */
export async function baseMarketIn<Token extends TestToken>(asset: Token, settings: Partial<typeof SETTINGS> = {}) {
  const world = await closedMarket(asset, settings);
  const decimals = await asset.decimals();
  await world.launch();
  await world.managedPool.stake(units(1_999, decimals));
  for (const lender of [world.alice, world.bob]) await world.deposit(lender, units(4_000, decimals));
  return world;
}

export const freshMarket = async () => closedMarket(await deployToken("USDC", 6));
export const baseMarket = async () => baseMarketIn(await deployToken("USDC", 6));
export type FirstLossWorld = Awaited<ReturnType<typeof baseMarket>>;
