import { InputError } from "../../src/sdk/errors/errors";
import { quoted } from "../../src/sdk/text";
import { DAY, HOUR, YEAR } from "../../src/sdk/units";
import type { MarketType } from "../market-type";
import { MARKET_TYPES } from "../markets";
import { decodeText, loadBytes } from "./load";
import { FileError, type Problem } from "./problems";
import { address, choice, duration, flag, integer, name, price, sandboxOrAddress, UNKNOWN_TOKEN } from "./readers";
import { FileScope, parseAccount } from "./scope";
import { type Reader, Section } from "./section";
import type { Account, Deployment, TokenSettings } from "./settings";
import { parseTree } from "./tree";

const MAX_MARKETS = 500;
/** The `Sandbox` contract's cap. */
const MAX_SANDBOX_TOKENS = 64;

const lower = (text: string): string => text.toLowerCase();
const title: Reader<string> = {
  example: "My deployment",
  standIn: "",
  parse(text) {
    if (text.includes("\ufffd")) throw new InputError("The name is in an unknown encoding.", "Save the file as UTF-8.");
    if (text.length > 200) throw new InputError("The name is too long.", "Use at most 200 characters.");
    return text;
  },
};
const directAccount: Reader<Account> = {
  example: "signer 0",
  standIn: "signer 0",
  parse(text) {
    const account = parseAccount(text);
    if (account === undefined)
      throw new InputError(`${quoted(text)} is not an account.`, 'Write an address or "signer N".');
    return account;
  },
};

function readToken(symbol: string, token: Section): TokenSettings {
  const wrappedNative = token.optional("wrappedNative", flag) ?? false;
  const either = "A token is either a sandbox token or an existing one.";
  if (token.has("sandbox")) {
    for (const key of ["address", "feed", "maxPriceAge"])
      token.check(!token.has(key), [key], either, `Remove sandbox or ${key}.`);
    const sandbox = token.section("sandbox");
    const decimals = sandbox.required("decimals", integer(0, 18));
    sandbox.check(
      !wrappedNative || decimals === 18,
      ["decimals"],
      "The wrapped native coin has 18 decimals.",
      "Write 18.",
    );
    return { symbol, wrappedNative, sandbox: { decimals, price: sandbox.required("price", price) } };
  }
  if (!token.has("address")) {
    token.refuse(
      "address",
      `${either} This one is neither.`,
      "Give it an address, or sandbox with decimals and price.",
    );
    token.ignoreRest();
    return UNKNOWN_TOKEN;
  }
  const age = duration({ min: 1, max: YEAR });
  const feed = token.optional("feed", address);
  const maxPriceAge = feed === undefined ? token.optional("maxPriceAge", age) : token.required("maxPriceAge", age);
  token.check(
    feed !== undefined || maxPriceAge === undefined,
    ["maxPriceAge", "feed"],
    "There is no feed for this age.",
    "Add feed.",
  );
  return {
    symbol,
    wrappedNative,
    address: token.required("address", address),
    decimals: token.optional("decimals", integer(0, 18)),
    feed,
    maxPriceAge,
  };
}

function readTokens(root: Section, scope: FileScope): void {
  const addresses = new Set<string>();
  let [wrappedCoins, sandboxTokens] = [0, 0];
  root.each(
    "tokens",
    name("USDC", 20, (text) => text.toUpperCase()),
    (symbol, tokens, typed) => {
      const section = tokens.section(typed);
      const token = readToken(symbol, section);
      scope.tokens.set(symbol, token);
      section.check(
        !token.wrappedNative || ++wrappedCoins === 1,
        ["wrappedNative"],
        "Another token is the wrapped native coin.",
        "Mark one only.",
      );
      if ("address" in token) {
        section.check(
          !addresses.has(token.address),
          ["address"],
          "Another token has this address.",
          "Keep one of the two.",
        );
        addresses.add(token.address);
      } else {
        tokens.check(
          ++sandboxTokens !== MAX_SANDBOX_TOKENS + 1,
          [typed],
          `A sandbox has at most ${MAX_SANDBOX_TOKENS} tokens.`,
          "Remove some.",
        );
      }
    },
  );
}

function readMarkets(root: Section, scope: FileScope, types: readonly MarketType[]): Deployment["markets"] {
  const kind = choice(...(types.map(({ type }) => type) as [string, ...string[]]));
  let count = 0;
  const markets = root.each("markets", name("usdc-weth", 40, lower), (marketName, within, typed) => {
    if (++count > MAX_MARKETS) return [];
    const section = within.section(typed);
    const type = section.required("type", kind);
    const reader = section.wasRefused("type") ? undefined : types.find((each) => each.type === type);
    if (reader === undefined) section.ignoreRest();
    let settings: unknown;
    const market = { type, settings: () => (settings ??= reader?.read(section, scope)) };
    scope.markets.set(marketName, market);
    return [{ name: marketName, ...market }];
  });
  root.check(
    count <= MAX_MARKETS,
    ["markets"],
    `There are ${count} markets, and a file holds at most ${MAX_MARKETS}.`,
    "Split it into several deployments.",
  );
  root.check(count > 0, ["markets"], "The file has no markets.", "Add at least one under markets.");
  if (count > MAX_MARKETS) return [];
  return markets.flat().map((market) => ({ name: market.name, type: market.type, settings: market.settings() }));
}

/** Reads the text of a deployment file. It throws one `FileError` with all of the file's problems. */
export function parseDeployment(file: string, text: string, types: readonly MarketType[] = MARKET_TYPES): Deployment {
  const tree = parseTree(file, text);
  if (tree.type !== "map") {
    throw new FileError(file, [
      {
        line: tree.line,
        cause: "A deployment file is made of key: value lines.",
        fix: "Start from the example, usance.yaml.",
      },
    ]);
  }
  const problems: Problem[] = [];
  const root = new Section(problems, "", tree.line, tree);
  const scope = new FileScope();

  const deploymentName = root.optional("name", title) ?? "Usance";
  root.each("accounts", name("operator", 40, lower), (alias, accounts, typed) => {
    accounts.check(
      !/^(0x|signer\d+$)/.test(alias),
      [typed],
      "This name looks like an account itself.",
      "Choose a word, like operator.",
    );
    scope.accounts.set(alias, accounts.required(typed, directAccount));
  });
  const roles = root.section("governance");
  const governance = {
    admin: roles.required("admin", scope.account),
    guardian: roles.required("guardian", scope.account),
    treasury: roles.required("treasury", scope.account),
    delay: roles.required("delay", duration({ max: YEAR })),
  };
  readTokens(root, scope);
  scope.router = root.optional("router", sandboxOrAddress);
  const uptime = root.has("sequencer") ? root.section("sequencer") : undefined;
  const sequencer = uptime && {
    feed: uptime.required("feed", address),
    grace: uptime.optional("grace", duration({ max: 7 * DAY })) ?? HOUR,
  };
  const markets = readMarkets(root, scope, types);

  root.finish();
  if (problems.length > 0) throw new FileError(file, problems);
  const [accounts, tokens] = [Object.fromEntries(scope.accounts), Object.fromEntries(scope.tokens)];
  return { name: deploymentName, accounts, governance, tokens, router: scope.router, sequencer, markets };
}

export const readDeployment = (file: string): Deployment => parseDeployment(file, decodeText(loadBytes(file)));
