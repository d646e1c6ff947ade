import { expect } from "chai";
import { HOUR, now, warp } from "../support/clock";
import { deployCore, deployToken, units, USD } from "../support/core";
import { ethers, loadFixture } from "../support/hardhat";
import { deployAdapter, deployFeed, deployPriceRouter, MAX_AGE, setPrice } from "../support/prices";

async function setUp() {
  const core = await deployCore();
  const [wbtc, usdc, other] = [await deployToken("WBTC", 8), await deployToken("USDC", 6), await deployToken("X")];
  const btcFeed = await deployFeed(60_000);
  const usdcFeed = await ethers.deployContract("SandboxFeed", [18, units("0.99"), core.admin]);
  const adapter = await deployAdapter(wbtc, btcFeed, usdc, usdcFeed);
  const router = await deployPriceRouter(core, [
    [wbtc, btcFeed],
    [usdc, usdcFeed],
  ]);
  return { ...core, wbtc, usdc, other, btcFeed, usdcFeed, adapter, router };
}

describe("Oracles", () => {
  for (const kind of ["adapter", "router"] as const) {
    describe(`the ${kind}`, () => {
      it("values an amount in either direction with one rounding, down", async () => {
        const { wbtc, usdc, other, [kind]: oracle } = await loadFixture(setUp);
        // 60,000 / 0.99 = 60,606.0606...
        expect(await oracle.getQuote(units(1, 8), wbtc, usdc)).to.equal(60_606_060_606n);
        expect(await oracle.getQuote(units(1_000_000, 8), wbtc, usdc)).to.equal(60_606_060_606_060_606n);
        expect(await oracle.getQuote(units(1_000, 6) - 1n, usdc, wbtc)).to.equal(1_649_999n);
        for (const [base, quote] of [
          [wbtc, other],
          [other, usdc],
          [usdc, other],
          [other, wbtc],
        ])
          await expect(oracle.getQuote(1, base, quote)).to.be.revertedWithCustomError(oracle, "PairNotSupported");
      });

      it("trusts an answer up to its age, and none from the future", async () => {
        const { wbtc, usdc, usdcFeed, [kind]: oracle } = await loadFixture(setUp);
        const updatedAt = await now();
        await usdcFeed.freeze(updatedAt);
        await warp(MAX_AGE);
        expect(await oracle.getQuote(1, wbtc, usdc)).to.equal(606);
        await warp(1);
        await expect(oracle.getQuote(1, wbtc, usdc))
          .to.be.revertedWithCustomError(oracle, "StalePrice")
          .withArgs(usdcFeed, updatedAt, MAX_AGE);
        await usdcFeed.freeze((await now()) + 1);
        await expect(oracle.getQuote(1, wbtc, usdc)).to.be.revertedWithCustomError(oracle, "StalePrice");
      });

      it("refuses an answer that is zero, negative or absurd", async () => {
        const { wbtc, usdc, btcFeed, [kind]: oracle } = await loadFixture(setUp);
        for (const answer of [0n, -1n, 2n ** 128n]) {
          await btcFeed.setAnswer(answer);
          await expect(oracle.getQuote(1, wbtc, usdc))
            .to.be.revertedWithCustomError(oracle, "InvalidPrice")
            .withArgs(btcFeed, answer);
        }
      });

      it("gives no price while the sequencer is down, or within the grace after", async () => {
        const { authority, wbtc, btcFeed } = await loadFixture(setUp);
        const uptime = await deployFeed(0);
        const source = (token, feed) => ({ token, feed, maxAge: MAX_AGE });
        const oracle =
          kind === "adapter"
            ? await ethers.deployContract("ChainlinkAdapter", [
                source(wbtc, btcFeed),
                source(USD, ethers.ZeroAddress),
                uptime,
                HOUR,
              ])
            : await ethers.deployContract("PriceRouter", [authority, uptime, HOUR]);
        if (kind === "router") await oracle.setFeed(wbtc, btcFeed, MAX_AGE);
        const quote = () => oracle.getQuote(units(1, 8), wbtc, USD);

        await uptime.freeze(await now());
        await warp(HOUR - 1);
        await expect(quote()).to.be.revertedWithCustomError(oracle, "SequencerDown");
        await warp(1);
        expect(await quote()).to.equal(units(60_000));
        await uptime.setAnswer(1);
        await expect(quote()).to.be.revertedWithCustomError(oracle, "SequencerDown");
      });
    });
  }

  it("names a feed that fails", async () => {
    const { wbtc, usdc } = await loadFixture(setUp);
    const broken = await ethers.deployContract("BrokenFeed");
    const adapter = await deployAdapter(wbtc, broken, usdc);
    await expect(adapter.getQuote(1, wbtc, usdc))
      .to.be.revertedWithCustomError(adapter, "FeedFailed")
      .withArgs(broken);
  });

  it("refuses sources that cannot give a price", async () => {
    const { authority, admin, wbtc, usdc, btcFeed, adapter, router } = await loadFixture(setUp);
    for (const deploy of [
      () => deployAdapter(wbtc, btcFeed, wbtc),
      () => deployAdapter(wbtc, ethers.ZeroAddress, usdc),
      () => deployAdapter(wbtc, admin, usdc),
      () => deployAdapter(admin, btcFeed, usdc),
      () => ethers.deployContract("PriceRouter", [authority, admin, 0]),
      () => router.setFeed(USD, btcFeed, 1),
    ])
      await expect(deploy()).to.be.revertedWithCustomError(adapter, "InvalidAddress");
    for (const set of [
      () => router.setFeed(wbtc, btcFeed, 0),
      async () => router.setFeed(wbtc, await ethers.deployContract("SandboxFeed", [19, 1, admin]), 1),
      async () => router.setFeed(await deployToken("FINE", 19), btcFeed, 1),
    ])
      await expect(set()).to.be.revertedWithCustomError(router, "OutOfBounds");
  });

  it("lets the admin alone replace a router's feed, or take it away", async () => {
    const { guardian, wbtc, router } = await loadFixture(setUp);
    const feed = await deployFeed(1);
    await expect(router.connect(guardian).setFeed(wbtc, feed, 1)).to.be.revertedWithCustomError(router, "Unauthorized");
    await expect(router.setFeed(wbtc, feed, 60))
      .to.emit(router, "FeedSet")
      .withArgs(wbtc, feed, 60);
    await setPrice(feed, 50_000);
    expect(await router.getQuote(units(100_000), USD, wbtc)).to.equal(units(2, 8));
    await router.setFeed(wbtc, ethers.ZeroAddress, 0);
    await expect(router.getQuote(1, wbtc, USD)).to.be.revertedWithCustomError(router, "PairNotSupported");
  });
});
