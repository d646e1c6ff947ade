// A pair's settings on the contract's own scales, for deploying it and for checking it afterwards.
import { PAIR_PERCENT, PAIR_YEAR } from "../../src/sdk/markets/pair/pair";
import { greatest, least, toScale } from "../../src/sdk/units";
import type { Resolver } from "../resolver";
import type { PairRate, PairSettings } from "./pair";

// Fraxlend's constants, per second: about 0.5%, 0.25% and 461.5% a year.
const INITIAL_RATE = 158_247_046n;
const VARIABLE_FLOOR = 79_123_523n;
const VARIABLE_CEILING = 146_248_508_681n;

export const STANDARD_RATE: PairRate = { model: "variable" };

export const pairScale = (ratio: bigint): bigint => toScale(ratio, PAIR_PERCENT);
export const perSecond = (yearly: bigint): bigint => yearly / PAIR_YEAR;

export function pairRateModel(
  rate: PairRate,
): { variable: boolean } & Record<"initialRate" | "minRate" | "vertexRate" | "maxRate" | "vertexUtilization", bigint> {
  if (rate.model === "linear") {
    const [minRate, vertexRate, maxRate] = [perSecond(rate.min), perSecond(rate.vertex), perSecond(rate.max)];
    return {
      variable: false,
      initialRate: minRate,
      minRate,
      vertexRate,
      maxRate,
      vertexUtilization: pairScale(rate.vertexUtilization),
    };
  }
  const minRate = rate.min === undefined ? VARIABLE_FLOOR : perSecond(rate.min);
  const maxRate = rate.max === undefined ? VARIABLE_CEILING : perSecond(rate.max);
  return {
    variable: true,
    initialRate: least(maxRate, greatest(minRate, INITIAL_RATE)),
    minRate,
    vertexRate: 0n,
    maxRate,
    vertexUtilization: 0n,
  };
}

export function pairTerms(
  settings: PairSettings,
  { startTime }: Resolver,
): Record<"borrowLtv" | "maxLtv" | "liquidationFee" | "maturity" | "grace" | "penaltyRate", bigint> &
  Record<"lenderList" | "borrowerList", boolean> {
  return {
    borrowLtv: pairScale(settings.borrowLtv),
    maxLtv: pairScale(settings.maxLtv),
    liquidationFee: pairScale(settings.liquidationFee),
    maturity: BigInt(settings.term === undefined ? (settings.maturity ?? 0) : startTime + settings.term),
    grace: BigInt(settings.gracePeriod ?? 0),
    penaltyRate: perSecond(settings.penaltyRate ?? 0n),
    lenderList: settings.lenders.length > 0,
    borrowerList: settings.borrowers.length > 0,
  };
}

export function pairLimits(
  settings: PairSettings,
  resolver: Resolver,
): Record<"supplyCap" | "borrowCap" | "minDebt" | "utilizationCap", bigint> {
  return {
    supplyCap: resolver.units(settings.supplyCap),
    borrowCap: resolver.units(settings.borrowCap),
    minDebt: resolver.units(settings.minDebt),
    utilizationCap: pairScale(settings.utilizationCap ?? 0n),
  };
}
