import { expect } from "chai";
import { DAY, warp } from "../support/clock";
import { ALL, ROLES, units, WAD } from "../support/core";
import { loadFixture, upgrades } from "../support/hardhat";
import { linkedStaking, stakingConfig, stakingWorld, TYPE } from "../support/staking";

async function staked() {
  const world = await stakingWorld({ budget: 1_000 });
  await world.staking.connect(world.alice).stake(units(100), TYPE.share);
  return world;
}

describe("Staking governance", () => {
  it("books the old rate before a new one applies", async () => {
    const { staking, admin } = await loadFixture(staked);
    await warp(100);
    const curve = [units(400), units(1), units(3), units("0.5"), 0n] as const;
    await expect(staking.setRewardsParameters(...curve))
      .to.emit(staking, "RewardsParametersUpdated")
      .withArgs(admin, ...curve);
    const getters = ["targetCapacity", "minRate", "maxRate", "minRateAtPercent", "maxRateAtPercent"];
    expect(await Promise.all(getters.map((name) => staking[name]()))).to.deep.equal(curve);
    await warp(10);
    // 100 shares are half way from 0 to 200, so the rate is 2.
    expect(await staking.optimisticClaimable(1)).to.equal(units(120));
  });

  it("takes back only what is not shared out", async () => {
    const { staking, reward, admin, alice } = await loadFixture(staked);
    await warp(100);
    await expect(staking.removeRewards(units(900) + 1n))
      .to.be.revertedWithCustomError(staking, "ExceedsBudget")
      .withArgs(units(900) + 1n, units(900));
    const sent = await staking.removeRewards(ALL);
    await expect(sent).to.emit(staking, "RewardRemoved").withArgs(units(900));
    await expect(sent).to.changeTokenBalance(reward, admin, units(900));
    await warp(100);
    await expect(staking.connect(alice).getReward(1)).to.changeTokenBalance(reward, alice, units(100));
  });

  it("lets an admin with a delay load at once, and remove only later, to the treasury", async () => {
    const { staking, reward, authority, admin, treasury } = await loadFixture(staked);
    await authority.grantRole(ROLES.admin, admin, DAY);
    await reward.mint(admin, units(100_000));
    await expect(staking.loadRewards(units(100_000)))
      .to.emit(staking, "RewardAdded")
      .withArgs(units(100_000));
    await expect(staking.removeRewards(5)).to.be.revertedWithCustomError(staking, "Unauthorized");
    const { data } = await staking.removeRewards.populateTransaction(5);
    await authority.schedule(staking, data, 0);
    await warp(DAY);
    await expect(authority.execute(staking, data)).to.changeTokenBalance(reward, treasury, 5);
  });

  it("refuses unsound settings, and names them", async () => {
    const { staking } = await loadFixture(staked);
    const unsound = {
      targetCapacity: () => staking.setRewardsParameters(2n ** 112n, 0, 0, 0, 0),
      maxRate: () => staking.setRewardsParameters(1, 2, 1, 0, 0),
      minRateAtPercent: () => staking.setRewardsParameters(1, 0, 0, 1, 2),
      multiplier: () => staking.setEffectiveMultiplier(0, TYPE.lp),
      priceBand: () => staking.setPriceBand(WAD),
      vestingLength: () => staking.setVestingLength(3_651 * DAY),
      rewards: () => staking.loadRewards(2n ** 128n - units(1_000)),
    };
    for (const [setting, call] of Object.entries(unsound)) {
      const any = () => true;
      await expect(call()).to.be.revertedWithCustomError(staking, "OutOfBounds").withArgs(setting, any, any, any);
    }
  });

  it("keeps settings, the budget and new markets to the admin", async () => {
    const { staking, factory, implementation, vault, reward, curvePool, alice } = await loadFixture(staked);
    const own = staking.connect(alice);
    for (const call of [
      () => own.loadRewards(1),
      () => own.removeRewards(1),
      () => own.setRewardsParameters(0, 0, 0, 0, 0),
      () => own.setEffectiveMultiplier(1, 0),
      () => own.setPriceBand(1),
      () => own.setVestingLength(1),
      () => own.setBaseURI(""),
      () => own.upgradeToAndCall(implementation, "0x"),
      () => factory.connect(alice).setImplementations([implementation]),
      () => factory.connect(alice).createMarket(stakingConfig(vault, reward, curvePool)),
    ]) {
      await expect(call()).to.be.revertedWithCustomError(staking, "Unauthorized");
    }
  });

  it("is listed as it is created, and initialised only then", async () => {
    const { staking, implementation, registry, vault, reward, curvePool } = await loadFixture(staked);
    expect(await registry.marketByName("rewards")).to.equal(staking);
    for (const contract of [staking, implementation]) {
      await expect(contract.initialize(stakingConfig(vault, reward, curvePool))).to.be.revertedWithCustomError(
        staking,
        "InvalidInitialization",
      );
    }
  });

  it("keeps a position and its rewards through an upgrade", async () => {
    const { staking, factory, authority, vault, reward, alice } = await loadFixture(staked);
    const code = await linkedStaking();
    await upgrades.validateUpgrade(code, code, { kind: "uups", constructorArgs: [authority.target] });
    await warp(50);
    const next = await code.deploy(authority);
    await staking.upgradeToAndCall(next, "0x");
    await factory.setImplementations([next]);
    expect(await factory.implementations()).to.deep.equal([
      await upgrades.erc1967.getImplementationAddress(staking.target),
    ]);
    await warp(50);
    const sent = await staking.connect(alice).unstakeAndClaim(1, units(100));
    await expect(sent).to.changeTokenBalance(reward, alice, units(100));
    await expect(sent).to.changeTokenBalance(vault, alice, units(100));
  });
});
