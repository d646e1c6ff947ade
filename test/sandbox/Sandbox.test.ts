import { expect } from "chai";
import { DAY, now, warp, YEAR } from "../support/clock";
import { units, USD } from "../support/core";
import { deployFile, fileWith, PLAIN_PAIR } from "../support/deployment";
import { ethers, loadFixture } from "../support/hardhat";

async function setUp() {
  const { usance, record } = await deployFile(fileWith(PLAIN_PAIR));
  const { services } = usance.chain;
  return {
    USDC: record.tokens.USDC,
    WETH: record.tokens.WETH,
    sandbox: await ethers.getContractAt("Sandbox", services.sandbox),
    router: await ethers.getContractAt("ISwapRouter", services.router),
    prices: await ethers.getContractAt("PriceRouter", services.prices),
    stranger: (await ethers.getSigners())[9],
  };
}

describe("Sandbox", () => {
  it("moves a token's Uniswap pools with its feed, down and up", async () => {
    const { sandbox, router, prices, USDC, WETH } = await loadFixture(setUp);
    for (const dollars of [900, 3_000]) {
      await sandbox.setPrice(WETH, units(dollars, 8));
      expect(await prices.getQuote(units(1), WETH, USDC)).to.equal(units(dollars, 6));
      // Less the fee of 0.3%, and a little for the size.
      expect((await router.getAmountsOut(units(1), [WETH, USDC]))[1]).to.be.closeTo(
        units(dollars * 997, 3),
        units("0.1", 6),
      );
    }
  });

  it("keeps its prices fresh through any time, until they are frozen", async () => {
    const { sandbox, prices, WETH } = await loadFixture(setUp);
    await warp(YEAR);
    expect(await prices.getQuote(units(1), WETH, USD)).to.equal(units(2_000));
    await sandbox.freeze(WETH, (await now()) - DAY);
    await expect(prices.getQuote(1, WETH, USD)).to.be.revertedWithCustomError(prices, "StalePrice");
  });

  it("gives anyone $100,000 of a token once a day, and no more than that", async () => {
    const { sandbox, stranger, WETH } = await loadFixture(setUp);
    const [own, token] = [
      sandbox.connect(stranger),
      await ethers.getContractAt("SandboxWrappedNative", WETH, stranger),
    ];
    await own.faucet(WETH);
    await warp(DAY - 1);
    await expect(own.faucet(WETH)).to.be.revertedWithCustomError(sandbox, "FaucetResting");
    await warp(1);
    await own.faucet(WETH);
    expect(await token.balanceOf(stranger)).to.equal(units(100));
    await expect(own.faucet(stranger)).to.be.revertedWithCustomError(sandbox, "NotSandboxToken");
    for (const call of [
      () => own.mint(WETH, stranger, 1),
      () => own.setPrice(WETH, 1),
      () => own.freeze(WETH, 1),
      () => token.mint(stranger, 1),
    ])
      await expect(call()).to.be.revertedWithCustomError(sandbox, "OwnableUnauthorizedAccount");
  });
});
