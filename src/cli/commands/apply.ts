import type { Change } from "../../../deploy/live/govern";
import { differs, inspect } from "../../../deploy/live/inspect";
import { UsanceError } from "../../sdk/errors/errors";
import { asAdmin } from "../admin";
import type { SendOptions } from "../program/options";
import { differenceTable, openSite } from "../site";

export async function apply(file: string | undefined, options: SendOptions): Promise<void> {
  const { site, target, keys } = await openSite(file, options);
  const usance = await site.connect();
  const differences = (await inspect(site, usance)).filter(differs);
  if (differences.length === 0) return console.log("Nothing to do: the settings and roles are those of the file.");
  if (differences.some(({ change }) => change === undefined)) {
    throw new UsanceError(
      `${differenceTable(differences)}\nThe admin cannot change all of these, so nothing was sent. Make the file agree with the chain on those.`,
    );
  }

  // One call may set several settings.
  const changes = new Map<string, Change>();
  for (const { key, wanted, actual, change: call = { to: "", data: "" } } of differences) {
    const earlier = changes.get(call.to + call.data)?.what;
    changes.set(call.to + call.data, {
      call,
      what: `${earlier ? `${earlier}; ` : ""}Change ${key} from ${actual} to ${wanted}`,
    });
  }
  if (await asAdmin([...changes.values()], { name: "apply", target, usance, keys, options }))
    console.log("The changes are made.");
}
