import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { getStorageLayout, getVersion, type StorageLayout, type ValidationData } from "@openzeppelin/upgrades-core";
import type { Artifacts, ProjectPathsConfig } from "hardhat/types";
import { LAYOUTS_FILE } from "../deploy/artifacts";

/** Writes the storage layout of every deployable contract, so that `usance upgrade` needs no compiler. */
export async function writeLayouts(artifacts: Artifacts, { root, cache }: ProjectPathsConfig): Promise<void> {
  const validations = JSON.parse(readFileSync(path.join(cache, "validations.json"), "utf8")) as ValidationData;
  const layouts: Record<string, StorageLayout> = {};
  for (const name of (await artifacts.getAllFullyQualifiedNames()).sort()) {
    if (!/^contracts\/(?!mocks\/|sandbox\/)/.test(name)) continue;
    const { contractName, bytecode, abi } = await artifacts.readArtifact(name);
    const hasFunctions = (abi as { type: string }[]).some(({ type }) => type === "function");
    if (bytecode !== "0x" && hasFunctions) layouts[contractName] = getStorageLayout(validations, getVersion(bytecode));
  }
  mkdirSync(path.dirname(path.join(root, LAYOUTS_FILE)), { recursive: true });
  writeFileSync(path.join(root, LAYOUTS_FILE), JSON.stringify(layouts));
}
