import { DAY, now, warp, warpTo } from "../support/clock";
import { readVectors, tally } from "../support/conformance";
import { deployCore, deployToken, fund, units } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import { deployStakingFactory, stakingConfig, TYPE } from "../support/staking";

const vectors = readVectors("staking");
const TYPES = { Fidu: TYPE.share, CurveLP: TYPE.lp };
const NO_CURVE = { minRate: 0, maxRate: 0, targetCapacity: 0, minRateAtPercent: 0, maxRateAtPercent: 0 };
const PLENTY = 10n ** 30n;

async function fresh() {
  const core = await deployCore();
  const [asset, reward] = [await deployToken("USDC", 6), await deployToken("GFI")];
  const vault = await ethers.deployContract("ReportedVault", [asset]);
  const curvePool = await ethers.deployContract("ReportedCurvePool");
  const { createStaking } = await deployStakingFactory(core);
  const config = { ...stakingConfig(vault, reward, curvePool), curve: NO_CURVE, priceBand: units("0.25") };
  const staking = await createStaking(config as never);
  for (const token of [reward, vault, curvePool])
    await fund(token, [core.admin, ...core.users.slice(0, 8)], PLENTY, [staking]);
  return { ...core, reward, vault, curvePool, staking };
}
type World = Awaited<ReturnType<typeof fresh>>;

const curveArgs = (p) => [p.targetCapacity, p.minRate, p.maxRate, p.minRateAtPercent, p.maxRateAtPercent] as const;

function send({ staking: market, curvePool }: World, actor, { action, args }, actorNamed) {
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
    transferPosition: () => staking.transferFrom(actor, actorNamed(args.to), args.tokenId),
  };
  return calls[action]();
}

describe("Staking conformance", () => {
  const count = tally("staking", {
    "legacy positions": "there is no earlier version with vesting and slashing to upgrade from",
  });

  vectors.rateCurves.forEach(({ params, rows }, index) => {
    it(`follows rate curve ${index + 1}`, async () => {
      for (const row of rows) {
        const { staking } = await loadFixture(fresh);
        await staking.setRewardsParameters(...curveArgs(params));
        await staking.loadRewards(10n ** 26n);
        if (BigInt(row.totalStakedSupply) > 0n) await staking.stake(row.totalStakedSupply, TYPE.share);
        const label = `at ${row.totalStakedSupply}`;
        count.near(label, (await staking.marketView()).rate, row.rewardRate);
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
      if (steps.some(({ action }) => action === "upgrade") || /legacy/i.test(name)) {
        const values = ({ positions = [], ...rest }) => [rest, ...positions].flatMap(Object.keys).length;
        for (const { observed } of steps) count.skipBy("legacy positions", values(observed));
        return;
      }
      const world = await loadFixture(fresh);
      const { staking, reward, vault, curvePool, admin, users } = world;
      const actors = new Map([["admin", admin]]);
      const actorNamed = (who: string) => actors.get(who) ?? actors.set(who, users[actors.size - 1]).get(who)!;
      const start = (await now()) + 1;
      let checkpoints = 0n;

      for (const step of steps) {
        const label = `${step.action} at ${step.t}`;
        const actor = actorNamed(step.actor ?? "admin");
        const balances = () => Promise.all([reward, vault, curvePool].map((token) => token.balanceOf(actor)));
        const [before, updatedAt] = [await balances(), await staking.lastUpdateTime()];
        await warpTo(start + step.t);
        if (step.action !== "observe") {
          const refused = await send(world, actor, step, actorNamed).then(
            () => false,
            (error: Error) => error.message.includes("reverted with custom error") || Promise.reject(error),
          );
          count.equal(`${label}: reverts`, refused, step.reverts);
        }
        if ((await staking.lastUpdateTime()) !== updatedAt) checkpoints += 1n;

        const [actorGfiChange, actorFiduChange, actorLpChange] = (await balances()).map((held, i) => held - before[i]);
        const measured = { actorGfiChange, actorFiduChange, actorLpChange, gfiHeld: await reward.balanceOf(staking) };
        const tolerances = { rewardsAvailable: checkpoints, totalStakedSupply: 1n };
        const { positions, ...expected } = step.observed;
        for (const [field, value] of Object.entries<string>(expected)) {
          count.near(`${label}: ${field}`, measured[field] ?? (await staking[field]()), value, tolerances[field]);
        }
        await comparePositions(world, label, positions);
      }
    });
  }
});
