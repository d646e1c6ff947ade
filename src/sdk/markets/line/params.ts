import { isAddress, ZeroAddress } from "ethers";
import type { Earlier, Param, Scope } from "../../actions/action";
import { ActionBuilder } from "../../actions/params";
import { interfaceOf } from "../../chain/contracts";
import { InputError, RefusalError } from "../../errors/errors";
import { LineFactoryAbi } from "../../generated/abis";
import type { Escrow, LineOfCredit, Spigot } from "../../generated/typechain";
import { formatAmount, greatest, parseAddress, sameAddress, shortAddress, type Token } from "../../units";
import { NOT_SECURED, NOTHING_TO_REPAY, unknownLine, unknownPosition } from "./errors";
import {
  escrowAt,
  factoryAt,
  firstOwed,
  isSecured,
  lineAt,
  lineName,
  type Lines,
  linesOf,
  type LineState,
  livePositions,
  type PositionState,
  spigotAt,
  statusOf,
  unlessRefused,
} from "./line";

export type LineScope = Scope<Lines>;

export const build = new ActionBuilder<Lines>();

/** Every plan starts here, so that nobody is led to approve a contract that only looks like a line. */
export async function checkedLine({ at, market }: LineScope, line: string): Promise<LineOfCredit> {
  if (!(await factoryAt(at, market).isLine(line))) throw new RefusalError(unknownLine(line));
  return lineAt(at, line);
}

export const stateOf = async (scope: LineScope, line: string): Promise<LineState> =>
  (await checkedLine(scope, line)).lineState();

export async function securityOf(
  scope: LineScope,
  line: string,
): Promise<{ state: LineState; escrow: Escrow; spigot: Spigot }> {
  const state = await stateOf(scope, line);
  if (!isSecured(state)) throw new RefusalError(NOT_SECURED);
  return { state, escrow: escrowAt(scope.at, state), spigot: spigotAt(scope.at, state) };
}

/** A position by its number, with its token and its line. */
export async function positionOf(
  scope: LineScope,
  line: string,
  number: bigint,
): Promise<{ state: LineState; position: PositionState; token: Token }> {
  const state = await stateOf(scope, line);
  const [position] = number > 0n ? await lineAt(scope.at, line).positions(number - 1n, 1) : [];
  if (position === undefined) throw new RefusalError(unknownPosition(number));
  return { state, position, token: await scope.at.token(position.token) };
}

/** The position that a payment goes to. */
export async function headOf(scope: LineScope, line: string): ReturnType<typeof positionOf> {
  const state = await stateOf(scope, line);
  const position = firstOwed(state);
  if (position === undefined) throw new RefusalError(NOTHING_TO_REPAY);
  return { state, position, token: await scope.at.token(position.token) };
}

// For the arguments that follow `line`, `position` or `token`.
export const chosenLine = (earlier: Earlier): string => earlier.line as string;
export const chosenPosition = (scope: LineScope, earlier: Earlier): ReturnType<typeof positionOf> =>
  positionOf(scope, chosenLine(earlier), earlier.position as bigint);
export const positionToken = async (scope: LineScope, earlier: Earlier): Promise<Token> =>
  (await chosenPosition(scope, earlier)).token;
export const headToken = async (scope: LineScope, earlier: Earlier): Promise<Token> =>
  (await headOf(scope, chosenLine(earlier))).token;
export const chosenToken = (_: LineScope, earlier: Earlier): Token => earlier.token as Token;

export const heldBy = ({ at, account }: LineScope, token: Token): Promise<bigint> => at.erc20(token).balanceOf(account);

const LINES_OFFERED = 50n;

