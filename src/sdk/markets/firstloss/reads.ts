import type { Snapshot } from "../../chain/chain";
import { type Fact, type Listing, partOf, pausedFrom, type Summary } from "../../market";
import { formatAmount, formatDuration, formatPercent, formatTime, ratio } from "../../units";
import { poolTokens } from "../vault";
import { deskAt, type FirstLoss, hasCome, poolAt, type MarketState, showPercent, toWad } from "./firstloss";

export interface FirstLossState extends Summary {
  staker: string;
  /** What the stake is worth. */
  stake: bigint;
  /** The staked part of all shares, and its target. */
  stakeRatio: bigint;
  targetStake: bigint;
  /** What a staked share earns in a year. */
  stakerRate: bigint;
  depositRoom: bigint;
  loans: bigint;
  offered: bigint;
  lenderLoss: bigint;
  unreleasedRecoveries: bigint;
  protocolFees: bigint;
  loanCount: bigint;
  closed: boolean;
  deskClosed: boolean;
  /** While true, entries and exits must default a loan first, and `assets` still counts that loan. */
  workIsDue: boolean;
}

export async function open(listing: Listing, at: Snapshot): Promise<FirstLoss> {
  const { asset, share } = await poolTokens(at, listing.address);
  return { ...listing, asset, share, tokens: [asset], desk: partOf(listing, "desk") };
}

function poolFacts({ asset }: FirstLoss, state: MarketState): Fact[] {
  const { settings } = state;
  const ifAny = (label: string, value: bigint, text = formatAmount(value, asset)): Fact[] =>
    value > 0n ? [[label, text]] : [];
  return [
    ["On loan", formatAmount(state.lent, asset)],
    ...ifAny("On offer", state.offered),
    ...ifAny("Lenders' losses not recovered", state.lenderLoss),
    ...ifAny("Recoveries not yet released", state.unreleasedRecoveries),
    ["Protocol fee", `${showPercent(settings.protocolFeePercent)} of interest`],
    ["Earn factor", showPercent(settings.stakerEarnFactor)],
    ["Exit fee", showPercent(settings.exitFeePercent)],
    ...ifAny("Kept in cash", settings.targetLiquidityPercent, showPercent(settings.targetLiquidityPercent)),
    ...ifAny("Most for one borrower", settings.borrowerCapPercent, showPercent(settings.borrowerCapPercent)),
  ];
}

export async function read(market: FirstLoss, at: Snapshot): Promise<FirstLossState> {
  const [pool, desk] = [poolAt({ at, market }), deskAt({ at, market })];
  const [state, apy, stake, depositRoom, template, loanCount, deskClosed, pastDueTime] = await Promise.all([
    pool.marketState(),
    pool.currentAPY(),
    pool.balanceStaked(),
    pool.amountDepositable(),
    desk.loanTemplate(),
    desk.loansCount(),
    desk.closed(),
    desk.pastDueTime(),
  ]);
  const { asset } = market;
  const [stakeRatio, targetStake] = [
    ratio(state.stakedShares, state.totalShares),
    toWad(state.settings.targetStakePercent),
  ];
  const supplyRate = toWad(apy.lenderComponent);
  const stakerRate = stakeRatio === 0n ? 0n : supplyRate + ratio(toWad(apy.stakerEarningsComponent), stakeRatio);
  const workIsDue = hasCome(state.nextDefaultTime, at);
  const terms = `${formatDuration(template.minDuration)} to ${formatDuration(template.maxDuration)}`;

  const facts: Fact[] = [
    ["Pool", state.closed ? "Closed" : `Open, with room for ${formatAmount(depositRoom, asset)}`],
    ["Staker", state.staker],
    ["Stake", `${formatAmount(stake, asset)}, earning ${formatPercent(stakerRate)}`],
    ...poolFacts(market, state),
    ["Applications", deskClosed ? "Closed" : `From ${formatAmount(template.minAmount, asset)}, for ${terms}`],
    ["Usual terms", `${showPercent(template.apr)} a year, with ${formatDuration(template.gracePeriod)} of grace`],
  ];
  if (hasCome(pastDueTime, at)) facts.push(["A loan is past due since", formatTime(pastDueTime)]);
  if (workIsDue) facts.push(["A default is due since", formatTime(state.nextDefaultTime)]);

  const { staker, offered, lenderLoss, unreleasedRecoveries, protocolFees, closed } = state;
  return {
    ...{ staker, stake, stakeRatio, targetStake, stakerRate, depositRoom, offered, lenderLoss, unreleasedRecoveries },
    ...{ protocolFees, loanCount, closed, deskClosed, workIsDue, supplyRate, facts },
    assets: state.poolFunds,
    cash: state.liquidity,
    loans: state.lent,
    borrowRate: toWad(state.averageApr),
    utilization: ratio(state.lent, state.lent + offered + state.liquidity),
    paused: pausedFrom(state.switches),
    securedBy: "The manager's own stake",
    charts: [{ type: "target", title: "Stake against its target", value: stakeRatio, target: targetStake }],
  };
}
