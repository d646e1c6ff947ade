import { type Entry, keeperPass, runKeeper } from "../../keeper";
import { InputError } from "../../sdk/errors/errors";
import { plainText } from "../../sdk/text";
import { DAY, parseDuration, toJson } from "../../sdk/units";
import { EXIT, messageOf } from "../exit";
import { chooseSigner } from "../keys";
import type { JsonOption, SendOptions } from "../program/options";
import { confirmIfPublic } from "../prompt";
import { openDeployment, openTarget } from "../target";

interface Options extends SendOptions, JsonOption {
  once?: true;
  unprofitable?: true;
  interval: string;
}

const clock = (): string => new Date().toISOString().replace(/\.\d+/, "");

export async function keeper(options: Options): Promise<void> {
  const interval = parseDuration(options.interval);
  if (interval < 1 || interval > DAY) throw new InputError("The interval is out of range.", "Give 1 second to 1 day.");
  const target = await openTarget(options);
  const signer = await chooseSigner(target, options);
  const usance = await openDeployment(target, options);
  console.error(`Keeping ${usance.markets.length} markets as ${await signer.getAddress()}.`);
  if (!options.dryRun) await confirmIfPublic(target, options);

  function onEntry(entry: Entry): void {
    const { market, job, outcome, detail, transaction = "" } = entry;
    if (options.json) console.log(toJson({ time: clock(), ...entry }).replace(/\n\s*/g, ""));
    else
      console.log(
        plainText(`${clock()} ${market}: ${job}: ${outcome}${detail && ` (${detail})`} ${transaction}`.trimEnd()),
      );
  }

  if (options.once) {
    const entries = await keeperPass(usance.as(signer), { ...options, onEntry });
    if (entries.length === 0) console.error("Nothing is due.");
    if (entries.some(({ outcome }) => outcome === "failed")) process.exitCode = EXIT.refused;
    return;
  }
  // The first signal lets the pass finish, and a second ends the process at once.
  const stop = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => stop.abort());
  await runKeeper(async () => (await openDeployment(target, options)).as(signer), {
    ...options,
    interval,
    signal: stop.signal,
    onEntry,
    onTrouble: (error) => console.error(`${clock()} ${messageOf(error)}`),
  });
}
