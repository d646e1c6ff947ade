import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { getStorageLayout, getVersion, type StorageLayout, type ValidationData } from "@openzeppelin/upgrades-core";
import type { Artifacts, ProjectPathsConfig } from "hardhat/types";
import { LAYOUTS_FILE } from "../deploy/artifacts";
import { isPublic, ownArtifacts } from "./public-contracts";

/** Writes the storage layout of every public contract, so that `usance upgrade` needs no compiler. */
export async function writeLayouts(artifacts: Artifacts, { root, cache }: ProjectPathsConfig): Promise<void> {
  const validations = JSON.parse(readFileSync(path.join(cache, "validations.json"), "utf8")) as ValidationData;
  const layouts: Record<string, StorageLayout> = {};
  for (const { sourceName, contractName, bytecode } of (await ownArtifacts(artifacts)).filter(isPublic))
    if (!sourceName.startsWith("contracts/sandbox/"))
      layouts[contractName] = getStorageLayout(validations, getVersion(bytecode));
  mkdirSync(path.dirname(path.join(root, LAYOUTS_FILE)), { recursive: true });
  writeFileSync(path.join(root, LAYOUTS_FILE), JSON.stringify(layouts));
}
