import { ethers } from "hardhat";
import type { BaseContract } from "ethers";
import type { TestToken } from "../../../src/sdk/generated/typechain";
import { type Core, deployCore, fund, type Signer, units } from "../core";

/** What the shared suites need from a pool. They use `core.users[0..3]`; a harness takes its own actors from the rest. */
export interface PoolHarness {
  /** Open for deposits of up to 100,000 tokens, with no minimum above one token. */
  pool: BaseContract;
  /** Raises the share price, given deposits of 1,000 tokens or more. Leaves cash for exits, and no due work. */
  earn(): Promise<void>;
  /** Does whatever `owner` must do before it may take out all its shares. */
  prepareExit?(owner: Signer): Promise<void>;
}

export type DeployPool = (core: Core, asset: TestToken) => Promise<PoolHarness>;

export async function setUpPool<Token extends TestToken>(deployPool: DeployPool, asset: Token) {
  const core = await deployCore();
  const harness = await deployPool(core, asset);
  const pool = await ethers.getContractAt("ShareVault", harness.pool);
  const decimals = await asset.decimals();
  const tokens = (amount: number | string) => units(amount, decimals);
  const [alice, bob, carol, stranger] = core.users;
  await fund(asset, [alice, bob, carol], tokens(1_000_000), [pool]);
  const prepareExit = async (owner: Signer) => harness.prepareExit?.(owner);
  return { ...core, pool, asset, tokens, alice, bob, carol, stranger, earn: () => harness.earn(), prepareExit };
}
