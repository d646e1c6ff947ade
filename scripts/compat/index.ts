// Holds the build against the snapshot of all that released programs and stored data rely on.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { LAYOUTS_FILE, PACKAGE_ROOT } from "../../deploy/artifacts";
import { EXIT } from "../../src/cli/exit";
import { buildProgram } from "../../src/cli/program";
import * as abis from "../../src/sdk/generated/abis";
import { abiFacts } from "./abis";
import { commandFacts } from "./commands";
import { exportFacts } from "./exports";
import { lostFacts, tidy } from "./facts";
import { brokenLayouts, type Layouts } from "./storage";

const ENTRIES = {
  usance: path.join(PACKAGE_ROOT, "src/sdk/index.ts"),
  "usance/sandbox": path.join(PACKAGE_ROOT, "deploy/sandbox.ts"),
};

interface Part {
  name: string;
  file: string;
  built: object;
  breaks: string[];
}

const read = <T>(file: string): T => JSON.parse(readFileSync(file, "utf8")) as T;

function check(folder: string, update: boolean): void {
  function part<T extends object>(name: string, built: T, breaksOf: (promised: T, built: T) => string[]): Part {
    const file = path.join(folder, `${name}.json`);
    if (!update && !existsSync(file))
      program.error(`There is no snapshot at ${file}. Restore it from version control.`);
    return { name, file, built, breaks: existsSync(file) ? breaksOf(read<T>(file), built) : [] };
  }
  // `errorsAbi` only collects the others' errors.
  const contracts = Object.entries(abis).flatMap(([name, abi]) =>
    name === "errorsAbi" ? [] : [[name.slice(0, -3), abi] as const],
  );
  const exitCodes = Object.entries(EXIT).map(([meaning, code]) => `${code}: ${meaning}`);
  const parts = [
    part("abis", tidy(abiFacts(Object.fromEntries(contracts))), lostFacts),
    part("storage", read<Layouts>(path.join(PACKAGE_ROOT, LAYOUTS_FILE)), brokenLayouts),
    part("exports", tidy(exportFacts(ENTRIES)), lostFacts),
    part("commands", tidy({ ...commandFacts(buildProgram()), "exit codes": exitCodes }), lostFacts),
  ];

  const breaks = parts.flatMap(({ name, breaks }) => breaks.map((text) => `${name}: ${text}`));
  if (breaks.length > 0)
    program.error(`${breaks.join("\n")}\nThe build breaks what a release promised. Add, and keep the old.`);
  for (const { name, file, built } of parts) {
    if (update) {
      mkdirSync(folder, { recursive: true });
      writeFileSync(file, `${JSON.stringify(built, null, 1)}\n`);
    }
    console.log(`${name}: ${update ? "recorded" : "all kept"}`);
  }
}

const program: Command = new Command("npm run check:compat --")
  .option("--update", "record what was added, if nothing is broken")
  .option("--snapshot <folder>", "the snapshot to hold the build against", path.join(__dirname, "snapshot"))
  .action(({ snapshot, update = false }: { snapshot: string; update?: boolean }) => check(snapshot, update));
program.parse();
