import { LendingPairAbi } from "../../src/sdk/generated/abis";
import { PAIR_PERCENT, pairAt } from "../../src/sdk/markets/pair/pair";
import { listed } from "../../src/sdk/text";
import { DAY, exactPercent, formatDuration, formatTime, WAD } from "../../src/sdk/units";
import { amount, choice, date, duration, percent, UNKNOWN_TOKEN } from "../file/readers";
import type { FileScope } from "../file/scope";
import type { Section } from "../file/section";
import { type Account, showAmount, type TokenAmount } from "../file/settings";
import { type Check, checksOf, type Live, type MarketType } from "../market-type";
import { deployPair } from "../modules/pair";
import { pairLimits, pairRateModel, pairScale, pairTerms } from "./pair-config";

/** Yearly rates and ratios have 18 decimals. */
export type PairRate =
  | { model: "variable"; min?: bigint; max?: bigint }
  | { model: "linear"; min: bigint; vertex: bigint; max: bigint; vertexUtilization: bigint };

export interface PairSettings {
  asset: string;
  collateral: string;
  borrowLtv: bigint;
  maxLtv: bigint;
  liquidationFee: bigint;
  protocolFee: bigint;
  rate: PairRate;
  term?: number;
  maturity?: number;
  gracePeriod?: number;
  penaltyRate?: bigint;
  supplyCap?: TokenAmount;
  borrowCap?: TokenAmount;
  minDebt?: TokenAmount;
  utilizationCap?: bigint;
  lenders: Account[];
  borrowers: Account[];
}

const scale = PAIR_PERCENT;
const MAX_RATE = "461.5%";

function readRate(section: Section): PairRate {
  const model = section.required("model", choice("variable", "linear"));
  if (section.wasRefused("model")) section.ignoreRest();
  const positive = percent({ min: "0.001%", max: MAX_RATE });
  if (model === "variable") {
    const rate: PairRate = { model, min: section.optional("min", positive), max: section.optional("max", positive) };
    const { minRate, maxRate } = pairRateModel(rate);
    section.check(minRate <= maxRate, ["max", "min"], "This is below the lowest rate.", "Raise it, or lower min.");
    return rate;
  }
  const yearly = percent({ max: MAX_RATE });
  const [min, vertex, max] = [
    section.required("min", yearly),
    section.required("vertex", yearly),
    section.required("max", positive),
  ];
  section.check(
    min <= vertex,
    ["vertex", "min"],
    "This is below min.",
    "Let the rates rise from min through vertex to max.",
  );
  section.check(
    vertex <= max,
    ["max", "vertex"],
    "This is below vertex.",
    "Let the rates rise from min through vertex to max.",
  );
  return {
    model,
    min,
    vertex,
    max,
    vertexUtilization: section.required("vertexUtilization", percent({ min: "0.001%", max: "99.999%", scale })),
  };
}

function readMaturity(section: Section): Pick<PairSettings, "term" | "maturity" | "gracePeriod" | "penaltyRate"> {
  const [term, maturity] = [section.optional("term", duration({ min: 1 })), section.optional("maturity", date)];
  section.check(
    term === undefined || maturity === undefined,
    ["maturity"],
    "The pair has a term too.",
    "Keep one of the two.",
  );
  section.check(maturity !== 0, ["maturity"], "This date is long past.", "Choose one in the future.");
  if (term === undefined && maturity === undefined) {
    for (const key of ["penaltyRate", "gracePeriod"]) {
      section.check(
        !section.has(key),
        [key, "term", "maturity"],
        "This applies after maturity, and the pair has none.",
        "Add term or maturity.",
      );
    }
    return {};
  }
  const gracePeriod = section.optional("gracePeriod", duration()) ?? 7 * DAY;
  return { term, maturity, gracePeriod, penaltyRate: section.required("penaltyRate", percent({ max: "3,000%" })) };
}

function read(section: Section, scope: FileScope): PairSettings {
  const [asset, collateral] = [
    section.required("asset", scope.pricedToken),
    section.required("collateral", scope.pricedToken),
  ];
  section.check(
    asset !== collateral || asset === UNKNOWN_TOKEN,
    ["collateral", "asset"],
    "This is the asset too.",
    "Choose another token.",
  );
  const [lenders, borrowers] = [
    section.list("lenders", scope.account).sort(),
    section.list("borrowers", scope.account).sort(),
  ];

  const ltv = percent({ min: "0.001%", max: "100,000%", scale });
  const maxLtv = section.required("maxLtv", ltv);
  const borrowLtv = section.optional("borrowLtv", ltv) ?? maxLtv;
  const liquidationFee = section.required("liquidationFee", percent({ scale }));
  section.check(
    borrowLtv <= maxLtv,
    ["borrowLtv", "maxLtv"],
    "This is above maxLtv, where loans are liquidated.",
    "Lower it.",
  );
  if (borrowers.length === 0) {
    const fix = "or name the borrowers who are trusted with that.";
    section.check(
      maxLtv < WAD,
      ["maxLtv"],
      "Anyone could borrow as much as the collateral is worth.",
      `Keep it below 100%, ${fix}`,
    );
    const sound = maxLtv * (WAD + liquidationFee) <= WAD * WAD;
    section.check(
      sound,
      ["liquidationFee", "maxLtv"],
      "With this fee, a liquidation at maxLtv makes the loan worse.",
      `Lower one of the two, ${fix}`,
    );
  }

  const [supplyCap, borrowCap, minDebt] = ["supplyCap", "borrowCap", "minDebt"].map((key) =>
    section.optional(key, amount(asset)),
  );
  for (const [key, cap] of Object.entries({ supplyCap, borrowCap })) {
    section.check(
      cap?.amount !== "0",
      [key, "asset"],
      "A cap of 0 would mean no cap to the pair.",
      "Remove the key, or give an amount.",
    );
  }
  return {
    asset: asset.symbol,
    collateral: collateral.symbol,
    ...{ borrowLtv, maxLtv, liquidationFee, supplyCap, borrowCap, lenders, borrowers },
    minDebt: minDebt?.amount === "0" ? undefined : minDebt,
    protocolFee: section.optional("protocolFee", percent({ max: "50%", scale })) ?? 0n,
    utilizationCap: section.optional("utilizationCap", percent({ min: "0.001%", scale })),
    rate: readRate(section.section("rate")),
    ...readMaturity(section),
  };
}

