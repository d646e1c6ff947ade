import { ethers, loadFixture } from "../support/hardhat";
import { expect } from "chai";
import { DAY, warp, YEAR } from "../support/clock";
import { ALL, fund, SWITCHES, units, WAD } from "../support/core";
import { deployLoanPool, flatCurve, KINKED, loanId, NEW_LOAN, percent, setUpLoans } from "../support/itoken";
import { copesWithOddTokens } from "../support/suites/odd-tokens";
import type { DeployPool } from "../support/suites/pool";
import { behavesLikeShareVault } from "../support/suites/share-vault";

const [FIRST, DUST] = [loanId(1), 10_000n];
const rate = (value: number | string) => units(value);

describe("LoanToken: lending", () => {
  const deployPool: DeployPool = async (core, asset) => {
    const options = { asset, curve: flatCurve(50), settings: { lendingFee: percent(10) } };
    const { pool, collateral } = await deployLoanPool(core, options);
    const borrower = core.users[5];
    await fund(collateral, [borrower], units(1_000), [pool]);
    async function earn() {
      const amount = units(500, await asset.decimals());
      await pool.connect(borrower).borrow(NEW_LOAN, amount, 90 * DAY, units(100), collateral, borrower, borrower, "0x");
      await warp(60 * DAY);
      await pool.settle([FIRST]);
    }
    return { pool, earn };
  };
  behavesLikeShareVault(deployPool);
  copesWithOddTokens(deployPool);

  // 80 of 100 is paid out and 20 prepays a year, so each half year adds 0.1 to the price.
  async function earning() {
    const world = await setUpLoans({ curve: flatCurve(20), settings: { maxTerm: YEAR }, lent: 100 });
    await world.borrow(world.alice, units(80), units(10), YEAR);
    return world;
  }

  describe("profit", () => {
    for (const staked of [0, 50, 100]) {
      it(`is 10 after a rise to 1.1 with ${staked} of 100 shares staked, and survives a full exit`, async () => {
        const { pool, mining, as, lender, alice } = await loadFixture(earning);
        if (staked > 0) await mining.connect(lender).deposit(units(staked));
        await warp(YEAR / 2);
        expect(await pool.tokenPrice()).to.be.closeTo(units("1.1"), 1);
        expect(await pool.checkpointPrice(lender)).to.equal(WAD);
        expect(await pool.profitOf(lender)).to.be.closeTo(units(10), DUST);
        expect(await pool.assetBalanceOf(lender)).to.be.closeTo(units(110), DUST);
        expect(await pool.profitOf(mining)).to.equal(0);

        await as(alice).closeWithDeposit(FIRST, alice, ALL);
        await as(lender)["burn(address,uint256,bool)"](lender, ALL, true);
        expect(await pool.assetBalanceOf(lender)).to.equal(0);
        expect(await pool.checkpointPrice(lender)).to.equal(0);
        expect(await pool.profitOf(lender)).to.be.closeTo(units(10), DUST);
      });
    }

    it("stays with whoever held the shares while they earned it", async () => {
      const { pool, as, lender, bob } = await loadFixture(earning);
      await warp(YEAR / 2);
      await as(lender).transfer(bob, units(40));
      await warp(YEAR / 2);
      expect(await pool.profitOf(lender)).to.be.closeTo(units(16), DUST);
      expect(await pool.profitOf(bob)).to.be.closeTo(units(4), DUST);
      expect(await pool.checkpointPrice(bob)).to.be.closeTo(units("1.1"), 1);
    });

    it("is not changed by a transfer to oneself, nor are the shares", async () => {
      const { pool, as, lender } = await loadFixture(earning);
      await warp(YEAR / 2);
      const profit = await pool.profitOf(lender);
      await as(lender).transfer(lender, units(40));
      await as(lender).approve(lender, units(40));
      await as(lender).transferFrom(lender, lender, units(40));
      expect(await pool.balanceOf(lender)).to.equal(units(100));
      expect(await pool.totalSupply()).to.equal(units(100));
      expect(await pool.profitOf(lender)).to.equal(profit);
      await expect(as(lender).transfer(lender, units(101))).to.be.revertedWithCustomError(
        pool,
        "ERC20InsufficientBalance",
      );
    });
  });

  it("loses a depositor nothing to a gift in a nearly empty pool, also after it was emptied", async () => {
    const { pool, asset, mint, burn, alice, bob } = await setUpLoans();
    for (let round = 0; round < 2; round++) {
      await mint(alice, 1n);
      await asset.connect(alice).transfer(pool, units(1_000));
      await mint(bob, units(500));
      await expect(burn(bob, ALL)).to.changeTokenBalance(asset, bob, units(500));
      await burn(alice, ALL);
    }
  });

  it("makes prepaid interest cash only when its loan is touched, which anyone may do", async () => {
    const { pool, as, burn, lender, keeper } = await loadFixture(earning);
    await warp(YEAR / 2);
    await expect(burn(lender, units(1))).to.be.revertedWithCustomError(pool, "InsufficientCash");
    expect((await pool.getLoan(FIRST)).unsettledInterest).to.equal(units(10));
    await as(keeper).settle([loanId(9), FIRST]);
    expect(await pool.marketLiquidity()).to.equal(units(10));
    expect(await pool.totalAssetSupply()).to.equal(units(110));
  });

  it("charges the old lending fee on interest up to a change, and lets only the treasury collect", async () => {
    const { pool, asset, as, settings, treasury, carol } = await loadFixture(earning);
    await warp(YEAR / 2);
    await pool.setSettings({ ...settings, lendingFee: percent(25) });
    await warp(YEAR / 2);
    expect(await pool.totalAssets()).to.equal(units("117.5"));
    await expect(as(treasury).withdrawFees(asset, carol)).to.be.revertedWithCustomError(pool, "ZeroAmount");
    await pool.settle([FIRST]);
    await expect(pool.withdrawFees(asset, carol)).to.be.revertedWithCustomError(pool, "Unauthorized");
    await expect(as(treasury).withdrawFees(asset, carol)).to.changeTokenBalance(asset, carol, units("2.5"));
    expect(await pool.totalAssets()).to.equal(units("117.5"));
  });

  describe("rates", () => {
    const kinked = () => setUpLoans({ curve: KINKED, settings: { lendingFee: percent(10) }, lent: 100_000 });

    it("do not jump at the kink", async () => {
      const { pool } = await loadFixture(kinked);
      expect(await pool.nextBorrowInterestRate(units(89_999))).to.equal(rate("9.9999"));
      expect(await pool.nextBorrowInterestRate(units(90_000))).to.equal(rate(10));
      expect(await pool.nextBorrowInterestRate(units(90_001))).to.equal(rate("10.009"));
      expect(await pool.nextBorrowInterestRate(ALL)).to.equal(rate(100));
    });

    it("pay lenders the loans' interest less the fee", async () => {
      const { pool, borrow, alice } = await loadFixture(kinked);
      expect([await pool.avgBorrowInterestRate(), await pool.supplyInterestRate()]).to.deep.equal([0n, 0n]);
      // 10% for 73 days is 2%, so the principal is 50,000.
      await pool.setCurve(flatCurve(10));
      await borrow(alice, units(49_000), units(1_000), 73 * DAY);
      await pool.setCurve(KINKED);
      expect(await pool.totalAssetBorrow()).to.equal(units(50_000));
      expect(await pool.borrowInterestRate()).to.equal(rate(6));
      expect(await pool.avgBorrowInterestRate()).to.equal(rate(10));
      expect(await pool.supplyInterestRate()).to.equal(rate("4.5"));
      expect(await pool.nextSupplyInterestRate(units(100_000))).to.equal(rate("2.25"));
      expect(await pool.totalSupplyInterestRate(units(50_000))).to.equal(rate(9));
      expect(await pool.totalSupplyInterestRate(units(49_999))).to.equal(0);
      expect(await pool.calculateSupplyInterestRate(units(50_000), units(90_000))).to.equal(rate(5));
      expect(await pool.calculateSupplyInterestRate(0, units(90_000))).to.equal(0);
      const state = await pool.marketState();
      expect([state.borrowRate, state.supplyRate]).to.deep.equal([percent(6), percent("4.5")]);
    });
  });

  it("refuses a deposit that the books could not hold", async () => {
    const { pool, asset, mint, bob } = await loadFixture(earning);
    const room = 2n ** 120n - units(100);
    expect(await pool.maxDeposit(bob)).to.equal(room);
    await asset.mint(bob, room);
    await expect(mint(bob, room + 1n)).to.be.revertedWithCustomError(pool, "OutOfBounds");
    await expect(mint(bob, room)).to.changeTokenBalance(pool, bob, room);
  });

  describe("liquidity mining", () => {
    // The rate is 0.001 a second.
    async function funded() {
      const world = await setUpLoans({ lent: 300, reward: await ethers.deployContract("OddToken", ["REWARD", 6]) });
      await fund(world.reward, [world.admin], units(1_000, 6), [world.mining]);
      await world.mining.loadRewards(units(100, 6));
      return world;
    }

    it("shares each second's reward by stake, however the shares were staked", async () => {
      const { pool, mining, reward, as, lender, alice, bob, carol } = await loadFixture(funded);
      await warp(5_000);
      await expect(mining.connect(lender).deposit(ALL)).to.emit(mining, "Staked").withArgs(lender, units(300));
      await warp(3_000);
      await as(alice)["mint(address,uint256,bool)"](bob, units(100), true);
      await warp(4_000);
      expect(await pool.balanceOf(bob)).to.equal(0);
      expect(await mining.rewardsOf(lender)).to.equal(units(6, 6));
      const state = await pool.accountState(bob);
      expect([state.staked, state.assets, state.rewards]).to.deep.equal([units(100), units(100), units(1, 6)]);
      await expect(mining.connect(bob).claimReward(carol)).to.changeTokenBalance(reward, carol, units(1, 6));
      await expect(mining.connect(bob).claimReward(carol)).to.be.revertedWithCustomError(mining, "ZeroAmount");
      expect((await mining.miningState()).budget).to.equal(units(93, 6));
    });

    it("burns staked shares first, also while paused and while the reward token refuses", async () => {
      const { pool, mining, asset, reward, as, lender, guardian } = await loadFixture(funded);
      await mining.connect(lender).deposit(units(100));
      await warp(1_000);
      await (await ethers.getContractAt("OddToken", reward)).setBlocked(lender, true);
      await as(guardian).pause(SWITCHES.newRisk | SWITCHES.liquidation);
      const sent = as(lender)["burn(address,uint256,bool)"](lender, units(150), true);
      await expect(sent).to.changeTokenBalance(asset, lender, units(150));
      expect([await mining.stakedOf(lender), await pool.balanceOf(lender)]).to.deep.equal([0n, units(150)]);
      expect(await mining.rewardsOf(lender)).to.equal(units(1, 6));
    });

    it("stops at the end of the budget, and returns only what nobody earned", async () => {
      const { mining, reward, lender, carol } = await loadFixture(funded);
      await mining.connect(lender).deposit(units(100));
      await warp(10_000);
      await mining.setRewards(reward, units("0.002"));
      await warp(10_000);
      await expect(mining.removeRewards(units(71, 6), carol)).to.be.revertedWithCustomError(mining, "OutOfBounds");
      await expect(mining.removeRewards(units(20, 6), carol)).to.changeTokenBalance(reward, carol, units(20, 6));
      await warp(YEAR);
      expect(await mining.rewardsOf(lender)).to.equal(units(80, 6));
      await mining.loadRewards(5);
      await expect(mining.removeRewards(ALL, carol)).to.changeTokenBalance(reward, carol, 5);
    });

    it("gives stakes back, and no more", async () => {
      const { pool, mining, lender } = await loadFixture(funded);
      await mining.connect(lender).deposit(units(100));
      await expect(mining.connect(lender).withdraw(units(101)))
        .to.be.revertedWithCustomError(mining, "StakeTooSmall")
        .withArgs(units(101), units(100));
      await expect(mining.connect(lender).withdraw(ALL)).to.changeTokenBalance(pool, lender, units(100));
      await expect(mining.connect(lender).withdraw(ALL)).to.be.revertedWithCustomError(mining, "ZeroAmount");
      await expect(mining.connect(lender).deposit(units(301))).to.be.revertedWithCustomError(
        pool,
        "ERC20InsufficientBalance",
      );
    });

    it("takes shares only as a stake, and orders only from those who may give them", async () => {
      const { pool, mining, asset, reward, as, lender } = await loadFixture(funded);
      await expect(as(lender).transfer(mining, 1)).to.be.revertedWithCustomError(pool, "InvalidReceiver");
      await expect(as(lender).deposit(1, mining)).to.be.revertedWithCustomError(pool, "InvalidReceiver");
      expect(await pool.maxDeposit(mining)).to.equal(0);
      const calls = [
        () => mining.connect(lender).recordStake(lender, 1, true),
        () => mining.connect(lender).setRewards(reward, 1),
        () => mining.connect(lender).removeRewards(1, lender),
        () => as(lender).moveStake(lender, 1, false),
        () => as(lender).acquireLock(),
      ];
      for (const call of calls) await expect(call()).to.be.revertedWithCustomError(pool, "Unauthorized");
      await expect(mining.setRewards(asset, 1)).to.be.revertedWithCustomError(mining, "InvalidAddress");
    });

    it("can be given its reward token later", async () => {
      const { factory, spec, reward } = await loadFixture(funded);
      const later = { ...spec, name: "later", rewardToken: ethers.ZeroAddress, rewardPerSecond: 0 };
      const created = await factory.createMarket.staticCall(later);
      await factory.createMarket(later);
      const mining = await ethers.getContractAt("LiquidityMining", created.mining);
      await expect(mining.loadRewards(1)).to.be.revertedWithCustomError(mining, "NoRewardToken");
      await expect(mining.setRewards(created.pool, 7)).to.be.revertedWithCustomError(mining, "InvalidAddress");
      await expect(mining.setRewards(reward, 7)).to.emit(mining, "RewardsSet").withArgs(reward, 7);
    });
  });
});
