import { expect } from "chai";
import { ethers } from "../support/hardhat";

describe("PriceGap", () => {
  it("allows an entry price up to 5% above the exit price, and no more", async () => {
    const gap = await ethers.deployContract("LossRulesHarness");
    await gap.checkGap(0, 0);
    await gap.checkGap(1_000, 1_050);
    await expect(gap.checkGap(1_000, 1_051))
      .to.be.revertedWithCustomError(gap, "PriceGapTooWide")
      .withArgs(1_000, 1_051);
    await expect(gap.checkGap(0, 1)).to.be.revertedWithCustomError(gap, "PriceGapTooWide");
  });
});
