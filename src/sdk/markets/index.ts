import { pair } from "./pair";

/** Every type of market that the SDK, the command line, the keeper and the app know. */
export const MARKET_MODULES = [pair] as const;
