import { expect } from "chai";
import { DAY, warp } from "../support/clock";
import { ALL, deployCore, deployToken, fund, units, WAD } from "../support/core";
import { poolSettings } from "../support/desk";
import { anyValue, ethers, loadFixture } from "../support/hardhat";
import { signPermit } from "../support/permit";
import { deployPlainVault } from "../support/plain-vault";
import { deployStakingFactory, stakingConfig, stakingWorld, TYPE } from "../support/staking";

const TO_CURVE = "depositToCurve(uint256,uint256)";
const TO_CURVE_WITH_MINIMUM = "depositToCurve(uint256,uint256,uint256)";
const AND_STAKE = "depositToCurveAndStake(uint256,uint256)";
const FOR_ANOTHER = "depositToCurveAndStakeFrom(address,uint256,uint256)";

const standard = () => stakingWorld();

async function seeded() {
  const world = await stakingWorld();
  await world.seedPool(100_000);
  return world;
}

describe("Staking deposits", () => {
  describe("into the senior pool", () => {
    it("lends and stakes all the shares, and leaves no allowance", async () => {
      const { staking, asset, assets, vault, alice } = await loadFixture(standard);
      const sent = await staking.connect(alice).depositAndStake(assets(250));
      await expect(sent).to.emit(staking, "DepositedAndStaked").withArgs(alice, assets(250), 1, units(250));
      await expect(sent).to.changeTokenBalances(asset, [alice, vault], [-assets(250), assets(250)]);
      expect([await staking.stakedBalanceOf(1), await asset.allowance(staking, vault)]).to.deep.equal([units(250), 0n]);
    });

    it("takes a permit, also one that is on chain already, and no bad one", async () => {
      const { staking, asset, assets, alice, bob } = await loadFixture(standard);
      await asset.connect(alice).approve(staking, 0);
      const deposit = ({ deadline, v, r, s }) =>
        staking.connect(alice).depositWithPermitAndStake(assets(100), deadline, v, r, s);
      await deposit(await signPermit(asset, alice, staking, assets(100)));

      const permit = await signPermit(asset, alice, staking, assets(100));
      await asset.connect(bob).permit(alice, staking, assets(100), permit.deadline, permit.v, permit.r, permit.s);
      await deposit(permit);
      expect(await staking.totalStakedSupply()).to.equal(units(200));
      await expect(deposit(permit)).to.be.revertedWithCustomError(staking, "PermitFailed");
    });

    it("is no way around the pool's list of lenders", async () => {
      const { staking, senior, assets, alice, bob } = await loadFixture(standard);
      await senior.pool.setSettings({ ...poolSettings(), admittedOnly: true });
      await senior.pool.setAdmitted([staking, alice], true);
      await expect(staking.connect(bob).depositAndStake(assets(1)))
        .to.be.revertedWithCustomError(staking, "NotAdmitted")
        .withArgs(bob);
      await staking.connect(alice).depositAndStake(assets(1));
      expect(await staking.ownerOf(1)).to.equal(alice);
    });

    it("does the pool's due work in the same transaction", async () => {
      const { staking, senior, assets, alice } = await loadFixture(standard);
      await senior.drawnLine(assets(1_000));
      await warp(31 * DAY);
      const own = staking.connect(alice);
      await expect(own.depositAndStake(assets(1))).to.be.revertedWithCustomError(senior.pool, "DueWorkPending");
      const calls = [await own.assessDue.populateTransaction(5), await own.depositAndStake.populateTransaction(1)];
      await expect(own.multicall(calls.map(({ data }) => data))).to.emit(staking, "DepositedAndStaked");
    });
  });

  describe("into the two-coin pool", () => {
    it("gives the LP tokens to the caller, or stakes them", async () => {
      const { staking, lpToken, assets, alice } = await loadFixture(seeded);
      const own = staking.connect(alice);
      const sent = await own[TO_CURVE](units(1_000), assets(1_000));
      await expect(sent)
        .to.emit(staking, "DepositedToCurve")
        .withArgs(alice, units(1_000), assets(1_000), units(1_000));
      await expect(sent).to.changeTokenBalance(lpToken, alice, units(1_000));

      await expect(own[AND_STAKE](units(500), assets(500)))
        .to.emit(staking, "DepositedToCurveAndStaked")
        .withArgs(alice, units(500), assets(500), 1, units(500));
      await expect(own.stake(units(1_000), TYPE.lp))
        .to.emit(staking, "Staked")
        .withArgs(alice, 2, units(1_000), 1, WAD);
      await expect(own.addToStake(2, 1)).to.be.revertedWithCustomError(staking, "NotSharePosition");
      await expect(own.unstakeMultiple([1, 2], [ALL, ALL])).to.changeTokenBalance(lpToken, alice, units(1_500));
      expect(Buffer.from((await staking.tokenURI(1)).split(",")[1], "base64").toString()).to.include("LP tokens");
      await expect(own[TO_CURVE](0, 0)).to.be.revertedWithCustomError(staking, "ZeroAmount");
    });

    it("charges only the caller when another account receives the position", async () => {
      const { staking, vault, assets, alice, bob } = await loadFixture(seeded);
      await vault.connect(alice).approve(staking, units(1_000));
      await expect(staking.connect(bob)[FOR_ANOTHER](alice, units(100), assets(100))).to.changeTokenBalances(
        vault,
        [alice, bob],
        [0, -units(100)],
      );
      expect([await staking.ownerOf(1), await vault.allowance(alice, staking)]).to.deep.equal([
        alice.address,
        units(1_000),
      ]);
    });

    it("moves nothing when the pool mints less than the caller's minimum", async () => {
      const { staking, lpToken, assets, alice } = await loadFixture(seeded);
      const args = [units(950), assets(950), units(990)] as const;
      for (const call of [
        () => staking.connect(alice)[TO_CURVE_WITH_MINIMUM](...args),
        () => staking.connect(alice)["depositToCurveAndStake(uint256,uint256,uint256)"](...args),
      ]) {
        await expect(call())
          .to.be.revertedWithCustomError(staking, "OutputTooLow")
          .withArgs(lpToken, units(950), units(990));
      }
    });

    it("takes the floor of the short forms from the share price, which a tilt does not move", async () => {
      const { staking, curvePool, assets, alice, bob } = await loadFixture(seeded);
      await expect(staking.connect(alice)[TO_CURVE](0, assets(1_000))).to.emit(staking, "DepositedToCurve");
      // After this, one more of the asset buys a sixth fewer LP tokens.
      await curvePool.connect(bob).exchange(1, 0, assets(20_000), 0);
      await expect(staking.connect(alice)[TO_CURVE](0, assets(1_000))).to.be.revertedWithCustomError(
        staking,
        "OutputTooLow",
      );
    });

    it("holds the first deposit's own ratio against the band", async () => {
      const { staking, assets, alice } = await loadFixture(standard);
      expect(await staking.getBaseTokenExchangeRate(TYPE.lp)).to.equal(0);
      await expect(staking.connect(alice)[TO_CURVE](units(100), assets(103)))
        .to.be.revertedWithCustomError(staking, "PoolOffBand")
        .withArgs(units("1.03"), WAD, units("0.02"));
      await expect(staking.connect(alice)[TO_CURVE](units(100), assets(101))).to.emit(staking, "DepositedToCurve");
    });

    it("opens no LP position while the pool is tilted", async () => {
      const { createStaking, vault, reward, assets, alice } = await loadFixture(standard);
      const pool = await ethers.deployContract("ReportedCurvePool");
      const staking = await createStaking({ ...stakingConfig(vault, reward, pool), name: "reported" });
      await pool.mint(alice, units(1_000));
      await pool.connect(alice).approve(staking, ALL);
      const stakeAt = async (shares: number, held: number) => {
        await pool.report(units(shares), assets(held), units(1_000));
        return staking.connect(alice).stake(units(100), TYPE.lp);
      };
      await stakeAt(1_000, 1_000);
      expect(await staking.totalStakedSupply()).to.equal(units(100));
      for (const [shares, held] of [
        [1_000, 750],
        [1_000, 1_250],
        [1_140, 877],
        [1_000, 980],
        [1_000, 1_020],
        [0, 1_000],
      ]) {
        await expect(stakeAt(shares, held)).to.be.revertedWithCustomError(staking, "PoolOffBand");
      }
      await expect(staking.connect(alice)[TO_CURVE](1, 1)).to.be.revertedWithCustomError(staking, "PoolOffBand");
      await pool.report(units(1), assets(1), 0);
      await expect(staking.connect(alice).stake(1, TYPE.lp)).to.be.revertedWithCustomError(staking, "ZeroAmount");
    });

    it("refuses LP positions in a market without a pool", async () => {
      const { staking, alice } = await stakingWorld({ curvePool: ethers.ZeroAddress });
      await expect(staking.connect(alice).stake(1, TYPE.lp)).to.be.revertedWithCustomError(staking, "NoCurvePool");
      expect(await staking.getBaseTokenExchangeRate(TYPE.share)).to.equal(WAD);
    });
  });

  describe("rounding at a share price of 1⅓", () => {
    const PRICE = (4n * WAD) / 3n;

    /** With the vault's 1,000 virtual units it has 3 × 10^18 shares and 4 × 10^18 assets. */
    async function awkward() {
      const core = await deployCore();
      const [asset, reward] = [await deployToken("ASSET"), await deployToken("REWARD")];
      const vault = await deployPlainVault(core, asset);
      const pool = await ethers.deployContract("SandboxCurvePool", [vault, asset]);
      const reported = await ethers.deployContract("ReportedCurvePool");
      const { createStaking } = await deployStakingFactory(core);
      const staking = await createStaking(stakingConfig(vault, reward, pool));
      const onReported = await createStaking({ ...stakingConfig(vault, reward, reported), name: "reported" });
      await fund(asset, [core.admin], units(100), [vault, pool, staking]);
      await fund(reported, [core.admin], units(100), [onReported]);
      await vault.deposit(units(3) - 1_000n, core.admin);
      await vault.gain(units(1));
      for (const spender of [pool, staking]) await vault.approve(spender, ALL);
      return { admin: core.admin, pool, reported, staking, onReported };
    }

    it("rounds the floor of the short forms up, from values that are rounded down", async () => {
      const { admin, pool, staking } = await loadFixture(awkward);
      await pool.add_liquidity([10_000, 40_000], 0, false, admin);
      const lpToken = await ethers.getContractAt("SandboxLpToken", await pool.token());
      expect(await lpToken.totalSupply()).to.equal(20_000);
      // The pool's shares are worth 13,333, so it counts as 2 × ⌊√(13,333 × 40,000)⌋ = 46,186. The deposit's shares
      // are worth 1,333, so it is worth 9,001,335, which is 3,897,862.99 LP tokens. 98% of 3,897,863 is 3,819,905.74.
      await expect(staking[TO_CURVE](1_000, 9_000_002))
        .to.be.revertedWithCustomError(staking, "OutputTooLow")
        .withArgs(lpToken, anyValue, 3_819_906);
    });

    it("rounds both edges of the band down", async () => {
      const { reported, onReported } = await loadFixture(awkward);
      const stakeAt = async (price: bigint) => {
        await reported.report(WAD, price, WAD);
        return onReported.stake(1, TYPE.lp);
      };
      const [low, high] = [(PRICE * 98n) / 100n, (PRICE * 102n) / 100n];
      for (const price of [low, high])
        await expect(stakeAt(price)).to.be.revertedWithCustomError(onReported, "PoolOffBand");
      for (const price of [low + 1n, high - 1n]) await expect(stakeAt(price)).to.emit(onReported, "Staked");
    });
  });

  describe("the sandbox's two-coin pool", () => {
    it("swaps along a constant product with a fee of 0.3%", async () => {
      const { curvePool, vault, asset, assets, alice } = await loadFixture(seeded);
      const bought = (assets(100_000) * 997n) / (100_000n + 997n);
      const swap = (minimum: bigint) => curvePool.connect(alice).exchange(0, 1, units(1_000), minimum);
      await expect(swap(bought + 1n)).to.be.revertedWithCustomError(curvePool, "OutputTooLow");
      const sent = await swap(bought);
      await expect(sent).to.changeTokenBalance(asset, alice, bought);
      await expect(sent).to.changeTokenBalance(vault, alice, -units(1_000));
      await expect(curvePool.get_dy(0, 0, 1)).to.be.revertedWithCustomError(curvePool, "OutOfBounds");
    });

    it("pays out in proportion, and lets no one-sided round trip gain", async () => {
      const { curvePool, lpToken, asset, vault, assets, alice, dave } = await loadFixture(seeded);
      const sent = await curvePool.connect(dave).remove_liquidity(units(25_000), [0, 0]);
      await expect(sent).to.changeTokenBalance(asset, dave, assets(25_000));
      await expect(sent).to.changeTokenBalance(vault, dave, units(25_000));

      const [before, shares] = [await asset.balanceOf(alice), await vault.balanceOf(alice)];
      await curvePool.connect(alice).add_liquidity([0, assets(5_000)], 0, false, alice);
      await curvePool.connect(alice).remove_liquidity(await lpToken.balanceOf(alice), [0, 0]);
      await curvePool.connect(alice).exchange(0, 1, (await vault.balanceOf(alice)) - shares, 0);
      expect(before - (await asset.balanceOf(alice))).to.be.within(1n, assets(20));
    });

    it("serves an asset of any decimals", async () => {
      const { staking, assets, alice } = await stakingWorld({ asset: await deployToken("ZERO", 0) });
      await staking.connect(alice)[AND_STAKE](units(400), assets(400));
      expect(await staking.totalStakedSupply()).to.equal(units(400) - 1_000n);
    });
  });
});
