// Usage: npm run bench:keeper
import { readFileSync } from "node:fs";
import path from "node:path";
import { ContractFactory, type InterfaceAbi, JsonRpcSigner, parseUnits } from "ethers";
import { readArtifact } from "../../deploy/artifacts";
import { table } from "../../src/cli/table";
import { abis, connect, rpcProvider } from "../../src/sdk";
import { contractAt } from "../../src/sdk/chain/contracts";
import type { Crowd, Sandbox } from "../../src/sdk/generated/typechain";
import { Shell } from "../../test/support/command";
import { forwardTo, startRpc } from "../../test/support/rpc";

const SIZES = [1_000, 10_000];
const PER_TRANSACTION = 40;
const GAS = { gasLimit: 2 ** 24 };
const [LENT, LOAN, COLLATERAL] = [parseUnits("5000000", 6), parseUnits("200", 6), parseUnits("1")];
/** Has the command write down its own peak memory. `resourceUsage` would count that of the process that forked it. */
const PEAK = 'process.on("exit", () => fs.writeFileSync("peak", fs.readFileSync("/proc/self/status")));';

async function measure(name: "usdc-weth" | "iusdc"): Promise<string[][]> {
  const shell = new Shell();
  const dev = await shell.dev("--no-tour");
  const provider = await rpcProvider(dev.url);
  const owner = new JsonRpcSigner(provider, (await provider.getSigner(0)).address);
  const usance = await connect(dev.registry, owner);
  const market = usance.market(name);
  const weth = await usance.sandbox.token("WETH");
  const sandbox = contractAt<Sandbox>(abis.SandboxAbi, usance.chain.services.sandbox, owner);
  const { abi, bytecode } = readArtifact("Crowd");
  const crowd = (await new ContractFactory(abi as InterfaceAbi, bytecode, owner).deploy()) as unknown as Crowd;
  await sandbox.mint(market.asset.address, owner, LENT);
  await sandbox.mint(weth.address, crowd, 20_000n * COLLATERAL);
  await market.actions.deposit.send({ amount: LENT } as never);
  const { call } = await market.actions.borrow.preview({ amount: LOAN, collateral: COLLATERAL, token: weth } as never);

  const rpc = await startRpc(forwardTo(dev.url));
  shell.write("peak.js", `const fs = require("node:fs"); ${PEAK}`);
  const rows: string[][] = [];
  let count = 0;
  for (const size of SIZES) {
    for (; count < size; count += PER_TRANSACTION)
      await crowd.gather(PER_TRANSACTION, weth.address, COLLATERAL, call.to, call.data, GAS);
    rpc.requests.length = 0;
    const start = performance.now();
    const log = await shell.ok(`keeper --once --rpc ${rpc.url} --registry ${dev.registry}`, {
      env: { NODE_OPTIONS: "--require ./peak.js" },
    });
    if (log !== "") throw new Error(`Something was due:\n${log}`);
    const seconds = (performance.now() - start) / 1000;
    const kilobytes = Number(/VmHWM:\s*(\d+)/.exec(readFileSync(path.join(shell.folder, "peak"), "utf8"))?.[1]);
    rows.push([
      market.kind,
      size.toLocaleString("en-US"),
      seconds.toFixed(1),
      (kilobytes / 1024).toFixed(0),
      String(rpc.requests.length),
    ]);
  }
  provider.destroy();
  await dev.stop();
  return rows;
}

async function main(): Promise<void> {
  const rows = [...(await measure("usdc-weth")), ...(await measure("iusdc"))];
  console.log(table(["Market", "Loans", "Seconds", "Peak MB", "Requests"], rows));
}

main().catch((error: unknown) => {
  console.error(error);
  process.exit(1);
});
