import { dataSlice, parseUnits } from "ethers";
import { partOf } from "../../src/sdk/market";
import { deskAt, HUNDRED_PERCENT, type Place, poolAt } from "../../src/sdk/markets/firstloss/firstloss";
import { authorityAt } from "../../src/sdk/markets/roles";
import { listed } from "../../src/sdk/text";
import { exact, exactPercent, WAD } from "../../src/sdk/units";
import { amount, percent } from "../file/readers";
import type { FileScope } from "../file/scope";
import type { Section } from "../file/section";
import { type Account, decimalsOf, showAmount, type TokenAmount, type TokenSettings } from "../file/settings";
import type { Check, Live, MarketType } from "../market-type";
import { deployFirstLoss } from "../modules/firstloss";
import { onPoolScale, POOL_FIELDS, type PoolKey } from "./firstloss-config";

/** Ratios have 18 decimals. A `borrowerCap` of 0 is no cap. */
export interface FirstLossSettings extends Record<PoolKey, bigint> {
  asset: string;
  staker: Account;
  minLoan: TokenAmount;
  /** Who may veto a locked draft. */
  veto: Account[];
}

const MAX_UNITS = 2n ** 96n - 1n;
const MAX_EARN_FACTOR = "4294%";
/** The admin's setter for each setting that is the admin's. The others are the staker's, or fixed. */
const SETTERS = {
  targetStake: "setTargetStakePercent",
  protocolFee: "setProtocolEarningPercent",
  maxEarnFactor: "setStakerEarnFactorMax",
  borrowerCap: "setBorrowerCapPercent",
} as const;

function readMinLoan(section: Section, asset: TokenSettings): TokenAmount {
  const minLoan = section.optional("minLoan", amount(asset)) ?? { amount: "100", token: asset.symbol };
  const decimals = decimalsOf(asset);
  if (decimals === undefined) return minLoan;
  const [least, most] = [exact(10n ** BigInt(Math.min(6, decimals)), decimals), exact(MAX_UNITS, decimals)];
  const [size, low, high] = [parseUnits(minLoan.amount, 18), parseUnits(least, 18), parseUnits(most, 18)];
  const fix = `Choose from ${showAmount({ ...minLoan, amount: least })} to ${showAmount({ ...minLoan, amount: most })}.`;
  section.check(size >= low && size <= high, ["minLoan", "asset"], "The desk cannot take this minimum.", fix);
  return minLoan;
}

function read(section: Section, scope: FileScope): FirstLossSettings {
  const ratio = (key: PoolKey, bounds: { min?: string; max?: string } = {}): bigint | undefined =>
    section.optional(key, percent({ ...bounds, scale: HUNDRED_PERCENT }));
  const asset = section.required("asset", scope.token);
  const maxEarnFactor = ratio("maxEarnFactor", { min: "100%", max: MAX_EARN_FACTOR }) ?? 10n * WAD;
  const usualFactor = (3n * WAD) / 2n;
  const earnFactor =
    ratio("earnFactor", { min: "100%", max: MAX_EARN_FACTOR }) ??
    (usualFactor < maxEarnFactor ? usualFactor : maxEarnFactor);
  section.check(
    earnFactor <= maxEarnFactor,
    ["earnFactor", "maxEarnFactor"],
    "This is above maxEarnFactor.",
    `Lower it to ${exactPercent(maxEarnFactor)}, or raise that.`,
  );
  return {
    asset: asset.symbol,
    staker: section.required("staker", scope.account),
    targetStake: ratio("targetStake", { min: "0.000001%" }) ?? WAD / 10n,
    protocolFee: ratio("protocolFee", { max: "50%" }) ?? WAD / 5n,
    maxEarnFactor,
    earnFactor,
    targetLiquidity: ratio("targetLiquidity") ?? 0n,
    exitFee: ratio("exitFee", { max: "10%" }) ?? WAD / 200n,
    borrowerCap: ratio("borrowerCap") ?? 0n,
    minLoan: readMinLoan(section, asset),
    veto: [...new Set(section.list("veto", scope.account))].sort(),
  };
}

function describe(settings: FirstLossSettings): string[] {
  const { staker, protocolFee, targetLiquidity, borrowerCap, veto } = settings;
  return [
    `Lends ${settings.asset} in term loans of at least ${showAmount(settings.minLoan)}, which ${staker} chooses.`,
    `That staker must hold ${exactPercent(settings.targetStake)} of the pool, takes losses first, and earns ${exactPercent(settings.earnFactor)} of what a lender does.`,
    protocolFee > 0n && `The treasury takes ${exactPercent(protocolFee)} of interest.`,
    `Each exit leaves ${exactPercent(settings.exitFee)} to those who stay.`,
    targetLiquidity > 0n && `Offers leave ${exactPercent(targetLiquidity)} of the pool in cash.`,
    borrowerCap > 0n && `One borrower may have ${exactPercent(borrowerCap)} of the pool.`,
    veto.length > 0 ? `${listed(veto, "or")} may veto an offer.` : "Nobody may veto an offer.",
    "It starts closed, until the staker opens the pool and its desk.",
  ].filter((line) => typeof line === "string");
}

async function inspectVeto(settings: FirstLossSettings, live: Live, place: Place): Promise<Check[]> {
  const [authority, role] = await Promise.all([authorityAt(live.at), deskAt(place).vetoRole()]);
  const topics = authority.interface.encodeFilterTopics("RoleGranted", [role]);
  const grants = await live.at.logs({ address: await authority.getAddress(), topics });
  const wanted = settings.veto.map((account) => live.address(account));
  const everGranted = grants.map((log) => live.address(dataSlice(log.topics[2] ?? "0x", 12)));
  return Promise.all(
    [...new Set([...wanted, ...everGranted])].map(async (account) => ({
      key: `veto.${account}`,
      wanted: wanted.includes(account),
      actual: await authority.holds(role, account),
      change: await (wanted.includes(account)
        ? authority.grantRole.populateTransaction(role, account, 0)
        : authority.revokeRole.populateTransaction(role, account)),
    })),
  );
}

async function inspect(settings: FirstLossSettings, live: Live): Promise<Check[]> {
  const place = { at: live.at, market: { address: live.market.address, desk: partOf(live.market, "desk") } };
  const pool = poolAt(place);
  const [state, asset, template, veto] = await Promise.all([
    pool.marketState(),
    pool.asset(),
    deskAt(place).loanTemplate(),
    inspectVeto(settings, live, place),
  ]);
  const staker = live.address(settings.staker);
  const ratios = onPoolScale(settings).map(async ([key, wanted]): Promise<Check> => {
    const setter = key in SETTERS ? pool[SETTERS[key as keyof typeof SETTERS]] : undefined;
    const check = { key, wanted, actual: state.settings[POOL_FIELDS[key]] };
    return setter ? { ...check, change: await setter.populateTransaction(wanted) } : { ...check, setBy: "the staker" };
  });
  return [
    { key: "asset", wanted: live.token(settings.asset), actual: asset },
    // The admin can only nominate, so a nominee that has still to accept counts as set.
    {
      key: "staker",
      wanted: staker,
      actual: state.nominee === staker ? staker : state.staker,
      change: await pool.setStaker.populateTransaction(staker),
    },
    ...(await Promise.all(ratios)),
    { key: "minLoan", wanted: live.units(settings.minLoan), actual: template.minAmount, setBy: "the staker" },
    ...veto,
  ];
}

export const firstloss: MarketType<FirstLossSettings> = {
  type: "firstloss",
  read,
  describe,
  deploy: deployFirstLoss,
  factory: "FirstLossFactory",
  inspect,
};
