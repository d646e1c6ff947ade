import type { ContractFuture, IgnitionModuleBuilder } from "@nomicfoundation/ignition-core";
import type { Snapshot } from "../src/sdk/chain/chain";
import type { Call } from "../src/sdk/chain/send";
import type { Market } from "../src/sdk/market";
import type { FileScope } from "./file/scope";
import type { Section } from "./file/section";
import type { Blueprint } from "./modules/blueprint";
import type { Resolver } from "./resolver";

/** One setting of a live market, beside what the file wants. The two are compared as text. */
export interface Check {
  key: string;
  wanted: string | bigint | number | boolean;
  actual: string | bigint | number | boolean;
  /** The admin's call that sets it. None for a setting that is fixed for life, or is someone else's. */
  change?: Call & { direct?: boolean };
  /** Who sets it, if not the admin. */
  setBy?: string;
}

/** A deployed market at one block, with the file's names resolved on its chain. */
export interface Live extends Resolver {
  market: Market;
  at: Snapshot;
  /** The address of one of the file's tokens. */
  token(symbol: string): string;
}

/** All that the deployment tools know about one `type:` of market. */
export interface MarketType<Settings = unknown> {
  type: string;
  /** Defaults are filled in and unordered lists sorted, so that two spellings give equal settings. */
  read(section: Section, scope: FileScope): Settings;
  /** The market in a few plain sentences. */
  describe(settings: Settings): string[];
  /** Adds the market to its own Ignition module, and returns its main contract. The deployer is the admin meanwhile. */
  deploy(m: IgnitionModuleBuilder, blueprint: Blueprint, name: string, settings: Settings): ContractFuture<string>;
  /** The pairs of tokens that it swaps, for which a sandbox needs Uniswap pools. */
  swaps?(settings: Settings): (readonly [string, string])[];
  /** The name of its `MarketFactory`, which keeps the code of new markets. */
  factory?: string;
  /** Reads every setting back from the chain. */
  inspect(settings: Settings, live: Live): Promise<Check[]>;
}

export function typeOf(type: string, types: readonly MarketType[]): MarketType {
  const found = types.find((each) => each.type === type);
  if (found === undefined) throw new Error(`No market type is called ${type}.`);
  return found;
}

/** One check for each field of `wanted`, against the field of that name in `actual`. */
export function checksOf<Key extends string>(
  wanted: Record<Key, Check["wanted"]>,
  actual: Record<NoInfer<Key>, Check["actual"]>,
  change?: Check["change"],
): Check[] {
  return (Object.keys(wanted) as Key[]).map((key) => ({ key, wanted: wanted[key], actual: actual[key], change }));
}
