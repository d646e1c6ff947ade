import { ethers } from "./hardhat";
import { type AddressLike, type BigNumberish, Contract, Interface, type Overrides } from "ethers";
import type { LoanBook, LoanToken, TestToken } from "../../src/sdk/generated/typechain";
import { DAY } from "./clock";
import {
  behindProxy,
  type Core,
  deployCore,
  deployToken,
  eventsOf,
  fund,
  impersonate,
  ROLES,
  type Signer,
  units,
} from "./core";
import { deployFeed, deployPriceRouter, setPrice } from "./prices";
import { deployUniswap } from "./uniswap";

export const NEW_LOAN = ethers.ZeroHash;
export const NO_CAP = 2n ** 128n - 1n;
export const percent = (value: number | string) => units(value, 16);
export const loanId = (number: number | bigint) => ethers.toBeHex(number, 32);

export const flatCurve = (rate: number) => ({
  base: percent(rate),
  multiplier: 0n,
  target: 0n,
  kink: percent(90),
  max: percent(rate),
});
/** 1% at rest, 10% at the kink of 90%, and 100% when all is lent. */
export const KINKED = { base: percent(1), multiplier: percent(10), target: 0n, kink: percent(90), max: percent(100) };
export const USUAL_FEES = { lendingFee: percent(10), borrowingFee: percent("0.09"), tradingFee: percent("0.15") };

const DEFAULT_SETTINGS = {
  borrowingFee: 0n,
  maxTerm: 90 * DAY,
  tradingFee: 0n,
  minDebt: 1n,
  liquidationIncentive: percent(5),
  swapTolerance: percent(5),
  lendingFee: 0n,
  affiliateShare: percent(20),
  rolloverReward: percent("0.1"),
};
const DEFAULT_TERMS = {
  borrowMargin: percent(50),
  tradeMargin: percent(20),
  maintenanceMargin: percent(15),
  debtCap: NO_CAP,
};

/** The linked libraries, both implementations and the factory. */
export async function deployLoanCode({ authority, registry }: Core) {
  const [LoanOpening, LoanQuotes, LoanSettings, LoanClosing, LoanUpkeep] = [
    await ethers.deployContract("LoanOpening"),
    await ethers.deployContract("LoanQuotes"),
    await ethers.deployContract("LoanSettings"),
    await ethers.deployContract("LoanClosing"),
    await ethers.deployContract("LoanUpkeep"),
  ];
  const bookCode = await ethers.deployContract("LoanBook", [authority], {
    libraries: { LoanClosing, LoanUpkeep, LoanSettings },
  });
  const libraries = { LoanOpening, LoanQuotes, LoanSettings };
  const poolCode = await ethers.deployContract("LoanToken", [authority, bookCode], { libraries });
  const miningCode = await ethers.deployContract("LiquidityMining", [authority]);
  const factoryCode = await ethers.deployContract("LoanTokenFactory", [authority, registry]);
  const factory = await behindProxy(factoryCode, [[poolCode, miningCode]]);
  await authority.grantRole(ROLES.factory, factory, 0);
  return { factory, libraries, bookCode, poolCode, miningCode };
}

export interface PoolOptions {
  asset?: TestToken;
  collateral?: TestToken;
  reward?: TestToken;
  wrappedNative?: AddressLike;
  /** Dollars per collateral token. The asset is worth one. */
  price?: number | string;
  curve?: typeof KINKED;
  settings?: Partial<typeof DEFAULT_SETTINGS>;
  terms?: Partial<typeof DEFAULT_TERMS>;
}

/** A pool in which, unless told otherwise, 1 COLL is 100 LOAN and there are no fees and no interest. */
export async function deployLoanPool(core: Core, options: PoolOptions = {}) {
  const code = await deployLoanCode(core);
  const asset = options.asset ?? (await deployToken("LOAN"));
  const collateral = options.collateral ?? (await deployToken("COLL"));
  const reward = options.reward ?? (await deployToken("REWARD"));
  const [assetFeed, feed] = [await deployFeed(1), await deployFeed(options.price ?? 100)];
  const oracle = await deployPriceRouter(core, [
    [asset, assetFeed],
    [collateral, feed],
  ]);
  const uniswap = await deployUniswap(core);
  const settings = { oracle, router: uniswap.router, ...DEFAULT_SETTINGS, ...options.settings };
  const terms = { token: collateral, ...DEFAULT_TERMS, ...options.terms };
  const spec = {
    name: "iloan",
    asset,
    wrappedNative: options.wrappedNative ?? ethers.ZeroAddress,
    rewardToken: reward,
    rewardPerSecond: units("0.001"),
    config: { name: "iLOAN", symbol: "iLOAN", curve: options.curve ?? flatCurve(0), settings, collateral: [terms] },
  };
  const [created] = await eventsOf(code.factory.createMarket(spec), code.factory, "MarketCreated");

  // One address answers both interfaces.
  const fragments = [...code.poolCode.interface.fragments, ...code.bookCode.interface.fragments];
  const abi = new Interface([...new Set(fragments.filter((f) => "name" in f).map((f) => f.format("full")))]);
  const pool = new Contract(created.market, abi, core.admin) as unknown as LoanToken & LoanBook;
  const mining = await ethers.getContractAt("LiquidityMining", created.part);
  return { ...code, pool, mining, asset, collateral, reward, feed, oracle, uniswap, spec, settings, terms };
}

