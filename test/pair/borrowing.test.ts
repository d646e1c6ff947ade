import { expect } from "chai";
import { DAY, now, warp, YEAR } from "../support/clock";
import { ALL, deployCore, deployOddToken, deployToken, SWITCHES, units, WAD } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import { pairWorld, percent } from "../support/pair";
import { MAX_AGE, setPrice } from "../support/prices";
import { ANSWER, expectLockedOut } from "../support/suites/odd-tokens";

describe("LendingPair: borrowing", () => {
  async function funded(options = {}) {
    const world = await pairWorld(options);
    await world.pair.connect(world.alice).deposit(units(10_000, await world.asset.decimals()), world.alice);
    return world;
  }
  const open = () => funded();
  /** Carol owes 600 against 1,000. */
  async function owing() {
    const world = await funded();
    await world.pair.connect(world.carol).borrowAsset(units(600), units(1_000), world.carol);
    return world;
  }

  it("posts collateral and lends in one call", async () => {
    const { pair, asset, collateral, carol, bob } = await loadFixture(open);
    const sent = pair.connect(carol).borrowAsset(units(600), units(1_000), bob);
    await expect(sent).to.emit(pair, "AddCollateral").withArgs(carol, carol, units(1_000));
    await expect(sent).to.emit(pair, "BorrowAsset").withArgs(carol, bob, units(600), units(600));
    await expect(sent).to.changeTokenBalance(asset, bob, units(600));
    await expect(sent).to.changeTokenBalance(collateral, carol, -units(1_000));
    expect((await pair.accountState(carol)).toObject()).to.deep.equal({
      ...{ shares: 0n, claim: 0n, debt: units(600), debtShares: units(600), collateral: units(1_000), priced: true },
      ...{
        collateralValue: units(1_000),
        ltv: percent(60),
        borrowable: units(150),
        removable: units(200) - 1n,
        liquidatable: false,
      },
    });
  });

  it("lends up to the limit and not a unit more", async () => {
    const { pair, carol } = await loadFixture(owing);
    await expect(pair.connect(carol).borrowAsset(units(150) + 1n, 0, carol))
      .to.be.revertedWithCustomError(pair, "Insolvent")
      .withArgs(units(750) + 1n, units(750), units(1_000));
    await expect(pair.connect(carol).borrowAsset(units(150), 0, carol)).to.emit(pair, "BorrowAsset");
  });

  it("keeps the promises of the account view after interest", async () => {
    const { pair, carol } = await loadFixture(owing);
    await warp(100 * DAY + 7);
    const { borrowable, removable, debt } = await pair.accountState(carol);
    expect(borrowable).to.be.closeTo(units(750) - debt, 3);
    await pair.connect(carol).borrowAsset.staticCall(borrowable, 0, carol);
    await expect(pair.connect(carol).removeCollateral(removable + 3n, carol)).to.be.revertedWithCustomError(
      pair,
      "Insolvent",
    );
    await expect(pair.connect(carol).removeCollateral(removable, carol))
      .to.emit(pair, "RemoveCollateral")
      .withArgs(carol, removable, carol, carol);
  });

  it("rounds debt shares up on the way in, and their price up on the way out", async () => {
    const { pair, carol, dave } = await loadFixture(owing);
    await warp(YEAR);
    await expect(pair.connect(dave).borrowAsset(12, units(1), dave))
      .to.emit(pair, "BorrowAsset")
      .withArgs(dave, dave, 12, 11);
    await expect(pair.connect(carol).repayAsset(11, carol)).to.emit(pair, "RepayAsset").withArgs(carol, carol, 13, 11);
    await expect(pair.connect(carol).repayAmount(12, carol)).to.emit(pair, "RepayAsset").withArgs(carol, carol, 12, 10);
    await expect(pair.connect(carol).repayAmount(1, carol)).to.be.revertedWithCustomError(pair, "ZeroAmount");
  });

  it("refuses nothing, too much, and a receiver that would lose it", async () => {
    const { pair, carol } = await loadFixture(owing);
    const as = pair.connect(carol);
    const refusals = {
      ZeroAmount: [
        () => as.borrowAsset(0, 1, carol),
        () => as.addCollateral(0, carol),
        () => as.removeCollateral(0, carol),
        () => as.repayAsset(0, carol),
      ],
      InvalidReceiver: [
        () => as.borrowAsset(1, 0, pair),
        () => as.addCollateral(1, ethers.ZeroAddress),
        () => as.removeCollateral(1, pair),
      ],
      InsufficientCash: [() => as.borrowAsset(units(9_400) + 1n, units(100_000), carol)],
      InsufficientCollateral: [() => as.removeCollateral(units(1_000) + 1n, carol)],
      NothingOwed: [() => as.repayAsset(1, pair), () => as.repayAmount(1, pair)],
    };
    for (const [error, calls] of Object.entries(refusals))
      for (const call of calls) await expect(call()).to.be.revertedWithCustomError(pair, error);
  });

  for (const repay of ["repayAsset", "repayAmount"] as const) {
    it(`clears a loan with ${repay}, after a stranger has repaid a speck first`, async () => {
      const { pair, asset, collateral, carol, bob, debtOf } = await loadFixture(owing);
      await warp(YEAR);
      const { debt, debtShares } = await pair.accountState(carol);
      await pair.connect(bob).repayAsset(1, carol);
      await expect(pair.connect(carol)[repay](repay === "repayAsset" ? debtShares : debt, carol)).to.changeTokenBalance(
        asset,
        carol,
        2n - debt,
      );
      expect(await debtOf(carol)).to.equal(0);
      expect((await pair.marketState()).totalDebt).to.equal(0);
      await expect(pair.connect(carol).removeCollateral(ALL, bob)).to.changeTokenBalance(collateral, bob, units(1_000));
    });
  }

  it("keeps room between the borrowing limit and liquidation", async () => {
    const { pair, feed, carol, liquidator } = await funded({ terms: { borrowLtv: percent(75), maxLtv: percent(80) } });
    await expect(pair.connect(carol).borrowAsset(units(76), units(100), carol)).to.be.revertedWithCustomError(
      pair,
      "Insolvent",
    );
    await pair.connect(carol).borrowAsset(units(75), units(100), carol);
    await setPrice(feed, "0.95");
    expect((await pair.accountState(carol)).removable).to.equal(0);
    await expect(pair.connect(carol).removeCollateral(1, carol)).to.be.revertedWithCustomError(pair, "Insolvent");
    await expect(pair.connect(liquidator)["liquidate(uint256,address)"](ALL, carol))
      .to.be.revertedWithCustomError(pair, "BorrowerSolvent")
      .withArgs(carol, units(75), units(76));
  });

  it("holds loans to the borrow cap and the utilization cap", async () => {
    for (const limits of [
      { borrowCap: units(9_500) },
      { utilizationCap: percent(95) },
      { borrowCap: units(9_900), utilizationCap: percent(95) },
    ]) {
      const { pair, carol, alice } = await funded({ limits, price: 1_000_000 });
      await pair.connect(carol).addCollateral(units(1), carol);
      expect((await pair.accountState(carol)).borrowable).to.equal(units(9_500));
      await expect(pair.connect(carol).borrowAsset(units(9_501), 0, carol))
        .to.be.revertedWithCustomError(pair, "BorrowCapExceeded")
        .withArgs(units(9_501), units(9_500));
      await pair.connect(carol).borrowAsset(units(9_500), 0, carol);
      await expect(pair.connect(alice).withdraw(units(500), alice, alice)).to.emit(pair, "Withdraw");
    }
  });

  it("refuses a small loan, and keeps the collateral of one that was repaid down to small", async () => {
    const { pair, carol } = await funded({ limits: { minDebt: units(10) } });
    await pair.connect(carol).addCollateral(units(12), carol);
    expect((await pair.accountState(carol)).borrowable).to.equal(0);
    await expect(pair.connect(carol).borrowAsset(units(9), units(88), carol))
      .to.be.revertedWithCustomError(pair, "DebtBelowMinimum")
      .withArgs(units(9), units(10));
    await pair.connect(carol).borrowAsset(units(10), units(88), carol);
    await pair.connect(carol).repayAmount(units(9), carol);
    expect((await pair.accountState(carol)).removable).to.equal(0);
    await expect(pair.connect(carol).removeCollateral(1, carol)).to.be.revertedWithCustomError(
      pair,
      "DebtBelowMinimum",
    );
  });

  it("lends only to listed borrowers, and lets a removed one repay", async () => {
    const core = await deployCore();
    const { pair, carol, dave } = await funded({ core, borrowers: [core.users[6]] });
    await pair.connect(dave).addCollateral(units(10), dave);
    expect((await pair.accountState(dave)).borrowable).to.equal(0);
    await expect(pair.connect(dave).borrowAsset(1, 0, dave))
      .to.be.revertedWithCustomError(pair, "BorrowerNotListed")
      .withArgs(dave);
    await pair.connect(carol).borrowAsset(units(1), units(10), carol);
    await expect(pair.connect(carol).setApprovedBorrowers([dave], true)).to.be.revertedWithCustomError(
      pair,
      "Unauthorized",
    );
    await expect(pair.setApprovedBorrowers([carol], false))
      .to.emit(pair, "BorrowerListed")
      .withArgs(carol, false);
    expect(await pair.approvedBorrowers(carol)).to.equal(false);
    await expect(pair.connect(carol).repayAsset(ALL, carol)).to.emit(pair, "RepayAsset");
  });

  it("takes collateral but lends nothing after maturity", async () => {
    const { pair, carol, bob } = await funded({ terms: { maturity: (await now()) + DAY } });
    await warp(DAY + 1);
    await expect(pair.connect(bob).addCollateral(units(5), carol))
      .to.emit(pair, "AddCollateral")
      .withArgs(bob, carol, units(5));
    expect((await pair.accountState(carol)).borrowable).to.equal(0);
    await expect(pair.connect(carol).borrowAsset(1, 0, carol)).to.be.revertedWithCustomError(pair, "PastMaturity");
  });

  async function expectOnlyTheWayOut(
    { pair, collateral, carol }: Awaited<ReturnType<typeof owing>>,
    contract,
    error: string,
  ) {
    const { borrowable, removable } = await pair.accountState(carol);
    expect([borrowable, removable]).to.deep.equal([0n, 0n]);
    await expect(pair.connect(carol).borrowAsset(1, 0, carol)).to.be.revertedWithCustomError(contract, error);
    await expect(pair.connect(carol).removeCollateral(1, carol)).to.be.revertedWithCustomError(contract, error);
    await pair.connect(carol).addCollateral(units(1), carol);
    await pair.connect(carol).repayAsset(ALL, carol);
    expect((await pair.accountState(carol)).removable).to.equal(units(1_001));
    await expect(pair.connect(carol).removeCollateral(ALL, carol)).to.changeTokenBalance(
      collateral,
      carol,
      units(1_001),
    );
  }

  for (const [name, mask] of Object.entries(SWITCHES)) {
    it(`leaves only the way out while the ${name} switch is on`, async () => {
      const world = await loadFixture(owing);
      await world.pair.connect(world.guardian).pause(mask);
      await expectOnlyTheWayOut(world, world.pair, "Paused");
    });
  }

  it("leaves only the way out while the price is stale", async () => {
    const world = await loadFixture(owing);
    await world.feed.freeze(await now());
    await warp(MAX_AGE);
    await world.pair.connect(world.carol).borrowAsset(1, 0, world.carol);
    await warp(1);
    await expectOnlyTheWayOut(world, world.oracle, "StalePrice");
  });

  it("leaves only the way out while the price is zero", async () => {
    const world = await loadFixture(owing);
    await setPrice(world.feed, 0);
    await expectOnlyTheWayOut(world, world.oracle, "InvalidPrice");
  });

  it("sees a new price within the same second", async () => {
    const { pair, feed, carol } = await loadFixture(owing);
    await expect(pair.updateExchangeRate()).to.emit(pair, "UpdateExchangeRate").withArgs(WAD);
    await setPrice(feed, "0.8");
    await expect(pair.updateExchangeRate()).to.emit(pair, "UpdateExchangeRate").withArgs(units("1.25"));
    await expect(pair.connect(carol).borrowAsset(1, 0, carol)).to.be.revertedWithCustomError(pair, "Insolvent");
  });

  it("is not fooled by a price whose inverse rounds to zero", async () => {
    const { pair, carol } = await funded({ price: "10000000000000000000" });
    expect(await pair.updateExchangeRate.staticCall()).to.equal(0);
    await expect(pair.connect(carol).borrowAsset(units(1_000), 1, carol)).to.be.revertedWithCustomError(
      pair,
      "Insolvent",
    );
    await pair.connect(carol).borrowAsset(units(7), 1, carol);
    await expect(pair.connect(carol).removeCollateral(1, carol)).to.be.revertedWithCustomError(pair, "Insolvent");
  });

  for (const assetDecimals of [0, 6, 8, 18]) {
    it(`values collateral of any decimals in an asset of ${assetDecimals}`, async () => {
      for (const decimals of [0, 6, 8, 18]) {
        const [asset, collateral] = [await deployToken("A", assetDecimals), await deployToken("C", decimals)];
        const { pair, carol } = await funded({ asset, collateral, price: 2_000 });
        const borrow = (amount: number) =>
          pair.connect(carol).borrowAsset(units(amount, assetDecimals), units(1, decimals), carol);
        await expect(borrow(1_501)).to.be.revertedWithCustomError(pair, "Insolvent");
        await expect(borrow(1_499)).to.emit(pair, "BorrowAsset");
      }
    });
  }

  describe("with odd tokens", () => {
    async function odd() {
      const [asset, collateral] = [await deployOddToken("A"), await deployOddToken("C")];
      const world = await funded({ asset, collateral });
      await world.pair.connect(world.carol).borrowAsset(units(600), units(1_000), world.carol);
      return { ...world, asset, collateral };
    }

    it("refuses collateral and repayments that arrive short", async () => {
      const { pair, asset, collateral, carol } = await loadFixture(odd);
      for (const token of [asset, collateral]) await token.setFee(200);
      const as = pair.connect(carol);
      for (const call of [
        () => as.addCollateral(100, carol),
        () => as.borrowAsset(1, 100, carol),
        () => as.repayAmount(100, carol),
      ]) {
        await expect(call()).to.be.revertedWithCustomError(pair, "TransferShort");
      }
    });

    it("moves collateral that returns nothing, and stops at a false return", async () => {
      const { pair, collateral, carol } = await loadFixture(odd);
      await collateral.setAnswer(ANSWER.nothing);
      await expect(pair.connect(carol).addCollateral(5, carol)).to.changeTokenBalance(collateral, pair, 5);
      await collateral.setAnswer(ANSWER.false);
      await expect(pair.connect(carol).removeCollateral(5, carol)).to.be.revertedWithCustomError(
        pair,
        "SafeERC20FailedOperation",
      );
    });

    it("locks every action and view against a callback", async () => {
      const { pair, collateral, carol } = await loadFixture(odd);
      const calls = {
        addInterest: [],
        borrowAsset: [1, 0, carol],
        addCollateral: [1, carol],
        removeCollateral: [1, carol],
        repayAsset: [1, carol],
        repayAmount: [1, carol],
        "liquidate(uint256,address)": [1, carol],
        leveragedPosition: [carol, 1, 0, 0, []],
        repayAssetWithCollateral: [carol, 1, 0, []],
        withdrawFees: [1, carol],
        marketState: [],
        accountState: [carol],
        liquidatable: [[]],
      };
      for (const [name, args] of Object.entries(calls)) {
        await expectLockedOut(collateral, pair.getFunction(name).populateTransaction(...args), () =>
          pair.connect(carol).addCollateral(1, carol),
        );
      }
    });
  });
});
