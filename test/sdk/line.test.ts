import { expect } from "chai";
import { line as type } from "../../deploy/markets/line";
import { line as tour } from "../../scripts/tour/line";
import { runTour } from "../../scripts/tour/run";
import { Stage } from "../../scripts/tour/stage";
import { connect, rpcProvider } from "../../src/sdk";
import { bundle } from "../../src/sdk/actions/approvals";
import { line as module } from "../../src/sdk/markets/line";
import { errors } from "../../src/sdk/markets/line/errors";
import { USD } from "../../src/sdk/units";
import { DAY, now, warp } from "../support/clock";
import { ALL, SWITCHES, units } from "../support/core";
import { deployFile, differences, fileWith, problemsOf, readFile, unexplainedErrors } from "../support/deployment";
import { ethers, loadFixture, network } from "../support/hardhat";
import { RATE_YEAR, selector, usd } from "../support/line";
import { startRpc } from "../support/rpc";

const EXTRAS = { types: [type], modules: [module] };
const LINES = {
  type: "line",
  arbiter: "arbiter",
  tokens: ["USDC", "WETH"],
  liquidationBonus: "5%",
  revenueSplit: "90%",
};
const file = (changes = {}) => fileWith(JSON.stringify({ lines: { ...LINES, ...changes } }));
const settingsOf = (changes = {}) =>
  readFile(file(changes), EXTRAS).markets[0].settings as Parameters<typeof type.describe>[0];

type Client = Awaited<ReturnType<typeof deployed>>["borrower"];
type Typed = Record<string, string>;

/** Sends an action with its arguments as a person types them. The line is the market's first unless it is named. */
async function act(client: Client, name: keyof Client["actions"], typed: Typed = {}) {
  const action = client.actions[name];
  return action.send((await action.parse({ line: "0", ...typed })) as never);
}

/** What a form's "max" button would fill in. */
async function maxOf(client: Client, name: keyof typeof module.actions, earlier: Record<string, unknown>) {
  return module.actions[name].params.amount.max!(await client.scope(), earlier);
}

async function deployed() {
  const local = await deployFile(file(), EXTRAS);
  const stage = new Stage(local, "lines", () => {});
  const [ann, ben, cat, dan] = stage.people;
  const [arbiter, lender, borrower, second, keeper] = await Promise.all(
    ["signer 3", ann, ben, cat, dan].map((account) => stage.as(account, module)),
  );
  const [usdc, weth] = lender.tokens;
  for (const account of [ann, ben, cat]) {
    await stage.give(account, usdc, usd(100_000));
    await stage.give(account, weth, units(100));
  }
  return { local, stage, ann, ben, cat, dan, arbiter, lender, borrower, second, keeper, usdc, weth };
}

/** 10,000 of 40,000 USDC drawn at 10% and 1%, against 10 WETH and a minimum of 125%. */
async function drawn() {
  const world = await loadFixture(deployed);
  const { ann, ben, arbiter, lender, borrower } = world;
  await act(borrower, "openLine", { term: "730d", minRatio: "125%" });
  await act(arbiter, "enableCollateral", { token: "WETH" });
  await act(borrower, "addCollateral", { token: "WETH", amount: "10" });
  await act(borrower, "addCredit", {
    token: "USDC",
    amount: "40,000",
    drawnRate: "10%",
    facilityRate: "1%",
    lender: ann,
  });
  const [{ waiting }] = (await lender.readAccount(ann)).positions;
  await act(lender, waiting!.action as "accept", waiting!.args);
  await act(borrower, "borrow", { position: "1", amount: "10,000" });
  const [{ address: line, state }] = (await borrower.readAccount(ben)).lines;
  const loan = async () => (await borrower.readAccount(ben)).positions[0];
  return { ...world, line, spigot: state.terms.spigot, escrow: state.terms.escrow, loan };
}

