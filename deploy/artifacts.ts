import { existsSync, readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Artifact, ArtifactResolver } from "@nomicfoundation/ignition-core";
import { UsanceError } from "../src/sdk/errors/errors";

function findRoot(folder: string): string {
  return existsSync(path.join(folder, "package.json")) ? folder : findRoot(path.dirname(folder));
}

/** The package's folder, whether this runs from the sources or from `dist`. */
export const PACKAGE_ROOT: string = findRoot(__dirname);

const FOLDER = path.join(PACKAGE_ROOT, "artifacts/contracts");
let files: Map<string, string> | undefined;

export interface BuiltContract extends Artifact {
  deployedBytecode: string;
}

/** One of the package's compiled contracts. */
export function readArtifact(contractName: string): BuiltContract {
  const names = existsSync(FOLDER) && !files ? readdirSync(FOLDER, { recursive: true, encoding: "utf8" }) : [];
  files ??= new Map(names.map((name) => [path.basename(name, ".json"), path.join(FOLDER, name)]));
  const file = files.get(contractName);
  if (file === undefined) throw new UsanceError(`The contract ${contractName} is not compiled. Run "npm run build".`);
  return JSON.parse(readFileSync(file, "utf8")) as BuiltContract;
}

export const ARTIFACTS: ArtifactResolver = {
  loadArtifact: (contractName) => Promise.resolve(readArtifact(contractName)),
  getBuildInfo: () => Promise.resolve(undefined),
};
