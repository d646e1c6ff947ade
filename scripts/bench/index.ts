// Usage: npm run bench -- [--json] [--no-scaling] [MARKET...]
import { readdirSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import hre from "hardhat";
import { table } from "../../src/cli/table";
import figuresFile from "./figures.json";
import type { MarketBenchmark } from "./measure";

interface Figures {
  original: string;
  rows: Record<string, { budget: number; original: number; morphoBlue?: number; aaveV3?: number }>;
}

const FIGURES: Record<string, Figures> = figuresFile;
const FOLDER = path.join(__dirname, "markets");
const MARKETS = readdirSync(FOLDER).map((file) => path.parse(file).name);

const count = (value: number | undefined): string => value?.toLocaleString("en-US") ?? "";
const change = (value: number, base: number): string =>
  `${value > base ? "+" : ""}${((100 * (value - base)) / base).toFixed(1)}%`;

function printRows(market: string, measured: Record<string, number>): void {
  const figures = FIGURES[market];
  if (figures === undefined) throw new Error(`figures.json has no rows for ${market}.`);
  const rows = Object.entries(figures.rows).map(([row, { budget, original, morphoBlue, aaveV3 }]) => {
    const gas = measured[row];
    if (gas === undefined) throw new Error(`The benchmark did not measure ${market}.${row}.`);
    const figuresBeside = [count(budget), count(original), change(gas, original), count(morphoBlue), count(aaveV3)];
    return [`${market}.${row}`, count(gas), ...figuresBeside, gas > budget ? "over budget" : ""];
  });
  console.log(`${market}: against ${figures.original}`);
  console.log(`${table(["Row", "Gas", "Budget", "Original", "Change", "Morpho Blue", "Aave V3", ""], rows)}\n`);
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

async function main(named: string[], options: { json?: true; scaling: boolean }): Promise<void> {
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
    printRows(market, measured);
    if (options.scaling && benchmark.scaling) printScaling(market, await benchmark.scaling());
  }
  if (options.json) console.log(JSON.stringify(all, null, 2));
}

new Command("npm run bench --")
  .argument("[markets...]", "the markets to measure; all by default")
  .option("--json", "print one object of row id to gas used")
  .option("--no-scaling", "leave out the slow runs with many open loans")
  .action(main)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(error);
    process.exitCode = 1;
  });
