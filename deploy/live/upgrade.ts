import { type DeploymentFuture, type Future, isDeploymentFuture } from "@nomicfoundation/ignition-core";
import { UsanceError } from "../../src/sdk/errors/errors";
import type { DeploymentRecord, Step } from "../../src/sdk/record";
import { layoutOf } from "../artifacts";
import { buildOf } from "./code";
import type { Change } from "./govern";
import { artifactOf, isUpgradeable } from "./graph";
import { misfit } from "./layouts";
import type { Pointer } from "./pointers";
import type { Site } from "./site";

/** The step that deployed an address, whether or not its code is still in use. */
function originOf({ steps, retired }: DeploymentRecord, address: string): (Step & { step: string }) | undefined {
  const all = [...Object.entries(steps).map(([step, details]) => ({ step, ...details })), ...retired];
  return all.find((each) => each.address === address && each.build !== undefined);
}

/** The code that has to be deployed anew: what has changed or was retired, and all that is linked to such code. */
export function staleCode({ record }: Site, steps: readonly Future[], all: boolean): DeploymentFuture<string>[] {
  const code = steps.filter(isDeploymentFuture).filter(isUpgradeable);
  const needs = (step: Future): DeploymentFuture<string>[] => code.filter((each) => step.dependencies.has(each));
  const isStale = (step: DeploymentFuture<string>): boolean =>
    all || record.steps[step.id]?.build !== buildOf(artifactOf(step).bytecode) || needs(step).some(isStale);
  // A type of market that the file has and the chain has not is for `usance deploy`.
  const inUse = new Set(code.filter(({ id }) => id in record.steps || record.retired.some(({ step }) => step === id)));
  for (const step of inUse) for (const needed of needs(step)) inUse.add(needed);
  return [...inUse].filter(isStale);
}

/** Throws unless this build's code can run on the storage of every proxy and beacon. */
export function checkLayouts({ record, place }: Site, pointers: readonly Pointer[]): void {
  const layouts = place.folder.layouts();
  const problems = new Map<string, string>();
  for (const { name, targets, holdsState } of pointers) {
    const [target = ""] = targets;
    if (!holdsState || problems.has(target)) continue;
    const { contract = "", build = "" } = originOf(record, target) ?? {};
    const [before, after] = [layouts[build], layoutOf(contract)];
    if (before === undefined || after === undefined) {
      problems.set(target, `${name} runs code at ${target} whose storage layout is not on record.`);
      continue;
    }
    const reason = misfit(before, after);
    if (reason !== undefined)
      problems.set(target, `The new ${contract} does not fit the storage of ${name}:\n${reason}`);
  }
  if (problems.size > 0)
    throw new UsanceError(["The upgrade is unsafe, and nothing was sent.", ...problems.values()].join("\n"));
}

/** Moves steps from the record's current code to its retired code. */
export function retire(record: DeploymentRecord, steps: readonly Future[]): void {
  for (const { id } of steps) {
    if (id in record.steps) record.retired.push({ step: id, ...record.steps[id] });
    delete record.steps[id];
  }
}

/** The admin's calls that move each pointer from retired code to its successor. */
export function upgradesOf(record: DeploymentRecord, pointers: readonly Pointer[]): Change[] {
  const successor = (address: string): string =>
    record.steps[originOf(record, address)?.step ?? ""]?.address ?? address;
  return pointers
    .filter(({ targets }) => targets.some((target) => successor(target) !== target))
    .map((pointer) => ({ what: `Upgrade ${pointer.name}`, call: pointer.change(pointer.targets.map(successor)) }));
}
