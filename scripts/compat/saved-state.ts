// A chain with open positions, as a release left it. Its files never change once they are released.
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import type { Amount } from "../../src/sdk/units";
import type { Usance } from "../../src/sdk/usance";
import { PACKAGE_ROOT } from "../../deploy/artifacts";

/** Each folder in it holds the chain, its figures, its `usance.yaml` and its `deployments`. */
export const SAVED_STATES: string = path.join(PACKAGE_ROOT, "test/compat/states");
export const savedStates = (): string[] => readdirSync(SAVED_STATES);

/** In the form of a genesis file, which any node can start from. */
export interface SavedChain {
  timestamp: string;
  alloc: Record<string, { nonce: string; balance: string; code: string; storage: Record<string, string> }>;
}

/** Lines of numbers, for each market and for each account. */
export type Figures = Record<string, string[]>;

export function writeState(folder: string, chain: SavedChain, figures: Figures): void {
  writeFileSync(path.join(folder, "chain.json.gz"), gzipSync(JSON.stringify(chain), { level: 9 }));
  writeFileSync(path.join(folder, "figures.json"), `${JSON.stringify(figures, null, 2)}\n`);
}

export const readState = (folder: string): { chain: SavedChain; figures: Figures } => ({
  chain: JSON.parse(gunzipSync(readFileSync(path.join(folder, "chain.json.gz"))).toString()) as SavedChain,
  figures: JSON.parse(readFileSync(path.join(folder, "figures.json"), "utf8")) as Figures,
});

const amounts = (word: string, list: readonly Amount[] = []): string[] =>
  list.map(({ value, token }) => `${word} ${value} ${token.symbol}`);

/** Every market's totals and every account's positions, without the words that a later release may change. */
export async function figuresOf(usance: Usance, accounts: readonly string[]): Promise<Figures> {
  const figures: Figures = {};
  for (const { name, assets, cash, supplyRate, borrowRate } of (await usance.status()).markets)
    figures[name] = [`assets ${assets}`, `cash ${cash}`, `supply rate ${supplyRate}`, `borrow rate ${borrowRate}`];
  for (const account of accounts) {
    const lines = (await usance.portfolio(account)).positions.map(({ market, health, nextDue, ...position }) =>
      [
        market.name,
        ...(["lent", "owed", "posted", "earned"] as const).flatMap((word) => amounts(word, position[word])),
        ...(health === undefined ? [] : [`health ${health}`]),
        ...(nextDue === undefined
          ? []
          : [`due at ${nextDue.time}`, ...amounts("due", nextDue.amount && [nextDue.amount])]),
        ...(position.waiting ? [`waits for ${position.waiting.action}`] : []),
      ].join(", "),
    );
    figures[account] = lines.filter((line) => line.includes(",")).sort();
  }
  return figures;
}
