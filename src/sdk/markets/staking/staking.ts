import type { Snapshot } from "../../chain/chain";
import { readPages } from "../../chain/pages";
import { RefusalError } from "../../errors/errors";
import { SandboxCurvePoolAbi, StakingRewardsAbi } from "../../generated/abis";
import type { SandboxCurvePool, StakingRewards } from "../../generated/typechain";
import type { IStakingRewards } from "../../generated/typechain/contracts/staking/StakingRewards";
import type { Market } from "../../market";
import type { Token } from "../../units";

/** Its `asset` is the senior pool's, and `share` that pool's share. */
export interface Staking extends Market {
  share: Token;
  reward: Token;
  /** The two-coin pool, if the market takes LP positions. */
  curve?: { address: string; lpToken: Token };
}

export type Stake = IStakingRewards.PositionStateStructOutput;

export const POSITION_TYPE = { share: 0n, lp: 1n } as const;
export const NO_CURVE_POOL = "This market has no two-coin pool. Stake senior shares instead.";

const POSITIONS_PER_CALL = 100;

export const stakingAt = (at: Snapshot, { address }: { address: string }): StakingRewards =>
  at.contract<StakingRewards>(StakingRewardsAbi, address);

export function curveOf({ curve }: Staking): NonNullable<Staking["curve"]> {
  if (curve === undefined) throw new RefusalError(NO_CURVE_POOL, "NoCurvePool");
  return curve;
}

export const curvePoolAt = (at: Snapshot, market: Staking): SandboxCurvePool =>
  at.contract<SandboxCurvePool>(SandboxCurvePoolAbi, curveOf(market).address);

export const stakedToken = (market: Staking, positionType: bigint): Token =>
  positionType === POSITION_TYPE.share ? market.share : curveOf(market).lpToken;

/** The account's positions that hold or will pay something, by id. */
export async function stakesOf(at: Snapshot, market: Staking, account: string): Promise<Stake[]> {
  const staking = stakingAt(at, market);
  const all = await readPages(await staking.balanceOf(account), POSITIONS_PER_CALL, (start, limit) =>
    staking.positionsOf(account, start, limit),
  );
  return all
    .filter(({ amount, claimable, unvested }) => amount + claimable + unvested > 0n)
    .sort((a, b) => Number(a.tokenId - b.tokenId));
}

/** The senior shares and assets behind LP tokens. */
export async function behindLp(at: Snapshot, market: Staking, amount: bigint): Promise<[bigint, bigint]> {
  const pool = curvePoolAt(at, market);
  const [shares, assets, supply] = await Promise.all([
    pool.balances(0),
    pool.balances(1),
    at.erc20(curveOf(market).lpToken).totalSupply(),
  ]);
  return supply === 0n ? [0n, 0n] : [(shares * amount) / supply, (assets * amount) / supply];
}
