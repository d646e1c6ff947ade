// Measures which lines and branches of the contracts their tests reach, and leaves the report in `coverage/`.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import path from "node:path";
import { MARKET_MODULES } from "../src/sdk/markets";
import { copyProject, HARDHAT } from "./project-copy";
import { PACKAGE_ROOT } from "../deploy/artifacts";

const MINIMUM = { lines: 98, branches: 95 };
const FOLDERS = ["core", "oracles", ...MARKET_MODULES.map(({ kind }) => kind), "conformance", "access"];
const REPORT = path.join(PACKAGE_ROOT, "coverage");

type Totals = Record<keyof typeof MINIMUM, { total: number; covered: number; pct: number }>;

const root = copyProject(".solcover.js");
try {
  const tests = `test/{${FOLDERS.join(",")}}/*.test.ts`;
  const run = spawnSync(process.execPath, [HARDHAT, "coverage", "--testfiles", tests], { cwd: root, stdio: "inherit" });
  if (run.status !== 0) process.exitCode = 1;
  rmSync(REPORT, { recursive: true, force: true });
  if (existsSync(path.join(root, "coverage"))) {
    cpSync(path.join(root, "coverage"), REPORT, { recursive: true });
    const { total } = JSON.parse(readFileSync(path.join(REPORT, "coverage-summary.json"), "utf8")) as { total: Totals };
    for (const kind of ["lines", "branches"] as const) {
      const { covered, total: all, pct } = total[kind];
      console.log(`${covered} of ${all} ${kind} are reached: ${pct}%, where ${MINIMUM[kind]}% is the least allowed.`);
      if (pct < MINIMUM[kind]) process.exitCode = 1;
    }
  }
} finally {
  rmSync(root, { recursive: true, force: true });
}
