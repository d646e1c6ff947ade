import type { Preview } from "../../sdk/actions/run";
import type { BoundAction } from "../../sdk/client";
import { previewFacts } from "../../sdk/describe";
import { plainText, words } from "../../sdk/text";
import { parsePercent, toJson } from "../../sdk/units";
import type { Clients } from "../../sdk/usance";
import { accountOf, chooseSigner } from "../keys";
import type { JsonOption, SendOptions } from "../program/options";
import { confirmIfPublic } from "../prompt";
import { factList } from "../table";
import { openDeployment, openTarget } from "../target";

interface Request {
  kind: string;
  market: string;
  name: string;
  typed: Record<string, string | undefined>;
}

/** Reads, previews and sends any action of any market. */
export async function act(request: Request, options: SendOptions & JsonOption & { slippage?: string }): Promise<void> {
  const slippage = options.slippage === undefined ? undefined : parsePercent(options.slippage);
  const target = await openTarget(options);
  const readOnly = await openDeployment(target, options);
  const { address } = readOnly.market(request.market, request.kind as keyof Clients);
  const signer = await chooseSigner(target, options);
  const market = readOnly.as(signer).market(address);
  const action = market.actions[request.name] as BoundAction<unknown>;

  const typed = { ...request.typed };
  for (const [key, { kind }] of Object.entries(market.module.actions[request.name]?.params ?? {})) {
    const text = typed[key];
    if (kind === "account" && text !== undefined) typed[key] = await accountOf(target, options, text);
  }
  const args = await action.parse(typed, { slippage });
  const preview: Preview = await action.preview(args, { slippage });
  const account = await signer.getAddress();

  // With --json, standard output holds the result alone.
  const say = options.json ? (target.local || options.yes ? undefined : console.error) : console.log;
  say?.(plainText(`${words(request.name)} in ${market.name}, as ${account}`));
  if (previewFacts(preview).length > 0) say?.(factList(previewFacts(preview)));
  const result = { market: market.name, action: request.name, account, ...preview };
  if (options.dryRun) return console.log(options.json ? toJson({ ...result, sent: false }) : "Nothing was sent.");

  await confirmIfPublic(target, options);
  const { hash, blockNumber, gasUsed } = await action.send(args, {
    slippage,
    onProgress: (sent) => void (target.local || console.error(`Waiting for the ${sent.step}, ${sent.hash}`)),
  });
  if (options.json) console.log(toJson({ ...result, sent: true, transaction: hash, block: blockNumber, gasUsed }));
  else console.log(`Done in block ${blockNumber}: ${hash}`);
}
