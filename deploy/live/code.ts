import { id } from "ethers";
import { readArtifact } from "../artifacts";

/** The compiler's hash of the sources, which a changed comment changes too. */
const SOURCE_HASH = /a264697066735822[0-9a-f]{68}/g;
/** Where compiled code waits for an immutable, for a library's own address, or for a link to a library. */
const BLANKS = /7f0{64}|730{40}|__\$\w{34}\$__/g;

/** Names what a contract's creation code does. */
export const buildOf = (bytecode: string): string => id(bytecode.replace(SOURCE_HASH, ""));

/** Whether code on the chain is this build's, apart from what is filled in as it is deployed. */
export function isBuildOf(contractName: string, code: string): boolean {
  const compiled = readArtifact(contractName).deployedBytecode;
  if (compiled.length !== code.length) return false;
  let [expected, actual] = [compiled, code];
  for (const { index, 0: blank } of [...compiled.matchAll(BLANKS), ...compiled.matchAll(SOURCE_HASH)]) {
    const hide = (text: string): string =>
      text.slice(0, index) + "?".repeat(blank.length) + text.slice(index + blank.length);
    [expected, actual] = [hide(expected), hide(actual)];
  }
  return expected === actual;
}
