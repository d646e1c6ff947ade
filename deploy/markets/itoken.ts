import { ZeroAddress } from "ethers";
import { InputError } from "../../src/sdk/errors/errors";
import { bookAt, miningAt, NO_CAP } from "../../src/sdk/markets/itoken/itoken";
import { quoted } from "../../src/sdk/text";
import { DAY, exactPercent, formatDuration, formatNumber, parsePercent, WAD, YEAR } from "../../src/sdk/units";
import { amount, duration, flow, percent, UNKNOWN_TOKEN } from "../file/readers";
import type { FileScope } from "../file/scope";
import type { Reader, Section } from "../file/section";
import { showAmount, type TokenAmount, type TokenSettings } from "../file/settings";
import { type Check, checksOf, type Live, type MarketType } from "../market-type";
import { collateralTerms, deployIToken, poolSettings } from "../modules/itoken";

/** The ratios of a pool that a file may leave out, each with its default and its highest value. */
const RATIOS = {
  lendingFee: ["10%", "50%"],
  borrowingFee: ["0.09%", "5%"],
  tradingFee: ["0.15%", "5%"],
  affiliateShare: ["20%", "100%"],
  liquidationIncentive: ["5%", "50%"],
  rolloverReward: ["0.1%", "1%"],
  swapTolerance: ["5%", "25%"],
} as const;
export type ITokenRatios = Record<keyof typeof RATIOS, bigint>;

/** A margin of 0 turns that kind of loan off. */
export interface ITokenCollateral {
  token: string;
  borrowMargin: bigint;
  tradeMargin: bigint;
  maintenanceMargin: bigint;
  debtCap?: TokenAmount;
}

/** Yearly rates and ratios have 18 decimals. */
export interface ITokenSettings {
  asset: string;
  rate: Record<"base" | "multiplier" | "target" | "kink" | "max", bigint>;
  collateral: ITokenCollateral[];
  ratios: ITokenRatios;
  minDebt?: TokenAmount;
  maxTerm: number;
  /** Whole tokens a second, with 18 decimals. */
  mining?: { token: string; perSecond: bigint };
}

const UP_TO_TENFOLD = { max: "1,000%" };
const MAX_COLLATERAL_TOKENS = 32;

function readRate(section: Section): ITokenSettings["rate"] {
  const rate = {
    base: section.required("base", percent(UP_TO_TENFOLD)),
    multiplier: section.required("multiplier", percent(UP_TO_TENFOLD)),
    target: section.optional("target", percent()) ?? 0n,
    kink: section.required("kink", percent()),
    max: section.required("max", percent(UP_TO_TENFOLD)),
  };
  const atKink = rate.base + (rate.kink * rate.multiplier) / WAD;
  const keys = ["max", "base", "multiplier", "kink"] as const;
  section.check(rate.max >= atKink, keys, `This is below ${exactPercent(atKink)}, the rate at the kink.`, "Raise it.");
  return rate;
}

function readCollateral(
  section: Section,
  token: TokenSettings,
  { asset, incentive, scope }: { asset: TokenSettings; incentive: bigint; scope: FileScope },
): ITokenCollateral {
  const maintenanceMargin = section.required("maintenanceMargin", percent({ min: "0.01%", ...UP_TO_TENFOLD }));
  section.check(
    maintenanceMargin >= incentive,
    ["maintenanceMargin"],
    "This is below the liquidation incentive, so every liquidation would make a loss.",
    `Raise it to ${exactPercent(incentive)} or more.`,
  );
  const initial = (key: string): bigint => {
    const margin = section.optional(key, percent(UP_TO_TENFOLD)) ?? 0n;
    const sound = margin === 0n || margin > maintenanceMargin;
    section.check(
      sound,
      [key, "maintenanceMargin"],
      "A loan could be liquidated as it opens.",
      "Put it above maintenanceMargin.",
    );
    return margin;
  };
  const [borrowMargin, tradeMargin] = [initial("borrowMargin"), initial("tradeMargin")];
  section.check(
    tradeMargin === 0n || scope.router !== undefined,
    ["tradeMargin"],
    "Trades need a router, and the file has none.",
    "Add router, or remove this key.",
  );
  const debtCap = section.optional("debtCap", amount(asset));
  return { token: token.symbol, borrowMargin, tradeMargin, maintenanceMargin, debtCap };
}

/** A flow that names its own token, such as "100 REWARD per day". */
const rewards = (scope: FileScope): Reader<ITokenSettings["mining"]> => ({
  example: "100 REWARD per day",
  standIn: undefined,
  parse(text) {
    const words = text.toUpperCase().split(/[\s/]+/);
    const token = words
      .flatMap((word) => scope.tokens.get(word) ?? scope.tokens.get(word.replace(/^[\d.,]+/, "")) ?? [])
      .at(0);
    if (token === undefined) {
      throw new InputError(`${quoted(text)} names none of the file's tokens.`, "Write it like 100 REWARD per day.");
    }
    return { token: token.symbol, perSecond: flow(token).parse(text) };
  },
});

