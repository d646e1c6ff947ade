import type { Earlier, Param, Scope } from "../../actions/action";
import { ActionBuilder } from "../../actions/params";
import { InputError } from "../../errors/errors";
import { DAY, formatAmount, parseAddress, type Token } from "../../units";
import { type Desk, deskAt, lineName, type LineState, liveLines } from "./desk";

export const build = new ActionBuilder<Desk>();

export const asset = ({ market }: Scope<Desk>): Token => market.asset;

export const stateOf = ({ at, market }: Scope<Desk>, line: string): Promise<LineState> =>
  deskAt(at, market).lineState(line);

/** The line of an action whose first argument is `line`. */
export const chosenLine = (scope: Scope<Desk>, earlier: Earlier): Promise<LineState> =>
  stateOf(scope, earlier.line as string);

/** A line's address, from that or its number. A form offers the account's lines in these roles. */
export function lineParam(...roles: ("borrower" | "underwriter")[]): Param<Desk, string> {
  const param = build.param("choice", "The credit line, by number or address", "0", async (text, { at, market }) => {
    const id = /^\s*(\d{1,9})\s*$/.exec(text)?.[1];
    if (id === undefined) return parseAddress(text);
    const [found] = await deskAt(at, market).lineStates(id, 1);
    if (found === undefined) throw new InputError(`This desk has no line ${id}.`, "Lines are numbered from 0.");
    return found.line;
  });
  if (roles.length === 0) return { ...param, kind: "text" };
  return build.withOptions(param, async ({ at, market, account }) => {
    const lines = (await Promise.all(roles.map((role) => liveLines(at, market, account, role)))).flat();
    return [...new Map(lines.map((state) => [state.line, state])).values()].map((state) => ({
      value: state.line,
      label: `${lineName(state)}, with ${formatAmount(state.debt.balance, market.asset)} drawn`,
    }));
  });
}

/** The desk takes periods and terms in whole days. */
export function wholeDays(seconds: number, what: string): number {
  if (seconds % DAY !== 0) throw new InputError(`The ${what} is not a whole number of days.`, "Write it like 30d.");
  return seconds / DAY;
}
