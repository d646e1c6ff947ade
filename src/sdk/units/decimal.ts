import { InputError } from "../errors/errors";
import { quoted } from "../text";

const MAX_DIGITS = 60;

/** Folds the spellings that keyboards and editors vary: full-width digits, odd spaces, curly apostrophes. */
export function tidy(text: string): string {
  // NFKC would also turn 10² into 102, so only the full-width block goes through it.
  return text
    .replace(/[\uff01-\uff5e]/g, (character) => character.normalize("NFKC"))
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/\u2019/g, "'")
    .replace(/\s+/g, " ")
    .trim();
}

const GROUPED = [
  /^(?<whole>\d*)(?:\.(?<fraction>\d+))?$/,
  /^(?<whole>[1-9]\d{0,2}(?<mark>[,_' ])\d{3}(?:\k<mark>\d{3})*)(?:\.(?<fraction>\d+))?$/,
  // Indian grouping.
  /^(?<whole>[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(?<fraction>\d+))?$/,
  // A decimal comma is certain only beside another separator, or after a lone zero.
  /^(?<whole>[1-9]\d{0,2}(?<mark>[.' ])\d{3}(?:\k<mark>\d{3})*),(?<fraction>\d+)$/,
  /^(?<whole>[1-9]\d{0,2}(?:\.\d{3}){2,})$/,
  /^(?<whole>0),(?<fraction>\d+)$/,
];

/**
 * Reads a non-negative number into its plainest spelling, such as "1500.5".
 * @param money Refuses `1.000`, which is a thousand in much of the world, and `1,5`, which may be a slip.
 */
export function parseDecimal(typed: string, money: boolean): string {
  const text = tidy(typed).replace(/^\+ ?/, "");
  if (text.length > MAX_DIGITS)
    throw new InputError(`${quoted(text)} is too long for a number.`, "Check for extra digits.");
  if (/^[-−–]/.test(text)) throw new InputError(`${quoted(text)} is negative.`, "Write zero or more.");
  if (money && /^[1-9]\d{0,2}\.\d{3}$/.test(text)) {
    const fix = `Write ${text.replace(".", ",")} for the first or ${text}0 for the second.`;
    throw new InputError(`${quoted(text)} could be in the thousands or have decimals.`, fix);
  }
  const plain = money ? text : text.replace(/^(\d+),(\d{1,2})$/, "$1.$2");
  const parts = GROUPED.map((pattern) => pattern.exec(plain)?.groups).find((groups) => groups !== undefined);
  if (parts === undefined || text === "") {
    throw new InputError(`${quoted(text)} is not a number that can be read with certainty.`, "Write it like 1,234.56.");
  }
  const whole = BigInt((parts.whole ?? "").replace(/\D/g, "")).toString();
  const fraction = (parts.fraction ?? "").replace(/0+$/, "");
  return fraction === "" ? whole : `${whole}.${fraction}`;
}

/** A plain decimal as an integer with `decimals` places, or undefined when it has more. */
export function scaleDecimal(decimal: string, decimals: number): bigint | undefined {
  const [whole = "", fraction = ""] = decimal.split(".");
  return fraction.length > decimals ? undefined : BigInt(whole + fraction.padEnd(decimals, "0"));
}
