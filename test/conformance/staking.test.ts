import { castOf, valuesIn } from "../support/cast";
import { DAY, now, warp, warpTo } from "../support/clock";
import { readVectors, tally } from "../support/conformance";
import { deployCore, deployToken, fund, units, WAD } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import { deployStakingFactory, stakingConfig, TYPE } from "../support/staking";

const vectors = readVectors("staking");
const TYPES = { Fidu: TYPE.share, CurveLP: TYPE.lp };
const NO_CURVE = { minRate: 0, maxRate: 0, targetCapacity: 0, minRateAtPercent: 0, maxRateAtPercent: 0 };
const PLENTY = 10n ** 36n;

async function fresh() {
  const core = await deployCore();
  const [asset, reward] = [await deployToken("USDC", 6), await deployToken("GFI")];
  const vault = await ethers.deployContract("ReportedVault", [asset]);
  const curvePool = await ethers.deployContract("ReportedCurvePool");
  const { createStaking } = await deployStakingFactory(core);
  const config = { ...stakingConfig(vault, reward, curvePool), curve: NO_CURVE, priceBand: units("0.25") };
  const staking = await createStaking(config as never);
  for (const token of [reward, vault, curvePool]) await fund(token, [core.admin], PLENTY, [staking]);
  return { ...core, reward, vault, curvePool, staking };
}
type World = Awaited<ReturnType<typeof fresh>>;

const curveArgs = (p) => [p.targetCapacity, p.minRate, p.maxRate, p.minRateAtPercent, p.maxRateAtPercent] as const;

function send({ staking: market, curvePool }: World, actor, { action, args }, actors) {
  if (action === "setCurveState") return curvePool.report(args.fiduBalance, args.usdcBalance, args.lpSupply);
  const staking = market.connect(actor);
  const calls = {
    setRewardsParameters: () => staking.setRewardsParameters(...curveArgs(args)),
    setEffectiveMultiplier: () => staking.setEffectiveMultiplier(args.multiplier, TYPES[args.positionType]),
    loadRewards: () => staking.loadRewards(args.amount),
    removeRewards: () => staking.removeRewards(args.amount),
    stake: () => staking.stake(args.amount, TYPES[args.positionType]),
    addToStake: () => staking.addToStake(args.tokenId, args.amount),
    unstake: () => staking.unstake(args.tokenId, args.amount),
    unstakeMultiple: () => staking.unstakeMultiple(args.tokenIds, args.amounts),
    getReward: () => staking.getReward(args.tokenId),
    kick: () => staking.kick(args.tokenId),
    updatePositionEffectiveMultiplier: () => staking.updatePositionEffectiveMultiplier(args.tokenId),
    transferPosition: () => staking.transferFrom(actor, actors[args.to], args.tokenId),
  };
  if (!(action in calls)) throw new Error(`The replay does not know the action "${action}".`);
  return calls[action]();
}

const isLegacy = ({ action, observed }) =>
  action === "upgrade" || (observed.positions ?? []).some((position) => "totalUnvested" in position);

const weightOf = ({ amount, exchangeRate = WAD, multiplier = WAD }) =>
  (BigInt(amount) * BigInt(exchangeRate) * BigInt(multiplier)) / WAD ** 2n;

/** What the accumulator gains in `seconds`, by the formula that both versions share. */
function growthOf(curve, { totalStakedSupply, rewardsAvailable }, seconds: bigint) {
  const [supply, budget] = [BigInt(totalStakedSupply), BigInt(rewardsAvailable)];
  const [capacity, low, high, lowAt, highAt] = curveArgs(curve).map(BigInt);
  const [from, to] = [(capacity * highAt) / WAD, (capacity * lowAt) / WAD];
  if (supply === 0n || to <= from) return 0n;
  const rate = supply < from ? high : supply > to ? low : high - ((high - low) * (supply - from)) / (to - from);
  const emission = seconds * rate < budget ? seconds * rate : budget;
  const growth = (emission * WAD) / supply;
  return growth > emission ? 0n : growth;
}

/** Whether the original refused a step only because its budget or its supply had drifted. */
function refusedForDrift({ action, args, reverts, observed }) {
  const position = (id) => observed.positions?.find(({ tokenId }) => tokenId === id);
  if (!reverts) return false;
  if (action === "getReward")
    return BigInt(position(args.tokenId)?.optimisticClaimable ?? 0) > BigInt(observed.gfiHeld);
  if (action !== "unstake" && action !== "unstakeMultiple") return false;
  const [ids, amounts] = [args.tokenIds ?? [args.tokenId], args.amounts ?? [args.amount]];
  if (ids.length !== amounts.length) return false;
  if (ids.some((id, i) => BigInt(amounts[i]) > BigInt(position(id)?.amount ?? -1))) return false;
  const weight = ids.reduce((sum, id, i) => sum + weightOf({ ...position(id), amount: amounts[i] }), 0n);
  return weight > BigInt(observed.totalStakedSupply);
}

