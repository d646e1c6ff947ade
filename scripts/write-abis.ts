import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { ErrorFragment } from "ethers";
import type { Artifacts } from "hardhat/types";
import { isPublic, ownArtifacts } from "./public-contracts";

const FOLDER = "src/sdk/generated";
/** Solady raises these from assembly, so the compiler leaves them out of the ABIs. */
const ASSEMBLY_ERRORS = ["Overflow", "FullMulDivFailed"];

function writeIfChanged(file: string, lines: readonly string[]): void {
  const text = ["// Written by each compile. Do not edit.", ...lines, ""].join("\n");
  if (existsSync(file) && readFileSync(file, "utf8") === text) return;
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
}

/**
 * Writes the ABI of every public contract as a constant, and a list of their types, for the SDK. TypeChain's factories
 * carry the bytecode too, which a browser should not have to load.
 */
export async function writeAbis(artifacts: Artifacts, root: string): Promise<void> {
  const all = await ownArtifacts(artifacts);
  const errors = new Map<string, unknown>(
    ASSEMBLY_ERRORS.map((name) => [`${name}()`, { type: "error", name, inputs: [] }]),
  );
  for (const item of all.flatMap(({ abi }) => abi as { type: string }[]))
    if (item.type === "error") errors.set(ErrorFragment.from(item).format(), item);

  const listed = all.filter(isPublic);
  writeIfChanged(path.join(root, FOLDER, "abis.ts"), [
    ...listed.map(({ contractName, abi }) => `export const ${contractName}Abi = ${JSON.stringify(abi)} as const;`),
    `export const errorsAbi = ${JSON.stringify([...errors.values()])} as const;`,
  ]);
  writeIfChanged(
    path.join(root, FOLDER, "contracts.ts"),
    listed.map(({ contractName }) => `export type { ${contractName} } from "./typechain";`),
  );
}
