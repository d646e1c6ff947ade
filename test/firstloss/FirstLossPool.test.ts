import { expect } from "chai";
import { DAY, now, warp, warpTo } from "../support/clock";
import { ALL, deployToken, fund, SWITCHES, units } from "../support/core";
import {
  baseMarket,
  baseMarketIn,
  closedMarket,
  DAILY_TENTH,
  deployFirstLoss,
  freshMarket,
  percent,
  refused,
  SEED_HOLDER,
  usdc,
} from "../support/firstloss";
import { ethers, loadFixture } from "../support/hardhat";
import { copesWithOddTokens } from "../support/suites/odd-tokens";
import type { DeployPool } from "../support/suites/pool";
import { behavesLikeShareVault } from "../support/suites/share-vault";

const deployPool: DeployPool = async (core, asset) => {
  const market = await deployFirstLoss(core, asset);
  const decimals = await asset.decimals();
  await market.launch();
  await market.managedPool.stake(units(20_000, decimals));
  return {
    pool: market.pool,
    earn: async () => (await market.lent(units(1_000, decimals), DAILY_TENTH)).toDay(100),
    prepareExit: (owner) => market.allow(owner),
  };
};

describe("FirstLossPool", () => {
  behavesLikeShareVault(deployPool);
  copesWithOddTokens(deployPool);

  describe("opening and closing", () => {
    it("starts closed and empty, with every view answering", async () => {
      const { pool, desk, asset, alice, managedPool, deposit } = await loadFixture(freshMarket);
      expect([await pool.closed(), await desk.closed(), await pool.loanDesk()]).to.deep.equal([
        true,
        true,
        desk.target,
      ]);
      expect(await pool.tokenConfig()).to.deep.equal([pool.target, asset.target, 6]);
      expect(await pool.config()).to.deep.equal([0, 10, 20, 1_000, 150, 0, 0.5].map(percent));
      expect(await pool.currentAPY()).to.deep.equal([0, 0, 0, 0]);
      expect([await pool.amountDepositable(), await pool.amountUnstakable()]).to.deep.equal([0, 0]);
      expect(await pool.percentDecimals()).to.equal(6);
      await refused(deposit(alice, usdc(1)), pool, "PoolClosed");
      await refused(managedPool.stake(usdc(1)), pool, "PoolClosed");
      await refused(managedPool.close(), pool, "PoolClosed");
    });

    it("opens only after one token is locked for good", async () => {
      const { pool, asset, staker, managedPool } = await loadFixture(freshMarket);
      await refused(managedPool.open(), pool, "NotSeeded");
      const sent = managedPool.initialMint();
      await expect(sent).to.emit(pool, "Deposit").withArgs(staker, SEED_HOLDER, usdc(1), units(1));
      await expect(sent).to.changeTokenBalance(asset, staker, -usdc(1));
      expect([await pool.poolFunds(), await pool.balanceStaked()]).to.deep.equal([usdc(1), 0]);
      await refused(managedPool.initialMint(), pool, "AlreadySeeded");
      await expect(managedPool.open()).to.emit(pool, "ClosedSet").withArgs(false);
      await refused(managedPool.open(), pool, "PoolAlreadyOpen");
    });

    it("closes with nothing lent or offered, lets everyone out, and reopens", async () => {
      const { pool, asset, alice, bob, managedPool, managedDesk, ...world } = await loadFixture(baseMarket);
      const id = await world.drafted(usdc(300));
      await refused(managedPool.close(), pool, "FundsInUse", usdc(300));
      await managedDesk.cancelLoan(id);
      const loan = await world.lent(usdc(200));
      await refused(managedPool.close(), pool, "FundsInUse", usdc(200));
      await loan.repay(ALL);

      await expect(managedPool.close()).to.emit(pool, "ClosedSet").withArgs(true);
      expect([await pool.maxDeposit(bob), await pool.amountUnstakable()]).to.deep.equal([0, usdc(1_999)]);
      await refused(world.drafted(usdc(100)), pool, "PoolClosed");
      await world.allow(alice);
      await expect(world.withdraw(alice, ALL)).to.changeTokenBalance(asset, alice, usdc(3_980));
      await managedPool.open();
      await expect(world.deposit(bob, usdc(1))).to.emit(pool, "Deposit");
    });

    it("leaves no staked share behind when the whole stake leaves a closed pool", async () => {
      const { pool, asset, staker, alice, managedPool, ...world } = await loadFixture(baseMarket);
      await world.allow(alice);
      await world.withdraw(alice, ALL);
      await managedPool.close();
      // Alice's fee of 20 makes 6,000 shares worth 6,020, so the stake's 1,999 are worth 2,005.663333, less 0.5%.
      await expect(managedPool.unstake(ALL)).to.changeTokenBalance(asset, staker, usdc("1995.635017"));
      expect(await pool.balanceOf(pool)).to.equal(0);
    });
  });

  describe("entries", () => {
    it("takes deposits up to the stake over its target", async () => {
      const { pool, carol, deposit } = await loadFixture(baseMarket);
      expect([await pool.poolFundsLimit(), await pool.amountDepositable()]).to.deep.equal([usdc(19_990), usdc(9_990)]);
      await refused(deposit(carol, usdc(9_990) + 1n), pool, "DepositLimitExceeded", usdc(9_990) + 1n, usdc(9_990));
      await expect(pool.connect(carol)["deposit(uint256)"](usdc("9989.5"))).to.changeTokenBalance(
        pool,
        carol,
        units("9989.5"),
      );
      expect([await pool.amountDepositable(), await pool.maxDeposit(carol)]).to.deep.equal([usdc("0.5"), 0]);
      expect(await pool.maintainsStakeRatio()).to.equal(true);
    });

    it("takes no less than one token, and no deposit for the staker", async () => {
      const { pool, vault, carol, staker, managedPool, deposit } = await loadFixture(baseMarket);
      await refused(deposit(carol, usdc(1) - 1n), pool, "EntryTooSmall", usdc(1) - 1n, usdc(1));
      await refused(managedPool.stake(0), pool, "EntryTooSmall", 0, usdc(1));
      await refused(vault.connect(carol).deposit(usdc(5), staker), pool, "NotForStaker", staker);
      expect(await pool.maxDeposit(staker)).to.equal(0);
    });

    it("holds the stake as the pool's own shares, which nobody can move or redeem", async () => {
      const { pool, vault, asset, staker, managedPool } = await loadFixture(baseMarket);
      const sent = managedPool.stake(usdc(501));
      await expect(sent).to.emit(pool, "Staked").withArgs(staker, usdc(501), units(501));
      await expect(sent).to.changeTokenBalance(asset, staker, -usdc(501));
      expect([await pool.balanceOf(pool), await pool.balanceOf(staker)]).to.deep.equal([units(2_500), 0]);
      expect(await pool.balances()).to.deep.equal([0, units(2_500)]);
      await refused(managedPool.transferFrom(pool, staker, 1), pool, "ERC20InsufficientAllowance");
      await refused(vault.connect(staker).redeem(units(1), staker, pool), pool, "ERC20InsufficientAllowance");
    });

    it("refuses a stake that would mint nothing", async () => {
      const world = await closedMarket(await deployToken("WHOLE", 0), { exitFeePercent: percent(10) });
      const { pool, asset, staker, managedPool } = world;
      await asset.mint(staker, 10n ** 20n);
      await world.launch();
      await managedPool.stake(10n ** 20n);
      await managedPool.close();
      // The fee of 10^19 tokens stays behind, for the seed's 10^18 share units and as many virtual ones.
      await managedPool.unstake(ALL);
      await managedPool.open();
      await refused(managedPool.stake(1), pool, "ZeroAmount");
    });

    it("stops stakes, and not unstaking, while new risk is paused", async () => {
      const { pool, guardian, managedPool } = await loadFixture(baseMarket);
      await pool.connect(guardian).pause(SWITCHES.newRisk);
      await refused(managedPool.stake(usdc(1)), pool, "Paused", SWITCHES.newRisk);
      await expect(managedPool.unstake(usdc(1))).to.emit(pool, "Unstaked");
    });
  });

  describe("withdrawal allowances", () => {
    it("opens a minute after the request, for ten minutes", async () => {
      const { pool, alice, withdraw } = await loadFixture(baseMarket);
      await refused(withdraw(alice, usdc(1)), pool, "OutsideWithdrawalWindow", 0, 0);
      const [from, to] = [(await now()) + 60, (await now()) + 660];
      await expect(pool.connect(alice).requestWithdrawalAllowance(usdc(1_000)))
        .to.emit(pool, "WithdrawalAllowanceRequested")
        .withArgs(alice, usdc(1_000), from, to);
      expect(await pool.withdrawalAllowances(alice)).to.deep.equal([usdc(1_000), from, to]);

      for (const time of [from - 1, from, to - 1, to]) {
        await warpTo(time);
        const isOpen = time >= from && time < to;
        expect(await pool.maxWithdraw(alice)).to.equal(isOpen ? usdc(995) : 0);
        expect(await pool.maxRedeem(alice)).to.equal(isOpen ? units(1_000) : 0);
        expect(await pool.amountWithdrawable(alice)).to.equal(usdc(4_000));
        if (isOpen) expect(await pool.connect(alice)["withdraw(uint256)"].staticCall(usdc(1_000))).to.equal(usdc(995));
        else await refused(withdraw(alice, usdc(1)), pool, "OutsideWithdrawalWindow", from, to);
      }
    });

    it("is used up by one exit of any size, whose fee stays for the other shares", async () => {
      const { pool, asset, alice, bob, allow, withdraw } = await loadFixture(baseMarket);
      await allow(alice, usdc(3_000));
      await refused(withdraw(alice, usdc(3_001)), pool, "WithdrawalAllowanceExceeded", usdc(3_001), usdc(3_000));
      await expect(withdraw(alice, usdc(2_000))).to.changeTokenBalance(asset, alice, usdc(1_990));
      expect(await pool.poolFunds()).to.equal(usdc(8_010));
      // The virtual shares take a speck of Bob's 5.
      expect(await pool.assetBalanceOf(bob)).to.equal(usdc(4_005) - 1n);
      await refused(withdraw(alice, usdc(1)), pool, "OutsideWithdrawalWindow", 0, 0);
    });

    it("is replaced by a new request, cleared by 0, and never above the balance", async () => {
      const { pool, alice, allow, withdraw } = await loadFixture(baseMarket);
      await refused(allow(alice, usdc(4_001)), pool, "RequestExceedsBalance", usdc(4_001), usdc(4_000));
      await allow(alice, usdc(100));
      await pool.connect(alice).requestWithdrawalAllowance(usdc(200));
      await refused(withdraw(alice, usdc(1)), pool, "OutsideWithdrawalWindow");
      await pool.connect(alice).requestWithdrawalAllowance(0);
      expect(await pool.withdrawalAllowances(alice)).to.deep.equal([0, 0, 0]);
    });

    it("keeps its holder from taking a deposit until it ends", async () => {
      const { pool, vault, alice, bob, deposit } = await loadFixture(baseMarket);
      await pool.connect(alice).requestWithdrawalAllowance(1);
      const to = (await now()) + 660;
      expect(await pool.maxDeposit(alice)).to.equal(0);
      await refused(vault.connect(bob).deposit(usdc(5), alice), pool, "WithdrawalPending", alice, to);
      await warpTo(to);
      await expect(deposit(alice, usdc(5))).to.changeTokenBalance(pool, alice, units(5));
    });

    it("covers a whole balance that grows at midnight", async () => {
      const { pool, alice, lent, allow, withdraw } = await loadFixture(baseMarket);
      await lent(usdc(5_000), DAILY_TENTH);
      await warpTo((Math.floor((await now()) / DAY) + 1) * DAY - 30);
      await allow(alice, ALL);
      expect(await pool.assetBalanceOf(alice)).to.be.above(usdc(4_001));
      await withdraw(alice, ALL);
      expect(await pool.balanceOf(alice)).to.equal(0);
    });

    it("pays only from free cash", async () => {
      const { pool, alice, drafted, allow, withdraw } = await loadFixture(baseMarket);
      await drafted(usdc(9_000));
      await allow(alice);
      expect([await pool.amountWithdrawable(alice), await pool.maxWithdraw(alice)]).to.deep.equal([
        usdc(1_000),
        usdc(995),
      ]);
      await refused(withdraw(alice, usdc(1_001)), pool, "InsufficientCash", usdc(1_001), usdc(1_000));
    });
  });

  describe("unstaking", () => {
    it("frees what lies above the target, less the exit fee", async () => {
      const { pool, asset, staker, managedPool } = await loadFixture(baseMarket);
      // 8,001 other shares need 889 staked ones.
      expect(await pool.amountUnstakable()).to.equal(usdc(1_110));
      await refused(managedPool.unstake(usdc(1_111)), pool, "UnstakeLimitExceeded", usdc(1_111), usdc(1_110));
      const sent = managedPool.unstake(ALL);
      await expect(sent).to.emit(pool, "Unstaked").withArgs(staker, usdc("1104.45"), units(1_110));
      await expect(sent).to.changeTokenBalance(asset, staker, usdc("1104.45"));
      expect(await pool.maintainsStakeRatio()).to.equal(true);
      await refused(managedPool.unstake(ALL), pool, "ZeroAmount");
    });

    it("is limited by cash, which the liquidity target does not hold back", async () => {
      const { pool, managedPool, drafted } = await loadFixture(baseMarket);
      await drafted(usdc(9_500));
      await managedPool.setTargetLiquidityPercent(percent(50));
      expect([await pool.amountUnstakable(), await pool.strategyLiquidity()]).to.deep.equal([usdc(500), 0]);
    });
  });

  describe("earnings", () => {
    it("splits interest so that a staked share earns the earn factor times a lender's", async () => {
      const { pool, carol, managedPool, deposit, lent } = await loadFixture(baseMarket);
      await managedPool.stake(usdc(1));
      await deposit(carol, usdc(9_999));
      const loan = await lent(usdc(10_000), DAILY_TENTH);
      // Half of the pool earns 36.5%: a fifth for the treasury, and 5/105 of the rest for a stake of 10%.
      expect(await pool.currentAPY()).to.deep.equal(["18.25", "3.65", "0.695238", "13.904762"].map(percent));
      await loan.toDay(10);
      expect(await pool.balances()).to.deep.equal([usdc("76.190476"), units(2_000)]);
      await expect(loan.repay(usdc(100)))
        .to.emit(pool, "FeesCollected")
        .withArgs(1, usdc(20), usdc("3.809523"));
      expect(await pool.poolFunds()).to.equal(usdc("20076.190477"));
      expect(await pool.fundsToShares(usdc("20076.190477"))).to.be.closeTo(units(20_000), 10n ** 10n);
      expect(await pool.sharesToFunds(units(2_000))).to.equal(usdc("2007.619047"));
    });

    it("projects the yearly rates of a scenario that can exist", async () => {
      const { projectedAPYBreakdown: project } = (await loadFixture(freshMarket)).pool;
      const [rate, fee, factor] = [percent(30), percent(20), percent(300)];
      // 24% in all. Half of the shares are staked and weigh three times as much, so the extra is half of 19.2%.
      expect(await project(10, 5, 100, 80, rate, fee, factor)).to.deep.equal([24, 4.8, 9.6, 9.6].map(percent));
      for (const args of [
        [10, 11, 100, 80, rate, fee, factor],
        [10, 5, 100, 101, rate, fee, factor],
        [10, 5, 100, 80, rate, percent(51), factor],
        [10, 5, 100, 80, rate, fee, percent(99)],
      ] as Parameters<typeof project>[]) {
        await expect(project(...args)).to.be.rejectedWith("OutOfBounds");
      }
    });

    it("gives each loan the split of its own days", async () => {
      const { pool, other, managedPool, lent } = await loadFixture(baseMarket);
      await managedPool.setStakerEarnFactor(percent(100));
      const early = await lent(usdc(1_000), DAILY_TENTH);
      await early.toDay(100);
      await pool.setProtocolEarningPercent(percent(50));
      const late = await lent(usdc(1_000), DAILY_TENTH, other);
      await late.toDay(10);
      await expect(late.repay(ALL)).to.emit(pool, "FeesCollected").withArgs(2, usdc(5), 0);
      // 100 days at 20% and 12 at 50% make 26, of which half of the days pay half.
      await expect(early.repay(usdc(56)))
        .to.emit(pool, "FeesCollected")
        .withArgs(1, usdc(13), 0);
      await expect(early.repay(ALL)).to.emit(pool, "FeesCollected").withArgs(1, usdc(13), 0);
      expect(await pool.poolFunds()).to.equal(usdc(10_000 + 5 + 86));
    });

    it("lets the treasury and the staker pull their own fees, and no more", async () => {
      const { pool, asset, treasury, staker, carol, lent } = await loadFixture(baseMarket);
      const loan = await lent(usdc(5_000), DAILY_TENTH);
      await loan.toDay(100);
      await loan.repay(ALL);
      for (const [owner, method, event, held] of [
        [treasury, "withdrawFees", "ProtocolFeesWithdrawn", usdc(100)],
        [staker, "withdrawStakerEarnings", "StakerEarningsWithdrawn", usdc("36.347106")],
      ] as const) {
        const pull = pool.connect(owner)[method];
        await refused(pool[method](1, carol), pool, "Unauthorized");
        await refused(pull(1, ethers.ZeroAddress), pool, "InvalidReceiver");
        await refused(pull(held + 1n, carol), pool, "InsufficientCash", held + 1n, held);
        await expect(pull(usdc(1), carol))
          .to.emit(pool, event)
          .withArgs(carol, usdc(1));
        await expect(pull(ALL, carol)).to.changeTokenBalance(asset, carol, held - usdc(1));
        await refused(pull(ALL, carol), pool, "ZeroAmount");
      }
      expect(await asset.balanceOf(pool)).to.equal(await pool.poolFunds());
    });
  });

  describe("settings", () => {
    const SETTERS = [
      ["setTargetStakePercent", "targetStakePercent", "admin", 1n, percent(100)],
      ["setProtocolEarningPercent", "protocolFeePercent", "admin", 0n, percent(50)],
      ["setBorrowerCapPercent", "borrowerCapPercent", "admin", 0n, percent(100)],
      ["setStakerEarnFactorMax", "stakerEarnFactorMax", "admin", percent(100), 2n ** 32n - 1n],
      ["setStakerEarnFactor", "stakerEarnFactor", "staker", percent(100), percent(1_000)],
      ["setTargetLiquidityPercent", "targetLiquidityPercent", "staker", 0n, percent(100)],
    ] as const;
    for (const [setter, field, role, min, max] of SETTERS) {
      it(`lets the ${role} alone set ${field}, within its bounds`, async () => {
        const world = await loadFixture(baseMarket);
        const { pool } = world;
        const set = pool.connect(world[role])[setter];
        await refused(pool.connect(role === "admin" ? world.staker : world.admin)[setter](min), pool, "Unauthorized");
        for (const value of [min - 1n, max + 1n].filter((each) => each >= 0n && each < 2n ** 32n)) {
          await refused(set(value), pool, "OutOfBounds");
        }
        for (const value of [min, max]) {
          await expect(set(value)).to.emit(pool, "SettingsSet");
          expect((await pool.marketState()).settings[field]).to.equal(value);
        }
      });
    }

    it("drags the earn factor down with its maximum", async () => {
      const { pool } = await loadFixture(baseMarket);
      await pool.setStakerEarnFactorMax(percent(120));
      expect((await pool.config()).stakerEarnFactor).to.equal(percent(120));
    });

    it("keeps the staker's calls for the staker, and the desk's for the desk", async () => {
      const { pool, admin } = await loadFixture(baseMarket);
      const booking = { principal: 1, weight: 0, offset: 0, paid: 0, protocolFee: 0, stakerFee: 0, nextDefaultTime: 0 };
      const calls = [
        () => pool.initialMint(),
        () => pool.open(),
        () => pool.close(),
        () => pool.stake(usdc(1)),
        () => pool.unstake(1),
        () => pool.onOffer(0, 1, 1),
        () => pool.onBorrow(admin, booking),
        () => pool.onRepay(1, booking),
        () => pool.onDefault(1, booking),
        () => pool.onRecovery(1, 1, 1),
        () => pool.acquireLock(),
      ];
      for (const call of calls) await refused(call(), pool, "Unauthorized", admin);
    });
  });

  describe("handing over", () => {
    it("takes two steps, and passes on the stake", async () => {
      const { pool, desk, asset, staker, carol, stranger, managedPool } = await loadFixture(baseMarket);
      await refused(pool.connect(stranger).setStaker(stranger), pool, "Unauthorized");
      await expect(managedPool.setStaker(carol)).to.emit(pool, "StakerNominated").withArgs(carol);
      expect(await desk.staker()).to.equal(staker);
      await refused(pool.connect(stranger).acceptStaker(), pool, "Unauthorized");
      await expect(pool.connect(carol).acceptStaker()).to.emit(pool, "StakerSet").withArgs(staker, carol);
      expect([await pool.staker(), await desk.staker()]).to.deep.equal([carol.address, carol.address]);
      await expect(pool.connect(carol).unstake(usdc(200))).to.changeTokenBalance(asset, carol, usdc(199));
      await refused(pool.connect(carol).acceptStaker(), pool, "Unauthorized");
    });

    it("lets the admin's nomination stand against the staker, until the admin withdraws it", async () => {
      const { pool, staker, bob, carol, managedPool } = await loadFixture(baseMarket);
      await pool.setStaker(carol);
      await refused(managedPool.setStaker(bob), pool, "NominatedByAdmin", carol);
      await expect(pool.setStaker(staker)).to.emit(pool, "StakerNominated").withArgs(ethers.ZeroAddress);
      await refused(pool.connect(carol).acceptStaker(), pool, "Unauthorized");
      await managedPool.setStaker(bob);
      expect((await pool.marketState()).nominee).to.equal(bob);
    });
  });

  it("works at the largest amounts, rates and terms", async () => {
    const most = 2n ** 96n - 1n;
    const world = await baseMarketIn(await deployToken("BIG", 18), {
      protocolFeePercent: 0n,
      stakerEarnFactor: percent(100),
    });
    const { pool, desk, asset, staker, borrower, other, carol, managedPool } = world;
    await fund(asset, [staker, borrower], 2n ** 110n);
    await refused(managedPool.stake(most), pool, "OutOfBounds", "stake", most, 0, most - units(10_000));
    await managedPool.stake(most - units(10_000));
    expect(await pool.maxDeposit(carol)).to.equal(0);

    const loan = await world.lent(most, { days: 51 * 365, apr: percent(100) });
    await loan.toDay(365);
    await loan.repay(most);
    await refused(
      world.drafted(units(100), {}, other),
      pool,
      "OutOfBounds",
      "funds in use",
      most + units(100),
      0,
      most,
    );
    await warp(50 * 365 * DAY);
    expect([await desk.loanBalanceDue(1), await pool.poolFunds()]).to.deep.equal([51n * most, 52n * most]);
    await loan.repay(ALL);
    expect(await pool.liquidity()).to.equal(52n * most);
  });
});
