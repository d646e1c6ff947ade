import { getAddress, isAddress, ZeroAddress } from "ethers";
import { InputError } from "../errors/errors";
import { quoted } from "../text";
import { tidy } from "./decimal";

/** Reads an address into its checksummed form. Mixed letter case must be a right checksum. */
export function parseAddress(typed: string): string {
  const text = tidy(typed).replace(/^0X/, "0x");
  if (!/^0x[0-9a-f]{40}$/i.test(text)) {
    throw new InputError(`${quoted(text)} is not an address.`, "Write 0x and 40 hexadecimal digits.");
  }
  const checksumHolds: boolean = isAddress(text);
  if (!checksumHolds) {
    throw new InputError(`The checksum of ${text} is wrong, so it may hold a typing error.`, "Copy the address again.");
  }
  if (text === ZeroAddress) throw new InputError("Nobody owns the zero address.", "Write a real one.");
  return getAddress(text);
}

export const sameAddress = (a: string, b: string): boolean => a.toLowerCase() === b.toLowerCase();
