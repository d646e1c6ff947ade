// A line market's settings as its factory takes them, for deploying it and for checking it afterwards.
import { BPS, WHOLE_SPLIT } from "../../src/sdk/markets/line/line";
import { toScale } from "../../src/sdk/units";
import type { Resolver } from "../resolver";
import type { LineSettings } from "./line";

export function lineFactorySettings(
  settings: LineSettings,
  resolver: Resolver,
): Record<"liquidationBonus" | "maxSlippage" | "minRatio" | "revenueSplit", bigint> & { arbiter: string } {
  return {
    arbiter: resolver.address(settings.arbiter),
    liquidationBonus: toScale(settings.liquidationBonus, BPS),
    maxSlippage: toScale(settings.maxSlippage, BPS),
    minRatio: toScale(settings.minRatio, BPS),
    revenueSplit: toScale(settings.revenueSplit, WHOLE_SPLIT),
  };
}
