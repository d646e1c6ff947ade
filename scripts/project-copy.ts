import { cpSync, mkdtempSync, symlinkSync } from "node:fs";
import os from "node:os";
import path from "node:path";
import { PACKAGE_ROOT } from "../deploy/artifacts";

/** The program behind `npx hardhat`. */
export const HARDHAT: string = require.resolve("hardhat/internal/cli/bootstrap.js");

const SOURCES = ["contracts", "deploy", "scripts", "src", "test"];
const SETTINGS = ["hardhat.config.ts", "package.json", "tsconfig.json", "usance.yaml"];

/** Copies what the contracts' tests need to a new temporary folder, for a run that would spoil the checkout's build. */
export function copyProject(...alsoCopied: string[]): string {
  const root = mkdtempSync(path.join(os.tmpdir(), "usance-"));
  for (const name of [...SOURCES, ...SETTINGS, ...alsoCopied])
    cpSync(path.join(PACKAGE_ROOT, name), path.join(root, name), { recursive: true });
  symlinkSync(path.join(PACKAGE_ROOT, "node_modules"), path.join(root, "node_modules"), "dir");
  return root;
}
