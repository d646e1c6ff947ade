// Installs and, with --build, compiles and builds: each only when it is out of date. This runs before anything is
// installed, so it uses Node alone. All output goes to standard error, which leaves standard output to the command.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import path from "node:path";

process.chdir(path.join(import.meta.dirname, ".."));

/** @param {string} command */
function run(command) {
  const { status } = spawnSync(command, { shell: true, stdio: ["ignore", 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

/** @param {string[]} roots Files and folders. */
function digest(roots) {
  const hash = createHash("sha256");
  for (const root of roots) {
    const files = statSync(root).isFile() ? [""] : readdirSync(root, { recursive: true, encoding: "utf8" }).sort();
    for (const file of files.map((name) => path.join(root, name))) {
      if (statSync(file).isFile() && !file.includes("generated")) hash.update(file).update(readFileSync(file));
    }
  }
  return hash.digest("hex");
}

// npm runs this as it packs the package or installs it from git, which needs the build, and after `npm ci`, which does not.
const forNpm = process.env.npm_lifecycle_event === "prepare";
if (forNpm && process.env.npm_command === "ci") process.exit(0);

// npm writes its own copy of the lockfile last, so an older copy means an install that is stale or was cut short.
const INSTALLED = "node_modules/.package-lock.json";
const stale = () =>
  !existsSync(INSTALLED) || statSync(INSTALLED).mtimeMs + 1000 < statSync("package-lock.json").mtimeMs;
if (!forNpm && stale()) {
  console.error("Installing packages...");
  run("npm ci --include=dev --no-audit --no-fund --loglevel=error");
}

if (process.argv.includes("--build")) {
  const STAMP = "dist/.sources";
  const sources = digest(["app", "contracts", "deploy", "scripts/tour", "src", "hardhat.config.ts", "package.json"]);
  const built = existsSync("artifacts") && existsSync("src/sdk/generated") && existsSync(STAMP);
  if (!built || readFileSync(STAMP, "utf8") !== sources) {
    console.error("Compiling the contracts. The first time takes a few minutes...");
    run("npx hardhat compile");
    console.error("Building the SDK, the command and the app...");
    rmSync("dist", { recursive: true, force: true });
    run("npx tsc -p tsconfig.build.json");
    run("npx vite build app --logLevel warn");
    writeFileSync(STAMP, sources);
  }
}
