import type { Submission } from "../../../deploy/live/explorer";
import { sendsTransaction } from "../../../deploy/live/graph";
import { differs, inspect } from "../../../deploy/live/inspect";
import { inspectCode } from "../../../deploy/live/inspect-code";
import { authorityEvents } from "../../../deploy/live/roles";
import type { Site } from "../../../deploy/live/site";
import { HANDOVER } from "../../../deploy/modules/blueprint";
import { warningsOf } from "../../sdk/describe";
import { InputError } from "../../sdk/errors/errors";
import { authorityAt } from "../../sdk/markets/roles";
import { plainText } from "../../sdk/text";
import { formatNumber, formatTime, toJson } from "../../sdk/units";
import type { Usance } from "../../sdk/usance";
import { EXIT } from "../exit";
import type { ChainOptions, JsonOption } from "../program/options";
import { differenceTable, openSite } from "../site";
import { environment } from "../target";

interface Options extends ChainOptions, JsonOption {
  explorer?: true;
  explorerUrl?: string;
}

/** What may rightly differ from the file, and is still worth knowing. */
async function notesOn({ deployment }: Site, usance: Usance): Promise<string[]> {
  const at = await usance.chain.snapshot();
  const { markets } = await usance.status();
  const notes = markets.flatMap((market) =>
    market.curated ? warningsOf(market).map((warning) => `${market.name}: ${warning}.`) : [],
  );

  const authority = await authorityAt(at);
  const scheduled = (await authorityEvents(at)).filter(({ name }) => name === "OperationScheduled");
  for (const { args } of new Map(scheduled.map((event) => [event.args.operationId as string, event])).values()) {
    const time = await authority.getSchedule(args.operationId as string);
    if (time !== 0n)
      notes.push(
        `${args.caller} has scheduled a call of ${String(args.data).slice(0, 10)} on ${args.target} for ${formatTime(time)}.`,
      );
  }

  for (const { symbol, price = 0n } of at.chain.services.sandbox ? await usance.sandbox.tokens() : []) {
    const token = deployment.tokens[symbol];
    if (token && "sandbox" in token && token.sandbox.price * 10n ** 10n !== price)
      notes.push(
        `${symbol} is at $${formatNumber(price, 18)}, not at the file's price. "usance sandbox price" moves it.`,
      );
  }
  return notes;
}

async function submit(site: Site, apiKey: string, options: Options): Promise<Submission[]> {
  const { submitSources } = await import("../../../deploy/live/explorer.js");
  const submissions: Submission[] = [];
  for await (const submission of submitSources(site, apiKey, options.explorerUrl)) {
    const { step, address, outcome, reason } = submission;
    console.error(plainText(`${step} at ${address}: ${outcome}${reason ? ` (${reason})` : ""}`));
    submissions.push(submission);
  }
  return submissions;
}

export async function verify(file: string | undefined, options: Options): Promise<void> {
  const apiKey = environment("ETHERSCAN_API_KEY");
  const submits = options.explorer ?? options.explorerUrl !== undefined;
  if (submits && apiKey === undefined) throw new InputError("The explorer needs a key.", "Set ETHERSCAN_API_KEY.");
  const { site, target } = await openSite(file, options);
  if (submits && target.local && options.explorerUrl === undefined)
    throw new InputError("Etherscan does not know a local chain.", "Give --explorer-url, or leave --explorer out.");

  const usance = await site.connect();
  const code = await inspectCode(site, await usance.chain.snapshot());
  const missing = site
    .graph()
    .steps.filter(
      (step) =>
        sendsTransaction(step) &&
        !site.isSettled(step) &&
        step.module.id !== HANDOVER &&
        !(step.id in site.record.steps),
    )
    .map(({ id }) => ({ key: `steps.${id}`, wanted: "done", actual: "not done" }));
  const checks = [...code.checks, ...missing, ...(await inspect(site, usance))];
  const [differences, notes] = [checks.filter(differs), [...code.notes, ...(await notesOn(site, usance))]];
  const sources = submits ? await submit(site, apiKey ?? "", options) : undefined;
  if (differences.length > 0 || sources?.some(({ outcome }) => outcome === "failed")) process.exitCode = EXIT.refused;

  if (options.json) return console.log(toJson({ checked: checks.length, differences, notes, sources }));
  for (const note of notes) console.log(plainText(`Note: ${note}`));
  if (differences.length > 0)
    console.log(`${differenceTable(differences)}\n${differences.length} of ${checks.length} checks failed.`);
  else
    console.log(
      `All ${checks.length} checks passed: code, settings and roles are as the file and this build have them.`,
    );
}
