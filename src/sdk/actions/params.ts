import { InputError } from "../errors/errors";
import type { Market } from "../market";
import { listed, quoted } from "../text";
import {
  ALL,
  parseAddress,
  parseAmount,
  parseDate,
  parseDuration,
  parseInteger,
  parsePercent,
  retypable,
  sameAddress,
  toScale,
  type Token,
  WAD,
} from "../units";
import type { Action, Earlier, Param, Plan, Scope } from "./action";

type Params<M> = Record<string, Param<M, unknown>>;
type Value<P> = P extends { parse(...args: never): infer T } ? Awaited<T> : never;
type Args<P> = { [K in keyof P as undefined extends Value<P[K]> ? never : K]: Value<P[K]> } & {
  [K in keyof P as undefined extends Value<P[K]> ? K : never]?: Value<P[K]>;
};
type Lookup<M, T> = (scope: Scope<M>, earlier: Earlier) => T | Promise<T>;

function pick<T>(text: string, items: readonly T[], nameOf: (item: T) => string): T {
  const matches = items.filter((item) => nameOf(item).toLowerCase() === text.trim().toLowerCase());
  const [match] = matches;
  if (match !== undefined && matches.length === 1) return match;
  if (match !== undefined) throw new InputError(`More than one is called ${quoted(text)}.`, "Give its address.");
  throw new InputError(`${quoted(text)} is not a choice here.`, `Choose ${listed(items.map(nameOf), "or")}.`);
}

/** Builds the actions of one type of market, with their arguments' types inferred. */
export class ActionBuilder<M extends Market> {
  action<P extends Params<M>>(
    action: Omit<Action<M, never>, "params" | "plan"> & {
      params: P;
      plan(args: Args<P>, scope: Scope<M>): Promise<Plan>;
    },
  ): Action<M, Args<P>> {
    return action;
  }

  optional<T>(param: Param<M, T>): Param<M, T | undefined> {
    return { ...param, optional: true };
  }

  /** Adds the values that a form offers, such as the account's own loans. */
  withOptions<T>(param: Param<M, T>, options: NonNullable<Param<M, T>["options"]>): Param<M, T> {
    return { ...param, options };
  }

  /** In smallest units. With `all`, the word "all" stands for `ALL`, and `max` may answer `ALL` too. */
  amount(
    about: string,
    token: Lookup<M, Token>,
    { all = false, max }: { all?: boolean; max?: Lookup<M, bigint> } = {},
  ): Param<M, bigint> {
    const param = this.param<bigint>("amount", about, all ? "all" : "1,000", async (text, scope, earlier) =>
      all && /^\s*(all|max)\s*$/i.test(text) ? ALL : parseAmount(text, await token(scope, earlier)),
    );
    param.unit = async (scope, earlier) => (await token(scope, earlier)).symbol;
    if (max === undefined) return param;
    param.max = async (scope, earlier) => {
      const [value, { decimals }] = await Promise.all([max(scope, earlier), token(scope, earlier)]);
      return value === ALL ? "all" : retypable(value, decimals);
    };
    return param;
  }

  account(about: string): Param<M, string> {
    return this.param("account", about, "0x70997970C51812dc3A010C7d01b50e0d17dc79C8", parseAddress);
  }

  /** One of the market's tokens, or of `among`, by symbol or address. */
  token(about: string, among: Lookup<M, readonly Token[]> = ({ market }) => market.tokens): Param<M, Token> {
    const param = this.param<Token>("choice", about, "WETH", async (text, scope, earlier) => {
      const tokens = await among(scope, earlier);
      return (
        tokens.find(({ address }) => sameAddress(address, text.trim())) ?? pick(text, tokens, ({ symbol }) => symbol)
      );
    });
    return this.withOptions(param, async (scope, earlier) =>
      (await among(scope, earlier)).map(({ address, symbol }) => ({ value: address, label: symbol })),
    );
  }

  choice<const T extends string>(about: string, values: readonly [T, ...T[]]): Param<M, T> {
    const param = this.param<T>("choice", `${about}: ${listed(values, "or")}`, values[0], (text) =>
      pick(text, values, String),
    );
    return this.withOptions(param, () => Promise.resolve(values.map((value) => ({ value, label: value }))));
  }

  /** A count or an id. */
  integer(about: string): Param<M, bigint> {
    return this.param("text", about, "1", parseInteger);
  }

  /** Such as "1 4 7". */
  integers(about: string): Param<M, bigint[]> {
    return this.param("text", about, "1,2", (text) =>
      text
        .trim()
        .split(/[\s,]+/)
        .map(parseInteger),
    );
  }

  /** On the contract's own scale, where `hundredPercent` stands for 100%. */
  percent(about: string, hundredPercent = WAD): Param<M, bigint> {
    return this.param("text", about, "10%", (text) => toScale(parsePercent(text), hundredPercent));
  }

  /** In seconds. */
  duration(about: string): Param<M, number> {
    return this.param("text", about, "30d", parseDuration);
  }

  /** In Unix seconds. */
  date(about: string): Param<M, number> {
    return this.param("text", about, "2030-01-31", parseDate);
  }

  /** Hexadecimal data, of exactly `bytes` bytes if given. */
  hex(about: string, bytes?: number): Param<M, string> {
    return this.param("text", about, `0x${"ab".repeat(bytes ?? 4)}`, (text) => {
      const hex = text.trim().toLowerCase();
      if (new RegExp(`^0x([0-9a-f]{2})${bytes === undefined ? "*" : `{${bytes}}`}$`).test(hex)) return hex;
      throw new InputError(
        `${quoted(text)} is not ${bytes ?? "whole"} bytes of hexadecimal data.`,
        "Start it with 0x.",
      );
    });
  }

  text(about: string): Param<M, string> {
    return this.param("text", about, "text", (text) => text);
  }

  /** Off unless it is given. */
  flag(about: string): Param<M, boolean | undefined> {
    return this.optional(this.param("flag", about, "", (text) => pick(text, ["true", "false"], String) === "true"));
  }

  /** For a kind of value that the methods above do not cover. */
  param<T>(kind: Param<M, T>["kind"], about: string, example: string, parse: Param<M, T>["parse"]): Param<M, T> {
    return { kind, about, example, optional: false, parse };
  }
}