/** The newest lines that are not repaid, for a lender or an arbiter to choose from. */
async function newestLines({ at, market }: LineScope): Promise<{ value: string; label: string }[]> {
  const factory = factoryAt(at, market);
  const { lineCount } = await factory.marketState();
  const lines = [...(await factory.lines(greatest(0n, lineCount - LINES_OFFERED), LINES_OFFERED))].reverse();
  const choices = lines.map(async (line) => {
    const [terms, status] = await Promise.all([lineAt(at, line).terms(), lineAt(at, line).status().then(statusOf)]);
    const label = `${lineName(line)} of ${shortAddress(terms.borrower)}, ${terms.escrow === ZeroAddress ? "unsecured" : "secured"}, ${status}`;
    return status === "repaid" ? [] : [{ value: line, label }];
  });
  return (await Promise.all(choices)).flat();
}

/** A line's address, from that or its number. A form offers the account's lines in these roles. */
export function lineParam(...roles: ("borrower" | "lender")[]): Param<Lines, string> {
  const param = build.param("text", "The line, by number or address", "0", async (text, { at, market }) => {
    const number = /^\s*(\d{1,9})\s*$/.exec(text)?.[1];
    if (number === undefined) return parseAddress(text);
    const [found] = await factoryAt(at, market).lines(number, 1);
    if (found === undefined) throw new InputError(`This market has no line ${number}.`, "Lines are numbered from 0.");
    return found;
  });
  if (roles.length === 0) return build.withOptions(param, newestLines);
  return build.withOptions(param, async ({ at, market, account }) => {
    const lines = new Set((await Promise.all(roles.map((role) => linesOf(at, market, account, role)))).flat());
    return Promise.all(
      [...lines].map(async (line) => ({
        value: line,
        label: `${lineName(line)}, ${statusOf(await lineAt(at, line).status())}`,
      })),
    );
  });
}

/** A position's number. A form offers the borrower all that are open, and anyone else its own. */
export const positionParam = build.withOptions(build.integer("The position's number"), async (scope, earlier) => {
  const state = await stateOf(scope, chosenLine(earlier));
  const offered = sameAddress(state.terms.borrower, scope.account)
    ? state.positions
    : (await livePositions(scope.at, chosenLine(earlier), state)).filter(({ lender }) =>
        sameAddress(lender, scope.account),
      );
  return Promise.all(
    offered.map(async ({ id, token, deposit, principal }) => {
      const known = await scope.at.token(token);
      const label = `Position ${BigInt(id)}: ${formatAmount(principal, known)} of ${formatAmount(deposit, known)} drawn`;
      return { value: String(BigInt(id)), label };
    }),
  );
});

/** One of the market's tokens by symbol, or any token by address: revenue and collateral need not be lent here. */
export function anyToken(about: string): Param<Lines, Token> {
  const param = build.token(about);
  return {
    ...param,
    kind: "text",
    async parse(text, scope, earlier) {
      if (!isAddress(text.trim().toLowerCase())) return param.parse(text, scope, earlier);
      const token = await unlessRefused(scope.at.token(parseAddress(text)));
      if (token !== undefined) return token;
      throw new InputError(`There is no token at ${text.trim()}.`, "Check the address and the network.");
    },
  };
}

export const collateralParam = build.token("The collateral", async (scope, earlier) => {
  const { escrow } = await securityOf(scope, chosenLine(earlier));
  const holdings = await escrow.holdings();
  if (holdings.length === 0)
    throw new InputError("This line takes no collateral yet.", "Ask its arbiter to enable some.");
  return Promise.all(holdings.map(({ token }) => scope.at.token(token)));
});

export const receiverParam = build.optional(build.account("Who receives, if not you"));

/** A line keeps the arbiter of the day on which it was opened, so earlier arbiters count too. */
export async function isArbiter({ at, market, account }: LineScope): Promise<boolean> {
  if (sameAddress((await factoryAt(at, market).marketState()).settings.arbiter, account)) return true;
  const topics = interfaceOf(LineFactoryAbi).encodeFilterTopics("SettingsSet", [account]);
  return (await at.logs({ address: market.address, topics })).length > 0;
}
