import { BPS, factoryAt, WHOLE_SPLIT } from "../../src/sdk/markets/line/line";
import { listed } from "../../src/sdk/text";
import { exactPercent, parsePercent } from "../../src/sdk/units";
import { percent } from "../file/readers";
import type { FileScope } from "../file/scope";
import type { Section } from "../file/section";
import type { Account } from "../file/settings";
import { type Check, checksOf, type Live, type MarketType } from "../market-type";
import { deployLine } from "../modules/line";
import { lineFactorySettings } from "./line-config";

/** Ratios have 18 decimals. */
export interface LineSettings {
  arbiter: Account;
  /** The symbols of the tokens that may be lent. */
  tokens: string[];
  liquidationBonus: bigint;
  maxSlippage: bigint;
  /** The defaults of a secured line. */
  minRatio: bigint;
  revenueSplit: bigint;
}

function read(section: Section, scope: FileScope): LineSettings {
  const arbiter = section.required("arbiter", scope.account);
  const tokens = section.list("tokens", scope.pricedToken).map(({ symbol }) => symbol);
  section.check(tokens.length > 0, ["tokens"], "Without a token nothing can be lent.", 'Write "tokens: [USDC]".');
  const upToHalf = percent({ max: "50%", scale: BPS });
  return {
    arbiter,
    tokens: tokens.sort(),
    liquidationBonus: section.optional("liquidationBonus", upToHalf) ?? parsePercent("5%"),
    maxSlippage: section.optional("maxSlippage", upToHalf) ?? parsePercent("1%"),
    minRatio: section.optional("minRatio", percent({ max: "10000%", scale: BPS })) ?? parsePercent("30%"),
    revenueSplit: section.optional("revenueSplit", percent({ scale: WHOLE_SPLIT })) ?? parsePercent("90%"),
  };
}

const describe = (settings: LineSettings): string[] => [
  `Anyone may open a line of credit, and lenders fund it in ${listed(settings.tokens, "or")} at rates that they agree.`,
  `Unless its borrower chooses otherwise, a secured line needs collateral worth ${exactPercent(settings.minRatio)} of its debt, and takes ${exactPercent(settings.revenueSplit)} of revenue.`,
  `Liquidators earn ${exactPercent(settings.liquidationBonus)}.`,
  `The arbiter, ${settings.arbiter}, may sell revenue for up to ${exactPercent(settings.maxSlippage)} below the oracle's price.`,
];

/** Revenue in any of its tokens may be sold for any other. */
const swaps = ({ tokens }: LineSettings): (readonly [string, string])[] =>
  tokens.flatMap((first, index) => tokens.slice(index + 1).map((second) => [first, second] as const));

async function inspect(settings: LineSettings, live: Live): Promise<Check[]> {
  const factory = factoryAt(live.at, live.market);
  const state = await factory.marketState();
  const wanted = lineFactorySettings(settings, live);
  const wantedTokens = settings.tokens.map((symbol) => live.token(symbol));
  const actualTokens = state.tokens.filter((each) => each.listed).map(({ token }) => token);
  const tokenChecks = [...new Set([...wantedTokens, ...actualTokens])].map(async (token) => ({
    key: `tokens.${(await live.at.token(token)).symbol}`,
    wanted: wantedTokens.includes(token),
    actual: actualTokens.includes(token),
    change: await factory.setToken.populateTransaction(token, wantedTokens.includes(token)),
  }));
  return [
    ...checksOf(wanted, state.settings, await factory.setSettings.populateTransaction(wanted)),
    ...(await Promise.all(tokenChecks)),
  ];
}

export const line: MarketType<LineSettings> = { type: "line", read, describe, deploy: deployLine, swaps, inspect };
