import { ethers } from "hardhat";
import { impersonate, type Signer } from "./core";

/** A signer for each name in a vector file, however many there are. */
export async function castOf(names: Iterable<string | null | undefined>) {
  const cast: Record<string, Signer> = {};
  for (const name of names) if (name) cast[name] ??= await impersonate(ethers.dataSlice(ethers.id(name), 12));
  return cast;
}

/** How many single values a part of a vector file holds. */
export const valuesIn = (part: unknown): number =>
  typeof part === "object" && part !== null ? Object.values(part).reduce((sum, each) => sum + valuesIn(each), 0) : 1;
