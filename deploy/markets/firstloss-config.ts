// A first-loss pool's settings as its contracts take them, for deploying it and for checking it afterwards.
import { HUNDRED_PERCENT } from "../../src/sdk/markets/firstloss/firstloss";
import { toScale } from "../../src/sdk/units";
import type { FirstLossSettings } from "./firstloss";

/** The field of the pool's `Settings` for each key of the file. */
export const POOL_FIELDS = {
  targetStake: "targetStakePercent",
  protocolFee: "protocolFeePercent",
  maxEarnFactor: "stakerEarnFactorMax",
  earnFactor: "stakerEarnFactor",
  targetLiquidity: "targetLiquidityPercent",
  exitFee: "exitFeePercent",
  borrowerCap: "borrowerCapPercent",
} as const;

export type PoolKey = keyof typeof POOL_FIELDS;

export const onPoolScale = (settings: FirstLossSettings): (readonly [PoolKey, bigint])[] =>
  (Object.keys(POOL_FIELDS) as PoolKey[]).map((key) => [key, toScale(settings[key], HUNDRED_PERCENT)]);
