import { parseUnits } from "ethers";
import { CreditDeskAbi, SeniorPoolAbi } from "../../src/sdk/generated/abis";
import { partOf } from "../../src/sdk/market";
import { deskAt, poolAt } from "../../src/sdk/markets/desk/desk";
import { listed } from "../../src/sdk/text";
import { DAY, exact, exactPercent, formatDuration } from "../../src/sdk/units";
import { amount, duration, percent } from "../file/readers";
import type { FileScope } from "../file/scope";
import type { Section } from "../file/section";
import { type Account, decimalsOf, showAmount, type TokenAmount, type TokenSettings } from "../file/settings";
import { type Check, checksOf, type Live, type MarketType } from "../market-type";
import { deployDesk } from "../modules/desk";
import { creditDeskSettings, seniorPoolSettings } from "./desk-config";

/** Ratios have 18 decimals, and periods are in seconds. */
export interface DeskSettings {
  asset: string;
  transactionLimit: TokenAmount;
  totalFundsLimit: TokenAmount;
  maxUnderwriterLimit: TokenAmount;
  reserveShare: bigint;
  withdrawFee: bigint;
  gracePeriod: number;
  writedownPeriod: number;
  underwriters: { account: Account; limit: TokenAmount }[];
  /** The admitted lenders. With none, everyone is admitted. */
  lenders: Account[];
}

const MAX_PERIOD = 3_650 * DAY;
const MAX_UNITS = 2n ** 96n - 1n;

const sizeOf = ({ amount: whole }: TokenAmount): bigint => parseUnits(whole, 18);

function readLimit(section: Section, key: string, asset: TokenSettings): TokenAmount {
  const limit = section.required(key, amount(asset));
  const decimals = decimalsOf(asset);
  if (decimals !== undefined) {
    const most = { amount: exact(MAX_UNITS, decimals), token: asset.symbol };
    section.check(sizeOf(limit) <= sizeOf(most), [key], "This is too high.", `Give at most ${showAmount(most)}.`);
  }
  return limit;
}

function read(section: Section, scope: FileScope): DeskSettings {
  const asset = section.required("asset", scope.token);
  const transactionLimit = readLimit(section, "transactionLimit", asset);
  section.check(
    sizeOf(transactionLimit) > 0n,
    ["transactionLimit", "asset"],
    "With a limit of 0 nobody could enter or leave.",
    "Give a larger amount.",
  );

  const maxUnderwriterLimit = readLimit(section, "maxUnderwriterLimit", asset);
  const underwriters = section.each("underwriters", scope.account, (account, within, key) => {
    const limit = within.required(key, amount(asset));
    within.check(
      section.wasRefused("maxUnderwriterLimit") || sizeOf(limit) <= sizeOf(maxUnderwriterLimit),
      [key],
      "This is above maxUnderwriterLimit.",
      `Lower it to ${showAmount(maxUnderwriterLimit)}, or raise that.`,
    );
    return { account, limit };
  });

  return {
    asset: asset.symbol,
    transactionLimit,
    totalFundsLimit: readLimit(section, "totalFundsLimit", asset),
    maxUnderwriterLimit,
    reserveShare: section.optional("reserveShare", percent()) ?? 0n,
    withdrawFee: section.optional("withdrawFee", percent({ max: "10%" })) ?? 0n,
    gracePeriod: section.optional("gracePeriod", duration({ max: MAX_PERIOD })) ?? 30 * DAY,
    writedownPeriod: section.optional("writedownPeriod", duration({ min: DAY, max: MAX_PERIOD })) ?? 120 * DAY,
    underwriters: underwriters.sort((a, b) => (a.account < b.account ? -1 : 1)),
    lenders: section.list("lenders", scope.account).sort(),
  };
}

function describe(settings: DeskSettings): string[] {
  const { underwriters, reserveShare, withdrawFee, lenders } = settings;
  return [
    `Lends ${settings.asset} without collateral, on lines that underwriters open.`,
    `It holds at most ${showAmount(settings.totalFundsLimit)}, and moves at most ${showAmount(settings.transactionLimit)} in one transaction.`,
    ...underwriters.map(({ account, limit }) => `The underwriter ${account} may extend ${showAmount(limit)}.`),
    underwriters.length === 0 && "It has no underwriter yet.",
    `A line that is ${formatDuration(settings.gracePeriod)} past due is written down over ${formatDuration(settings.writedownPeriod)}.`,
    reserveShare + withdrawFee > 0n &&
      `The treasury takes ${exactPercent(reserveShare)} of interest and ${exactPercent(withdrawFee)} of withdrawals.`,
    lenders.length > 0 && `Only ${listed(lenders, "and")} may lend.`,
  ].filter((line) => typeof line === "string");
}

async function inspectUnderwriters(settings: DeskSettings, live: Live): Promise<Check[]> {
  const address = partOf(live.market, "desk");
  const desk = deskAt(live.at, { desk: address });
  const everSet = await live.at.accountsIn(CreditDeskAbi, address, "GovernanceUpdatedUnderwriterLimit");
  const wanted = new Map(everSet.map((account) => [live.address(account), 0n]));
  for (const { account, limit } of settings.underwriters) wanted.set(live.address(account), live.units(limit));
  return Promise.all(
    [...wanted].map(async ([account, limit]) => ({
      key: `underwriters.${account}`,
      wanted: limit,
      actual: await desk.underwriters(account),
      change: await desk.setUnderwriterGovernanceLimit.populateTransaction(account, limit),
    })),
  );
}

async function inspectLenders(settings: DeskSettings, live: Live): Promise<Check[]> {
  // While the list is off it has no effect.
  if (settings.lenders.length === 0) return [];
  const pool = poolAt(live.at, live.market);
  const wanted = settings.lenders.map((account) => live.address(account));
  const everListed = await live.at.accountsIn(SeniorPoolAbi, live.market.address, "AdmissionSet");
  const accounts = [...new Set([...wanted, ...everListed.map((account) => live.address(account))])];
  // Another market of the deployment, such as staking, is admitted by its own module.
  const markets = await live.at.registry.markets(0, await live.at.registry.marketCount());
  const isMarket = (account: string): boolean => markets.some(({ market, curated }) => curated && market === account);
  return Promise.all(
    accounts
      .filter((account) => wanted.includes(account) || !isMarket(account))
      .map(async (account) => ({
        key: `lenders.${account}`,
        wanted: wanted.includes(account),
        actual: await pool.isOnList(account),
        change: await pool.setAdmitted.populateTransaction([account], wanted.includes(account)),
      })),
  );
}

async function inspect(settings: DeskSettings, live: Live): Promise<Check[]> {
  const [pool, desk] = [poolAt(live.at, live.market), deskAt(live.at, { desk: partOf(live.market, "desk") })];
  const [marketState, deskState] = await Promise.all([pool.marketState(), desk.deskState()]);
  const [ofPool, ofDesk] = [seniorPoolSettings(settings, live), creditDeskSettings(settings, live)];
  return [
    ...checksOf({ asset: live.token(settings.asset) }, deskState),
    ...checksOf(ofPool, marketState.settings, await pool.setSettings.populateTransaction(ofPool)),
    ...checksOf(ofDesk, deskState.settings, await desk.setSettings.populateTransaction(ofDesk)),
    ...(await inspectUnderwriters(settings, live)),
    ...(await inspectLenders(settings, live)),
  ];
}

export const desk: MarketType<DeskSettings> = {
  type: "desk",
  read,
  describe,
  deploy: deployDesk,
  factory: "DeskFactory",
  inspect,
};
