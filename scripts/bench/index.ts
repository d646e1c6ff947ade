// Usage: npm run bench -- [--json] [--no-scaling] [--check | --update] [MARKET...]
import { readdirSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import hre from "hardhat";
import { table } from "../../src/cli/table";
import type { MarketBenchmark } from "./measure";
import { change, COLUMNS, count, FIGURES, rowsOf } from "./rows";
import { risesOver, updateSnapshot } from "./snapshot";

const FOLDER = path.join(__dirname, "markets");
const MARKETS = readdirSync(FOLDER).map((file) => path.parse(file).name);

function printRows(market: string, measured: Record<string, number>): void {
  console.log(`${market}: against ${FIGURES[market]?.original}`);
  console.log(`${table(COLUMNS, rowsOf(market, measured))}\n`);
}

function printScaling(market: string, measured: Record<string, Record<number, number>>): void {
  const rows = Object.entries(measured).flatMap(([operation, bySize]) => {
    const [smallest = 0] = Object.values(bySize);
    return Object.entries(bySize).map(([size, gas]) => [
      `${market}.${operation}`,
      count(Number(size)),
      count(gas),
      change(gas, smallest),
    ]);
  });
  console.log(`${table(["Operation", "Open loans", "Gas", "Change"], rows)}\n`);
}

async function main(
  named: string[],
  options: { json?: true; scaling: boolean; check?: true; update?: true },
): Promise<void> {
  const unknown = named.find((market) => !MARKETS.includes(market));
  if (unknown !== undefined) throw new Error(`There is no benchmark "${unknown}". Choose from ${MARKETS.join(", ")}.`);

  // Standard output is for the figures alone.
  const log = console.log;
  console.log = console.error;
  await hre.run("compile", { quiet: true });
  console.log = log;

  const all: Record<string, number> = {};
  for (const market of named.length > 0 ? named : MARKETS) {
    const benchmark = (await import(path.join(FOLDER, market))) as MarketBenchmark;
    const measured = await benchmark.gasRows();
    for (const [row, gas] of Object.entries(measured)) all[`${market}.${row}`] = gas;
    if (options.json) continue;
    printRows(market, all);
    if (options.scaling && benchmark.scaling) printScaling(market, await benchmark.scaling());
  }
  if (options.json) console.log(JSON.stringify(all, null, 2));
  if (options.update) await updateSnapshot(all);
  for (const rise of options.check ? risesOver(all) : []) {
    console.error(rise);
    process.exitCode = 1;
  }
}

new Command("npm run bench --")
  .argument("[markets...]", "the markets to measure; all by default")
  .option("--json", "print one object of row id to gas used")
  .option("--no-scaling", "leave out the slow runs with many open loans")
  .option("--check", "fail if a row is more than 1% above the snapshot")
  .option("--update", "rewrite the snapshot, and the table in docs/gas.md")
  .action(main)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(error);
    process.exitCode = 1;
  });
