import type { Action, Plan } from "./actions/action";
import type { Parts, Snapshot } from "./chain/chain";
import { SWITCHES } from "./roles";
import type { Amount, Token } from "./units";

/** What the registry says of a market. */
export interface Listing {
  address: string;
  kind: string;
  name: string;
  /** False for a market that anyone could have created. */
  curated: boolean;
  parts: Parts;
}

/** A market with what never changes about it. Each module adds its own fields. */
export interface Market extends Listing {
  /** What its totals are counted in. `USD` for a market of several tokens. */
  asset: Token;
  /** Every token that moves in or out of it. */
  tokens: readonly Token[];
}

/** A label and its value, in words. */
export type Fact = readonly [label: string, value: string];

/** A picture, as data. The floats are for drawing only; a percentage runs from 0 to 100. */
export type Chart =
  | {
      type: "curve";
      title: string;
      x: { label: string; unit: string };
      y: { label: string; unit: string };
      points: readonly (readonly [x: number, y: number])[];
      today: readonly [x: number, y: number];
    }
  | { type: "schedule"; title: string; payments: readonly { time: number; amount: Amount }[] }
  | { type: "target"; title: string; value: bigint; target: bigint };

/** The questions that every market answers. Amounts are in the market's `asset`, ratios have 18 decimals. */
export interface Summary {
  assets: bigint;
  cash: bigint;
  /** Simple yearly rates. */
  supplyRate: bigint;
  borrowRate: bigint;
  utilization: bigint;
  paused: { newRisk: boolean; liquidation: boolean };
  /** A few words, such as "WETH collateral". */
  securedBy: string;
  facts: readonly Fact[];
  charts: readonly Chart[];
}

/** One thing that an account has in a market, or that waits for it there. */
export interface Position {
  /** Such as "Deposit" or "Loan 3". */
  label: string;
  lent?: readonly Amount[];
  owed?: readonly Amount[];
  posted?: readonly Amount[];
  /** Interest, fees or rewards that can be claimed and are not counted in `lent`. */
  earned?: readonly Amount[];
  /** With 18 decimals. Below 1 the loan can be liquidated. */
  health?: bigint;
  /** The price of one whole `of` at which health is 1. */
  liquidationPrice?: { of: Token; price: Amount };
  nextDue?: { time: number; amount?: Amount };
  facts?: readonly Fact[];
  charts?: readonly Chart[];
  /** A proposal or an offer that waits for this account: the action that takes it, with its arguments as typed. */
  waiting?: { action: string; args: Readonly<Record<string, string>> };
}

export interface Holdings {
  positions: readonly Position[];
}

/** Work that keeps a market sound, and that anyone may do. */
export interface Job {
  /** Such as "liquidate 0x…". */
  label: string;
  /** Made just before the job runs, at a fresh block. Undefined when the work is no longer due. */
  plan(at: Snapshot): Promise<(Plan & { profit?: Amount }) | undefined>;
}

/** As a method, so that a sentence may name its own types of arguments and market. */
interface Speaker<M> {
  say(args: never, market: M, at: Snapshot): string | Promise<string>;
}

/** For each custom error by name: what went wrong and what to do, with amounts in token units. */
export type Sentences<M> = Readonly<Record<string, Speaker<M>["say"]>>;

/** All that the SDK, the command line, the keeper and the app know about one type of market. */
export interface MarketModule<
  M extends Market = Market,
  State extends Summary = Summary,
  Account extends Holdings = Holdings,
  Actions extends Record<string, Action<M, never>> = Record<string, Action<M, never>>,
  Kind extends string = string,
> {
  /** The `type` of the deployment file, and the first word of its commands. */
  kind: Kind;
  /** Such as "Lending pair". */
  title: string;
  open(listing: Listing, at: Snapshot): Promise<M>;
  read(market: M, at: Snapshot): Promise<State>;
  readAccount(market: M, at: Snapshot, account: string): Promise<Account>;
  actions: Actions;
  /** The ABIs of all its contracts: for naming events, and for the test that every error has a sentence. */
  abis: readonly (readonly unknown[])[];
  /** Sentences for the errors that the core's do not cover. */
  errors: Sentences<M>;
  /** Whether it wraps and unwraps native coin for its callers. */
  takesCoin?: boolean;
  /** The work that is due. `keeper` is the account that will do it. */
  jobs?(market: M, at: Snapshot, keeper: string): Promise<Job[]>;
  /** Its contracts besides those in the listing, such as one for each borrower. */
  contracts?(market: M, at: Snapshot): Promise<string[]>;
}

/** Checks a module and keeps its exact types, from which its client's are derived. */
export function defineMarket<
  M extends Market,
  State extends Summary,
  Account extends Holdings,
  Actions extends Record<string, Action<M, never>>,
  const Kind extends string,
>(module: MarketModule<M, State, Account, Actions, Kind>): MarketModule<M, State, Account, Actions, Kind> {
  return module;
}

/** One of a market's contracts, which its listing must name. */
export function partOf({ name, parts }: Listing, role: string): string {
  const address = parts[role];
  if (address === undefined) throw new Error(`The registry lists no ${role} for ${name}.`);
  return address;
}

export const pausedFrom = (switches: bigint): Summary["paused"] => ({
  newRisk: (Number(switches) & SWITCHES.newRisk) !== 0,
  liquidation: (Number(switches) & SWITCHES.liquidation) !== 0,
});
