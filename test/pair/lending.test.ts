import { expect } from "chai";
import { ZeroAddress } from "ethers";
import { DAY, now, warp, warpTo, YEAR } from "../support/clock";
import { ALL, deployCore, deployToken, eventsOf, fund, SWITCHES, units, WAD } from "../support/core";
import { loadFixture } from "../support/hardhat";
import { flat, NO_LIMITS, pairWorld, percent, perSecond, VARIABLE } from "../support/pair";
import { copesWithOddTokens } from "../support/suites/odd-tokens";
import type { DeployPool } from "../support/suites/pool";
import { behavesLikeShareVault } from "../support/suites/share-vault";

const CENT = units("0.01");

describe("LendingPair: lending and interest", () => {
  const deployPool: DeployPool = async (core, asset) => {
    const { pair, carol } = await pairWorld({ core, asset, protocolFee: percent(10) });
    async function earn() {
      await pair.connect(carol).borrowAsset(units(700, await asset.decimals()), units(2_000), carol);
      await warp(YEAR);
    }
    return { pool: pair, earn };
  };
  behavesLikeShareVault(deployPool);
  copesWithOddTokens(deployPool);

  /** 2,000 is lent and 1,000 borrowed. */
  async function halfLent(options = {}) {
    const world = await pairWorld(options);
    const { pair, alice, carol } = world;
    await pair.connect(alice).deposit(units(2_000), alice);
    await pair.connect(carol).borrowAsset(units(1_000), units(10_000), carol);
    return world;
  }
  const atTenPercent = () => halfLent();

  it("names its share after the market and the asset", async () => {
    const { pair } = await loadFixture(atTenPercent);
    expect([await pair.name(), await pair.symbol()]).to.deep.equal(["Usance pair", "uUSD"]);
  });

  it("includes pending interest and the cash in its ERC-4626 views", async () => {
    const { pair, alice, bob } = await loadFixture(atTenPercent);
    await warp(YEAR);
    expect(await pair.totalAssets()).to.be.closeTo(units(2_100), CENT);
    expect(await pair.maxWithdraw(alice)).to.equal(units(1_000));
    expect(await pair.previewDeposit(units(100))).to.be.closeTo(units("95.238"), units("0.001"));
    await expect(pair.connect(alice).withdraw(units(1_000) + 1n, alice, alice))
      .to.be.revertedWithCustomError(pair, "InsufficientCash")
      .withArgs(units(1_000) + 1n, units(1_000));
    await pair.connect(alice).redeem(await pair.maxRedeem(alice), bob, alice);
    expect(await pair.maxWithdraw(alice)).to.be.at.most(1);
  });

  it("books interest, the fee and the new rate, and says so", async () => {
    const { pair } = await halfLent({ rateModel: VARIABLE, protocolFee: percent(10) });
    await warp(DAY);
    // At 50% utilization the gap to the band is a third, so a day divides the rate by 1 + 2/9.
    const gap = WAD / 3n;
    const halfLife = 43_200n * WAD * WAD;
    const rate = (VARIABLE.initialRate * halfLife) / (halfLife + gap * gap * 86_400n);
    const interest = (units(1_000) * rate * 86_400n) / WAD;
    const fee = interest / 10n;
    const feeShares = (fee * (units(2_000) + 1_000n)) / (units(2_000) + interest - fee + 1_000n);

    expect(await pair.balanceOf(pair)).to.equal(feeShares);
    expect(await pair.totalSupply()).to.equal(units(2_000) + feeShares);
    expect((await pair.accountState(pair)).shares).to.equal(feeShares);
    expect(await pair.addInterest.staticCall()).to.deep.equal([interest, fee, feeShares, rate]);
    const sent = pair.addInterest();
    await expect(sent).to.emit(pair, "AddInterest").withArgs(interest, rate, DAY, fee, feeShares);
    await expect(sent).to.emit(pair, "UpdateRate").withArgs(VARIABLE.initialRate, DAY, percent(50), rate);
    await expect(pair.addInterest()).to.not.emit(pair, "AddInterest");
    expect(await pair.balanceOf(pair)).to.equal(feeShares);
  });

  it("returns to the initial rate once nothing is owed", async () => {
    const { pair, carol } = await halfLent({ rateModel: VARIABLE });
    await warp(DAY);
    await pair.connect(carol).repayAsset(ALL, carol);
    expect((await pair.marketState()).rate).to.be.below(VARIABLE.initialRate);
    await warp(1);
    await expect(pair.addInterest()).to.emit(pair, "UpdateRate").and.not.emit(pair, "AddInterest");
    expect((await pair.marketState()).rate).to.equal(VARIABLE.initialRate);
  });

  it("loses no interest to frequent accruals", async () => {
    const { pair, alice, carol, debtOf } = await pairWorld({
      asset: await deployToken("USDC", 6),
      rateModel: flat(0.5),
    });
    await pair.connect(alice).deposit(units(200, 6), alice);
    await pair.connect(carol).borrowAsset(units(100, 6), units(1_000), carol);
    // Each 12 seconds earn 0.19 of a unit. A day would earn 1,370; this is a twelfth of one.
    for (let step = 0; step < 600; step++) {
      await warp(12);
      await pair.addInterest();
    }
    expect(await debtOf(carol)).to.equal(units(100, 6) + 114n);
    await warp(DAY - 7_200);
    expect((await debtOf(carol)) - units(100, 6)).to.be.closeTo(1_370n, 1);
  });

  for (const touched of [false, true]) {
    it(`charges the penalty only after maturity, ${touched ? "with" : "without"} an accrual there`, async () => {
      const maturity = (await now()) + 30 * DAY;
      const { pair, carol, debtOf } = await halfLent({ terms: { maturity, penaltyRate: perSecond(100) } });
      await warpTo(maturity);
      if (touched) await pair.addInterest();
      await warp(DAY);
      await pair.addInterest();
      expect(await debtOf(carol)).to.be.closeTo(units("1010.98"), CENT);
      await warp(DAY);
      expect(await debtOf(carol)).to.be.closeTo(units("1013.75"), CENT);
    });
  }

  it("takes no deposit after maturity, and lets lenders leave", async () => {
    const maturity = (await now()) + DAY;
    const { pair, asset, alice } = await halfLent({ terms: { maturity } });
    await warpTo(maturity);
    await pair.connect(alice).deposit(units(1), alice);
    await warp(1);
    expect(await pair.maxDeposit(alice)).to.equal(0);
    await expect(pair.connect(alice).deposit(units(1), alice))
      .to.be.revertedWithCustomError(pair, "PastMaturity")
      .withArgs(maturity);
    await expect(pair.connect(alice).withdraw(units(5), alice, alice)).to.changeTokenBalance(asset, alice, units(5));
  });

  it("keeps charging interest while paused", async () => {
    const { pair, guardian, carol, debtOf } = await loadFixture(atTenPercent);
    await pair.connect(guardian).pause(SWITCHES.newRisk | SWITCHES.liquidation);
    await warp(YEAR);
    expect(await debtOf(carol)).to.be.closeTo(units(1_100), CENT);
  });

  it("applies a new fee only to later interest", async () => {
    const { pair } = await loadFixture(atTenPercent);
    await warp(YEAR);
    await expect(pair.setProtocolFee(percent(50)))
      .to.emit(pair, "ProtocolFeeSet")
      .withArgs(percent(50));
    expect((await pair.marketState()).feeClaim).to.equal(0);
    await warp(YEAR);
    expect((await pair.marketState()).feeClaim).to.be.closeTo(units(55), CENT);
    await expect(pair.setProtocolFee(percent(50) + 1n)).to.be.revertedWithCustomError(pair, "OutOfBounds");
  });

  it("pays the treasury, and only the treasury, what its shares would redeem for", async () => {
    const { pair, asset, treasury, admin, bob } = await halfLent({ protocolFee: percent(10) });
    await warp(YEAR);
    await expect(pair.connect(admin).withdrawFees(ALL, admin)).to.be.revertedWithCustomError(pair, "Unauthorized");
    await expect(pair.connect(bob).redeem(1_000, bob, pair)).to.be.revertedWithCustomError(pair, "Unauthorized");
    const worth = await pair.previewRedeem(await pair.balanceOf(pair));
    expect(worth).to.be.closeTo(units(10), CENT);
    const shares = await pair.balanceOf(pair);
    const sent = pair.connect(treasury).withdrawFees(ALL, bob);
    await expect(sent).to.changeTokenBalance(asset, bob, worth);
    expect(await eventsOf(sent, pair, "Transfer")).to.deep.equal([
      [ZeroAddress, pair.target, shares],
      [pair.target, ZeroAddress, shares],
    ]);
    expect(await pair.balanceOf(pair)).to.equal(0);
  });

  it("holds deposits to the supply cap, until it is lifted", async () => {
    const { pair, alice } = await halfLent({ limits: { supplyCap: units(2_500) } });
    expect(await pair.maxDeposit(alice)).to.equal(units(500));
    await expect(pair.connect(alice).deposit(units(501), alice))
      .to.be.revertedWithCustomError(pair, "SupplyCapExceeded")
      .withArgs(units(2_501), units(2_500));
    await pair.connect(alice).deposit(units(500), alice);
    await warp(YEAR);
    expect(await pair.maxDeposit(alice)).to.equal(0);
    await expect(pair.setLimits(NO_LIMITS)).to.emit(pair, "LimitsSet").and.emit(pair, "AddInterest");
    await expect(pair.connect(alice).deposit(units(501), alice)).to.emit(pair, "Deposit");
  });

  it("lets only listed lenders in, lets only the admin edit the list, and lets anyone leave", async () => {
    const core = await deployCore();
    const { pair, asset, alice, bob, carol } = await pairWorld({ core, lenders: core.users.slice(4, 6) });
    await pair.connect(alice).deposit(units(100), alice);
    expect(await pair.maxDeposit(carol)).to.equal(0);
    const refused = [
      () => pair.connect(carol).deposit(1, alice),
      () => pair.connect(alice).deposit(1, carol),
      () => pair.connect(alice).transfer(carol, 1),
    ];
    for (const call of refused)
      await expect(call()).to.be.revertedWithCustomError(pair, "LenderNotListed").withArgs(carol);
    await expect(pair.connect(alice).transfer(bob, 1)).to.changeTokenBalance(pair, bob, 1);

    await expect(pair.connect(bob).setApprovedLenders([alice], false)).to.be.revertedWithCustomError(
      pair,
      "Unauthorized",
    );
    await expect(pair.setApprovedLenders([alice], false))
      .to.emit(pair, "LenderListed")
      .withArgs(alice, false);
    expect([await pair.approvedLenders(alice), await pair.approvedLenders(bob)]).to.deep.equal([false, true]);
    await expect(pair.connect(alice).withdraw(units(50), alice, alice)).to.changeTokenBalance(asset, alice, units(50));
  });

  it("cannot have its share prices distorted by a first user", async () => {
    const { pair, asset, alice, bob, carol, claimOf, debtOf } = await pairWorld({ rateModel: flat(400) });
    await pair.connect(alice).deposit(10, alice);
    await pair.connect(alice).borrowAsset(5, units(1), alice);
    await warp(YEAR);
    await pair.connect(alice).repayAsset(4, alice);
    for (let round = 0; round < 50; round++) {
      // A deposit just short of two shares' worth mints one, and a withdrawal of one unit burns it.
      await pair
        .connect(alice)
        .deposit((await pair.previewMint(2)) - 1n, alice)
        .catch(() => pair.connect(alice).mint(1, alice));
      await pair.connect(alice).withdraw(1, alice, alice);
      await asset.connect(alice).transfer(pair, units(100));
      await (round % 2 === 0 ? pair.connect(alice).borrowAsset(1, 0, alice) : pair.connect(alice).repayAsset(1, alice));
    }
    await expect(pair.connect(bob).deposit(1, bob)).to.be.revertedWithCustomError(pair, "ZeroAmount");
    await pair.connect(bob).deposit(units(1_000), bob);
    expect(await claimOf(bob)).to.be.at.least(units("999.999"));
    await pair.connect(carol).borrowAsset(units(100), units(200), carol);
    expect(await debtOf(carol)).to.be.closeTo(units(100), 100);
  });

  it("locks nobody in when interest outgrows its books", async () => {
    const { pair, asset, collateral, alice, carol } = await pairWorld({
      rateModel: flat(400),
      protocolFee: percent(50),
    });
    for (const token of [asset, collateral]) await fund(token, [alice, carol], 2n ** 120n);
    await pair.connect(alice).deposit(await pair.maxDeposit(alice), alice);
    await pair.connect(carol).borrowAsset(2n ** 109n, 2n ** 112n, carol);
    await warp(10 * YEAR);
    expect(await pair.totalAssets()).to.equal(2n ** 112n - 1n);
    const [repaid] = await eventsOf(pair.connect(carol).repayAsset(ALL, carol), pair, "RepayAsset");
    expect(repaid.assets).to.equal(2n ** 112n - 1n - 2n ** 109n);
    await expect(pair.connect(alice).redeem(ALL, alice, alice)).to.emit(pair, "Withdraw");
  });
});
