import { readFileSync } from "node:fs";
import path from "node:path";
import { expect } from "chai";
import { encryptKeystoreJsonSync, id, Wallet } from "ethers";
import { buildProgram } from "../../src/cli/program";
import { MARKET_MODULES } from "../../src/sdk";
import { Shell, shellFor } from "../support/command";
import { units } from "../support/core";
import { deployFile, EXAMPLE, fileWith, PLAIN_PAIR } from "../support/deployment";
import { ethers, loadFixture, setBalance } from "../support/hardhat";
import { serve } from "../support/rpc";

const deployed = () => deployFile(fileWith(PLAIN_PAIR));

describe("The usance command", () => {
  it("has a command, with examples, for each action of each market", () => {
    const { commands } = buildProgram();
    for (const { kind, actions } of MARKET_MODULES) {
      const own = commands.find((command) => command.name() === kind)!.commands;
      expect(own.map((command) => command.name().replaceAll("-", ""))).to.deep.equal(
        Object.keys(actions).map((name) => name.toLowerCase()),
      );
    }
    for (const command of commands.flatMap((each) => [each, ...each.commands])) {
      let help = "";
      command.configureOutput({ writeOut: (text) => void (help += text) }).outputHelp();
      expect(help, command.name()).to.include("Examples:\n  usance ");
    }
  });

  it("checks a file, and refuses a bad one with all its problems", async () => {
    const shell = new Shell();
    expect(await shell.ok("init")).to.include("Wrote usance.yaml");
    expect(await shell.ok("check usance.yaml")).to.include("Lends USDC against WETH");
    shell.write("usance.yaml", EXAMPLE.replace("maxLtv: 75%", "maxLtv: 0.75").replace("delay:", "dealy:"));
    expect(await shell.fails(2, "check usance.yaml")).to.match(
      /usance\.yaml:\d+: governance\.dealy: [^]+3 problems in all/,
    );
    expect(await shell.fails(2, "init")).to.include("exists already");
    expect(readFileSync(path.join(shell.folder, "usance.yaml"), "utf8")).to.include("dealy");
  });

  it("runs the starter file and stops, and names a port that is busy", async () => {
    const shell = new Shell();
    await shell.ok("init");
    expect(await shell.ok("dev --port 0 --exit")).to.match(/Chain id +31337\n +Registry +0x\w{40}[^]+usdc-weth +pair/);
    const { port } = new URL(await serve(() => {}));
    expect(await shell.fails(1, `dev --port ${port}`)).to.include(`Port ${port} is in use`);
    expect(await shell.fails(2, "status")).to.include('Start "usance dev"');
  });

  it("tells its failures apart by exit code, and sends nothing on a dry run", async () => {
    const { shell, rpc } = await shellFor(await loadFixture(deployed));
    await shell.ok("sandbox faucet USDC");
    const block = await ethers.provider.getBlockNumber();
    const dry = await shell.json("pair deposit main 1,000 --dry-run");
    expect([dry.sent, dry.pays[0].value, dry.receives[0].value]).to.deep.equal([
      false,
      "1000000000",
      String(units(1_000)),
    ]);

    expect(await shell.fails(1, "pair deposit main 200,000")).to.include("you hold 100,000.00 USDC");
    expect(await shell.fails(1, "sandbox faucet USDC")).to.include("once a day");
    expect(await shell.fails(2, "pair deposit main 1.000")).to.include('"1.000"');
    expect(await shell.fails(2, "pair deposit other 1")).to.include("Choose main.");
    expect(await shell.fails(2, "pair deposit main")).to.include("missing required argument");
    expect(await shell.fails(2, "pair deposit main 1 --as 20")).to.include("from 0 to 19");
    expect(await ethers.provider.getBlockNumber()).to.equal(block);
    rpc.rule = () => "drop";
    expect(await shell.fails(3, "status")).to.include("does not answer");
  });

  it("takes a key from the environment or a keystore, and never repeats one", async () => {
    const local = await loadFixture(deployed);
    const { shell, rpc } = await shellFor(local);
    const wallet = new Wallet(id("a key for this test"));
    await setBalance(wallet.address, units(1));
    shell.write("key.json", encryptKeystoreJsonSync(wallet, "open sesame", { scrypt: { N: 16 } }));
    const balanceOf = async (symbol: string) =>
      (await ethers.getContractAt("SandboxToken", local.record.tokens[symbol])).balanceOf(wallet);

    await shell.ok("sandbox faucet WETH", { env: { USANCE_PRIVATE_KEY: wallet.privateKey } });
    await new Shell().ok(
      `sandbox faucet WBTC --keystore ${shell.folder}/key.json --rpc ${rpc.url} --registry ${local.registry}`,
      { input: "open sesame\n" },
    );
    expect([await balanceOf("WETH"), await balanceOf("WBTC")]).to.deep.equal([units(50), 166_666_667n]);

    const wrong = { env: { USANCE_KEYSTORE_PASSWORD: "guess" } };
    expect(await shell.fails(2, "sandbox faucet --keystore key.json", wrong)).to.include("does not open");
    const damaged = wallet.privateKey.slice(0, -1);
    expect(await shell.fails(2, "sandbox faucet", { env: { USANCE_PRIVATE_KEY: damaged } })).to.not.include(
      damaged.slice(2),
    );
  });
});