function read(section: Section, scope: FileScope): ITokenSettings {
  const asset = section.required("asset", scope.pricedToken);
  const ratios = Object.fromEntries(
    Object.entries(RATIOS).map(([key, [usual, max]]) => [
      key,
      section.optional(key, percent({ max })) ?? parsePercent(usual),
    ]),
  ) as ITokenRatios;
  const collateral = section.each("collateral", scope.pricedToken, (token, within, typed) => {
    within.check(
      token !== asset || token === UNKNOWN_TOKEN,
      [typed],
      "This is the asset too.",
      "Choose another token.",
    );
    return readCollateral(within.section(typed), token, { asset, scope, incentive: ratios.liquidationIncentive });
  });
  section.check(
    collateral.length > 0 && collateral.length <= MAX_COLLATERAL_TOKENS,
    ["collateral"],
    `A pool takes 1 to ${MAX_COLLATERAL_TOKENS} tokens as collateral.`,
    "List each below this key, with its margins.",
  );
  const minDebt = section.optional("minDebt", amount(asset));
  return {
    asset: asset.symbol,
    rate: readRate(section.section("rate")),
    collateral: collateral.sort((a, b) => a.token.localeCompare(b.token, "en")),
    ratios,
    minDebt: minDebt?.amount === "0" ? undefined : minDebt,
    maxTerm: section.optional("maxTerm", duration({ min: DAY, max: YEAR })) ?? 90 * DAY,
    mining: section.optional("mining", rewards(scope)),
  };
}

function describeCollateral({
  token,
  borrowMargin,
  tradeMargin,
  maintenanceMargin,
  debtCap,
}: ITokenCollateral): string {
  const needs = (kind: string, margin: bigint): string =>
    margin === 0n ? `${kind} are off` : `${kind} need a margin of ${exactPercent(margin)}`;
  const cap = debtCap ? ` It backs at most ${showAmount(debtCap)}.` : "";
  return `Against ${token}, ${needs("borrows", borrowMargin)}, ${needs("trades", tradeMargin)}, and liquidation starts at ${exactPercent(maintenanceMargin)}.${cap}`;
}

function describe({ asset, rate, collateral, ratios, minDebt, maxTerm, mining }: ITokenSettings): string[] {
  return [
    `Lends ${asset} at fixed rates, with interest prepaid for up to ${formatDuration(maxTerm)}.`,
    `The yearly rate is ${exactPercent(rate.base)} plus ${exactPercent(rate.multiplier)} of the utilization up to ${exactPercent(rate.kink)}, and then rises to ${exactPercent(rate.max)}.`,
    rate.target > 0n && `Utilization below ${exactPercent(rate.target)} is priced as if it were that.`,
    ...collateral.map(describeCollateral),
    `The treasury takes ${exactPercent(ratios.lendingFee)} of interest, ${exactPercent(ratios.borrowingFee)} of a borrow's collateral and ${exactPercent(ratios.tradingFee)} of swaps.`,
    `A liquidator earns ${exactPercent(ratios.liquidationIncentive)}.`,
    minDebt && `A loan is at least ${showAmount(minDebt)}.`,
    mining &&
      `Stakers share ${formatNumber((mining.perSecond + 1n) * BigInt(DAY), 18)} ${mining.token} a day, while it is funded.`,
  ].filter((line) => typeof line === "string");
}

const within = (prefix: string, checks: Check[]): Check[] =>
  checks.map((check) => ({ ...check, key: `${prefix}.${check.key}` }));

async function inspect(settings: ITokenSettings, live: Live): Promise<Check[]> {
  const { at, market } = live;
  const [book, mining] = [bookAt(at, market), miningAt(at, market)];
  const [state, emission] = await Promise.all([book.marketState(), mining.miningState()]);
  const wanted = {
    ...poolSettings(settings, live),
    oracle: at.service("prices"),
    router: at.chain.services.router ?? ZeroAddress,
  };
  const checks = [
    ...checksOf({ asset: live.token(settings.asset) }, state.args),
    ...within("rate", checksOf(settings.rate, state.curve, await book.setCurve.populateTransaction(settings.rate))),
    ...checksOf(wanted, state.settings, await book.setSettings.populateTransaction(wanted)),
  ];

  const listed = new Map(state.collateral.map(({ terms }) => [terms.token, terms]));
  for (const each of settings.collateral) {
    const [token, terms] = [live.token(each.token), collateralTerms(each, live)];
    const actual = listed.get(token) ?? { borrowMargin: 0n, tradeMargin: 0n, maintenanceMargin: 0n, debtCap: NO_CAP };
    const change = await book.setCollateral.populateTransaction({ token, ...terms });
    checks.push(...within(`collateral.${each.token}`, checksOf(terms, actual, change)));
    listed.delete(token);
  }
  // A collateral cannot be taken off the list while loans may use it, so one that the file drops is turned off.
  for (const [token, terms] of listed) {
    const off = { borrowMargin: 0n, tradeMargin: 0n };
    const { maintenanceMargin, debtCap } = terms;
    const change = await book.setCollateral.populateTransaction({ token, ...off, maintenanceMargin, debtCap });
    checks.push(...within(`collateral.${token}`, checksOf(off, terms, change)));
  }

  const rewardToken = settings.mining ? live.token(settings.mining.token) : emission.rewardToken;
  const ratePerSecond = settings.mining?.perSecond ?? 0n;
  const change = await mining.setRewards.populateTransaction(rewardToken, ratePerSecond);
  const free = emission.rewardToken === ZeroAddress;
  const rewardChecks = [
    ...checksOf({ rewardToken }, emission, free ? change : undefined),
    ...checksOf({ ratePerSecond }, emission, change),
  ];
  return [...checks, ...within("mining", rewardChecks)];
}

export const itoken: MarketType<ITokenSettings> = {
  type: "itoken",
  read,
  describe,
  deploy: deployIToken,
  swaps: ({ asset, collateral }) => collateral.map(({ token }) => [asset, token]),
  factory: "LoanTokenFactory",
  inspect,
};
