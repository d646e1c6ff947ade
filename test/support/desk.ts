import { type AddressLike, MaxUint256 } from "ethers";
import { ethers } from "hardhat";
import type { TestToken } from "../../src/sdk/generated/typechain";
import { DAY, now, warpTo } from "./clock";
import { behindProxy, type Core, deployCore, deployToken, eventsOf, fund, ROLES, type Signer, units } from "./core";

export const usdc = (amount: number | string) => units(amount, 6);
/** A yearly rate in the desk's scale. */
export const apr = (percent: number) => units(percent, 6);

export const STATUS = { open: 1n, writtenOff: 2n, closed: 3n };
export const PHASE = { current: 0n, inGrace: 1n, writingDown: 2n, writtenDown: 3n };

export const poolSettings = (decimals: number | bigint = 6) => ({
  transactionLimit: units(500_000, decimals),
  totalFundsLimit: units(2_000_000, decimals),
  withdrawFee: units("0.005"),
  reserveShare: units("0.1"),
  admittedOnly: false,
});

export const deskSettings = (decimals: number | bigint = 6) => ({
  maxUnderwriterLimit: units(2_000_000, decimals),
  gracePeriod: 30 * DAY,
  writedownPeriod: 120 * DAY,
});

export type DeskOptions = Partial<ReturnType<typeof poolSettings> & ReturnType<typeof deskSettings>>;

/** 36,500 at 10% costs 10 a day, and its late fee 5 a day. */
export const STANDARD = { limit: usdc(100_000), rate: apr(10), period: 30, term: 360, lateRate: apr(5) };
export type LineTerms = typeof STANDARD;

export async function linkedDesk() {
  const libraries = {
    Underwriting: await (await ethers.deployContract("Underwriting")).getAddress(),
    DeskViews: await (await ethers.deployContract("DeskViews")).getAddress(),
  };
  return ethers.getContractFactory("CreditDesk", { libraries });
}

export async function deployDeskFactory({ authority, registry }: Core) {
  const blueprints = {
    pool: await ethers.deployContract("SeniorPool", [authority]),
    desk: await (await linkedDesk()).deploy(authority),
    lineBeacon: await ethers.deployContract("Beacon", [authority, await ethers.deployContract("CreditLine")]),
  };
  const factory = await behindProxy(await ethers.deployContract("DeskFactory", [authority, registry]), [
    Object.values(blueprints),
  ]);
  await authority.grantRole(ROLES.factory, factory, 0);
  return { factory, blueprints };
}

/** A desk and its empty pool. `core.users[4]` underwrites, with the highest limit. */
export async function deployDesk<Token extends TestToken>(core: Core, asset: Token, options: DeskOptions = {}) {
  const { factory, blueprints } = await deployDeskFactory(core);
  const decimals = await asset.decimals();
  const params = {
    name: "senior",
    shareName: "Senior share",
    shareSymbol: "SENIOR",
    asset,
    pool: { ...poolSettings(decimals), ...options },
    desk: { ...deskSettings(decimals), ...options },
  };
  const created = (await eventsOf(factory.createMarket(params), factory, "MarketCreated"))[0]!;
  const pool = await ethers.getContractAt("SeniorPool", created.market);
  const desk = await ethers.getContractAt("CreditDesk", created.part);
  const [underwriter, borrower] = core.users.slice(4) as [Signer, Signer];
  await desk.setUnderwriterGovernanceLimit(underwriter, params.desk.maxUnderwriterLimit);

  async function openLine(terms: Partial<LineTerms> = {}, to: AddressLike = borrower): Promise<string> {
    const { limit, rate, period, term, lateRate } = { ...STANDARD, ...terms };
    const sent = desk.connect(underwriter).createCreditLine(to, limit, rate, period, term, lateRate);
    return (await eventsOf(sent, desk, "CreditLineCreated"))[0]!.creditLine;
  }

  async function drawnLine(amount = usdc(36_500), terms: Partial<LineTerms> = {}, by: Signer = borrower) {
    const line = await openLine(terms, by);
    await desk.connect(by).drawdown(line, amount);
    return line;
  }

  // The pool's ERC-4626 face, which has one `deposit` and one `withdraw`.
  const vault = await ethers.getContractAt("ShareVault", created.market);
  return { factory, blueprints, params, asset, pool, vault, desk, underwriter, borrower, openLine, drawnLine };
}

/** A market in which everyone is funded and Alice has lent `lent`. Day 0 is now. */
export async function fundedDesk<Token extends TestToken>(
  asset: Token,
  options: DeskOptions = {},
  lent = usdc(100_000),
) {
  const core = await deployCore();
  const market = await deployDesk(core, asset, options);
  const [alice, bob, carol, stranger] = core.users as [Signer, Signer, Signer, Signer];
  const { pool, vault, desk, borrower } = market;
  await fund(asset, [alice, bob, carol, borrower], usdc(10_000_000), [pool, desk]);
  if (lent > 0n) await vault.connect(alice).deposit(lent, alice);

  const start = await now();
  const day = (days: number, seconds = 0) => start + days * DAY + seconds;
  const toDay = (days: number, seconds = 0) => warpTo(day(days, seconds));
  /** Moves to that day, and does the due work. */
  async function assessedOn(days: number, seconds = 0) {
    await toDay(days, seconds);
    await desk.assessDue(MaxUint256);
  }
  const pay = (line: AddressLike, amount: bigint) => desk.connect(borrower).pay(line, amount);
  return { ...core, ...market, alice, bob, carol, stranger, day, toDay, assessedOn, pay };
}

export const standardDesk = async () => fundedDesk(await deployToken("USDC", 6));
export type DeskWorld = Awaited<ReturnType<typeof standardDesk>>;
