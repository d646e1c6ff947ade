import { listed, plainText } from "../../src/sdk/text";
import { exact, formatDuration, grouped, toJson } from "../../src/sdk/units";
import { type MarketType, typeOf } from "../market-type";
import { MARKET_TYPES } from "../markets";
import type { Deployment, TokenSettings } from "./settings";

function describeToken(token: TokenSettings): string {
  const coin = token.wrappedNative ? ", the wrapped native coin" : "";
  if ("sandbox" in token) {
    return `a sandbox token with ${token.sandbox.decimals} decimals at $${grouped(exact(token.sandbox.price, 8))}${coin}`;
  }
  const feed =
    token.feed && `priced by the feed at ${token.feed}, trusted for ${formatDuration(token.maxPriceAge ?? 0)}`;
  return `the token at ${token.address}${coin}, ${feed ?? "with no price"}`;
}

/** The plan in plain words. */
export function describeDeployment(deployment: Deployment, types: readonly MarketType[] = MARKET_TYPES): string {
  const { governance, router, sequencer, markets } = deployment;
  const wait = governance.delay === 0 ? "with no delay" : `after a delay of ${formatDuration(governance.delay)}`;
  const swaps = router === "sandbox" ? "a new Uniswap V2 with funded pools" : `the router at ${router}`;
  const lines = [
    `${deployment.name}: ${markets.length} ${markets.length === 1 ? "market" : "markets"} on ${listed(Object.keys(deployment.tokens), "and")}.`,
    "",
    "Governance",
    `  The admin, ${governance.admin}, upgrades and changes settings ${wait}.`,
    `  The guardian, ${governance.guardian}, can pause at once. Fees go to ${governance.treasury}.`,
    "",
    "Tokens",
    ...Object.values(deployment.tokens).map((token) => `  ${token.symbol} is ${describeToken(token)}.`),
    router === undefined ? "  There is no router, so nothing can swap." : `  Swaps go through ${swaps}.`,
    ...(sequencer
      ? [`  Prices stop while the sequencer is down, and for ${formatDuration(sequencer.grace)} after.`]
      : []),
    ...markets.flatMap(({ name, type, settings }) => [
      "",
      `${name} (${type})`,
      ...typeOf(type, types)
        .describe(settings)
        .map((line) => `  ${line}`),
    ]),
  ];
  return lines.map(plainText).join("\n");
}

function sortedKeys(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(sortedKeys);
  if (typeof value !== "object" || value === null) return value;
  const entries = Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1));
  return Object.fromEntries(entries.map(([key, item]) => [key, sortedKeys(item)]));
}

/** The settings as JSON, the same for any two spellings of a file. */
export function normalise(deployment: Deployment): string {
  const markets = Object.fromEntries(
    deployment.markets.map(({ name, type, settings }) => [name, { type, ...(settings as object) }]),
  );
  return toJson(sortedKeys({ ...deployment, markets }));
}
