import { formatAmounts } from "../../sdk/describe";
import { InputError, RefusalError } from "../../sdk/errors/errors";
import type { SandboxClient } from "../../sdk/sandbox";
import {
  type Amount,
  formatDuration,
  formatNumber,
  formatTime,
  parseDuration,
  parsePrice,
  toJson,
} from "../../sdk/units";
import { chooseSigner } from "../keys";
import type { JsonOption, SendOptions } from "../program/options";
import { confirmIfPublic } from "../prompt";
import { table } from "../table";
import { openDeployment, openTarget, type Target } from "../target";

type Options = SendOptions & JsonOption;

async function open(options: Options, signs = true): Promise<{ target: Target; sandbox: SandboxClient }> {
  const target = await openTarget(options);
  const usance = await openDeployment(target, options);
  return { target, sandbox: (signs ? usance.as(await chooseSigner(target, options)) : usance).sandbox };
}

const report = (options: Options, result: object, text: string): void =>
  console.log(options.json ? toJson({ ...result, sent: !options.dryRun }) : text);

export async function faucet(names: readonly string[], options: Options): Promise<void> {
  const { target, sandbox } = await open(options);
  const tokens = await (names.length === 0 ? sandbox.tokens() : Promise.all(names.map((name) => sandbox.token(name))));
  if (options.dryRun)
    return report(
      options,
      { tokens },
      `This would ask the faucet for ${tokens.map(({ symbol }) => symbol).join(", ")}.`,
    );
  await confirmIfPublic(target, options);

  const received: Amount[] = [];
  for (const { address, symbol, decimals } of tokens) {
    const token = { address, symbol, decimals };
    try {
      received.push({ token, value: await sandbox.faucet(token) });
    } catch (error) {
      if (!(error instanceof RefusalError)) throw error;
      console.error(`${symbol}: ${error.message}`);
      process.exitCode = 1;
    }
  }
  report(options, { received }, `Received ${formatAmounts(received) || "nothing"}.`);
}

export async function price(name: string | undefined, typed: string | undefined, options: Options): Promise<void> {
  const wanted = typed === undefined ? undefined : parsePrice(typed);
  const { target, sandbox } = await open(options, wanted !== undefined);
  if (name === undefined || wanted === undefined) {
    const tokens = name === undefined ? await sandbox.tokens() : [await sandbox.token(name)];
    const rows = tokens.map((token) => [
      token.symbol,
      token.price === undefined ? "" : `$${formatNumber(token.price, 18)}`,
    ]);
    return console.log(options.json ? toJson({ tokens }) : table(["Token", "Price"], rows));
  }
  const token = await sandbox.token(name);
  if (!options.dryRun) await confirmIfPublic(target, options).then(() => sandbox.setPrice(token, wanted));
  const text = `${token.symbol} ${options.dryRun ? "would be" : "is now"} at $${formatNumber(wanted, 8)}.`;
  report(options, { tokens: [{ ...token, price: wanted * 10n ** 10n }] }, text);
}

export async function warp(typed: string, options: Options): Promise<void> {
  const seconds = parseDuration(typed);
  if (seconds === 0) throw new InputError("No time would pass.", "Give a length like 30d.");
  const { sandbox } = await open(options, false);
  if (options.dryRun) return report(options, { seconds }, `This would pass ${formatDuration(seconds)}.`);
  const time = await sandbox.warp(seconds);
  report(options, { seconds, time }, `It is now ${formatTime(time)}.`);
}
