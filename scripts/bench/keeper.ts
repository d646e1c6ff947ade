// Usage: npm run bench:keeper
import { readFileSync } from "node:fs";
import path from "node:path";
import { table } from "../../src/cli/table";
import type { Call } from "../../src/sdk/chain/send";
import { shellFor } from "../../test/support/command";
import { units } from "../../test/support/core";
import { deployFile, EXAMPLE } from "../../test/support/deployment";
import { ethers } from "../../test/support/hardhat";

const SIZES = [1_000, 10_000];
const PER_TRANSACTION = 40;
const [LOAN, COLLATERAL] = [units(200, 6), units(1)];
/** Has the command write down its own peak memory, in kilobytes. */
const PEAK =
  'process.on("exit", () => require("node:fs").writeFileSync("peak", String(process.resourceUsage().maxRSS)));';

async function measure(name: "usdc-weth" | "iusdc"): Promise<string[][]> {
  const local = await deployFile(EXAMPLE);
  const { usance, sandbox, record, accounts } = local;
  const [{ USDC, WETH }, [owner]] = [record.tokens, accounts];
  const market = usance.market(name);
  const crowd = await ethers.deployContract("Crowd");
  await sandbox?.mint(USDC, owner, units(5_000_000, 6));
  await sandbox?.mint(WETH, crowd, units(1_000_000));
  await market.actions.deposit.send({ amount: units(5_000_000, 6) } as never);
  await sandbox?.mint(WETH, owner, COLLATERAL);
  const args = { amount: LOAN, collateral: COLLATERAL, token: market.tokens.find(({ address }) => address === WETH) };
  const { data }: Call = (await market.actions.borrow.preview(args as never)).call;

  const { shell, rpc } = await shellFor(local);
  shell.write("peak.js", PEAK);
  const rows: string[][] = [];
  let count = 0;
  for (const size of SIZES) {
    for (; count < size; count += PER_TRANSACTION)
      await crowd.gather(PER_TRANSACTION, WETH, COLLATERAL, market.address, data);
    rpc.requests.length = 0;
    const start = performance.now();
    const log = await shell.ok("keeper --once", { env: { NODE_OPTIONS: "--require ./peak.js" } });
    if (log !== "") throw new Error(`Something was due:\n${log}`);
    const seconds = (performance.now() - start) / 1000;
    const megabytes = Number(readFileSync(path.join(shell.folder, "peak"), "utf8")) / 1024;
    rows.push([
      market.kind,
      size.toLocaleString("en-US"),
      seconds.toFixed(1),
      megabytes.toFixed(0),
      String(rpc.requests.length),
    ]);
  }
  return rows;
}

async function main(): Promise<void> {
  const rows = [...(await measure("usdc-weth")), ...(await measure("iusdc"))];
  console.log(table(["Market", "Loans", "Seconds", "Peak MB", "Requests"], rows));
}

main().catch((error: unknown) => {
  console.error(error);
  process.exitCode = 1;
});