describe("Line of credit tooling", () => {
  describe("the deployment file", () => {
    it("deploys what it says, and tells a changed setting from the chain", async () => {
      const { local, lender } = await loadFixture(deployed);
      expect(await differences(local, type, "lines")).to.deep.equal([]);
      expect([lender.kind, lender.curated, lender.asset]).to.deep.equal(["line", true, USD]);
      expect(local.usance.chain.services).to.include.keys(
        "lineBeacon",
        "escrowBeacon",
        "spigotBeacon",
        "interestRateCredit",
      );

      const wanted = settingsOf({ arbiter: "signer 9", maxSlippage: "2%", tokens: ["WBTC", "USDC"] });
      const found = await differences(local, type, "lines", wanted);
      expect(found.map(({ key }) => key)).to.deep.equal(["arbiter", "maxSlippage", "tokens.WBTC", "tokens.WETH"]);
      for (const { change } of found) await (await local.signer("signer 0")).sendTransaction(change!);
      expect(await differences(local, type, "lines", wanted)).to.deep.equal([]);
    });

    it("keeps two markets apart on the same code", async () => {
      const local = await deployFile(fileWith(JSON.stringify({ a: LINES, b: { ...LINES, tokens: "WBTC" } })), EXTRAS);
      for (const name of ["a", "b"]) expect(await differences(local, type, name)).to.deep.equal([]);
      expect(await runTour(local, { tours: [tour] })).to.deep.equal([]);
    });

    it("fills in defaults, reads two spellings alike, and names what is wrong", () => {
      expect(settingsOf({ tokens: ["weth", "usdc"], minRatio: "30%", maxSlippage: "1%" })).to.deep.equal(settingsOf());
      expect(type.describe(settingsOf()).join(" ")).to.match(
        /USDC or WETH.*30% of its debt.*90% of revenue.*earn 5%.*1% below/,
      );
      const keys = (changes: object) => problemsOf(file(changes), EXTRAS).map((problem) => problem.split(":")[0]);
      expect(keys({ tokens: [] })).to.deep.equal(["markets.lines.tokens"]);
      expect(keys({ tokens: ["DAI"], arbiter: "nobody" })).to.have.members([
        "markets.lines.arbiter",
        "markets.lines.tokens",
      ]);
      expect(keys({ liquidationBonus: "51%", revenueSplit: "90.5%" })).to.have.length(2);
    });
  });

  describe("the SDK", () => {
    it("has a sentence for every error, which leaves no value out", async () => {
      const { lender, usdc } = await loadFixture(deployed);
      expect(unexplainedErrors(module)).to.deep.equal([]);
      const at = (await lender.scope()).at;
      const abi = module.abis.flat() as { type: string; name: string; inputs: { type: string }[] }[];
      for (const [name, say] of Object.entries(errors)) {
        const { inputs } = abi.find((item) => item.type === "error" && item.name === name)!;
        const args = inputs.map(
          (input) => ({ address: usdc.address, bytes32: "0x01", bytes4: "0x01020304" })[input.type] ?? 2n,
        );
        expect(await say(args as never, lender, at), name)
          .to.match(/^[^]+\. .+\.$/)
          .and.not.match(/undefined|NaN/);
      }
    });

    it("sums the market in dollars, and shows each side its position", async () => {
      const { lender, ann, usdc, weth, line, spigot, escrow, loan } = await drawn();
      const state = await lender.read();
      const yearly = (dollars: number) => (units(dollars) * 36_500n) / 36_525n;
      expect([state.assets, state.cash, state.utilization]).to.deep.equal([units(40_000), units(30_000), units(0.25)]);
      expect(state.borrowRate).to.be.closeTo(yearly(1_000) / 10_000n, 10n ** 9n);
      expect(state.supplyRate).to.be.closeTo(yearly(1_300) / 40_000n, 10n ** 9n);
      expect(await loan()).to.deep.include({
        owed: [{ token: usdc, value: usd(10_000) }],
        posted: [{ token: weth, value: units(10) }],
        health: units(1.6),
        liquidationPrice: { of: weth, price: { token: USD, value: units(1_250) } },
      });
      await warp(RATE_YEAR);
      expect((await lender.readAccount(ann)).positions[0].lent).to.deep.equal([{ token: usdc, value: usd(41_300) }]);
      expect(await module.contracts!(lender, (await lender.scope()).at)).to.deep.equal([line, escrow, spigot]);
    });

    it("offers the most that works, and refuses more in words", async () => {
      const { borrower, line, weth } = await drawn();
      const preview = await borrower.actions.borrow.preview({ line, position: 1n, amount: usd(2_800) });
      expect(preview.facts).to.deep.equal([
        ["New debt", "12,800.00 USDC"],
        ["New health", "1.25"],
      ]);
      await expect(act(borrower, "borrow", { position: "1", amount: "10,000" })).to.be.rejectedWith(
        "would cover 100.00% of the debt, and must cover 125.00%",
      );
      const [release, draw] = [
        await maxOf(borrower, "releaseCollateral", { line, token: weth }),
        await maxOf(borrower, "borrow", { line, position: 1n }),
      ];
      expect([Number(release), Math.round(Number(draw))]).to.deep.equal([3.74375, 5_990]);
      await borrower.actions.releaseCollateral.preview({ line, token: weth, amount: units(release) });
      await act(borrower, "borrow", { position: "1", amount: draw });
      expect(await maxOf(borrower, "repay", { line })).to.equal("all");
    });

    it("names a wrong line, position, proposal or token", async () => {
      const { borrower, lender, ann, escrow } = await drawn();
      await expect(act(borrower, "repay", { line: "7", amount: "1" })).to.be.rejectedWith("no line 7");
      await expect(act(borrower, "repay", { line: escrow, amount: "1" })).to.be.rejectedWith(
        "is not a line of this market",
      );
      await expect(act(borrower, "close", { position: "4" })).to.be.rejectedWith("no position 4");
      await expect(act(lender, "accept", { proposal: "5" })).to.be.rejectedWith("Proposal 5 is not open");
      await expect(act(borrower, "claimRevenue", { token: ann })).to.be.rejectedWith("There is no token at");
      const terms = { token: "USDC", amount: "1", drawnRate: "1%", facilityRate: "0%" };
      await expect(act(lender, "addCredit", terms)).to.be.rejectedWith("has position 1 open in that token");
      await expect(act(borrower, "addCredit", terms)).to.be.rejectedWith("cannot lend to itself");
      await act(borrower, "openLine", { term: "1d" });
      await expect(act(borrower, "addCollateral", { line: "1", token: "WETH", amount: "1" })).to.be.rejectedWith(
        "no escrow",
      );
      await act(borrower, "cancel", { line: "1" });
      expect((await borrower.read()).lines.map(({ status }) => status)).to.deep.equal(["active", "repaid"]);
    });

    it("shows each proposal to those whom it waits for, who accept, decline or revoke it", async () => {
      const { borrower, lender, second, ann, ben, cat, line } = await drawn();
      const waitingFor = async (account: string) =>
        (await lender.readAccount(account)).positions.flatMap(({ waiting }) => waiting?.args ?? []);
      await act(second, "addCredit", { token: "WETH", amount: "2", drawnRate: "5%", facilityRate: "0%" });
      expect([(await lender.readAccount(cat)).proposals.length, await waitingFor(cat)]).to.deep.equal([1, []]);
      await act(borrower, "accept", (await waitingFor(ben))[0]);
      await act(lender, "accept", (await waitingFor(ann))[0]);

      const deadline = (await now()) + 900 * DAY;
      await act(lender, "increaseCredit", { position: "1", amount: "500" });
      await act(borrower, "setRates", { position: "1", drawnRate: "12%", facilityRate: "2%" });
      await borrower.actions.extendDeadline.send({ line, deadline });
      const options = await module.actions.accept.params.proposal.options!(await lender.scope(), { line });
      expect(options[1].label).to.equal("rates of 12.00% drawn and 2.00% undrawn on position 1");
      for (const [client, account] of [
        [borrower, ben],
        [lender, ann],
        [second, cat],
      ] as const) {
        for (const args of await waitingFor(account)) await act(client, "accept", args);
      }
      const [{ state }] = (await borrower.readAccount(ben)).lines;
      expect([
        state.deadline,
        state.positions[0].deposit,
        state.positions[0].dRate,
        state.positions[1].deposit,
      ]).to.deep.equal([deadline, usd(40_500), 1_200, units(2)]);

      for (const [client, ending] of [
        [borrower, "revoke"],
        [lender, "decline"],
      ] as const) {
        await act(borrower, "setRates", { position: "1", drawnRate: "0%", facilityRate: "0%" });
        await act(client, ending, (await waitingFor(ann))[0]);
        expect(await waitingFor(ann)).to.deep.equal([]);
      }
    });

    it("binds a new lender's consent to the deadline that its plan showed", async () => {
      const { borrower, lender, usdc, ann, ben } = await loadFixture(deployed);
      await act(borrower, "openLine", { term: "30d" });
      const terms = { token: "USDC", amount: "1,000", drawnRate: "10%", facilityRate: "1%", lender: ann };
      await act(borrower, "addCredit", terms);
      const [{ line, proposal }] = (await lender.readAccount(ann)).proposals;
      const plan = await module.actions.accept.plan({ line, proposal: proposal.number }, await lender.scope());
      const signer = await ethers.getSigner(ann);
      await (await ethers.getContractAt("TestToken", usdc.address, signer)).approve(line, ALL);

      await borrower.actions.extendDeadline.send({ line, deadline: (await now()) + 30_000 * DAY });
      await expect(signer.sendTransaction(bundle(plan))).to.be.revertedWithCustomError(
        await ethers.getContractAt("LineOfCredit", line),
        "AgreementsChanged",
      );
      expect((await borrower.readAccount(ben)).lines[0].state.positions).to.deep.equal([]);
      expect(plan.facts!.map(([label]) => label)).to.include("The line's deadline");
    });

    it("repays, closes, leaves and rolls over", async () => {
      const { borrower, lender, second, ann, ben, cat, usdc, weth, line, loan } = await drawn();
      await warp(RATE_YEAR);
      await act(lender, "accrueInterest");
      await act(borrower, "repay", { amount: "all" });
      await warp(RATE_YEAR / 2);
      await act(borrower, "payFee", { position: "1", amount: "50" });
      await act(lender, "transferPosition", { position: "1", to: cat });
      await act(borrower, "close", { position: "1" });
      const options = await module.actions.withdraw.params.position.options!(await second.scope(), { line });
      expect(options.map(({ value }) => value)).to.deep.equal(["1"]);
      const exit = { line, position: 1n, amount: ALL };
      expect((await second.actions.withdraw.preview(exit)).receives).to.deep.equal([
        { token: usdc, value: usd(41_500) },
      ]);
      await second.actions.withdraw.send(exit);
      for (const account of [ann, cat]) expect((await lender.readAccount(account)).positions).to.deep.equal([]);

      await act(borrower, "rollover", { term: "30d" });
      const { positions, lines } = await borrower.readAccount(ben);
      expect([positions.length, lines[1].state.terms.minRatio, (await loan()).posted]).to.deep.equal([
        1,
        12_500,
        [{ token: weth, value: units(10) }],
      ]);
      await act(borrower, "releaseCollateral", { line: "1", token: "WETH", amount: "all" });
      expect((await loan()).posted).to.deep.equal([]);
    });

    it("takes revenue from registration to the return of its contract", async () => {
      const { stage, arbiter, borrower, lender, ben, usdc, weth, spigot, loan } = await drawn();
      const source = await ethers.deployContract("RevenueSource", [usdc.address, spigot]);
      const stream = await source.getAddress();
      const functions = {
        claimFunction: selector("claim()"),
        transferFunction: selector("transferOwnership(address)"),
      };
      await expect(act(arbiter, "addStream", { stream, ...functions })).to.be.rejectedWith("go together");
      await act(arbiter, "addStream", { stream, split: "50%", tokens: `USDC, ${weth.address}`, ...functions });
      await act(arbiter, "allowCall", { stream, selector: selector("setFee(uint256)") });
      await act(borrower, "operate", { stream, data: source.interface.encodeFunctionData("setFee", [3]) });
      await stage.give(stream, usdc, usd(2_000));
      await act(lender, "claimRevenue", { token: "USDC", stream });
      await act(lender, "claimToReserve", { token: "USDC" });
      await act(lender, "useReserve", { amount: "all" });
      expect(await loan()).to.deep.include({
        owed: [{ token: usdc, value: usd(9_000) }],
        earned: [{ token: usdc, value: usd(1_000) }],
      });

      await stage.give(spigot, weth, units(1));
      await act(arbiter, "tradeRevenue", { token: "WETH", amount: "all" });
      expect((await loan()).owed![0].value).to.be.within(usd(7_200), usd(7_218));
      await act(borrower, "claimShare", { token: "USDC" });
      await act(borrower, "close", { position: "1" });

      await stage.give(spigot, usdc, usd(100));
      await act(lender, "claimRevenue", { token: "USDC" });
      await act(borrower, "sweep", { token: "USDC", amount: "40" });
      await act(borrower, "releaseSpigot");
      await stage.give(spigot, usdc, usd(100));
      await act(lender, "claimRevenue", { token: "USDC" });
      const token = await ethers.getContractAt("TestToken", usdc.address);
      const before = await token.balanceOf(ben);
      await act(borrower, "claimShare", { token: "USDC" });
      expect((await token.balanceOf(ben)) - before).to.equal(usd(110));
      await act(borrower, "removeStream", { stream });
      await act(borrower, "setOperator", { operator: stream });
      await act(borrower, "transferSpigot", { to: stream });
      const { owner, operator } = await (await ethers.getContractAt("Spigot", spigot)).spigotState();
      expect([await source.owner(), await source.fee(), owner, operator]).to.deep.equal([ben, 3, stream, stream]);
    });

    it("gives the arbiter its actions, through to insolvency", async () => {
      const { stage, arbiter, second, usdc, weth, line, escrow, dan } = await drawn();
      const allowed = async (client: Client) => module.actions.declareInsolvent.allowed!(await client.scope());
      expect([await allowed(arbiter), await allowed(second)]).to.deep.equal([true, false]);
      await stage.give(line, usdc, 5n);
      await stage.give(escrow, usdc, 7n);
      await act(arbiter, "recoverStray", { token: "USDC", receiver: dan });
      await act(arbiter, "recoverStray", { token: "USDC", receiver: dan, escrow: "true" });
      expect(await (await ethers.getContractAt("TestToken", usdc.address)).balanceOf(dan)).to.equal(12);
      await act(arbiter, "delistCollateral", { token: "WETH" });
      await stage.withPriceAt(weth, 42, async () => {
        await expect(act(arbiter, "declareInsolvent")).to.be.rejectedWith("still holds 10 WETH");
        const { pays, receives } = await second.actions.liquidate.preview({ line, token: weth, amount: ALL });
        expect([pays, receives]).to.deep.equal([
          [{ token: usdc, value: usd(8_000) }],
          [{ token: weth, value: units(10) }],
        ]);
        await act(second, "liquidate", { token: "WETH", amount: "all" });
        await act(arbiter, "declareInsolvent");
      });
      expect((await second.read()).lines[0]).to.include({ status: "insolvent", debtValue: units(2_000) });
    });
  });

  describe("on a public RPC server", () => {
    /** That many markets, each with two lines. Ann is offered a position on the second. */
    async function served(count: number) {
      const names = Array.from({ length: count }, (_, index) => `lines${index}`);
      const markets = Object.fromEntries(names.map((name) => [name, LINES]));
      const local = await deployFile(fileWith(JSON.stringify(markets)), EXTRAS);
      const [ann, ben] = local.accounts.slice(4);
      for (const name of names) {
        const borrower = await new Stage(local, name, () => {}).as(ben, module);
        for (const term of ["30d", "60d"]) await act(borrower, "openLine", { term });
        const terms = { token: "USDC", amount: "1,000", drawnRate: "10%", facilityRate: "1%" };
        await act(borrower, "addCredit", { ...terms, line: "1", lender: ann });
      }
      const rpc = await startRpc((method, params) => network.provider.request({ method, params }));
      const usance = await connect(local.registry, await rpcProvider(rpc.url));
      async function callsFor(read: () => Promise<unknown>) {
        rpc.requests.length = 0;
        await read();
        return rpc.requests.filter((method) => method === "eth_call").length;
      }
      return { rpc, usance, ann, callsFor };
    }

    it("finds a position that is offered to an account without reading logs", async () => {
      const { rpc, usance, ann } = await served(1);
      rpc.rule = (method) => method === "eth_getLogs" && { error: "Please specify an address in your request" };
      const { positions } = await usance.portfolio(ann);
      expect(positions.map(({ waiting }) => waiting?.action)).to.deep.equal(["accept"]);
      expect(rpc.requests).to.not.include("eth_getLogs");
    });

    it("reads six markets in as many requests as one", async () => {
      const counts: number[][] = [];
      for (const markets of [1, 6]) {
        const { usance, ann, callsFor } = await served(markets);
        counts.push([await callsFor(() => usance.status()), await callsFor(() => usance.portfolio(ann))]);
      }
      expect(counts[1]).to.deep.equal(counts[0]);
      for (const count of counts[0]) expect(count).to.be.within(1, 4);
    });
  });

  describe("the keeper's jobs", () => {
    it("apply revenue that is worth the gas, and liquidate with what the wallet holds", async () => {
      const { local, stage, keeper, dan, usdc, weth, line, spigot, loan } = await drawn();
      const snapshot = () => local.usance.chain.snapshot();
      const due = async () => module.jobs!(keeper, await snapshot(), dan);
      const wallet = await local.signer(dan);
      expect(await due()).to.deep.equal([]);

      await stage.give(spigot, usdc, usd(1));
      const [revenue] = await due();
      expect(await revenue.plan(await snapshot())).to.equal(undefined);
      await stage.give(spigot, usdc, usd(99));
      await wallet.sendTransaction((await revenue.plan(await snapshot()))!.call);
      expect((await loan()).owed![0].value).to.equal(usd(9_910));
      expect(await revenue.plan(await snapshot())).to.equal(undefined);

      await stage.give(dan, usdc, usd(4_000));
      await stage.withPriceAt(weth, 60, async () => {
        const [job, ...others] = await due();
        expect([job.label, others]).to.deep.equal([`liquidate ${line}`, []]);
        const plan = (await job.plan(await snapshot()))!;
        expect([plan.profit, plan.receives]).to.deep.equal([
          { token: USD, value: units(200) },
          [{ token: weth, value: units(3.5) }],
        ]);

        const factory = await ethers.getContractAt("LineFactory", keeper.address);
        await factory.pause(SWITCHES.liquidation);
        expect([await due(), await job.plan(await snapshot())]).to.deep.equal([[], undefined]);
        await factory.unpause(SWITCHES.liquidation);
        await (await ethers.getContractAt("TestToken", usdc.address, wallet)).approve(line, ALL);
        await wallet.sendTransaction(plan.call);
        expect(await job.plan(await snapshot())).to.equal(undefined);
      });
    });
  });

  it("has a tour that leaves an unsecured line, and a secured one that repays itself", async () => {
    const { local, lender } = await loadFixture(deployed);
    expect(await runTour(local, { tours: [tour] })).to.deep.equal([]);
    const [plain, secured] = (await lender.read()).lines;
    expect([plain, secured].map(({ status, secured }) => [status, secured])).to.deep.equal([
      ["active", false],
      ["active", true],
    ]);
    // 60,000 drawn, less three times 7,200, and about 1,400 of interest.
    expect(secured.debtValue).to.be.closeTo(units(39_800), units(100));
    expect((await lender.readAccount(plain.borrower)).positions.filter(({ waiting }) => waiting)).to.have.length(1);
    expect(await module.jobs!(lender, await local.usance.chain.snapshot(), plain.borrower)).to.have.length(1);
  });
});
