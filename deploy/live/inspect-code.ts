import type { Snapshot } from "../../src/sdk/chain/chain";
import { readArtifact } from "../artifacts";
import type { Check } from "../market-type";
import { buildOf, isBuildOf } from "./code";
import { isUpgradeable } from "./graph";
import { pointersOf } from "./pointers";
import type { Site } from "./site";

const THIS_BUILD = "this build";

/** The code of every contract, and where every proxy, beacon and factory points. */
export async function inspectCode(site: Site, at: Snapshot): Promise<{ checks: Check[]; notes: string[] }> {
  const { record, ask } = site;
  const upgradeable = new Set(
    site
      .graph()
      .steps.filter(isUpgradeable)
      .map(({ id }) => id),
  );
  const checks: Check[] = [];
  const notes: string[] = [];

  for (const [id, { contract = "", address = "", build }] of Object.entries(record.steps)) {
    // Uniswap's code is its own, and no part of a build.
    if (build === undefined || contract.startsWith("Uniswap")) continue;
    const matches = isBuildOf(contract, await ask((provider) => provider.getCode(address, at.block)));
    const earlier = build !== buildOf(readArtifact(contract).bytecode);
    if (!matches && earlier && !upgradeable.has(id)) notes.push(`${id} is of an earlier build. It cannot be upgraded.`);
    else
      checks.push({
        key: `code.${id}`,
        wanted: THIS_BUILD,
        actual: matches ? THIS_BUILD : earlier ? "an earlier build" : "other code",
      });
  }

  const current = new Set(Object.values(record.steps).map(({ address }) => address));
  for (const { name, targets } of await pointersOf(site, at)) {
    const stray = targets.find((target) => !current.has(target));
    const retired = record.retired.some(({ address }) => address === stray);
    const actual = stray === undefined ? "the recorded code" : `${retired ? "retired" : "unknown"} code at ${stray}`;
    checks.push({ key: `code.${name}`, wanted: "the recorded code", actual });
  }
  return { checks, notes };
}
