import { Fragment } from "ethers";
import type { Facts } from "./facts";

const CALLED = ["function", "event", "error"];

/** Names count too: clients read results, events and errors by them. */
function describe(item: { type: string; stateMutability?: string }): string[] {
  if (CALLED.includes(item.type)) return [Fragment.from(item).format("full")];
  return item.type === "constructor" ? [] : [`${item.type} ${item.stateMutability}`];
}

/** Each function, event and error of each contract. */
export const abiFacts = (abis: Record<string, readonly { type: string }[]>): Facts =>
  Object.fromEntries(Object.entries(abis).map(([name, abi]) => [name, abi.flatMap(describe)]));
