import { expect } from "chai";
import { HDNodeWallet, JsonRpcSigner } from "ethers";
import { connect, ConnectionError, rpcProvider } from "../../src/sdk";
import { SANDBOX_MNEMONIC } from "../../src/sdk/networks";
import { toJson } from "../../src/sdk/units";
import { toured } from "../support/deployment";
import { usdc } from "../support/desk";
import { ethers, loadFixture, network } from "../support/hardhat";
import { startRpc, unreliable } from "../support/rpc";

const PATIENCE = { attempts: 6, backoff: 2, timeout: 20_000 };

async function example() {
  const local = await toured();
  await local.sandbox!.mint(local.record.tokens.USDC, local.accounts[0], usdc(1_000));
  return local;
}

async function setUp(patience = PATIENCE) {
  const local = await loadFixture(example);
  const rpc = await startRpc((method, params) => network.provider.request({ method, params }));
  const provider = await rpcProvider(rpc.url, patience);
  const wallet = HDNodeWallet.fromPhrase(SANDBOX_MNEMONIC).connect(provider);
  const usance = await connect(local.registry, wallet, patience);
  const sent = () => ethers.provider.getTransactionCount(wallet.address);
  return { local, rpc, provider, wallet, usance, sent };
}

describe("The SDK on a bad RPC server", () => {
  it("reads the same through drops, delays, lost answers and rate limits", async () => {
    const { local, rpc, usance } = await setUp();
    rpc.rule = unreliable();
    for (const account of local.accounts.slice(4, 8))
      expect(toJson(await usance.portfolio(account))).to.equal(toJson(await local.usance.portfolio(account)));
    expect(toJson(await usance.status())).to.equal(toJson(await local.usance.status()));
  });

  it("gives up on a request that hangs, and asks again", async () => {
    const { rpc, usance } = await setUp({ ...PATIENCE, timeout: 3_000 });
    let count = 0;
    rpc.rule = () => count++ === 0 && "hang";
    expect((await usance.chain.snapshot()).block).to.equal(await ethers.provider.getBlockNumber());
    expect(count).to.equal(2);
  });

  it("splits ranges of logs and batches of reads that are too large", async () => {
    const { local, rpc, usance } = await setUp();
    const refused = new Set<string>();
    rpc.rule = (method, [{ fromBlock, toBlock, data = "" } = {} as never]) => {
      const tooWide = method === "eth_getLogs" && toBlock - fromBlock > 40;
      if (!tooWide && !(method === "eth_call" && data.length > 2_000)) return;
      refused.add(method);
      return { error: tooWide ? "block range is too wide" : "request too large" };
    };
    const account = local.accounts[6];
    expect(await usance.statement(account)).to.deep.equal(await local.usance.statement(account));
    expect(toJson(await usance.status())).to.equal(toJson(await local.usance.status()));
    expect([...refused]).to.have.members(["eth_getLogs", "eth_call"]);
  });

  for (const fault of ["drop", "lose the answer"] as const) {
    it(`sends a signed transaction exactly once when the server does this: ${fault}`, async () => {
      const { rpc, usance, wallet, sent } = await setUp();
      const before = await sent();
      let count = 0;
      rpc.rule = (method) => method === "eth_sendRawTransaction" && count++ === 0 && fault;
      const market = usance.market("usdc-weth", "pair");
      await market.actions.deposit.send({ amount: usdc(100) });
      expect([await sent(), count]).to.deep.equal([before + 1, fault === "drop" ? 2 : 1]);
      expect((await market.readAccount(wallet.address)).claim).to.be.closeTo(usdc(100), 1n);
    });
  }

  it("never repeats a send that a node or a wallet signs", async () => {
    const { rpc, usance, provider, wallet, sent } = await setUp();
    const before = await sent();
    rpc.rule = (method) => method === "eth_sendTransaction" && "lose the answer";
    const market = usance.as(new JsonRpcSigner(provider, wallet.address)).market("usdc-weth", "pair");
    await expect(market.actions.deposit.send({ amount: usdc(100) })).to.be.rejectedWith(
      ConnectionError,
      "may or may not have gone out",
    );
    expect(await sent()).to.equal(before + 1);
  });

  it("says that the server is down, without its URL", async () => {
    const { rpc } = await setUp();
    rpc.rule = () => "rate limit";
    const error = await rpcProvider(`${rpc.url}/secret-key`, PATIENCE).catch((thrown) => thrown);
    expect(error).to.be.instanceOf(ConnectionError).with.property("message").not.include("secret-key");
  });
});
