import { ZeroAddress } from "ethers";
import type { Snapshot } from "../../chain/chain";
import type { IStakingRewards } from "../../generated/typechain/contracts/staking/StakingRewards";
import {
  type Chart,
  type Fact,
  type Holdings,
  type Listing,
  pausedFrom,
  type Position,
  type Summary,
} from "../../market";
import {
  DAY,
  exactPercent,
  formatAmount,
  formatDuration,
  formatNumber,
  formatTime,
  greatest,
  oneToken,
  ratio,
  toFloat,
  WAD,
  YEAR,
} from "../../units";
import { valueIn } from "../prices";
import { poolTokens, vaultAt } from "../vault";
import { behindLp, POSITION_TYPE, type Stake, stakedToken, stakesOf, type Staking, stakingAt } from "./staking";

export interface StakingState extends Summary {
  /** The sum of all positions' weights. */
  stakedSupply: bigint;
  /** In the reward token's units. */
  budget: bigint;
  rewardsPerDay: bigint;
}

export interface StakingAccount extends Holdings {
  stakes: { id: bigint; type: keyof typeof POSITION_TYPE; amount: bigint; claimable: bigint; unvested: bigint }[];
  claimable: bigint;
}

/** Rates and the budget count in 18 decimals, whatever the reward token has. */
const inRewardUnits = ({ reward }: Staking, wad: bigint): bigint => (wad * oneToken(reward)) / WAD;

export async function open(listing: Listing, at: Snapshot): Promise<Staking> {
  const { terms } = await stakingAt(at, listing).marketState();
  const [{ asset, share }, reward, lpToken] = await Promise.all([
    poolTokens(at, terms.vault),
    at.token(terms.rewardToken),
    terms.curvePool === ZeroAddress ? undefined : at.token(terms.lpToken),
  ]);
  const tokens = [asset, share, reward, ...(lpToken ? [lpToken] : [])];
  return { ...listing, asset, share, reward, tokens, curve: lpToken && { address: terms.curvePool, lpToken } };
}

function rewardChart(market: Staking, view: IStakingRewards.MarketStateStructOutput): Chart {
  const { targetCapacity, maxRate, minRate, maxRateAtPercent, minRateAtPercent } = view.curve;
  const [from, to] = [(targetCapacity * maxRateAtPercent) / WAD, (targetCapacity * minRateAtPercent) / WAD];
  const point = (supply: bigint, rate: bigint): [number, number] => [
    toFloat(supply),
    to > from ? toFloat(rate * BigInt(DAY)) : 0,
  ];
  const end = (greatest(to, view.totalStakedSupply) * 5n) / 4n;
  return {
    type: "curve",
    title: "The rewards that all stakers share, at each staked supply",
    x: { label: "Staked supply", unit: market.share.symbol },
    y: { label: "Rewards a day", unit: market.reward.symbol },
    points: [point(0n, maxRate), point(from, maxRate), point(to, minRate), point(end, minRate)],
    today: point(view.totalStakedSupply, view.rate),
  };
}

/** What the staked shares and LP tokens are worth in the asset. */
async function stakedValue(market: Staking, at: Snapshot): Promise<bigint> {
  const { curve, share, address } = market;
  const [shares, [pooledShares, pooledAssets]] = await Promise.all([
    at.erc20(share).balanceOf(address),
    curve === undefined
      ? ([0n, 0n] as const)
      : at
          .erc20(curve.lpToken)
          .balanceOf(address)
          .then((held) => behindLp(at, market, held)),
  ]);
  return (await vaultAt(at, share.address).convertToAssets(shares + pooledShares)) + pooledAssets;
}

export async function read(market: Staking, at: Snapshot): Promise<StakingState> {
  const { share, reward, asset } = market;
  const staking = stakingAt(at, market);
  const [view, switches, assets] = await Promise.all([
    staking.marketState(),
    staking.pausedSwitches(),
    stakedValue(market, at),
  ]);
  const rate = view.budget > 0n && view.totalStakedSupply >= WAD ? view.rate : 0n;
  const [budget, rewardsPerDay] = [inRewardUnits(market, view.budget), inRewardUnits(market, rate * BigInt(DAY))];
  const yearly = await valueIn(at, inRewardUnits(market, rate * BigInt(YEAR)), reward, asset);

  const facts: Fact[] = [
    ["Rewards a day", formatAmount(rewardsPerDay, reward)],
    ["Budget", formatAmount(budget, reward)],
    ["Staked weight", formatAmount(view.totalStakedSupply, share)],
    ["Target", formatAmount(view.curve.targetCapacity, share)],
  ];
  if (rate > 0n) facts.push(["Budget lasts until", formatTime(BigInt(at.time) + view.budget / rate)]);
  if (market.curve) facts.push(["LP multiplier", exactPercent(view.curveMultiplier)]);
  if (view.vestingLength > 0n) facts.push(["Vesting", formatDuration(view.vestingLength)]);
  if (yearly === undefined) facts.push(["Reward price", "Not available"]);
  return {
    assets,
    cash: assets,
    supplyRate: ratio(yearly ?? 0n, assets),
    borrowRate: 0n,
    utilization: 0n,
    paused: pausedFrom(switches),
    securedBy: `Staked ${share.symbol}, not lent again`,
    stakedSupply: view.totalStakedSupply,
    budget,
    rewardsPerDay,
    facts,
    charts: [rewardChart(market, view)],
  };
}

function positionOf(market: Staking, stake: Stake): Position {
  const { reward } = market;
  const facts: Fact[] = [
    ["Earns a day", formatAmount(inRewardUnits(market, stake.earnRate * BigInt(DAY)), reward)],
    ["Weight", formatNumber(stake.effectiveAmount, 18)],
  ];
  if (stake.unvested > 0n)
    facts.push([`Vests by ${formatTime(stake.vestingEnd)}`, formatAmount(stake.unvested, reward)]);
  return {
    label: `Stake ${stake.tokenId}`,
    lent: stake.amount > 0n ? [{ token: stakedToken(market, stake.positionType), value: stake.amount }] : [],
    earned: [{ token: reward, value: stake.claimable }],
    facts,
  };
}

export async function readAccount(market: Staking, at: Snapshot, account: string): Promise<StakingAccount> {
  const stakes = await stakesOf(at, market, account);
  return {
    stakes: stakes.map(({ tokenId: id, positionType, amount, claimable, unvested }) => ({
      id,
      type: positionType === POSITION_TYPE.share ? "share" : "lp",
      amount,
      claimable,
      unvested,
    })),
    claimable: stakes.reduce((sum, { claimable }) => sum + claimable, 0n),
    positions: stakes.map((stake) => positionOf(market, stake)),
  };
}
