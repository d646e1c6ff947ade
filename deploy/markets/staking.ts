import { parseUnits, ZeroAddress } from "ethers";
import { POSITION_TYPE, stakingAt } from "../../src/sdk/markets/staking/staking";
import { DAY, exactPercent, formatAmount, formatDuration, WAD } from "../../src/sdk/units";
import { amount, duration, flow, percent, sandboxOrAddress } from "../file/readers";
import type { FileScope } from "../file/scope";
import type { Section } from "../file/section";
import type { TokenSettings } from "../file/settings";
import { type Check, checksOf, type Live, type MarketType } from "../market-type";
import { deployStaking } from "../modules/staking";
import type { DeskSettings } from "./desk";

/** Rates are per second. They, the capacity and the ratios have 18 decimals. */
export interface StakingSettings {
  /** The desk whose shares are staked, and its asset. */
  market: string;
  asset: string;
  rewardToken: string;
  /** "sandbox", an address, or undefined for no LP positions. */
  curvePool?: string;
  curve: Record<"targetCapacity" | "minRate" | "maxRate" | "minRateAtPercent" | "maxRateAtPercent", bigint>;
  curveMultiplier: bigint;
  priceBand: bigint;
  vestingLength: number;
}

const SHARES: TokenSettings = { symbol: "shares", wrappedNative: false, sandbox: { decimals: 18, price: 1n } };
const MAX_CAPACITY = 2n ** 112n - 1n;

function readCurve(section: Section, reward: TokenSettings): StakingSettings["curve"] {
  const targetCapacity = parseUnits(section.required("targetCapacity", amount(SHARES, ["share"])).amount, 18);
  section.check(targetCapacity > 0n, ["targetCapacity"], "With a target of 0 nothing is paid.", "Give a larger one.");
  section.check(targetCapacity <= MAX_CAPACITY, ["targetCapacity"], "This is too high.", "Write it in whole shares.");

  const [minRate, maxRate] = [section.required("minRate", flow(reward)), section.required("maxRate", flow(reward))];
  section.check(minRate <= maxRate, ["maxRate", "minRate"], "This is below minRate.", "Raise it, or lower that.");

  const point = percent({ max: "100,000%" });
  const [maxRateAtPercent, minRateAtPercent] = [
    section.required("maxRateAt", point),
    section.required("minRateAt", point),
  ];
  section.check(
    maxRateAtPercent < minRateAtPercent,
    ["minRateAt", "maxRateAt"],
    "The rate falls as the supply grows, so this must be above maxRateAt.",
    "Raise it, or lower that.",
  );
  return { targetCapacity, minRate, maxRate, minRateAtPercent, maxRateAtPercent };
}

function read(section: Section, scope: FileScope): StakingSettings {
  const senior = section.required("market", scope.market<DeskSettings>("desk"));
  const reward = section.required("rewardToken", scope.token);
  return {
    market: senior.name,
    asset: senior.settings?.asset ?? "",
    rewardToken: reward.symbol,
    curvePool: section.optional("curvePool", sandboxOrAddress),
    curve: readCurve(section, reward),
    curveMultiplier: section.optional("curveMultiplier", percent({ min: "0.01%", max: "100,000%" })) ?? WAD,
    priceBand: section.optional("priceBand", percent({ min: "0.01%", max: "99.99%" })) ?? WAD / 50n,
    vestingLength: section.optional("vestingLength", duration({ max: 3_650 * DAY })) ?? 0,
  };
}

function describe({ market, rewardToken, curvePool, curve, ...rest }: StakingSettings): string[] {
  // A rate was cut to whole units a second, which takes less than this from a day's.
  const daily = (rate: bigint): string => {
    const restored = ((rate + 1n) * BigInt(DAY) - 1n) / 10n ** 6n;
    return `${formatAmount(restored, { symbol: rewardToken, decimals: 12 })} a day`;
  };
  const shares = (part: bigint): string =>
    formatAmount((curve.targetCapacity * part) / WAD, { symbol: "shares", decimals: 18 });
  const pool = curvePool === "sandbox" ? "a new two-coin pool" : `the pool at ${curvePool}`;
  return [
    `Pays ${rewardToken} to those who stake shares of ${market}.`,
    `They share ${daily(curve.maxRate)} up to ${shares(curve.maxRateAtPercent)}, falling to ${daily(curve.minRate)} at ${shares(curve.minRateAtPercent)}.`,
    curvePool !== undefined &&
      `LP tokens of ${pool} count at ${exactPercent(rest.curveMultiplier)}, and can be staked while its price is within ${exactPercent(rest.priceBand)} of the share price.`,
    rest.vestingLength > 0 && `Rewards vest over ${formatDuration(rest.vestingLength)}.`,
  ].filter((line) => typeof line === "string");
}

async function inspect(settings: StakingSettings, live: Live): Promise<Check[]> {
  const staking = stakingAt(live.at, live.market);
  const [view, vault] = await Promise.all([staking.marketState(), live.at.registry.marketByName(settings.market)]);
  const { curve, curveMultiplier, priceBand, vestingLength, curvePool = ZeroAddress } = settings;
  const setCurve = await staking.setRewardsParameters.populateTransaction(
    curve.targetCapacity,
    curve.minRate,
    curve.maxRate,
    curve.minRateAtPercent,
    curve.maxRateAtPercent,
  );
  const { setEffectiveMultiplier } = staking;
  return [
    ...checksOf({ vault, rewardToken: live.token(settings.rewardToken) }, view.terms),
    ...(curvePool === "sandbox"
      ? checksOf({ hasCurvePool: true }, { hasCurvePool: view.terms.curvePool !== ZeroAddress })
      : checksOf({ curvePool }, view.terms)),
    ...checksOf(curve, view.curve, setCurve),
    ...checksOf(
      { shareMultiplier: WAD },
      view,
      await setEffectiveMultiplier.populateTransaction(WAD, POSITION_TYPE.share),
    ),
    ...checksOf(
      { curveMultiplier },
      view,
      await setEffectiveMultiplier.populateTransaction(curveMultiplier, POSITION_TYPE.lp),
    ),
    ...checksOf({ priceBand }, view, await staking.setPriceBand.populateTransaction(priceBand)),
    ...checksOf({ vestingLength }, view, await staking.setVestingLength.populateTransaction(vestingLength)),
  ];
}

export const staking: MarketType<StakingSettings> = {
  type: "staking",
  read,
  describe,
  deploy: deployStaking,
  factory: "StakingFactory",
  inspect,
};
