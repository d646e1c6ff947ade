// The deep invariant run. Each seed gets a process of its own, as Hardhat's chain keeps memory for every block.
import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { HARDHAT } from "./project-copy";
import { PACKAGE_ROOT } from "../deploy/artifacts";

const SUITES = readdirSync(path.join(PACKAGE_ROOT, "test/invariants")).map((file) => path.basename(file, ".test.ts"));
const STEPS_PER_SEED = 5_000;

function runSeed(suite: string, seed: number): { steps: number; succeeded: number } | undefined {
  const args = ["test", "--no-compile", `test/invariants/${suite}.test.ts`];
  const settings = { FUZZ_SEED: String(seed), FUZZ_STEPS: String(STEPS_PER_SEED) };
  const { status, stdout, stderr } = spawnSync(process.execPath, [HARDHAT, ...args], {
    cwd: PACKAGE_ROOT,
    encoding: "utf8",
    env: { ...process.env, ...settings },
  });
  const counts = [...stdout.matchAll(/^(\d+) steps, (\d+) succeeded$/gm)];
  if (status !== 0 || counts.length === 0) {
    const again = `FUZZ_SEED=${seed} FUZZ_STEPS=${STEPS_PER_SEED} npx hardhat ${args.join(" ")}`;
    console.log(`${stdout}${stderr}\n${suite} failed. To see it again: ${again}`);
    return undefined;
  }
  const total = (group: number): number => counts.reduce((sum, match) => sum + Number(match[group]), 0);
  return { steps: total(1), succeeded: total(2) };
}

const program = new Command("npm run fuzz --");
program
  .argument("[suites...]", `any of ${SUITES.join(", ")}; all by default`)
  .option("--steps <count>", "steps for each suite", "50000")
  .option("--seed <number>", "the first seed", "1")
  .action((named: string[], options: { steps: string; seed: string }) => {
    const unknown = named.find((suite) => !SUITES.includes(suite));
    if (unknown !== undefined) program.error(`There is no suite "${unknown}". Choose from ${SUITES.join(", ")}.`);
    if (!/^\d+$/.test(options.steps) || !/^\d+$/.test(options.seed))
      program.error("--steps and --seed take whole numbers.");
    for (const suite of named.length > 0 ? named : SUITES) {
      let [steps, succeeded] = [0, 0];
      for (let seed = Number(options.seed); steps < Number(options.steps); seed++) {
        const result = runSeed(suite, seed);
        if (result === undefined) {
          process.exitCode = 1;
          break;
        }
        [steps, succeeded] = [steps + result.steps, succeeded + result.succeeded];
        console.log(`${suite}, up to seed ${seed}: ${steps} steps, of which ${succeeded} were not refused`);
      }
    }
  })
  .parse();
