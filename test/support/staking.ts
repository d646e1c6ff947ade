import type { AddressLike } from "ethers";
import type { TestToken } from "../../src/sdk/generated/typechain";
import {
  ALL,
  behindProxy,
  type Core,
  deployCore,
  deployToken,
  eventsOf,
  fund,
  ROLES,
  type Signer,
  units,
  WAD,
} from "./core";
import { deployDesk } from "./desk";
import { ethers } from "./hardhat";

export const TYPE = { share: 0, lp: 1 };

/** One reward token a second at any supply. */
export const ONE_A_SECOND = {
  minRate: WAD,
  maxRate: WAD,
  targetCapacity: units(1_000),
  minRateAtPercent: units(2),
  maxRateAtPercent: units("0.5"),
};

export async function linkedStaking() {
  const libraries: Record<string, string> = {};
  for (const name of ["StakingArt", "StakingDeposits", "StakingSettings", "StakingViews"]) {
    libraries[name] = await (await ethers.deployContract(name)).getAddress();
  }
  return ethers.getContractFactory("StakingRewards", { libraries });
}

export const stakingConfig = (vault: AddressLike, rewardToken: AddressLike, curvePool: AddressLike) => ({
  ...{ name: "rewards", vault, rewardToken, curvePool, curve: ONE_A_SECOND },
  ...{ curveMultiplier: WAD, priceBand: units("0.02"), vestingLength: 0 },
});
type Config = ReturnType<typeof stakingConfig>;

export async function deployStakingFactory({ authority, registry }: Core) {
  const implementation = await (await linkedStaking()).deploy(authority);
  const factory = await behindProxy(await ethers.deployContract("StakingFactory", [authority, registry]), [
    [implementation],
  ]);
  await authority.grantRole(ROLES.factory, factory, 0);
  async function createStaking(config: Config) {
    const [created] = await eventsOf(factory.createMarket(config), factory, "MarketCreated");
    return ethers.getContractAt("StakingRewards", created.market);
  }
  return { implementation, factory, createStaking };
}

export interface StakingOptions<Token> extends Partial<Config> {
  asset?: Token;
  reward?: Token;
  /** Whole reward tokens. */
  budget?: number;
}

/** A senior pool at a share price of 1, in which four accounts have lent 200,000 each, and an empty two-coin pool. */
export async function stakingWorld<Token extends TestToken = TestToken>(options: StakingOptions<Token> = {}) {
  const core = await deployCore();
  const asset = options.asset ?? ((await deployToken("USDC", 6)) as Token);
  const reward = options.reward ?? ((await deployToken("REWARD")) as Token);
  const senior = await deployDesk(core, asset);
  const { vault } = senior;
  const curvePool = await ethers.deployContract("SandboxCurvePool", [vault, asset]);
  const lpToken = await ethers.getContractAt("SandboxLpToken", await curvePool.token());
  const deployed = await deployStakingFactory(core);
  const staking = await deployed.createStaking({ ...stakingConfig(vault, reward, curvePool), ...options });

  const assetDecimals = await asset.decimals();
  const assets = (amount: number | string) => units(amount, assetDecimals);
  const [alice, bob, carol, dave] = core.users as [Signer, Signer, Signer, Signer];
  await fund(asset, [alice, bob, carol, dave], assets(1_000_000), [vault, staking, curvePool]);
  for (const lender of [alice, bob, carol, dave]) {
    await vault.connect(lender).deposit(assets(200_000), lender);
    for (const spender of [staking, curvePool]) await vault.connect(lender).approve(spender, ALL);
    await lpToken.connect(lender).approve(staking, ALL);
  }
  const budget = units(options.budget ?? 1_000_000, await reward.decimals());
  await fund(reward, [core.admin], budget, [staking]);
  if (budget > 0n) await staking.loadRewards(budget);

  /** Dave fills the two-coin pool with that many of each coin. */
  const seedPool = (amount: number) =>
    curvePool.connect(dave).add_liquidity([units(amount), assets(amount)], 0, false, dave);
  return {
    ...core,
    ...deployed,
    senior,
    asset,
    assets,
    reward,
    vault,
    curvePool,
    lpToken,
    staking,
    alice,
    bob,
    carol,
    dave,
    seedPool,
  };
}
