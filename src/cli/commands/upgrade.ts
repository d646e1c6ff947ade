import { execute, recover } from "../../../deploy/live/execute";
import { prune } from "../../../deploy/live/graph";
import { pointersOf } from "../../../deploy/live/pointers";
import { preflight } from "../../../deploy/live/preflight";
import { checkLayouts, retire, staleCode, upgradesOf } from "../../../deploy/live/upgrade";
import { listed } from "../../sdk/text";
import { asAdmin } from "../admin";
import { chooseKey } from "../keys";
import type { SendOptions } from "../program/options";
import { progress } from "../progress";
import { confirmIfPublic } from "../prompt";
import { openSite } from "../site";

export async function upgrade(file: string | undefined, options: SendOptions & { all?: true }): Promise<void> {
  const { site, target, keys } = await openSite(file, options);
  const { record } = site;
  if (!options.dryRun) target.folder.lock();
  await recover(site, { resend: !options.dryRun });
  const usance = await site.connect();
  const pointers = await pointersOf(site, await usance.chain.snapshot());
  checkLayouts(site, pointers);

  const underWay = pointers.some(({ targets }) => record.retired.some(({ address = "" }) => targets.includes(address)));
  const graph = site.graph();
  const stale = staleCode(site, graph.steps, options.all === true && !underWay);
  if (stale.length > 0) {
    const wallet = chooseKey(target, keys, options.as);
    const cost = (await preflight(site, wallet.address, stale, true)).at(-1);
    console.log(
      `The storage layouts fit. New code: ${listed(
        stale.map(({ contractName }) => contractName),
        "and",
      )}.\n${cost}`,
    );
    if (options.dryRun) return console.log("Nothing was sent.");
    await confirmIfPublic(target, options);
    retire(record, stale);
    // What an earlier run sent for these steps is retired with them.
    site.save();
    target.folder.forgetSent();
    await prune(graph.root, record, site.ask, (step) => stale.some(({ id }) => id === step.id));
    await execute(site, graph, wallet, progress("Deploying the new code"));
  }
  if (!options.dryRun) {
    site.save();
    target.folder.forgetSent();
  }

  const changes = upgradesOf(record, pointers);
  if (changes.length === 0) return console.log("Nothing to do: every contract runs this build's code.");
  // One answer covers both halves, and `--as` has picked who deploys.
  const rest = stale.length > 0 ? { ...options, as: undefined, yes: true as const } : options;
  if (await asAdmin(changes, { name: "upgrade", target, usance, keys, options: rest }))
    console.log("The upgrade is done.");
}
