import { desk } from "./desk";
import { firstloss } from "./firstloss";
import { itoken } from "./itoken";
import { line } from "./line";
import { pair } from "./pair";
import { staking } from "./staking";
import type { Tour } from "./stage";

/** The tour of each type of market. On any one day they play in this order. */
export const TOURS: readonly Tour[] = [pair, line, desk, staking, firstloss, itoken];
