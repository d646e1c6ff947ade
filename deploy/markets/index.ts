import type { MarketType } from "../market-type";
import { pair } from "./pair";

/** Every `type:` that a deployment file may have. */
export const MARKET_TYPES: readonly MarketType[] = [pair];
