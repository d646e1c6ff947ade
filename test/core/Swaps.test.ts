import { expect } from "chai";
import { deployCore, deployToken, ROLES, units } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import { deployUniswap } from "../support/uniswap";

async function setUp() {
  const core = await deployCore();
  const [sold, bought] = [await deployToken("SOLD"), await deployToken("BOUGHT")];
  const harness = await ethers.deployContract("SwapsHarness");
  await sold.mint(harness, 10_000);
  const buy = (router, amount, most, path = [sold, bought]) =>
    harness.exactOut(core.authority, router, path, amount, most);
  return { ...core, sold, bought, harness, buy, errors: core.registry };
}

describe("Swaps", () => {
  it("buys an exact amount on Uniswap, and leaves no allowance", async () => {
    const world = await loadFixture(setUp);
    const { sold, bought, harness, buy } = world;
    const { router, addPool } = await deployUniswap(world);
    await addPool(sold, 1_000_000n, bought, 500_000n);
    // ⌊1,000,000 × 1,000 × 1,000 / (499,000 × 997)⌋ + 1
    await expect(buy(router, 1_000, 5_000)).to.changeTokenBalance(sold, harness, -2_011);
    expect([await bought.balanceOf(harness), await sold.allowance(harness, router)]).to.deep.equal([1_000n, 0n]);
  });

  it("trusts neither an unlisted router, a long path, nor a router's word", async () => {
    const { authority, sold, bought, harness, buy } = await loadFixture(setUp);
    const router = await ethers.deployContract("FixedRouter");
    await router.setFill(100, 999);
    await expect(buy(router, 1_000, 100)).to.be.revertedWithCustomError(harness, "RouterNotListed");
    await authority.grantRole(ROLES.router, router, 0);
    for (const path of [[sold], [sold, bought, sold, bought, bought]])
      await expect(buy(router, 1, 100, path)).to.be.revertedWithCustomError(harness, "InvalidPath");
    await expect(buy(router, 1_000, 100))
      .to.be.revertedWithCustomError(harness, "OutputTooLow")
      .withArgs(bought, 999, 1_000);
    await expect(buy(router, 999, 100, [sold, sold, sold, bought])).to.changeTokenBalance(bought, harness, 999);
  });

  it("rounds the oracle's bound up", async () => {
    const { bought, harness } = await loadFixture(setUp);
    // 95% of 101 is 95.95.
    await harness.checkFill(bought, 96, 101, units("0.05"));
    await expect(harness.checkFill(bought, 95, 101, units("0.05")))
      .to.be.revertedWithCustomError(harness, "FillOffOracle")
      .withArgs(bought, 95, 96);
  });
});
