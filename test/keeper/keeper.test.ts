import { expect } from "chai";
import { Stage } from "../../scripts/tour/stage";
import { keeperPass } from "../../src/keeper";
import { pair as module } from "../../src/sdk/markets/pair";
import { shellFor } from "../support/command";
import { units } from "../support/core";
import { deployFile, fileWith } from "../support/deployment";
import { usdc } from "../support/desk";
import { ethers, loadFixture, network, takeSnapshot } from "../support/hardhat";

const pairOn = (collateral: string) =>
  `{type: pair, asset: USDC, collateral: ${collateral}, maxLtv: 75%, liquidationFee: 10%, rate: {model: variable}}`;

/** In each of two pairs, a loan of 14,000 and one of 0.07 USDC, both at 70% of their collateral. */
async function indebted() {
  const local = await deployFile(fileWith(`eth: ${pairOn("WETH")}\nbtc: ${pairOn("WBTC")}`));
  const [, , , , lender, large, small] = local.accounts;
  for (const name of ["eth", "btc"]) {
    const stage = new Stage(local, name, () => {});
    const market = await stage.as(lender, module);
    await stage.give(lender, market.asset, usdc(50_000));
    await market.actions.deposit.send({ amount: usdc(50_000) });
    for (const [account, divisor] of [
      [large, 1n],
      [small, 200_000n],
    ] as const) {
      const collateral = (await stage.worth(market.collateral, 20_000)) / divisor;
      await stage.give(account, market.collateral, collateral);
      await (await stage.as(account, module)).actions.borrow.send({ amount: usdc(14_000) / divisor, collateral });
    }
  }
  const crash = async () => {
    await local.sandbox!.setPrice(local.record.tokens.WETH, units(1_700, 8));
    await local.sandbox!.setPrice(local.record.tokens.WBTC, units(51_000, 8));
  };
  const debtOf = async (name: string, account: string) =>
    (await local.usance.market(name, "pair").readAccount(account)).debt;
  // Other files' tests may have used the keeper's account.
  const nonce = (block: string) => ethers.provider.getTransactionCount(local.accounts[12], block);
  const before = await nonce("latest");
  const sent = async (block = "latest") => (await nonce(block)) - before;
  return { local, large, small, crash, debtOf, sent, keeper: local.usance.as(await local.signer("signer 12")) };
}

const outcomes = (entries) => entries.map(({ market, outcome }) => `${market} ${outcome}`).sort();

describe("The keeper", () => {
  it("liquidates without capital, and leaves what would lose money unless told", async () => {
    const { local, keeper, large, small, crash, debtOf } = await loadFixture(indebted);
    expect(await keeperPass(keeper)).to.deep.equal([]);
    await crash();
    const block = await ethers.provider.getBlockNumber();
    expect(outcomes(await keeperPass(keeper, { dryRun: true }))).to.deep.equal([
      "btc due",
      "btc skipped",
      "eth due",
      "eth skipped",
    ]);
    expect(await ethers.provider.getBlockNumber()).to.equal(block);

    expect(outcomes(await keeperPass(keeper))).to.deep.equal(["btc done", "btc skipped", "eth done", "eth skipped"]);
    expect([await debtOf("eth", large), await debtOf("eth", small)]).to.deep.equal([0n, usdc("0.07")]);
    // Twice 15,400 of collateral for 14,000, less Uniswap's 0.3% and a little slippage.
    const asset = await ethers.getContractAt("SandboxToken", local.record.tokens.USDC);
    expect(await asset.balanceOf(local.accounts[12])).to.be.within(usdc(2_690), usdc(2_708));
    expect(outcomes(await keeperPass(keeper, { unprofitable: true }))).to.deep.equal(["btc done", "eth done"]);
  });

  it("lets no market that fails stop another", async () => {
    const { local, large, crash, debtOf } = await loadFixture(indebted);
    await crash();
    await local.sandbox!.freeze(local.record.tokens.WBTC, 1);
    const { shell } = await shellFor(local);
    expect(await shell.fails(1, "keeper --once --as 12")).to.match(/btc: look for work: failed \(The price dates from/);
    expect([await debtOf("eth", large), await debtOf("btc", large)]).to.deep.equal([0n, usdc(14_000)]);
  });

  it("sends nothing again after a restart, while its last transaction waits", async () => {
    const { local, crash, sent } = await loadFixture(indebted);
    await crash();
    const { shell, rpc } = await shellFor(local);
    await network.provider.send("evm_setAutomine", [false]);
    try {
      const first = shell.start("keeper --as 12");
      rpc.rule = (method) => void (method === "eth_getTransactionReceipt" && first.stop("SIGKILL"));
      await first.ended;
      expect(await shell.fails(3, "keeper --once --as 12")).to.include("is not mined yet");
      expect(await sent("pending")).to.equal(1);
      await network.provider.send("evm_mine", []);
    } finally {
      await network.provider.send("evm_setAutomine", [true]);
    }
    expect((await shell.ok("keeper --once --as 12")).match(/: done/g)).to.have.length(1);
    expect(await sent("pending")).to.equal(2);
  });

  it("outlasts an outage, and does again only what a reorganisation undid", async () => {
    const { local, large, crash, debtOf, sent } = await loadFixture(indebted);
    const { shell, rpc } = await shellFor(local);
    const keeper = shell.start("keeper --as 12 --interval 1s");
    await keeper.prints(/Keeping 2 markets/);
    rpc.rule = () => "drop";
    await crash();
    const fork = await takeSnapshot();
    await keeper.prints(/does not answer/);
    rpc.rule = undefined;
    await keeper.prints(/(: done[^]+){2}/);

    await fork.restore();
    await keeper.prints(/(: done[^]+){4}/);
    const { code, out } = await keeper.stop();
    expect([code, out.match(/: done/g)!.length, out.includes("failed")]).to.deep.equal([0, 4, false]);
    expect(await sent()).to.equal(2);
    expect([await debtOf("eth", large), await debtOf("btc", large)]).to.deep.equal([0n, 0n]);
  });
});
