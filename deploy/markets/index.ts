import { desk } from "./desk";
import { firstloss } from "./firstloss";
import { itoken } from "./itoken";
import { pair } from "./pair";
import { staking } from "./staking";
import type { MarketType } from "../market-type";

/** Every `type:` that a deployment file may have. */
export const MARKET_TYPES: readonly MarketType[] = [pair, desk, staking, firstloss, itoken];
