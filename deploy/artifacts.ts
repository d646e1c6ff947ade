import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Artifact, ArtifactResolver } from "@nomicfoundation/ignition-core";
import type { StorageLayout } from "@openzeppelin/upgrades-core";
import { UsanceError } from "../src/sdk/errors/errors";

function findRoot(folder: string): string {
  return existsSync(path.join(folder, "package.json")) ? folder : findRoot(path.dirname(folder));
}

/** The package's folder, whether this runs from the sources or from `dist`. */
export const PACKAGE_ROOT: string = findRoot(__dirname);

export const EXAMPLE_FILE: string = path.join(PACKAGE_ROOT, "usance.yaml");

const FOLDER = path.join(PACKAGE_ROOT, "artifacts/contracts");
let files: Map<string, string> | undefined;

const parsed = new Map<string, BuiltContract>();

export interface BuiltContract extends Artifact {
  deployedBytecode: string;
}

/** One of the package's compiled contracts. */
export function readArtifact(contractName: string): BuiltContract {
  const names = existsSync(FOLDER) && !files ? readdirSync(FOLDER, { recursive: true, encoding: "utf8" }) : [];
  files ??= new Map(names.map((name) => [path.basename(name, ".json"), path.join(FOLDER, name)]));
  const file = files.get(contractName);
  if (file === undefined) throw new UsanceError(`The contract ${contractName} is not compiled. Run "npm run build".`);
  if (!parsed.has(file)) parsed.set(file, JSON.parse(readFileSync(file, "utf8")) as BuiltContract);
  return parsed.get(file) as BuiltContract;
}

export const ARTIFACTS: ArtifactResolver = {
  loadArtifact: (contractName) => Promise.resolve(readArtifact(contractName)),
  getBuildInfo: () => Promise.resolve(undefined),
};

/** Written by each compile. */
export const LAYOUTS_FILE = "deploy/generated/layouts.json";
let layouts: Record<string, StorageLayout> | undefined;

/** A contract's storage layout in this build. */
export function layoutOf(contractName: string): StorageLayout | undefined {
  layouts ??= JSON.parse(readFileSync(path.join(PACKAGE_ROOT, LAYOUTS_FILE), "utf8")) as Record<string, StorageLayout>;
  return layouts[contractName];
}
