import { InputError } from "../errors/errors";
import { quoted } from "../text";
import { parseDecimal, scaleDecimal, tidy } from "./decimal";
import type { Token } from "./scale";

/** Takes `unit` off either end of the text, in any letter case. */
function withoutUnit(text: string, units: readonly string[]): string | undefined {
  const lower = text.toLowerCase();
  for (const unit of units.map((each) => each.toLowerCase()).filter((each) => each !== "")) {
    // A unit that touches the number must not have a digit on that side, or "21INCH" would be a guess.
    const [before, after] = [text.slice(0, -unit.length), text.slice(unit.length)];
    if (lower.endsWith(unit) && (before.endsWith(" ") || /^[^\d.,]/.test(unit))) return before.trim();
    if (lower.startsWith(unit) && (after.startsWith(" ") || /[^\d.,]$/.test(unit))) return after.trim();
  }
  return undefined;
}

/**
 * Reads an amount in whole tokens, such as "1,500.50 USDC", into a plain decimal.
 * @param needsUnit Refuses a bare number other than 0, which could have been meant in smallest units.
 */
export function parseWholeTokens(typed: string, symbols: readonly [string, ...string[]], needsUnit: boolean): string {
  const text = tidy(typed);
  const [symbol] = symbols;
  const number = withoutUnit(text, symbols);
  if (/[\p{L}\p{Sc}%]/u.test(number ?? text)) {
    throw new InputError(`${quoted(text)} is not an amount of ${symbol}.`, `Write it in full, like 1,500 ${symbol}.`);
  }
  const decimal = parseDecimal(number ?? text, true);
  if (number === undefined && needsUnit && decimal !== "0") {
    throw new InputError(`${quoted(text)} names no token.`, `Write it in whole tokens, like ${text} ${symbol}.`);
  }
  return decimal;
}

/** A plain decimal in whole tokens, in smallest units. */
export function toUnits(decimal: string, { symbol, decimals }: Pick<Token, "symbol" | "decimals">): bigint {
  const value = scaleDecimal(decimal, decimals);
  if (value === undefined) {
    throw new InputError(
      `${decimal} has too many decimals: ${symbol} has ${decimals}.`,
      `Round it to ${decimals} decimals.`,
    );
  }
  if (value >= 2n ** 128n)
    throw new InputError(`${decimal} ${symbol} is more than a market can hold.`, "Write it in whole tokens.");
  return value;
}

/** Reads an amount in whole tokens, with or without the token's symbol, into smallest units. */
export function parseAmount(text: string, token: Pick<Token, "symbol" | "decimals">): bigint {
  return toUnits(parseWholeTokens(text, [token.symbol], false), token);
}

/** Reads a price such as "$2,000" or "0.50 USD" into dollars with 8 decimals, as feeds have them. */
export function parsePrice(text: string): bigint {
  const price = toUnits(parseWholeTokens(text, ["USD", "US$", "$"], false), { symbol: "a price", decimals: 8 });
  if (price === 0n || price >= 2n ** 96n)
    throw new InputError(`${quoted(text)} is no usable price.`, "Write one like $2,000.");
  return price;
}

/** Reads "7.5%" or "750 bps" into a ratio with 18 decimals. */
export function parsePercent(typed: string): bigint {
  const text = tidy(typed);
  const [, number = text, unit] = /^(.*?) ?(%|percent|per cent|bps?|basis points?)$/i.exec(text) ?? [];
  const decimal = parseDecimal(number, false);
  if (unit === undefined && decimal !== "0") {
    const hundredfold = Number((Number(decimal) * 100).toPrecision(12));
    throw new InputError(`${quoted(text)} could mean ${decimal}% or ${hundredfold}%.`, "Write it with % or bps.");
  }
  const value = scaleDecimal(decimal, /^b/i.test(unit ?? "") ? 14 : 16);
  if (value === undefined) throw new InputError(`${quoted(text)} has too many decimals.`, "Round it.");
  return value;
}

/** A ratio with 18 decimals on a contract's own scale, where `hundredPercent` stands for 100%. */
export function toScale(wad: bigint, hundredPercent: bigint): bigint {
  const step = 10n ** 18n / hundredPercent;
  if (wad % step !== 0n) {
    const places = hundredPercent.toString().length - 3;
    throw new InputError("The percentage has too many decimals.", `Round it to ${places} decimals.`);
  }
  return wad / step;
}

/** Reads a count or an id. */
export function parseInteger(text: string): bigint {
  const value = scaleDecimal(parseDecimal(text.replace(/^\s*#/, ""), true), 0);
  if (value === undefined) throw new InputError(`${quoted(text)} is not a whole number.`, "Leave the decimals out.");
  return value;
}
