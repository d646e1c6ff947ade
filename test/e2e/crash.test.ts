import { expect } from "chai";
import { DAY, warp } from "../support/clock";
import { shellFor } from "../support/command";
import { ALL, units, WAD } from "../support/core";
import { toured } from "../support/deployment";
import { usdc } from "../support/desk";
import { ethers } from "../support/hardhat";

describe("The keeper after a crash and 200 days", () => {
  it("leaves no due work and no unhealthy loan, and every pool covers its claims", async () => {
    const local = await toured();
    const { usance, accounts, record } = local;
    const { shell } = await shellFor(local);
    // Lines have no liquidation without capital.
    await local.sandbox!.mint(record.tokens.USDC, accounts[0], usdc(1_000_000));
    await shell.ok("sandbox price WETH 900");
    await shell.ok("sandbox price WBTC 25,000");
    await warp(200 * DAY);
    const positions = async () =>
      (await Promise.all(accounts.slice(0, 10).map((each) => usance.portfolio(each)))).flatMap(
        (each) => each.positions,
      );
    const unhealthy = async () =>
      (await positions()).filter(
        ({ health = ALL, posted = [] }) => health < WAD && posted.some(({ value }) => value > 0n),
      );
    expect(new Set((await unhealthy()).map(({ market }) => market.kind))).to.deep.equal(
      new Set(["pair", "line", "itoken"]),
    );

    const log = (await shell.ok("keeper --once --json"))
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(log.filter(({ outcome }) => outcome !== "done")).to.deep.equal([]);
    const worked = ["usdc-weth", "usdc-wbtc-term", "lines", "senior", "growth", "iusdc", "iweth"];
    expect([...new Set(log.map(({ market }) => market))]).to.have.members(worked);
    expect(await unhealthy()).to.deep.equal([]);
    expect(await shell.ok("keeper --once")).to.equal("");

    const at = await usance.chain.snapshot();
    for (const market of usance.markets.filter((each) => "share" in each && each.kind !== "staking")) {
      const vault = await ethers.getContractAt("ShareVault", market.address);
      const { cash, assets } = await market.read();
      expect(await at.erc20(market.asset).balanceOf(market.address), market.name).to.be.at.least(cash);
      const holders = [
        ...accounts,
        ...usance.markets.flatMap(({ address, parts }) => [address, ...Object.values(parts)]),
      ];
      const claims = await Promise.all(
        [...new Set(holders)].map(async (holder) => vault.convertToAssets(await vault.balanceOf(holder))),
      );
      expect(
        claims.reduce((a, b) => a + b),
        market.name,
      ).to.be.at.most(assets);
    }
    for (const name of ["usdc-weth", "usdc-wbtc-term"])
      expect(await usance.market(name, "pair").read()).to.include({ debt: 0n });
    // With no work pending, lenders can leave the two pools that wait for it.
    await shell.ok("desk withdraw senior 100 --as 4");
    await shell.ok("firstloss request-withdrawal growth 100 --as 4");
    await warp(120);
    await shell.ok("firstloss withdraw growth 100 --as 4");
    expect((await usance.market("senior-rewards", "staking").readAccount(accounts[4])).claimable).to.be.above(units(1));
  });
});
