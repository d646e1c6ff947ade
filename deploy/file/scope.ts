import { InputError } from "../../src/sdk/errors/errors";
import { listed, quoted } from "../../src/sdk/text";
import { parseAddress } from "../../src/sdk/units";
import { tidy } from "../../src/sdk/units/decimal";
import { UNKNOWN_TOKEN } from "./readers";
import type { Reader } from "./section";
import { type Account, hasPrice, type TokenSettings } from "./settings";

const MAX_SIGNER = 999;

/** An address or "signer N", or undefined for anything else. */
export function parseAccount(text: string): Account | undefined {
  if (/^0x/i.test(text)) return parseAddress(text);
  const index = /^signer ?#?(\d+)$/i.exec(tidy(text))?.[1];
  if (index === undefined) return undefined;
  if (Number(index) > MAX_SIGNER)
    throw new InputError(`There is no ${quoted(text)}.`, `Count from signer 0 to signer ${MAX_SIGNER}.`);
  return `signer ${Number(index)}`;
}

const choices = (names: Iterable<string>): string => listed([...names].slice(0, 12), "or");

/** What the rest of the file has defined, as readers for the values that refer to it. */
export class FileScope {
  readonly accounts = new Map<string, Account>();
  readonly tokens = new Map<string, TokenSettings>();
  /** Each market's type, and a way to read it ahead of its turn. */
  readonly markets = new Map<string, { type: string; settings(): unknown }>();
  /** "sandbox", an address, or undefined when the file has no router. */
  router?: string;

  /** A name from `accounts`, an address, or "signer N". */
  readonly account: Reader<Account> = {
    example: "signer 0",
    standIn: "signer 0",
    parse: (text) => {
      const account = this.accounts.get(text.toLowerCase()) ?? parseAccount(text);
      if (account !== undefined) return account;
      throw new InputError(
        `${quoted(text)} is not an account.`,
        `Write ${choices(["an address", '"signer N"', ...this.accounts.keys()])}.`,
      );
    },
  };

  readonly token: Reader<TokenSettings> = {
    example: "USDC",
    standIn: UNKNOWN_TOKEN,
    parse: (text) => {
      const token = this.tokens.get(text.toUpperCase());
      if (token !== undefined) return token;
      const others = this.tokens.size === 0 ? "" : `, or choose ${choices(this.tokens.keys())}`;
      throw new InputError(`${quoted(text)} is not among the file's tokens.`, `Add it under tokens${others}.`);
    },
  };

  /** A token that an oracle can price. */
  readonly pricedToken: Reader<TokenSettings> = {
    ...this.token,
    parse: (text) => {
      const token = this.token.parse(text);
      if (hasPrice(token)) return token;
      throw new InputError(
        `${token.symbol} has no price, and needs one here.`,
        "Give the token a feed and a maxPriceAge.",
      );
    },
  };

  /** Another market of the file, which must be of that type. The stand-in has no settings. */
  market<Settings>(type: string): Reader<{ name: string; settings?: Settings }> {
    return {
      example: "senior",
      standIn: { name: "?" },
      parse: (text) => {
        const name = text.toLowerCase();
        const market = this.markets.get(name);
        if (market?.type === type) return { name, settings: market.settings() as Settings };
        throw new InputError(`The file has no ${type} market ${quoted(text)}.`, `Name a market whose type is ${type}.`);
      },
    };
  }
}
