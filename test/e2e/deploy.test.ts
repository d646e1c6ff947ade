import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { Contract, ContractFactory, HDNodeWallet, id, Wallet } from "ethers";
import solc from "solc";
import { readArtifact } from "../../deploy/artifacts";
import { abis, parseRecord, ROLES } from "../../src/sdk";
import { SANDBOX_MNEMONIC } from "../../src/sdk/networks";
import { startAnvil } from "../support/anvil";
import { Shell } from "../support/command";
import { EXAMPLE, fileWith } from "../support/deployment";
import { startExplorer } from "../support/explorer";
import { type Fault, forwardTo, startRpc, unreliable } from "../support/rpc";

const SEPOLIA = "11155111";
const PAIR =
  "main: {type: pair, asset: USDC, collateral: WETH, maxLtv: 75%, liquidationFee: 10%, term: 90d, penaltyRate: 30%, rate: {model: variable}}";
const SECOND =
  "second: {type: pair, asset: USDC, collateral: WBTC, maxLtv: 60%, liquidationFee: 5%, rate: {model: variable}}";
const handedOver = (file: string) =>
  file.replace("admin: operator", "admin: signer 5").replace("guardian: operator", "guardian: signer 6");

describe("Deploying to anvil", () => {
  const running: { stop(): unknown }[] = [];
  const stopAll = () => Promise.all(running.splice(0).map((anvil) => anvil.stop()));

  async function testnet(file: string, chainId = SEPOLIA, ...flags: string[]) {
    const anvil = await startAnvil("--chain-id", chainId, ...flags);
    running.push(anvil);
    const rpc = await startRpc(forwardTo(anvil.url));
    const shell = new Shell({ USANCE_RPC_URL: `${rpc.url}/secret-path`, USANCE_MNEMONIC: SANDBOX_MNEMONIC });
    shell.write("usance.yaml", file);
    const folder = path.join(shell.folder, "deployments", chainId);
    const key = (index: number) =>
      HDNodeWallet.fromPhrase(SANDBOX_MNEMONIC, "", `m/44'/60'/0'/0/${index}`).connect(anvil.provider);
    const record = () => parseRecord(readFileSync(path.join(folder, "deployment.json"), "utf8"));
    return {
      ...anvil,
      rpc,
      shell,
      folder,
      key,
      record,
      sent: () => anvil.provider.getTransactionCount(key(0).address, "pending"),
    };
  }
  type Net = Awaited<ReturnType<typeof testnet>>;
  const recordedTransactions = ({ record }: Net) => Object.values(record().steps).filter(({ hash }) => hash).length;

  describe("the example file, with timed blocks, through a bad connection", () => {
    let net: Net;
    before(async () => {
      net = await testnet(handedOver(EXAMPLE), SEPOLIA, "--block-time", "0.5");
    });
    after(stopAll);

    it("finishes after being killed at three points, with nothing sent twice", async () => {
      const { shell, rpc } = net;
      const faults = unreliable();
      // Before the chain gets a transaction, after it has but before the answer, and while one waits for its block.
      const deaths: [string, number, Fault][] = [
        ["eth_sendRawTransaction", 9, "drop"],
        ["eth_sendRawTransaction", 40, "lose the answer"],
        ["eth_getTransactionReceipt", 110, "drop"],
      ];
      for (const [fatal, count, fault] of deaths) {
        let seen = 0;
        const run = shell.start("deploy usance.yaml --network sepolia --yes");
        rpc.rule = (method, params) =>
          method === fatal && ++seen === count ? (run.stop("SIGKILL"), fault) : faults(method, params);
        const { code, err } = await run.ended;
        expect(code, err).to.equal(null);
      }
      expect(await shell.fails(1, "verify")).to.include("no finished deployment");
      expect(await shell.ok("deploy --network sepolia", { input: "y\n" })).to.include("Usance sandbox is on Sepolia");
      expect(await net.sent()).to.equal(recordedTransactions(net));
      expect(await shell.ok("verify --network sepolia")).to.match(/All \d+ checks passed/);
      rpc.rule = undefined;
    }).timeout(600_000);

    it("does nothing when run again, and keeps no secret", async () => {
      const before = await net.sent();
      expect(await net.shell.ok("deploy --yes")).to.include("Nothing to do");
      expect(await net.sent()).to.equal(before);
      expect(readdirSync(net.folder)).to.have.members(["deployment.json", "layouts.json"]);
      const text = JSON.stringify(net.record());
      for (const secret of ["secret-path", "127.0.0.1", net.key(0).privateKey.slice(2), net.key(9).address])
        expect(text).to.not.include(secret);
    });

    it("asks before it sends, limits the faucet, and lets only the admin move a price", async () => {
      const { shell } = net;
      expect(await shell.fails(4, "sandbox faucet USDC --as 9")).to.include("Send this on Sepolia?");
      expect(await shell.ok("sandbox faucet USDC --as 9 --yes")).to.include("100,000.00 USDC");
      await shell.fails(1, "sandbox faucet USDC --as 9 --yes");
      expect(await shell.fails(4, "pair deposit usdc-weth 500 --as 9", { input: "n\n" })).to.include(
        "Nothing was sent",
      );
      await shell.ok("pair deposit usdc-weth 500 --as 9", { input: "y\n" });
      expect(await shell.ok("status")).to.match(/usdc-weth +pair +500\.00 USDC/);
      expect(await shell.fails(1, "sandbox price WETH 1 --yes")).to.include("may not do this");
      await shell.ok("sandbox price WETH 1,500 --yes --as 5");
      expect(await shell.fails(1, "sandbox warp 1d")).to.include("only on a local chain");
    });

    it("fails to verify after changes behind its back, until they are applied away", async () => {
      const { shell, record, key } = net;
      const authority = new Contract(record().steps["Core#Authority"].address!, abis.AuthorityAbi, key(5));
      const pair = new Contract(record().markets["usdc-weth"].address, abis.LendingPairAbi, key(5));
      await (await authority.grantRole(ROLES.admin, key(0), 0)).wait();
      await (
        await authority.setTargetFunctionRole(pair, [pair.interface.getFunction("unpause")!.selector], ROLES.guardian)
      ).wait();
      await (await pair.setProtocolFee(20_000)).wait();
      const { differences } = JSON.parse((await shell.run("verify --json")).out);
      expect(differences.map((each) => each.key)).to.deep.equal([
        "markets.usdc-weth.protocolFee",
        `role that may call ${pair.interface.getFunction("unpause")!.selector} on ${pair.target}`,
        `roles.admin.${key(0).address}`,
      ]);
      expect(await shell.fails(1, "deploy --yes")).to.match(/protocolFee +10000 +20000 +usance apply/);
      await shell.ok("apply --yes --as 5");
      await shell.ok("verify");
    });

    it("submits sources that compile to what was deployed", async () => {
      const explorer = await startExplorer("the-key", (name) => name.endsWith(":Authority"));
      const submit = () =>
        net.shell.fails(1, `verify --explorer --explorer-url ${explorer.url}`, {
          env: { ETHERSCAN_API_KEY: "the-key" },
        });
      expect(await submit())
        .to.match(/Core#Authority at 0x\w+: failed/)
        .and.match(/LendingPairImplementation at 0x\w+: verified/);
      expect(await submit()).to.match(/LendingPairImplementation at 0x\w+: already verified/);

      // One with libraries, and one with constructor arguments. Only the hash of the sources may differ.
      for (const step of ["IToken#LoanBookImplementation", "Prices#PriceRouter"]) {
        const { address, hash } = net.record().steps[step];
        const { sourceCode, contractname, compilerversion, constructorArguements } = explorer.submissions.get(
          address!,
        )!;
        const [file, name] = contractname.split(":");
        const input = JSON.parse(sourceCode);
        input.settings.outputSelection = { [file]: { [name]: ["evm.bytecode.object"] } };
        const { object } = JSON.parse(solc.compile(JSON.stringify(input))).contracts[file][name].evm.bytecode;
        const masked = (code: string) => code.replace(/a264697066735822\w{68}/g, "");
        expect(masked(`0x${object}${constructorArguements}`)).to.equal(
          masked((await net.provider.getTransaction(hash!))!.data),
        );
        expect(`v${solc.version()}`).to.include(compilerversion);
      }
    });
  });

  describe("a smaller file", () => {
    afterEach(stopAll);

    it("adds a market through an admin with a delay, and hands the power back", async () => {
      const fileOf = (markets: string) => handedOver(fileWith(markets)).replace("delay: 0 days", "delay: 1 day");
      const net = await testnet(fileOf(PAIR));
      const { shell, provider } = net;
      await shell.ok("deploy --yes");
      const first = net.record().markets.main;

      shell.write("usance.yaml", fileOf(`${PAIR.replace("75%", "70%")}\n${SECOND}`));
      expect(await shell.fails(1, "deploy --yes")).to.match(/main\.maxLtv +70000 +75000 +cannot be changed/);
      expect(await shell.fails(1, "apply --yes")).to.include("The admin cannot change all of these");

      shell.write("usance.yaml", fileOf(`${PAIR}\n${SECOND}`));
      expect(await shell.fails(1, "verify")).to.include("Market_second");
      expect(await shell.fails(5, "deploy --yes")).to.include("Scheduled for");
      expect(await shell.fails(5, "deploy --yes")).to.include("delay runs until");
      await provider.send("evm_increaseTime", [86_400]);
      await provider.send("evm_mine", []);
      await shell.ok("deploy --yes");
      expect(net.record().markets).to.have.keys("main", "second").and.deep.include({ main: first });
      await shell.ok("verify");
    });

    it("sends nothing to the wrong chain, to an old one, or with sandbox parts to a real one", async () => {
      const { shell, sent } = await testnet(fileWith(PAIR), "1", "--hardfork", "shanghai");
      expect(await shell.fails(1, "deploy --network base-sepolia --yes")).to.include(
        "has chain id 84532, and the RPC server answers 1",
      );
      expect(await shell.fails(1, "deploy --yes"))
        .to.include("lacks the opcodes")
        .and.include("--allow-sandbox");
      expect(await sent()).to.equal(0);
    });

    it("checks tokens, feeds and the balance, shows the plan, and asks", async () => {
      const { shell, key, sent } = await testnet("");
      const deploy = async (name: string, ...args: unknown[]) => {
        const { abi, bytecode } = readArtifact(name);
        return (await (
          await new ContractFactory(abi, bytecode, key(7)).deploy(...args)
        ).waitForDeployment()) as Contract;
      };
      const [token, feed] = [
        await deploy("SandboxToken", "Real", "USDC", 6, key(7)),
        await deploy("SandboxFeed", 8, 10n ** 8n, key(7)),
      ];
      const refusal = (code: number, lines: string, options = {}) => {
        shell.write("usance.yaml", fileWith(PAIR).replace(/USDC:\n( {4}.*\n)+/, `USDC: {maxPriceAge: 1h, ${lines}}\n`));
        return shell.fails(code, "deploy", options);
      };
      const right = `address: ${token.target}, feed: ${feed.target}`;

      expect(await refusal(1, `address: ${key(8).address}, feed: ${feed.target}`)).to.include("has no contract at");
      expect(await refusal(1, `${right}, decimals: 18`)).to.include("has 6 decimals, and the file says 18");
      expect(await refusal(1, `address: ${token.target}, feed: ${token.target}`)).to.include(
        "does not answer as a Chainlink feed",
      );
      expect(await refusal(1, right, { env: { USANCE_PRIVATE_KEY: new Wallet(id("poor")).privateKey } })).to.include(
        "Send it more",
      );
      expect(await refusal(4, right))
        .to.include("USDC is at $1,")
        .and.include("Lends USDC against WETH")
        .and.include("Deploy this on Sepolia?");
      await (await feed.freeze(1_000)).wait();
      expect(await refusal(1, right)).to.include("is stale");
      await (await feed.setAnswer(0)).wait();
      expect(await refusal(1, right)).to.include("gives a price of 0");
      expect([await sent(), readdirSync(shell.folder)]).to.deep.equal([0, ["usance.yaml"]]);
    });
  });
});
