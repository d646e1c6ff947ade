import { desk } from "./desk";
import { firstloss } from "./firstloss";
import { itoken } from "./itoken";
import { line } from "./line";
import { pair } from "./pair";
import { staking } from "./staking";
import type { MarketType } from "../market-type";

/** Every `type:` that a deployment file may have. */
export const MARKET_TYPES: readonly MarketType[] = [pair, line, desk, staking, firstloss, itoken];
