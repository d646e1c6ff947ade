import type { AddressLike } from "ethers";
import type { TestToken } from "../../src/sdk/generated/typechain";
import { DAY, YEAR } from "./clock";
import { behindProxy, type Core, deployCore, deployToken, eventsOf, fund, ROLES, units, WAD } from "./core";
import { ethers } from "./hardhat";
import { deployAdapter, deployFeed } from "./prices";

/** A ratio in percent, on the pair's scale. */
export const percent = (value: number) => units(value, 3);
/** A yearly rate in percent as a rate per second, over 365 days. */
export const perSecond = (yearly: number) => (units(yearly, 6) * WAD) / (units(100, 6) * BigInt(YEAR));

export const VARIABLE = {
  variable: true,
  initialRate: 158_247_046n,
  minRate: 79_123_523n,
  vertexRate: 0n,
  maxRate: 146_248_508_681n,
  vertexUtilization: 0n,
};

/** The same rate at any utilization. */
export function flat(yearly: number) {
  const rate = perSecond(yearly);
  return {
    variable: false,
    initialRate: rate,
    minRate: rate,
    vertexRate: rate,
    maxRate: rate || 1n,
    vertexUtilization: 50_000n,
  };
}

export const NO_LIMITS = { supplyCap: 0n, borrowCap: 0n, minDebt: 0n, utilizationCap: 0n };

export interface PairOptions {
  name?: string;
  terms?: Partial<
    Record<"borrowLtv" | "maxLtv" | "liquidationFee" | "maturity" | "grace" | "penaltyRate", bigint | number>
  >;
  rateModel?: typeof VARIABLE;
  limits?: Partial<typeof NO_LIMITS>;
  protocolFee?: bigint | number;
  lenders?: AddressLike[];
  borrowers?: AddressLike[];
}

/** Unless the options say otherwise: limits of 75%, a liquidation fee of 10%, 10% interest and no protocol fee. */
export function pairConfig(
  asset: AddressLike,
  collateral: AddressLike,
  oracle: AddressLike,
  options: PairOptions = {},
) {
  const { name = "pair", rateModel = flat(10), protocolFee = 0, lenders = [], borrowers = [] } = options;
  const terms = {
    ...{ asset, assetDecimals: 0, collateral, oracle, borrowLtv: 0, maxLtv: percent(75), liquidationFee: percent(10) },
    ...{
      maturity: 0,
      grace: 7 * DAY,
      penaltyRate: 0,
      lenderList: lenders.length > 0,
      borrowerList: borrowers.length > 0,
    },
    ...options.terms,
  };
  return { name, terms, rateModel, limits: { ...NO_LIMITS, ...options.limits }, protocolFee, lenders, borrowers };
}

export async function pairLibraries() {
  const libraries: Record<string, string> = {};
  for (const name of ["PairSettings", "PairSwaps", "PairViews"]) {
    libraries[name] = await (await ethers.deployContract(name)).getAddress();
  }
  return libraries;
}

export async function deployPairFactory({ authority, registry }: Core) {
  const implementation = await ethers.deployContract("LendingPair", [authority], { libraries: await pairLibraries() });
  const factory = await behindProxy(await ethers.deployContract("PairFactory", [authority, registry]), [
    [implementation],
  ]);
  await authority.grantRole(ROLES.factory, factory, 0);

  async function createPair(...args: Parameters<typeof pairConfig>) {
    const [created] = await eventsOf(factory.createMarket(pairConfig(...args)), factory, "MarketCreated");
    return ethers.getContractAt("LendingPair", created.market);
  }
  return { implementation, factory, createPair };
}

export interface WorldOptions<Asset, Collateral> extends PairOptions {
  core?: Core;
  asset?: Asset;
  collateral?: Collateral;
  /** The collateral's price in the asset. 1 by default. */
  price?: number | string;
}

/** A pair on one feed, and five accounts that hold and have approved ten million of both tokens. */
export async function pairWorld<Asset extends TestToken = TestToken, Collateral extends TestToken = TestToken>(
  options: WorldOptions<Asset, Collateral> = {},
) {
  const core = options.core ?? (await deployCore());
  const asset = options.asset ?? ((await deployToken("USD")) as Asset);
  const collateral = options.collateral ?? ((await deployToken("COL")) as Collateral);
  const feed = await deployFeed(options.price ?? 1);
  const oracle = await deployAdapter(collateral, feed, asset);
  const deployed = await deployPairFactory(core);
  const pair = await deployed.createPair(asset, collateral, oracle, options);

  const [alice, bob, carol, dave, liquidator, stranger] = core.users.slice(4);
  for (const token of [asset, collateral]) {
    await fund(token, [alice, bob, carol, dave, liquidator], units(10_000_000, await token.decimals()), [pair]);
  }
  const debtOf = async (account: AddressLike) => (await pair.accountState(account)).debt;
  const claimOf = async (account: AddressLike) => (await pair.accountState(account)).claim;
  return {
    ...core,
    ...deployed,
    asset,
    collateral,
    feed,
    oracle,
    pair,
    alice,
    bob,
    carol,
    dave,
    liquidator,
    stranger,
    debtOf,
    claimOf,
  };
}
