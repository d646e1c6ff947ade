import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { type AddressLike, resolveAddress } from "ethers";
import { parse, stringify } from "yaml";
import { FileError } from "../../deploy/file/problems";
import { parseDeployment } from "../../deploy/file/read";
import { differs } from "../../deploy/live/inspect";
import { deployLocally, type LocalDeployment } from "../../deploy/local";
import type { MarketType } from "../../deploy/market-type";
import { MARKET_TYPES } from "../../deploy/markets";
import { runTour } from "../../scripts/tour/run";
import { CORE_SENTENCES } from "../../src/sdk/errors/core-sentences";
import type { MarketModule } from "../../src/sdk/market";
import { MARKET_MODULES } from "../../src/sdk/markets";
import { toJson } from "../../src/sdk/units";
import { network } from "./hardhat";
import { deployFeed } from "./prices";

export const EXAMPLE = readFileSync(path.join(__dirname, "../../usance.yaml"), "utf8");

/** The example file's accounts, governance, tokens and router, with other markets, given as YAML. */
export function fileWith(markets: string) {
  const failsafe = { schema: "failsafe" };
  return stringify({ ...parse(EXAMPLE, failsafe), markets: parse(markets, failsafe) }, failsafe);
}

/** Types and modules beyond those that the package lists, for trying one on its own. */
export interface Extras {
  types?: MarketType[];
  modules?: MarketModule[];
}

const typesWith = ({ types = [] }: Extras) => [...new Set([...MARKET_TYPES, ...types])];

export const readFile = (text: string, extras: Extras = {}) => parseDeployment("test.yaml", text, typesWith(extras));

/** The problems for which a file is refused, each as "key: cause fix". */
export function problemsOf(text: string, extras: Extras = {}) {
  try {
    readFile(text, extras);
  } catch (error) {
    if (error instanceof FileError) return error.problems.map(({ key, cause, fix }) => `${key}: ${cause} ${fix}`);
    throw error;
  }
  return [];
}

export const deployFile = (text: string, extras: Extras = {}) =>
  deployLocally(readFile(text, extras), network.provider, {
    types: typesWith(extras),
    modules: [...MARKET_MODULES, ...(extras.modules ?? [])],
  });

/** Every setting of a deployed market that differs from `settings`, or from those in its file. */
export async function differences(local: LocalDeployment, type: MarketType, name: string, settings?: unknown) {
  const { usance, resolver, deployment } = local;
  const at = await usance.chain.snapshot();
  const token = (symbol: string) => local.record.tokens[symbol];
  const wanted = settings ?? deployment.markets.find((market) => market.name === name)!.settings;
  const checks = await type.inspect(wanted, { ...resolver, at, token, market: usance.market(name) });
  expect(checks).to.not.deep.equal([]);
  return checks.filter(differs);
}

/** The errors in a module's ABIs for which neither it nor the core has a sentence. */
export function unexplainedErrors(module: MarketModule) {
  const items = module.abis.flat() as { type: string; name: string }[];
  const names = items.filter(({ type }) => type === "error").map(({ name }) => name);
  return [...new Set(names)].filter((name) => !(name in module.errors) && !(name in CORE_SENTENCES));
}

/** The example file after its tour, with open positions in every market. */
export async function toured(text = EXAMPLE) {
  const local = await deployFile(text);
  expect(await runTour(local)).to.deep.equal([]);
  return local;
}

/** Every market's state and every account's positions, without the block at which they were read. */
export async function everything({ usance, accounts }: Pick<LocalDeployment, "usance" | "accounts">) {
  const portfolios = await Promise.all(accounts.slice(0, 12).map((account) => usance.portfolio(account)));
  return JSON.parse(
    toJson({ markets: (await usance.status()).markets, positions: portfolios.map(({ positions }) => positions) }),
  );
}

/** A file in which USDC is a token that exists, priced at $1. */
export async function withExistingUsdc(text: string, token: AddressLike) {
  const lines = { address: await resolveAddress(token), feed: (await deployFeed(1)).target, maxPriceAge: "1h" };
  return text.replace(/ USDC:\n( {4}.*\n)+/, ` USDC: ${JSON.stringify(lines)}\n`);
}

export const PLAIN_PAIR =
  "main: {type: pair, asset: USDC, collateral: WETH, maxLtv: 75%, liquidationFee: 10%, rate: {model: variable}}";
