import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import { ErrorFragment } from "ethers";
import type { Artifacts } from "hardhat/types";

const OUTPUT = "src/sdk/generated/abis.ts";
/** Solady raises these from assembly, so the compiler leaves them out of the ABIs. */
const ASSEMBLY_ERRORS = ["Overflow", "FullMulDivFailed"];

/**
 * Writes the ABI of every deployable contract as a constant, for the SDK. TypeChain's factories carry the bytecode
 * too, which a browser should not have to load.
 */
export async function writeAbis(artifacts: Artifacts, root: string): Promise<void> {
  const names = (await artifacts.getAllFullyQualifiedNames()).filter((name) => /^contracts\/(?!mocks\/)/.test(name));
  const lines = ["// Written by each compile. Do not edit."];
  const errors = new Map<string, unknown>(
    ASSEMBLY_ERRORS.map((name) => [`${name}()`, { type: "error", name, inputs: [] }]),
  );

  for (const name of names.sort()) {
    const { contractName, abi, bytecode } = await artifacts.readArtifact(name);
    const items = abi as { type: string }[];
    for (const item of items) if (item.type === "error") errors.set(ErrorFragment.from(item).format(), item);
    if (bytecode !== "0x" && items.some((item) => item.type === "function")) {
      lines.push(`export const ${contractName}Abi = ${JSON.stringify(abi)} as const;`);
    }
  }
  lines.push(`export const errorsAbi = ${JSON.stringify([...errors.values()])} as const;`, "");

  const file = path.join(root, OUTPUT);
  const text = lines.join("\n");
  if (existsSync(file) && readFileSync(file, "utf8") === text) return;
  mkdirSync(path.dirname(file), { recursive: true });
  writeFileSync(file, text);
}