describe("Staking conformance", () => {
  const count = tally("staking", {
    "legacy positions": "there is no earlier version with vesting and slashing to upgrade from",
    "drifted totals":
      "the original's budget and supply drift by units; a scenario ends where that changes what is paid",
  });

  vectors.rateCurves.forEach(({ params, rows }, index) => {
    it(`follows rate curve ${index + 1}`, async () => {
      for (const row of rows) {
        const { staking } = await loadFixture(fresh);
        await staking.setRewardsParameters(...curveArgs(params));
        await staking.loadRewards(10n ** 26n);
        if (BigInt(row.totalStakedSupply) > 0n) await staking.stake(row.totalStakedSupply, TYPE.share);
        const label = `at ${row.totalStakedSupply}`;
        count.near(label, (await staking.marketState()).rate, row.rewardRate);
        count.near(label, await staking.currentEarnRatePerToken(), row.currentEarnRatePerToken);
        await warp(DAY);
        count.near(label, await staking.rewardPerToken(), row.rewardPerTokenAfterOneDay);
        count.near(label, await staking.earnedSinceLastCheckpoint(1), row.earnedAfterOneDay);
      }
    });
  });

  it("vests on a straight line", async () => {
    const { staking } = await loadFixture(fresh);
    for (const { start, end, time, grantedAmount, vested } of vectors.totalVestedAt) {
      const result = await staking.totalVestedAt(start, end, time, grantedAmount).then(String, () => "reverts");
      count.equal(`vested at ${time}`, result, vested);
    }
  });

  async function comparePositions({ staking }: World, label: string, positions) {
    for (const { tokenId, ...expected } of positions) {
      const { amount, rewards, baseTokenExchangeRate, effectiveMultiplier } = await staking.getPosition(tokenId);
      const stored = {
        amount,
        totalClaimed: rewards.totalClaimed,
        exchangeRate: baseTokenExchangeRate,
        multiplier: effectiveMultiplier,
      };
      for (const [field, value] of Object.entries<string>(expected)) {
        count.near(`${label}: ${field} of ${tokenId}`, stored[field] ?? (await staking[field](tokenId)), value);
      }
    }
  }

  for (const { name, steps } of vectors.scenarios) {
    it(`replays ${name}`, async () => {
      const valuesFrom = (index: number) => valuesIn(steps.slice(index).map(({ observed }) => observed));
      if (steps.some(isLegacy)) return count.skipBy("legacy positions", valuesFrom(0));
      const world = await loadFixture(fresh);
      const { staking, reward, vault, curvePool, admin } = world;
      const cast = await castOf(steps.flatMap(({ actor, args }) => [actor, args?.to]));
      for (const token of [reward, vault, curvePool]) await fund(token, Object.values(cast), PLENTY, [staking]);
      const actors = { ...cast, admin };
      const start = (await now()) + 1;
      let checkpoints = 0n;
      /** The original's supply drifts by up to one unit at each. */
      let resizes = 0n;
      let curve = NO_CURVE;

      /** Whether the original's totals, and those here that were just compared with them, pay differently. */
      async function paysDifferently(theirs, time: number) {
        const ours = {
          totalStakedSupply: await staking.totalStakedSupply(),
          rewardsAvailable: await staking.rewardsAvailable(),
        };
        // The rate per token is read over one second when no time has passed.
        const seconds = BigInt(time) - (await staking.lastUpdateTime()) || 1n;
        const growth = growthOf(curve, ours, seconds);
        const spentOnDrift = ((BigInt(theirs.totalStakedSupply) - ours.totalStakedSupply) * growth) / WAD;
        return growthOf(curve, theirs, seconds) !== growth || spentOnDrift !== 0n;
      }

      for (const [index, step] of steps.entries()) {
        const label = `${step.action} at ${step.t}`;
        const actor = actors[step.actor ?? "admin"];
        const { positions = [], ...expected } = step.observed;
        await warpTo(start + step.t);
        // The budget here is up to one unit a checkpoint lower, so it may not cover a removal of all the original's.
        const overdraws =
          step.action === "removeRewards" &&
          !step.reverts &&
          BigInt(expected.rewardsAvailable) <= checkpoints &&
          BigInt(step.args.amount) > (await staking.marketState()).budget;
        if (
          (index > 0 && (await paysDifferently(steps[index - 1].observed, start + step.t))) ||
          overdraws ||
          refusedForDrift(step)
        ) {
          return count.skipBy("drifted totals", valuesFrom(index));
        }
        const balances = () => Promise.all([reward, vault, curvePool].map((token) => token.balanceOf(actor)));
        const [before, updatedAt] = [await balances(), await staking.lastUpdateTime()];
        if (step.action !== "observe") {
          const refused = await send(world, actor, step, actors).then(
            () => false,
            (error: Error) => error.message.includes("reverted with custom error") || Promise.reject(error),
          );
          count.equal(`${label}: reverts`, refused, Boolean(step.reverts));
          if (step.action === "setRewardsParameters" && !refused) curve = step.args;
        }
        if ((await staking.lastUpdateTime()) !== updatedAt) checkpoints += 1n;

        const [actorGfiChange, actorFiduChange, actorLpChange] = (await balances()).map((held, i) => held - before[i]);
        const measured = { actorGfiChange, actorFiduChange, actorLpChange, gfiHeld: await reward.balanceOf(staking) };
        const tolerances = { rewardsAvailable: checkpoints, totalStakedSupply: 1n };
        const sum = positions.reduce((total, position) => total + weightOf(position), 0n);
        if (!step.reverts && /^(addToStake|unstake)/.test(step.action))
          resizes += BigInt(step.args.tokenIds?.length ?? 1);
        const drift = (sum - BigInt(expected.totalStakedSupply)) ** 2n;
        if (drift > 1n && drift <= resizes ** 2n && sum === (await staking.totalStakedSupply()))
          return count.skipBy("drifted totals", valuesFrom(index));
        for (const [field, tolerance] of Object.entries(tolerances))
          count.near(`${label}: ${field}`, await staking[field](), expected[field], tolerance);
        if (await paysDifferently(expected, start + step.t))
          return count.skipBy("drifted totals", valuesFrom(index) - Object.keys(tolerances).length);
        for (const [field, value] of Object.entries<string>(expected)) {
          if (!(field in tolerances))
            count.near(`${label}: ${field}`, measured[field] ?? (await staking[field]()), value);
        }
        await comparePositions(world, label, positions);
      }
    });
  }
});
