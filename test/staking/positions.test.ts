import { expect } from "chai";
import { DAY, now, warp } from "../support/clock";
import { ALL, deployOddToken, deployToken, SWITCHES, units, WAD } from "../support/core";
import { loadFixture } from "../support/hardhat";
import { stakingWorld, TYPE } from "../support/staking";
import { ANSWER, expectLockedOut } from "../support/suites/odd-tokens";

const standard = () => stakingWorld();

/** Alice holds position 1 with 100 shares and Bob position 2 with 300, at one reward token a second. */
async function staked() {
  const world = await stakingWorld();
  await world.staking.connect(world.alice).stake(units(100), TYPE.share);
  await world.staking.connect(world.bob).stake(units(300), TYPE.share);
  return world;
}

describe("Staking positions", () => {
  describe("staking", () => {
    it("mints sequential positions for the caller's shares", async () => {
      const { staking, vault, alice } = await loadFixture(standard);
      const sent = await staking.connect(alice).stake(units(100), TYPE.share);
      await expect(sent).to.emit(staking, "Staked").withArgs(alice, 1, units(100), TYPE.share, WAD);
      await expect(sent).to.changeTokenBalances(vault, [alice, staking], [-units(100), units(100)]);
      expect(await staking.connect(alice).stake.staticCall(1, TYPE.share)).to.equal(2);
      expect(await staking.ownerOf(1)).to.equal(alice);
      expect(await staking.stakedBalanceOf(1)).to.equal(units(100));
      expect((await staking.getPosition(1)).rewards.startTime).to.equal(await now());
      await expect(staking.connect(alice).stake(0, TYPE.share)).to.be.revertedWithCustomError(staking, "ZeroAmount");
    });

    it("lets the owner or an approved account add, at the caller's cost", async () => {
      const { staking, vault, alice, carol } = await loadFixture(staked);
      await expect(staking.connect(carol).addToStake(1, 1)).to.be.revertedWithCustomError(
        staking,
        "ERC721InsufficientApproval",
      );
      await staking.connect(alice).approve(carol, 1);
      await warp(100);
      const sent = await staking.connect(carol).addToStake(1, units(200));
      await expect(sent).to.emit(staking, "AddToStake").withArgs(carol, 1, units(200), TYPE.share);
      await expect(sent).to.emit(staking, "MetadataUpdate").withArgs(1);
      await expect(sent).to.changeTokenBalances(vault, [alice, carol], [0, -units(200)]);
      await warp(60);
      // A quarter of 100 seconds, and half of 60.
      expect(await staking.optimisticClaimable(1)).to.equal(units(55));
      expect(await staking.positionToAccumulatedRewardsPerToken(1)).to.equal(units("0.25"));
    });

    it("counts no gift of shares or rewards", async () => {
      const { staking, vault, reward, carol } = await loadFixture(staked);
      await vault.connect(carol).transfer(staking, units(600));
      await reward.mint(staking, units(5));
      await warp(100);
      expect(await staking.optimisticClaimable(1)).to.equal(units(25));
      expect((await staking.marketState()).budget).to.equal(units(999_900));
    });
  });

  describe("leaving", () => {
    it("pays staked tokens to the caller, and keeps the rewards for later", async () => {
      const { staking, vault, reward, alice, carol } = await loadFixture(staked);
      await warp(100);
      await staking.connect(alice).setApprovalForAll(carol, true);
      const sent = await staking.connect(carol).unstake(1, ALL);
      await expect(sent).to.emit(staking, "Unstaked").withArgs(carol, 1, units(100), TYPE.share);
      await expect(sent).to.changeTokenBalance(vault, carol, units(100));
      await warp(100);
      await expect(staking.connect(carol).getReward(1)).to.be.revertedWithCustomError(staking, "Unauthorized");
      const claimed = await staking.connect(alice).getReward(1);
      await expect(claimed).to.emit(staking, "RewardPaid").withArgs(alice, 1, units(25));
      await expect(claimed).to.changeTokenBalance(reward, alice, units(25));
      await expect(staking.connect(alice).getReward(1)).to.not.emit(staking, "RewardPaid");
    });

    it("refuses nothing, too much, a stranger and lists of two lengths", async () => {
      const { staking, alice, bob } = await loadFixture(staked);
      const own = staking.connect(alice);
      await expect(own.unstake(1, 0)).to.be.revertedWithCustomError(staking, "ZeroAmount");
      await expect(own.unstake(1, units(100) + 1n))
        .to.be.revertedWithCustomError(staking, "ExceedsStake")
        .withArgs(1, units(100) + 1n, units(100));
      await expect(staking.connect(bob).unstake(1, 1)).to.be.revertedWithCustomError(
        staking,
        "ERC721InsufficientApproval",
      );
      await expect(own.unstakeMultiple([1], [])).to.be.revertedWithCustomError(staking, "LengthMismatch");
      await expect(own.getReward(9)).to.be.revertedWithCustomError(staking, "ERC721NonexistentToken");
    });

    it("loses no rewards when a batch empties every position", async () => {
      const { staking, reward, alice, bob } = await loadFixture(staked);
      await staking.connect(bob).transferFrom(bob, alice, 2);
      await warp(100);
      await expect(staking.connect(alice).unstakeMultiple([1, 2], [units(100), ALL]))
        .to.emit(staking, "UnstakedMultiple")
        .withArgs(alice, [1, 2], [units(100), units(300)]);
      expect([await staking.claimableRewards(1), await staking.claimableRewards(2)]).to.deep.equal([
        units(25),
        units(75),
      ]);
      await expect(staking.connect(alice).getRewards([1, 2, 1])).to.changeTokenBalance(reward, alice, units(100));
    });

    it("unstakes and claims in one call, even while paused", async () => {
      const { staking, vault, reward, guardian, alice, bob, carol } = await loadFixture(staked);
      await staking.connect(guardian).pause(SWITCHES.newRisk | SWITCHES.liquidation);
      await warp(100);
      const own = staking.connect(alice);
      for (const call of [
        () => own.stake(1, TYPE.share),
        () => own.addToStake(1, 1),
        () => own.depositAndStake(1),
        () => own["depositToCurve(uint256,uint256)"](1, 1),
        () => own["depositToCurveAndStake(uint256,uint256)"](1, 1),
      ]) {
        await expect(call()).to.be.revertedWithCustomError(staking, "Paused");
      }
      const sent = await own.unstakeAndClaim(1, units(40));
      await expect(sent).to.changeTokenBalance(vault, alice, units(40));
      await expect(sent).to.changeTokenBalance(reward, alice, units(25));
      await staking.connect(bob).transferFrom(bob, carol, 2);
      await expect(staking.connect(carol).getReward(2)).to.changeTokenBalance(reward, carol, units(75));
    });
  });

  describe("rewards", () => {
    it("spends no budget while nobody, or less than one share, is staked", async () => {
      const { staking, vault, alice } = await stakingWorld({ budget: 1_000 });
      await warp(100);
      await staking.connect(alice).stake(units("0.5"), TYPE.share);
      await warp(100);
      await expect(staking.connect(alice).unstake(1, ALL)).to.changeTokenBalance(vault, alice, units("0.5"));
      expect([await staking.rewardsAvailable(), await staking.optimisticClaimable(1)]).to.deep.equal([
        units(1_000),
        0n,
      ]);
    });

    it("covers the last claim after a dozen checkpoints have used the budget up", async () => {
      const { staking, reward, alice } = await stakingWorld({ budget: 80 });
      await staking.connect(alice).stake(units("1.7"), TYPE.share);
      for (let step = 0; step < 12; step++) {
        await warp(7);
        await staking.kick(9);
        const promised = (await staking.rewardsAvailable()) + (await staking.optimisticClaimable(1));
        expect(promised).to.be.within(units(80) - 12n, units(80));
      }
      await staking.connect(alice).getReward(1);
      expect(await reward.balanceOf(alice)).to.be.within(units(80) - 14n, units(80));
    });

    it("brings the supply back to 0 after a top-up at a multiplier of 0.75", async () => {
      const { staking, alice } = await loadFixture(standard);
      await staking.setEffectiveMultiplier(units("0.75"), TYPE.share);
      await staking.connect(alice).stake(WAD + 2n, TYPE.share);
      await staking.connect(alice).addToStake(1, WAD + 2n);
      expect(await staking.totalStakedSupply()).to.equal(units("1.5") + 3n);
      await staking.connect(alice).unstake(1, 2n * WAD + 4n);
      expect(await staking.totalStakedSupply()).to.equal(0);
    });

    for (const [decimals, first, second] of [
      [0, 2n, 3n],
      [6, 2_500_000n, 2_500_000n],
    ] as const) {
      it(`keeps what is below one unit of a ${decimals}-decimal reward for a later claim`, async () => {
        const { staking, reward, alice, bob } = await stakingWorld({ reward: await deployToken("R", decimals) });
        await staking.connect(alice).stake(units(100), TYPE.share);
        await staking.connect(bob).stake(units(300), TYPE.share);
        for (const paid of [first, second]) {
          await warp(10);
          expect(await staking.totalOptimisticClaimable(alice)).to.equal(paid);
          await expect(staking.connect(alice).getReward(1)).to.changeTokenBalance(reward, alice, paid);
        }
        expect(await staking.rewardsAvailable()).to.equal(units(999_980));
      });
    }

    it("vests a new position's rewards on a straight line, and slashes nothing", async () => {
      const { staking, reward, alice, bob } = await loadFixture(standard);
      await staking.connect(bob).stake(units(100), TYPE.share);
      await expect(staking.setVestingLength(1_000)).to.emit(staking, "VestingLengthSet").withArgs(1_000);
      await staking.connect(alice).stake(units(100), TYPE.share);
      const start = await now();
      await warp(400);
      // Each has earned 200, of which 40% has vested for Alice.
      expect([await staking.optimisticClaimable(1), await staking.optimisticClaimable(2)]).to.deep.equal([
        units(200),
        units(80),
      ]);
      await expect(staking.connect(bob).kick(2)).to.emit(staking, "Kicked").withArgs(bob, 2);
      expect([...(await staking.getPosition(2)).rewards]).to.deep.equal(
        [units(120), units(80), 0, 0, start, start + 1_000].map(BigInt),
      );
      await expect(staking.connect(alice).unstakeAndClaim(2, ALL)).to.changeTokenBalance(reward, alice, units(80));
      await warp(DAY);
      await expect(staking.connect(alice).getReward(2)).to.changeTokenBalance(reward, alice, units(120));
    });

    it("raises a position's multiplier for its owner, and never lowers it", async () => {
      const { staking, alice, bob } = await loadFixture(staked);
      await staking.setEffectiveMultiplier(units(3), TYPE.share);
      await warp(100);
      await expect(staking.connect(bob).updatePositionEffectiveMultiplier(1)).to.be.revertedWithCustomError(
        staking,
        "Unauthorized",
      );
      await expect(staking.connect(alice).updatePositionEffectiveMultiplier(1))
        .to.emit(staking, "PositionMultiplierUpdated")
        .withArgs(alice, 1, units(3));
      await warp(60);
      expect(await staking.optimisticClaimable(1)).to.equal(units(55));
      await staking.setEffectiveMultiplier(units(2), TYPE.share);
      await expect(staking.connect(alice).updatePositionEffectiveMultiplier(1))
        .to.be.revertedWithCustomError(staking, "MultiplierWouldFall")
        .withArgs(units(3), units(2));
    });
  });

  describe("as tokens", () => {
    it("lists each owner's positions through transfers, in pages", async () => {
      const { staking, alice, bob } = await loadFixture(staked);
      for (const amount of [200, 400]) await staking.connect(alice).stake(units(amount), TYPE.share);
      await staking.connect(alice).transferFrom(alice, bob, 1);
      await staking.connect(alice).transferFrom(alice, alice, 3);
      await warp(100);
      const page = async (owner, start, limit) =>
        (await staking.positionsOf(owner, start, limit)).map(({ tokenId, claimable }) => [tokenId, claimable]);
      expect(await page(alice, 0, 9)).to.deep.equal([
        [4n, units(40)],
        [3n, units(20)],
      ]);
      expect(await page(bob, 1, 9)).to.deep.equal([[1n, units(10)]]);
      expect(await page(bob, 2, 9)).to.deep.equal([]);
      expect(await staking.totalOptimisticClaimable(bob)).to.equal(units(40));
      expect([await staking.totalSupply(), await staking.tokenByIndex(3)]).to.deep.equal([4n, 4n]);
      expect(await staking.tokenOfOwnerByIndex(alice, 1)).to.equal(3);
      for (const call of [staking.tokenByIndex(4), staking.tokenOfOwnerByIndex(alice, 2)])
        await expect(call).to.be.revertedWithCustomError(staking, "PositionIndexOutOfRange");
      await expect(staking.connect(bob).transferFrom(bob, staking, 1)).to.be.revertedWithCustomError(
        staking,
        "InvalidReceiver",
      );
    });

    it("adds up the rewards of at most 1,000 positions", async () => {
      const { staking, alice } = await loadFixture(standard);
      const { data } = await staking.stake.populateTransaction(units(1), TYPE.share);
      for (let batch = 0; batch < 10; batch++) await staking.connect(alice).multicall(Array(100).fill(data));
      await warp(10);
      expect(await staking.totalOptimisticClaimable(alice)).to.equal(units(10));
      await staking.connect(alice).stake(units(1), TYPE.share);
      await expect(staking.totalOptimisticClaimable(alice))
        .to.be.revertedWithCustomError(staking, "TooManyPositions")
        .withArgs(1_001, 1_000);
    });

    it("draws its own picture until a base URI is set", async () => {
      const { staking, alice } = await loadFixture(staked);
      await staking.connect(alice).addToStake(1, units("0.05"));
      const decoded = (uri: string) => Buffer.from(uri.split("base64,")[1], "base64").toString();
      const metadata = JSON.parse(decoded(await staking.tokenURI(1)));
      expect(metadata).to.include({ name: "Usance stake 1", description: "100.05 senior shares staked for rewards." });
      expect(decoded(metadata.image)).to.match(/^<svg .*>100\.05<.*Multiplier 1\.00.*<\/svg>$/);
      await expect(staking.setBaseURI("ipfs://stakes/")).to.emit(staking, "BatchMetadataUpdate").withArgs(1, ALL);
      expect(await staking.tokenURI(2)).to.equal("ipfs://stakes/2");
      await expect(staking.tokenURI(3)).to.be.revertedWithCustomError(staking, "ERC721NonexistentToken");
    });

    it("names its interfaces", async () => {
      const { staking } = await loadFixture(standard);
      const ids = ["0x80ac58cd", "0x780e9d63", "0x49064906", "0xffffffff"];
      expect(await Promise.all(ids.map((id) => staking.supportsInterface(id)))).to.deep.equal([
        true,
        true,
        true,
        false,
      ]);
    });
  });

  describe("with odd tokens", () => {
    const odd = async () => stakingWorld({ asset: await deployOddToken("A", 6), reward: await deployOddToken("R", 8) });

    it("works when they return nothing and want a zero approval first", async () => {
      const { staking, asset, reward, assets, alice } = await loadFixture(odd);
      for (const token of [asset, reward])
        await Promise.all([token.setAnswer(ANSWER.nothing), token.setZeroFirst(true)]);
      for (let round = 0; round < 2; round++) await staking.connect(alice).depositAndStake(assets(50));
      await warp(10);
      await expect(staking.connect(alice).getRewards([1, 2])).to.changeTokenBalance(reward, alice, units(10, 8));
    });

    it("refuses what arrives short or is answered with false", async () => {
      const { staking, asset, reward, admin, alice } = await loadFixture(odd);
      await reward.mint(admin, 10_000);
      await reward.setFee(100);
      await expect(staking.loadRewards(10_000)).to.be.revertedWithCustomError(staking, "TransferShort");
      await asset.setAnswer(ANSWER.false);
      await expect(staking.connect(alice).depositAndStake(1)).to.be.revertedWithCustomError(
        staking,
        "SafeERC20FailedOperation",
      );
    });

    it("lets a staker whom the reward token blocks unstake, and no callback in", async () => {
      const { staking, vault, reward, alice, bob } = await loadFixture(odd);
      for (const staker of [alice, bob]) await staking.connect(staker).stake(units(100), TYPE.share);
      await warp(10);
      await reward.setBlocked(alice, true);
      await expect(staking.connect(alice).unstake(1, ALL)).to.changeTokenBalance(vault, alice, units(100));
      for (const call of [
        staking.kick.populateTransaction(1),
        staking.getBaseTokenExchangeRate.populateTransaction(0),
      ]) {
        await warp(10);
        await expectLockedOut(reward, call, () => staking.connect(bob).getReward(2));
      }
    });
  });
});