/** `deployLoanPool` with funded actors and shorthands. `lent` is what the lender starts with in the pool. */
export async function setUpLoans(options: PoolOptions & { lent?: number } = {}) {
  const core = await deployCore();
  const market = await deployLoanPool(core, options);
  const { pool, asset, collateral, feed } = market;
  const [lender, alice, bob, keeper, carol] = core.users;
  const [assetDecimals, collateralDecimals] = [await asset.decimals(), await collateral.decimals()];
  const loan = (amount: number | string) => units(amount, assetDecimals);
  const coll = (amount: number | string) => units(amount, collateralDecimals);
  await fund(asset, [lender, alice, bob, keeper], loan(100_000_000), [pool]);
  await fund(collateral, [lender, alice, bob, keeper], coll(100_000_000), [pool]);
  const as = (signer: Signer) => pool.connect(signer) as LoanToken & LoanBook;
  const mint = (who: Signer, amount: bigint, overrides: Overrides = {}) =>
    as(who)["mint(address,uint256)"](who, amount, overrides);
  const burn = (who: Signer, shares: bigint) => as(who)["burn(address,uint256)"](who, shares);
  if (options.lent) await mint(lender, loan(options.lent));

  const borrow = (who: Signer, amount: bigint, sent: bigint, term: BigNumberish = 28 * DAY, id = NEW_LOAN) =>
    as(who).borrow(id, amount, term, sent, collateral, who, who, "0x");
  const trade = (who: Signer, leverage: number | string, deposit: bigint, id = NEW_LOAN, minEntryPrice = 0n) =>
    as(who).marginTrade(id, units(leverage), deposit, 0, collateral, who, minEntryPrice, "0x");

  /** Makes the venue's reserves exactly these. */
  let pair: Contract | undefined;
  async function setReserves(assets: bigint, collaterals: bigint) {
    const existing = await market.uniswap.factory.getPair(asset, collateral);
    if (existing === ethers.ZeroAddress) {
      pair = await market.uniswap.addPool(asset, assets, collateral, collaterals);
      return;
    }
    for (const [token, wanted] of [
      [asset, assets],
      [collateral, collaterals],
    ] as const) {
      const held = await token.balanceOf(existing);
      if (held < wanted) await token.mint(existing, wanted - held);
      if (held > wanted) await token.connect(await impersonate(existing)).transfer(core.admin, held - wanted);
    }
    await pair!.sync();
  }
  async function reserves() {
    const at = await market.uniswap.factory.getPair(asset, collateral);
    return { assets: await asset.balanceOf(at), collaterals: await collateral.balanceOf(at) };
  }
  const price = (dollars: number | string) => setPrice(feed, dollars);

  const actors = { lender, alice, bob, keeper, carol };
  return { ...core, ...market, ...actors, loan, coll, as, mint, burn, borrow, trade, setReserves, reserves, price };
}

export type LoanWorld = Awaited<ReturnType<typeof setUpLoans>>;

/** What a constant-product pool with a 0.3% fee takes for `amountOut`. */
export const uniswapIn = (amountOut: bigint, reserveIn: bigint, reserveOut: bigint) =>
  (reserveIn * amountOut * 1000n) / ((reserveOut - amountOut) * 997n) + 1n;

export const ceilDiv = (a: bigint, b: bigint) => (a + b - 1n) / b;

/** A contract user with unlimited allowances for the pool, that can make several calls in one transaction. */
export async function deployActor({ pool, asset, collateral }: LoanWorld) {
  const actor = await ethers.deployContract("LoanActor");
  const run = async (...calls: Promise<{ to: string; data: string }>[]) => actor.run(await Promise.all(calls));
  await run(...[asset, collateral].map((token) => token.approve.populateTransaction(pool, ethers.MaxUint256)));
  return { actor, run };
}
