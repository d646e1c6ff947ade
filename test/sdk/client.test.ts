import { expect } from "chai";
import fc from "fast-check";
import { Stage } from "../../scripts/tour/stage";
import { abis, connect, MARKET_MODULES, parseRecord, RefusalError, UsanceError } from "../../src/sdk";
import { CORE_SENTENCES } from "../../src/sdk/errors/core-sentences";
import { pair as module } from "../../src/sdk/markets/pair";
import { deployOddToken, units } from "../support/core";
import {
  deployFile,
  EXAMPLE,
  fileWith,
  toured,
  unexplainedErrors,
  PLAIN_PAIR,
  withExistingUsdc,
} from "../support/deployment";
import { usdc } from "../support/desk";
import { ethers, loadFixture, network } from "../support/hardhat";
import { fuzzing } from "../support/invariants";

const example = () => toured(EXAMPLE);

describe("The SDK", () => {
  it("connects through a provider, a signer, an EIP-1193 provider or a record", async () => {
    const { registry, record, accounts } = await loadFixture(example);
    const [signer] = await ethers.getSigners();
    for (const connection of [ethers.provider, signer, { request: (call) => network.provider.request(call) }]) {
      const usance = await connect(registry, connection);
      expect(usance.markets.map(({ name }) => name)).to.have.members(Object.keys(record.markets));
    }
    const readOnly = await connect(parseRecord(JSON.stringify(record)), ethers.provider);
    await expect(readOnly.market("usdc-weth", "pair").actions.accrue.send({})).to.be.rejectedWith("can only read");
    await expect(connect(accounts[1], signer)).to.be.rejectedWith("There is no Usance registry");
    await expect(connect({ ...record, chainId: 84_532 }, signer)).to.be.rejectedWith(
      "The deployment is on Base Sepolia",
    );
    expect(() => readOnly.market("senior", "pair")).to.throw("Choose usdc-w");
  });

  it("reads a whole portfolio at one block, in a few requests, with the urgent first", async () => {
    const { registry, accounts, sandbox, record } = await loadFixture(example);
    const blocks: string[] = [];
    const request = (call) => (
      call.method === "eth_call" && blocks.push(call.params[1]),
      network.provider.request(call)
    );
    const usance = await connect(registry, { request });
    await sandbox!.setPrice(record.tokens.WBTC, units(30_000, 8));
    blocks.length = 0;
    const { block, positions } = await usance.portfolio(accounts[6]);
    expect([...new Set(blocks.map(Number))]).to.deep.equal([block]);
    expect(blocks.length).to.be.below(9);
    expect(positions[0].market.name).to.equal("usdc-wbtc-term");
    expect(positions[0].health).to.be.below(units(1));
  });

  it("has a sentence for every error in every ABI", () => {
    for (const each of MARKET_MODULES) expect(unexplainedErrors(each), each.kind).to.deep.equal([]);
    const known = new Set([CORE_SENTENCES, ...MARKET_MODULES.map(({ errors }) => errors)].flatMap(Object.keys));
    expect(abis.errorsAbi.map(({ name }) => name).filter((name) => !known.has(name))).to.deep.equal([]);
  });

  it("puts each of those errors into words, with every value filled in", async () => {
    const { usance, record } = await loadFixture(example);
    const at = await usance.chain.snapshot();
    const sample = ({ type }) =>
      type === "address"
        ? record.tokens.USDC
        : type === "string"
          ? "x"
          : type === "bool"
            ? true
            : type.startsWith("bytes")
              ? ethers.toBeHex(1, Number(type.slice(5)) || 1)
              : 1;
    for (const { kind, abis: own } of MARKET_MODULES) {
      const market = usance.markets.find((each) => each.kind === kind)!;
      for (const fragment of (own.flat() as { type: string; inputs: [] }[]).filter(({ type }) => type === "error")) {
        const abi = new ethers.Interface([fragment]);
        const data = abi.encodeErrorResult(abi.fragments[0] as never, fragment.inputs.map(sample));
        const { message } = await market.explain(data, at);
        expect(message, `${kind}: ${abi.fragments[0].format()}`)
          .to.match(/\.$/)
          .and.not.match(/undefined|NaN|\[object|refused with/);
      }
    }
  });

  describe("approvals", () => {
    async function withOddToken() {
      const token = await deployOddToken("ODD", 6);
      const local = await deployFile(await withExistingUsdc(fileWith(PLAIN_PAIR), token));
      const [, , , , ann] = await ethers.getSigners();
      await token.mint(ann, usdc(1_000));
      const market = await new Stage(local, "main", () => {}).as(ann.address, module);
      const steps: string[] = [];
      return { token, ann, market, steps, onProgress: ({ step }) => steps.push(step), local };
    }

    it("signs a permit, so that a deposit is one transaction", async () => {
      const { token, ann, market, steps, onProgress } = await withOddToken();
      await market.actions.deposit.send({ amount: usdc(100) }, { onProgress });
      expect(steps).to.deep.equal(["action"]);
      expect([await token.balanceOf(ann), await token.allowance(ann, market.address)]).to.deep.equal([usdc(900), 0n]);
    });

    it("approves the exact amount, and zero first, where there is no permit", async () => {
      const { token, ann, market, steps, onProgress, local } = await withOddToken();
      await token.connect(ann).approve(market.address, 1);
      await token.setZeroFirst(true);
      const signer = await local.signer(ann.address);
      signer.signTypedData = () => Promise.reject(new Error("This wallet signs no typed data"));
      await local.usance
        .as(signer)
        .market("main", "pair")
        .actions.deposit.send({ amount: usdc(100) }, { onProgress });
      expect(steps).to.deep.equal(["approval", "approval", "action"]);
      expect([await token.balanceOf(ann), await token.allowance(ann, market.address)]).to.deep.equal([usdc(900), 0n]);
    });

    it("sends nothing for an action that would fail", async () => {
      const { market, steps, onProgress } = await withOddToken();
      await expect(market.actions.deposit.send({ amount: usdc(1_001) }, { onProgress })).to.be.rejectedWith(
        RefusalError,
        "This takes 1,001.00 ODD, and you hold 1,000.00 ODD.",
      );
      expect(steps).to.deep.equal([]);
    });
  });

  it("gives any damaged record a reading or a clear refusal", async () => {
    const { record } = await loadFixture(example);
    expect(() => parseRecord({ ...record, version: 2 })).to.throw("Update the package");
    expect(() => parseRecord({ ...record, registry: "0x12" })).to.throw('is damaged at "registry"');
    const text = JSON.stringify(record);
    const damaged = fc.oneof(
      fc.json(),
      fc
        .tuple(fc.nat(text.length), fc.nat(50), fc.string())
        .map(([at, cut, put]) => text.slice(0, at) + put + text.slice(at + cut)),
      fc
        .tuple(fc.constantFrom(...Object.keys(record)), fc.jsonValue())
        .map(([key, value]) => JSON.stringify({ ...record, [key]: value })),
    );
    fc.assert(
      fc.property(damaged, (given) => {
        try {
          expect(parseRecord(given).version).to.equal(1);
        } catch (error) {
          expect(error).to.be.instanceOf(UsanceError);
        }
      }),
      fuzzing(500),
    );
  });
});
