import { InputError } from "../../sdk/errors/errors";
import type { Movement } from "../../sdk/statement";
import { type Amount, DAY, exact, formatTime, grouped, parseDate, sumByToken, toJson } from "../../sdk/units";
import { csv } from "../csv";
import { accountOf } from "../keys";
import type { ChainOptions, JsonOption } from "../program/options";
import { progress } from "../progress";
import { table } from "../table";
import { openDeployment, openTarget } from "../target";

interface Options extends ChainOptions, JsonOption {
  csv?: true;
  from?: string;
  to?: string;
}

/** Shorter statements need no progress. */
const LONG = 50;

const signed = ({ token, value }: Amount): string => `${value > 0n ? "+" : ""}${grouped(exact(value, token.decimals))}`;

const sums = (movements: readonly Movement[]): Amount[] => sumByToken(movements.map(({ amount }) => amount));

function asCsv(movements: readonly Movement[]): string {
  const rows = movements.map(({ time, market, what, amount: { token, value }, transaction }) => [
    new Date(time * 1000).toISOString().replace(".000", ""),
    market,
    what,
    { figure: exact(value, token.decimals) },
    token.symbol,
    token.address,
    transaction,
  ]);
  return csv([["time", "market", "what", "amount", "token", "token_address", "transaction"], ...rows]);
}

function asTables(movements: readonly Movement[]): string {
  if (movements.length === 0) return "There are no movements.";
  const rows = movements.map(({ time, market, what, amount, transaction }) => [
    formatTime(time),
    market,
    what,
    signed(amount),
    amount.token.symbol,
    transaction,
  ]);
  const totals = sums(movements).map((sum) => [signed(sum), sum.token.symbol]);
  return `${table(["Time", "Market", "What", "Amount", "Token", "Transaction"], rows)}\n\n${table(["Sum", "Token"], totals)}`;
}

export async function statement(typed: string, options: Options): Promise<void> {
  if (options.csv && options.json) throw new InputError("--csv and --json exclude each other.", "Keep one of the two.");
  const from = options.from === undefined ? undefined : parseDate(options.from);
  // A day counts to its end, and a time to its second.
  const to = options.to === undefined ? undefined : parseDate(options.to) + (options.to.includes(":") ? 1 : DAY);
  if (from !== undefined && to !== undefined && from >= to) throw new InputError("--from is after --to.", "Swap them.");

  const target = await openTarget(options);
  const [usance, account] = await Promise.all([openDeployment(target, options), accountOf(target, options, typed)]);
  const show = progress("Reading transactions");
  const onProgress = (done: number, total: number): void => void (total > LONG && show(done, total));
  const movements = await usance.statement(account, { from, to, onProgress });
  if (options.json) console.log(toJson({ account, movements, sums: sums(movements) }));
  else console.log(options.csv ? asCsv(movements) : asTables(movements));
}