function describe(settings: PairSettings): string[] {
  const { rate, term, maturity, supplyCap, borrowCap, minDebt, utilizationCap } = settings;
  const bound = (value: bigint | undefined, otherwise: string): string =>
    value === undefined ? otherwise : exactPercent(value);
  const ends =
    term === undefined ? maturity && `on ${formatTime(maturity)}` : `${formatDuration(term)} after it is deployed`;
  return [
    `Lends ${settings.asset} against ${settings.collateral}, up to ${exactPercent(settings.borrowLtv)} of its value.`,
    `A loan above ${exactPercent(settings.maxLtv)} is liquidated, for a fee of ${exactPercent(settings.liquidationFee)}.`,
    rate.model === "variable"
      ? `The rate moves with utilization over time, between ${bound(rate.min, "0.25%")} and ${bound(rate.max, MAX_RATE)} a year.`
      : `The yearly rate runs from ${exactPercent(rate.min)} through ${exactPercent(rate.vertex)} at ${exactPercent(rate.vertexUtilization)} utilization to ${exactPercent(rate.max)}.`,
    settings.protocolFee > 0n && `The treasury takes ${exactPercent(settings.protocolFee)} of interest.`,
    ends &&
      `It matures ${ends}. Debt then costs ${exactPercent(settings.penaltyRate ?? 0n)} a year, and can be liquidated ${formatDuration(settings.gracePeriod ?? 0)} later.`,
    supplyCap && `It holds at most ${showAmount(supplyCap)}.`,
    borrowCap && `It lends at most ${showAmount(borrowCap)}.`,
    utilizationCap && `It lends at most ${exactPercent(utilizationCap)} of what it holds.`,
    minDebt && `A loan is at least ${showAmount(minDebt)}.`,
    settings.lenders.length > 0 && `Only ${listed(settings.lenders, "and")} may lend.`,
    settings.borrowers.length > 0 && `Only ${listed(settings.borrowers, "and")} may borrow.`,
  ].filter((line) => typeof line === "string");
}

async function inspectList(live: Live, list: "Lenders" | "Borrowers", accounts: Account[]): Promise<Check[]> {
  const pair = pairAt(live.at, live.market);
  const wanted = accounts.map((account) => live.address(account));
  const everListed = await live.at.accountsIn(
    LendingPairAbi,
    live.market.address,
    list === "Lenders" ? "LenderListed" : "BorrowerListed",
  );
  return Promise.all(
    [...new Set([...wanted, ...everListed.map((account) => live.address(account))])].map(async (account) => ({
      key: `${list.toLowerCase()}.${account}`,
      wanted: wanted.includes(account),
      actual: await pair[`approved${list}`](account),
      change: await pair[`setApproved${list}`].populateTransaction([account], wanted.includes(account)),
    })),
  );
}

async function inspect(settings: PairSettings, live: Live): Promise<Check[]> {
  const pair = pairAt(live.at, live.market);
  const view = await pair.marketState();
  const [limits, protocolFee] = [pairLimits(settings, live), pairScale(settings.protocolFee)];
  const tokens = { asset: live.token(settings.asset), collateral: live.token(settings.collateral) };
  return [
    ...checksOf({ ...tokens, ...pairTerms(settings, live) }, view.terms),
    ...checksOf(pairRateModel(settings.rate), view.rateModel),
    ...checksOf(limits, view.limits, await pair.setLimits.populateTransaction(limits)),
    ...checksOf({ protocolFee }, view, await pair.setProtocolFee.populateTransaction(protocolFee)),
    ...(await inspectList(live, "Lenders", settings.lenders)),
    ...(await inspectList(live, "Borrowers", settings.borrowers)),
  ];
}

export const pair: MarketType<PairSettings> = {
  type: "pair",
  read,
  describe,
  deploy: deployPair,
  swaps: ({ asset, collateral }) => [[asset, collateral]],
  factory: "PairFactory",
  inspect,
};
