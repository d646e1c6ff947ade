import { desk } from "./desk";
import { firstloss } from "./firstloss";
import { itoken } from "./itoken";
import { line } from "./line";
import { pair } from "./pair";
import { staking } from "./staking";

/** Every type of market that the SDK, the command line, the keeper and the app know. */
export const MARKET_MODULES = [pair, line, desk, staking, firstloss, itoken] as const;
