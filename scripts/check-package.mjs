// Usage: npm run check:package
// Installs the package in empty folders, from its tarball and from git, and uses it as another project would. The
// second install takes the last commit and compiles it, so this runs for minutes and outside CI.
import { execSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";

const root = path.join(import.meta.dirname, "..");
const scratch = mkdtempSync(path.join(os.tmpdir(), "usance-package-"));

const PROJECT = {
  "package.json": '{ "private": true }',
  "hardhat.config.js": `
    const { subtask } = require("hardhat/config");
    subtask("compile:solidity:solc:get-build", async () => {
      const solc = require("solc").version();
      return { compilerPath: require.resolve("solc/soljson.js"), isSolcJs: true, version: "0.8.39", longVersion: solc };
    });
    module.exports = { solidity: { version: "0.8.39", settings: { evmVersion: "cancun" } } };`,
  "contracts/Reader.sol": `// SPDX-License-Identifier: MIT
    pragma solidity ^0.8.36;
    import {ILendingPair} from "usance/contracts/pair/interfaces/ILendingPair.sol";
    contract Reader {
      function debtOf(ILendingPair pair) external view returns (uint256) { return pair.accountState(msg.sender).debt; }
    }`,
  "test/sandbox.js": `
    const { deploySandbox } = require("usance/sandbox");
    it("lends in the sandbox", async () => {
      const { usance, sandbox, record, accounts } = await deploySandbox(require("hardhat").network.provider);
      await sandbox.mint(record.tokens.USDC, accounts[0], 1000n);
      await usance.market("usdc-weth").actions.deposit.send({ amount: 1000n });
      require("node:assert").equal((await usance.market("usdc-weth").read()).assets, 1000n);
    }).timeout(120000);`,
  "required.cjs": 'require("node:assert").equal(typeof require("usance").connect, "function");',
  "imported.mjs": 'import { connect } from "usance"; if (typeof connect !== "function") process.exit(1);',
};

/** @param {string} command @param {string} cwd */
function run(command, cwd) {
  console.log(`$ ${command}`);
  const env = { ...process.env, HARDHAT_DISABLE_TELEMETRY_PROMPT: "true", USANCE_HOME: path.join(scratch, "state") };
  return execSync(command, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });
}

try {
  const tarball = run(`npm pack --silent --pack-destination "${scratch}"`, root).trim().split("\n").at(-1) ?? "";
  const sources = { tarball: path.join(scratch, tarball), git: `git+${pathToFileURL(path.resolve(root)).href}` };
  for (const [name, source] of Object.entries(sources)) {
    const folder = path.join(scratch, name);
    for (const [file, text] of Object.entries(PROJECT)) {
      mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
      writeFileSync(path.join(folder, file), text);
    }
    run(`npm install --prefer-offline --no-audit --no-fund --loglevel=error "${source}"`, folder);
    for (const command of [
      "node required.cjs",
      "node imported.mjs",
      "npx hardhat test",
      "npx usance dev --port 0 --exit",
    ])
      run(command, folder);
    run("npx usance init && npx usance check usance.yaml", folder);
    console.log(`The package works when it is installed from ${name === "git" ? "git" : "its tarball"}.`);
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
