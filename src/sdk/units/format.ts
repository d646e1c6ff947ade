import { formatUnits } from "ethers";
import { plainText } from "../text";
import { ALL, DAY, HOUR, type Token, WAD } from "./scale";

const SIGNIFICANT_DIGITS = 6;

/** A plain decimal such as "1500.5" with thousands separators. */
export const grouped = (decimal: string): string =>
  decimal.replace(/\d+/, (whole) => BigInt(whole).toLocaleString("en-US"));

/** All digits of a fixed-point value, with no separators and no trailing zeros. */
export const exact = (value: bigint, decimals: number): string => formatUnits(value, decimals).replace(/\.0$/, "");

/** All digits of a value, spelled so that the amount readers take it back: never with exactly three decimals. */
export const retypable = (value: bigint, decimals: number): string => exact(value, decimals).replace(/\.\d{3}$/, "$&0");

/**
 * A fixed-point value for people: cut, never rounded up, to six significant digits or two decimals, whichever shows
 * more. From 100 up it always has two decimals.
 */
export function formatNumber(value: bigint, decimals: number): string {
  const [whole = "0", all = ""] = exact(value < 0n ? -value : value, decimals).split(".");
  const leadingZeros = whole === "0" ? all.length - all.replace(/^0+/, "").length + 1 : 0;
  const places = whole.length >= 3 ? 2 : SIGNIFICANT_DIGITS - whole.length + leadingZeros;
  let fraction = all.slice(0, places).replace(/0+$/, "");
  if (decimals >= 2 && (whole.length >= 3 || fraction !== "")) fraction = fraction.padEnd(2, "0");
  if (whole !== "0" && fraction.length === 3) fraction += "0";
  return `${value < 0n ? "-" : ""}${grouped(whole)}${fraction === "" ? "" : "."}${fraction}`;
}

/** Such as "1,450.00 USDC" or "1 WETH". */
export function formatAmount(value: bigint, token: Pick<Token, "symbol" | "decimals">): string {
  return `${value === ALL ? "all" : formatNumber(value, token.decimals)} ${plainText(token.symbol)}`;
}

/** A ratio with 18 decimals as a percentage with two, such as "7.50%". */
export function formatPercent(wad: bigint): string {
  const hundredths = (wad + 5n * 10n ** 13n) / 10n ** 14n;
  return `${grouped((hundredths / 100n).toString())}.${(hundredths % 100n).toString().padStart(2, "0")}%`;
}

/** A setting with 18 decimals as a percentage with all its digits, such as "72.5%". */
export const exactPercent = (wad: bigint): string => `${grouped(exact(wad, 16))}%`;

/** Seconds in the largest unit that holds them exactly, up to days. */
export function formatDuration(seconds: number | bigint): string {
  const total = Number(seconds);
  const units = [
    [DAY, "day"],
    [HOUR, "hour"],
    [60, "minute"],
  ] as const;
  const [size, name] = units.find(([unit]) => total % unit === 0) ?? [1, "second"];
  return `${grouped(String(total / size))} ${name}${total === size ? "" : "s"}`;
}

/** Unix seconds as "2027-04-03" at midnight, and otherwise as "2027-04-03 14:05 UTC". */
export function formatTime(time: number | bigint): string {
  const date = new Date(Number(time) * 1000);
  if (Number.isNaN(date.getTime())) return "never";
  const iso = date.toISOString();
  return Number(time) % DAY === 0 ? iso.slice(0, 10) : `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;
}

export const shortAddress = (address: string): string => `${address.slice(0, 6)}…${address.slice(-4)}`;

/** JSON in which each `bigint` is a decimal string. */
export const toJson = (value: unknown): string =>
  JSON.stringify(value, (_key, item: unknown) => (typeof item === "bigint" ? item.toString() : item), 2).replace(
    // JSON escapes the first 32 control characters, and leaves these to act on a terminal.
    /[\u007f-\u009f\u200b-\u200f\u2028-\u202e\u2066-\u2069]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/** A health factor with 18 decimals, cut to two, so that a loan that can be liquidated never shows 1.00. */
export function formatHealth(health: bigint): string {
  return health >= 100n * WAD ? "over 100" : (Number(health / 10n ** 16n) / 100).toFixed(2);
}
