import type { Snapshot } from "../chain/chain";
import type { Call } from "../chain/send";
import type { Fact } from "../market";
import { type Amount, WAD } from "../units";

/** Who acts, in which market, at which block. */
export interface Scope<M> {
  market: M;
  at: Snapshot;
  account: string;
  /** How far below its quote a swap or a seizure may come out, with 18 decimals. */
  slippage: bigint;
}

/** The arguments before this one, already read. */
export type Earlier = Readonly<Record<string, unknown>>;

/** One argument of an action, and how to read it from what a person typed. */
export interface Param<M, T> {
  kind: "amount" | "account" | "choice" | "flag" | "text";
  about: string;
  /** What a valid value looks like, for help texts and placeholders. */
  example: string;
  optional: boolean;
  parse(text: string, scope: Scope<M>, earlier: Earlier): T | Promise<T>;
  /** What to type for the largest amount that would work. */
  max?(scope: Scope<M>, earlier: Earlier): Promise<string>;
  /** The token of an amount. */
  unit?(scope: Scope<M>, earlier: Earlier): Promise<string>;
  /** The values that make sense now, as typed and as shown. */
  options?(scope: Scope<M>, earlier: Earlier): Promise<readonly { value: string; label: string }[]>;
}

/** What the account pays, and so must hold and approve. */
export interface Payment extends Amount {
  /** The allowance, where the amount may grow before the transaction is mined. */
  upTo?: bigint;
  /** The contract that pulls it, if not the one that is called. */
  spender?: string;
}

/** An action worked out at one block. */
export interface Plan {
  call: Call;
  /** Due work on the same contract. It goes into the same transaction, before the call. */
  first?: readonly Call[];
  /** True when the contract has no `multicall` and `applyPermit`, so that approvals are sent on their own. */
  unbatched?: boolean;
  pays?: readonly Payment[];
  receives?: readonly Amount[];
  /** Fees, the new health and whatever else a person should see before signing. */
  facts?: readonly Fact[];
}

/** Something that a user can do. Its command and its form are both derived from this. */
export interface Action<M, Args> {
  /** One sentence, such as "Borrow against your collateral." */
  about: string;
  /** The tab that it belongs to. */
  group: "lend" | "borrow" | "manage";
  /** In the order in which they are typed. Those that are optional become flags. */
  params: Readonly<Record<string, Param<M, unknown>>>;
  /** For an action that needs a role: whether the account holds it. */
  allowed?(scope: Scope<M>): boolean | Promise<boolean>;
  plan(args: Args, scope: Scope<M>): Promise<Plan>;
}

/** The least that the caller accepts for a quote. */
export const atLeast = (quote: bigint, { slippage }: { slippage: bigint }): bigint => (quote * (WAD - slippage)) / WAD;

/** An allowance for a debt that is still growing: 0.1% more, which is 20 days at 18% a year. */
export const withInterestRoom = (debt: bigint): bigint => debt + debt / 1_000n + 1n;
