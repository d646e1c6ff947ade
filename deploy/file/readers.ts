// The kinds of value that a deployment file has, for `Section.required`, `optional`, `list` and `each`.
import { ZeroAddress } from "ethers";
import { InputError } from "../../src/sdk/errors/errors";
import { listed, quoted } from "../../src/sdk/text";
import {
  exactPercent,
  formatDuration,
  parseAddress,
  parseDate,
  parseDuration,
  parseInteger,
  parsePercent,
  parsePrice,
  parseTimeUnit,
  parseWholeTokens,
  toScale,
  toUnits,
  WAD,
  YEAR,
} from "../../src/sdk/units";
import { tidy } from "../../src/sdk/units/decimal";
import type { Reader } from "./section";
import { decimalsOf, type TokenAmount, type TokenSettings } from "./settings";

/** Stands in for a token that was refused. Amounts of it are not judged. */
export const UNKNOWN_TOKEN: TokenSettings = { symbol: "?", wrappedNative: false, sandbox: { decimals: 18, price: 1n } };

function within<T extends bigint | number>(text: string, value: T, min: T, max: T, show: (bound: T) => string): T {
  if (value >= min && value <= max) return value;
  throw new InputError(
    `${quoted(text)} is too ${value < min ? "low" : "high"}.`,
    `Choose from ${show(min)} to ${show(max)}.`,
  );
}

/**
 * A percentage as a ratio with 18 decimals. The bounds are inclusive, and written as percentages too.
 * @param scale What stands for 100% in the contract. A value with more decimals than that holds is refused.
 */
export function percent({ min = "0%", max = "100%", scale = WAD } = {}): Reader<bigint> {
  const [low, high] = [parsePercent(min), parsePercent(max)];
  return {
    example: "10%",
    standIn: low,
    parse(text) {
      const value = within(text, parsePercent(text), low, high, exactPercent);
      toScale(value, scale);
      return value;
    },
  };
}

/** In seconds. The bounds are inclusive. */
export const duration = ({ min = 0, max = 100 * YEAR } = {}): Reader<number> => ({
  example: "30 days",
  standIn: min,
  parse: (text) => within(text, parseDuration(text), min, max, formatDuration),
});

export const integer = (min: number, max: number): Reader<number> => ({
  example: String(max),
  standIn: max,
  parse: (text) => within(text, Number(parseInteger(text)), min, max, String),
});

/** An amount of `token`, which must be named, as in "100 USDC". `aliases` are other words for the same unit. */
export function amount(token: TokenSettings, aliases: readonly string[] = []): Reader<TokenAmount> {
  const standIn = { amount: "0", token: token.symbol };
  return {
    example: `1,000 ${token.symbol}`,
    standIn,
    parse(text) {
      if (token === UNKNOWN_TOKEN) return standIn;
      const decimal = parseWholeTokens(text, [token.symbol, ...aliases], true);
      toUnits(decimal, { symbol: token.symbol, decimals: decimalsOf(token) ?? 18 });
      return { amount: decimal, token: token.symbol };
    },
  };
}

/** A flow of `token`, such as "500 REWARD per day", as smallest units of 18 decimals a second, rounded down. */
export const flow = (token: TokenSettings): Reader<bigint> => ({
  example: `100 ${token.symbol} per day`,
  standIn: 0n,
  parse(text) {
    if (tidy(text) === "0") return 0n;
    const [, quantity, unit] =
      /^(.+?)(?: (?:per|an?|each|every) | ?\/ ?)([a-z]+)$/i.exec(tidy(text).slice(0, 200)) ?? [];
    if (quantity === undefined || unit === undefined) {
      throw new InputError(`${quoted(text)} names no time.`, `Write it like 100 ${token.symbol} per day.`);
    }
    return (
      toUnits(amount(token).parse(quantity).amount, { symbol: token.symbol, decimals: 18 }) /
      BigInt(parseTimeUnit(unit))
    );
  },
});

export function choice<const T extends string>(...values: [T, ...T[]]): Reader<T> {
  return {
    example: values[0],
    standIn: values[0],
    parse(text) {
      const value = values.find((each) => each.toLowerCase() === text.toLowerCase().replace(/[\s_-]/g, ""));
      if (value === undefined)
        throw new InputError(`${quoted(text)} is not a choice here.`, `Choose ${listed(values, "or")}.`);
      return value;
    },
  };
}

export const flag: Reader<boolean> = {
  example: "true",
  standIn: false,
  parse(text) {
    if (!/^(true|yes|on|false|no|off)$/i.test(text))
      throw new InputError(`${quoted(text)} is neither true nor false.`, "Write one of the two.");
    return /^(true|yes|on)$/i.test(text);
  },
};

/** In Unix seconds. */
export const date: Reader<number> = { example: "2030-01-31", standIn: 0, parse: parseDate };
/** In US dollars with 8 decimals. */
export const price: Reader<bigint> = { example: "$2,000", standIn: 1n, parse: parsePrice };
export const address: Reader<string> = { example: "0x…", standIn: ZeroAddress, parse: parseAddress };

/** "sandbox", or the address of something that exists. */
export const sandboxOrAddress: Reader<string> = {
  example: "sandbox",
  standIn: "sandbox",
  parse(text) {
    if (/^0x/i.test(text)) return parseAddress(text);
    if (text.toLowerCase() === "sandbox") return "sandbox";
    throw new InputError(`${quoted(text)} is neither an address nor "sandbox".`, "Write one of the two.");
  },
};

/** A name that the user chooses. It ends up in commands and file names, so it keeps to a few characters. */
export const name = (example: string, maxLength: number, spell: (text: string) => string): Reader<string> => ({
  example,
  standIn: "?",
  parse(text) {
    if (text.length <= maxLength && /^[a-z0-9][\w.-]*$/i.test(text)) return spell(text);
    throw new InputError(
      `${quoted(text)} cannot be a name here.`,
      `Use up to ${maxLength} letters, digits, dots and dashes, like ${example}.`,
    );
  },
});
