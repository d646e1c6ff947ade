import { expect } from "chai";
import { warp } from "../support/clock";
import { ALL, deployToken, fund, units, WAD } from "../support/core";
import { type Draw, promised, runMachine } from "../support/invariants";
import { stakingWorld, TYPE } from "../support/staking";

const SCALE = 10n ** 12n;

async function setUp() {
  const world = await stakingWorld({ reward: await deployToken("REWARD", 6), budget: 20_000 });
  await world.seedPool(150_000);
  await fund(world.reward, [world.admin], units(10_000_000, 6));
  return { ...world, actors: [world.alice, world.bob, world.carol] };
}
type World = Awaited<ReturnType<typeof setUp>>;

const positionsOf = async ({ staking, actors }: World) =>
  (await Promise.all(actors.map((owner) => staking.positionsOf(owner, 0, 1_000)))).flatMap((page, index) =>
    page.map((position) => ({ position, owner: actors[index] })),
  );

const as = ({ staking, actors }: World, draw: Draw) => staking.connect(draw.pick(actors));

/** Runs `act` as the owner of some position. */
const onPosition = (act) => async (world: World, draw: Draw) => {
  const all = await positionsOf(world);
  if (all.length === 0) return false;
  const { position, owner } = draw.pick(all);
  return act(world.staking.connect(owner), position, draw, world, owner);
};

describe("Staking invariants", () => {
  it("covers every claim, and keeps the supply the sum of the positions", async () => {
    await runMachine<World>({
      setUp,
      weights: { wait: 3, stake: 2 },
      actions: {
        wait: (_, draw) => warp(draw.between(1, 5_000)),
        stake: (world, draw) => as(world, draw).stake(draw.part(units(700)), TYPE.share),
        depositAndStake: (world, draw) => as(world, draw).depositAndStake(draw.part(world.assets(700))),
        stakeLp: (world, draw) =>
          as(world, draw)["depositToCurveAndStake(uint256,uint256)"](draw.part(units(300)), world.assets(100)),
        swap: ({ curvePool, dave, assets }, draw) =>
          draw.pick([true, false])
            ? curvePool.connect(dave).exchange(0, 1, draw.part(units(1_000)), 0)
            : curvePool.connect(dave).exchange(1, 0, draw.part(assets(1_000)), 0),
        add: onPosition((own, { tokenId }, draw) => own.addToStake(tokenId, draw.part(units(300)))),
        unstake: onPosition((own, { tokenId, amount }, draw) => own.unstake(tokenId, draw.part(amount))),
        claim: onPosition((own, { tokenId, claimable }, _, { reward }, owner) =>
          expect(promised(own.getReward(tokenId))).to.changeTokenBalance(reward, owner, claimable),
        ),
        transfer: onPosition((own, { tokenId }, draw, { actors }, owner) =>
          own.transferFrom(owner, draw.pick(actors, 1), tokenId),
        ),
        raise: onPosition((own, { tokenId }) => own.updatePositionEffectiveMultiplier(tokenId)),
        multiplier: ({ staking }, draw) => staking.setEffectiveMultiplier(draw.part(units(2)), draw.pick([0, 1])),
        curve: ({ staking }, draw) =>
          staking.setRewardsParameters(units(1_000), draw.part(WAD), draw.part(units(3)), units(2), units("0.5")),
        vesting: ({ staking }, draw) => staking.setVestingLength(draw.between(0, 10_000)),
        load: ({ staking }, draw) => staking.loadRewards(draw.part(units(5_000, 6))),
        remove: async ({ staking }, draw) =>
          staking.removeRewards(draw.part((await staking.marketState()).budget / SCALE)),
      },

      async check(world) {
        const { staking, reward, vault, lpToken } = world;
        const all = (await positionsOf(world)).map(({ position }) => position);
        const sum = (pick: (position: (typeof all)[number]) => bigint) => all.reduce((a, b) => a + pick(b), 0n);
        const { budget, totalStakedSupply } = await staking.marketState();
        expect(all.length).to.equal(await staking.totalSupply());
        expect(totalStakedSupply).to.equal(sum(({ effectiveAmount }) => effectiveAmount));
        expect(await vault.balanceOf(staking)).to.equal(sum((p) => (p.positionType === 0n ? p.amount : 0n)));
        expect(await lpToken.balanceOf(staking)).to.equal(sum((p) => (p.positionType === 1n ? p.amount : 0n)));
        const promisedOut = budget / SCALE + sum(({ claimable, unvested }) => claimable + unvested);
        // Each position and the budget round down, and nothing else is left over.
        expect((await reward.balanceOf(staking)) - promisedOut).to.be.within(0, 2 * all.length + 2);
      },

      async windDown(world) {
        const { staking, reward, vault, lpToken } = world;
        const all = await positionsOf(world);
        for (const { position, owner } of all)
          if (position.amount > 0n) await staking.connect(owner).unstake(position.tokenId, ALL);
        await warp(10_000);
        for (const { position, owner } of all) await staking.connect(owner).getReward(position.tokenId);
        await staking.removeRewards(ALL);
        expect([await vault.balanceOf(staking), await lpToken.balanceOf(staking)]).to.deep.equal([0n, 0n]);
        expect(await staking.totalStakedSupply()).to.equal(0);
        expect(await reward.balanceOf(staking)).to.be.at.most(all.length + 1);
      },
    });
  });
});
