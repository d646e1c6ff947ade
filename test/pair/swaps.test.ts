import { expect } from "chai";
import { ALL, deployOddToken, deployToken, ROLES, SWITCHES, units } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import { pairWorld, percent } from "../support/pair";
import { setPrice } from "../support/prices";
import { ANSWER } from "../support/suites/odd-tokens";
import { deployUniswap, uniswapOut } from "../support/uniswap";

const RESERVE = units(1_000_000);

describe("LendingPair: swaps", () => {
  async function withRouters() {
    const [asset, collateral] = [await deployOddToken("A"), await deployOddToken("C")];
    const world = await pairWorld({ asset, collateral, terms: { borrowLtv: percent(70), maxLtv: percent(80) } });
    const uniswap = await deployUniswap(world);
    await uniswap.addPool(asset, RESERVE, collateral, RESERVE);
    const fixed = await ethers.deployContract("FixedRouter");
    await world.authority.grantRole(ROLES.router, fixed, 0);
    await world.pair.connect(world.alice).deposit(units(100_000), world.alice);

    const as = world.pair.connect(world.carol);
    /** Sells Carol's collateral at a fill of the test's choosing. */
    async function sell(sold: number, proceeds: number) {
      await fixed.setFill(units(sold), units(proceeds));
      return as.repayAssetWithCollateral(fixed, units(sold), 0, [collateral, asset]);
    }
    return { ...world, ...uniswap, as, fixed, sell, buyPath: [asset, collateral], sellPath: [collateral, asset] };
  }

  it("borrows, swaps and posts the proceeds", async () => {
    const { pair, as, router, collateral, carol, buyPath } = await loadFixture(withRouters);
    const bought = uniswapOut(units(2_000), RESERVE, RESERVE);
    expect(await as.leveragedPosition.staticCall(router, units(2_000), units(1_000), bought, buyPath)).to.equal(
      units(1_000) + bought,
    );
    await expect(as.leveragedPosition(router, units(2_000), units(1_000), bought + 1n, buyPath))
      .to.be.revertedWithCustomError(pair, "OutputTooLow")
      .withArgs(collateral, bought, bought + 1n);
    await expect(as.leveragedPosition(router, units(2_400), units(1_000), 0, buyPath)).to.be.revertedWithCustomError(
      pair,
      "Insolvent",
    );

    const sent = as.leveragedPosition(router, units(2_000), units(1_000), bought, buyPath);
    await expect(sent)
      .to.emit(pair, "LeveragedPosition")
      .withArgs(carol, router, units(2_000), units(2_000), units(1_000), bought);
    await expect(sent).to.changeTokenBalances(collateral, [carol, pair], [-units(1_000), units(1_000) + bought]);
    const view = await pair.accountState(carol);
    expect([view.debt, view.collateral]).to.deep.equal([units(2_000), units(1_000) + bought]);
  });

  it("sells collateral and repays with the proceeds, over two hops", async () => {
    const { pair, as, router, addPool, asset, collateral, carol, debtOf } = await loadFixture(withRouters);
    const hub = await deployToken("HUB");
    for (const token of [asset, collateral]) await addPool(token, RESERVE, hub, RESERVE);
    await as.borrowAsset(units(600), units(1_000), carol);
    const proceeds = uniswapOut(uniswapOut(units(100), RESERVE, RESERVE), RESERVE, RESERVE);
    const sale = (minimum: bigint) =>
      as.repayAssetWithCollateral(router, units(100), minimum, [collateral, hub, asset]);
    await expect(sale(proceeds + 1n)).to.be.revertedWithCustomError(pair, "OutputTooLow");
    await expect(sale(proceeds))
      .to.emit(pair, "RepayAssetWithCollateral")
      .withArgs(carol, router, units(100), proceeds, proceeds);
    expect(await debtOf(carol)).to.equal(units(600) - proceeds);
  });

  it("refunds what the proceeds exceed the debt by, with no need for a price", async () => {
    const { pair, as, asset, feed, guardian, carol, sell, debtOf } = await loadFixture(withRouters);
    await as.borrowAsset(units(100), units(1_000), carol);
    await feed.freeze(1);
    await pair.connect(guardian).pause(SWITCHES.newRisk | SWITCHES.liquidation);
    const sent = sell(103, 103);
    await expect(sent).to.emit(pair, "Refund").withArgs(carol, units(3));
    await expect(sent).to.changeTokenBalance(asset, carol, units(3));
    expect(await debtOf(carol)).to.equal(0);
  });

  it("lets a loan between the two limits get safer, and never worse", async () => {
    const { pair, as, feed, guardian, carol, sell } = await loadFixture(withRouters);
    await as.borrowAsset(units(700), units(1_000), carol);
    await setPrice(feed, "0.9");
    await expect(sell(10, 6)).to.be.revertedWithCustomError(pair, "Insolvent");
    await pair.connect(guardian).pause(SWITCHES.newRisk);
    await expect(sell(10, 6)).to.be.revertedWithCustomError(pair, "Paused");
    await expect(sell(10, 7)).to.emit(pair, "RepayAssetWithCollateral");
    await setPrice(feed, "0.8");
    await expect(sell(10, 8)).to.be.revertedWithCustomError(pair, "Insolvent");
  });

  it("works twice in a row with tokens that return nothing and want a zero approval first", async () => {
    const { pair, as, router, asset, collateral, carol, buyPath, sellPath, debtOf } = await loadFixture(withRouters);
    for (const token of [asset, collateral]) {
      await token.setAnswer(ANSWER.nothing);
      await token.setZeroFirst(true);
    }
    for (const posted of [units(1_000), 0n]) await as.leveragedPosition(router, units(500), posted, 0, buyPath);
    for (const sold of [units(100), ALL]) await as.repayAssetWithCollateral(router, sold, 0, sellPath);
    expect(await debtOf(carol)).to.equal(0);
    for (const token of [asset, collateral]) expect(await token.allowance(pair, router)).to.equal(0);
  });

  it("uses only listed routers, and paths between its own tokens", async () => {
    const { pair, as, authority, router, asset, collateral, carol, buyPath, sellPath } = await loadFixture(withRouters);
    await as.borrowAsset(units(100), units(1_000), carol);
    for (const path of [
      [],
      [asset],
      sellPath,
      [asset, asset],
      [collateral, collateral],
      [asset, carol, carol, carol, collateral],
    ]) {
      await expect(as.leveragedPosition(router, 1, 0, 0, path))
        .to.be.revertedWithCustomError(pair, "InvalidPath")
        .withArgs(asset, collateral);
    }
    await expect(as.repayAssetWithCollateral(router, 1, 0, buyPath)).to.be.revertedWithCustomError(pair, "InvalidPath");
    await authority.revokeRole(ROLES.router, router);
    await expect(as.leveragedPosition(router, 1, 0, 0, buyPath))
      .to.be.revertedWithCustomError(pair, "RouterNotListed")
      .withArgs(router);
    await expect(as.repayAssetWithCollateral(router, 1, 0, sellPath)).to.be.revertedWithCustomError(
      pair,
      "RouterNotListed",
    );
  });

  it("refuses a router that leaves input unspent", async () => {
    const { pair, as, fixed, asset, buyPath } = await loadFixture(withRouters);
    await fixed.setFill(units(90), units(100));
    await expect(as.leveragedPosition(fixed, units(100), units(1_000), 0, buyPath))
      .to.be.revertedWithCustomError(pair, "InputNotSpent")
      .withArgs(asset, units(10));
  });

  it("opens no leverage while paused", async () => {
    const { pair, as, router, guardian, buyPath } = await loadFixture(withRouters);
    await pair.connect(guardian).pause(SWITCHES.newRisk);
    await expect(as.leveragedPosition(router, units(1), units(10), 0, buyPath)).to.be.revertedWithCustomError(
      pair,
      "Paused",
    );
  });
});
