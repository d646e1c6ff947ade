import { type Future, isContractFuture, isDeploymentFuture } from "@nomicfoundation/ignition-core";
import type { StorageLayout } from "@openzeppelin/upgrades-core";
import { type DeploymentRecord, RECORD_VERSION, type Step } from "../../src/sdk/record";
import { layoutOf } from "../artifacts";
import type { Ignited } from "../ignite";
import type { Blueprint } from "../modules/blueprint";
import { buildOf } from "./code";
import { artifactOf, isUpgradeable, recorded } from "./graph";

export function newRecord(name: string, chainId: number, firstBlock: number): DeploymentRecord {
  const empty = { tokens: {}, markets: {}, signers: [], deployers: [], steps: {}, retired: [] };
  return { version: RECORD_VERSION, name, chainId, firstBlock, complete: false, ...empty };
}

/** What is known of a step before it runs. */
export function planned(step: Future, time: number): Step {
  if (isDeploymentFuture(step)) return { time, contract: step.contractName, build: buildOf(artifactOf(step).bytecode) };
  return isContractFuture(step) ? { contract: step.contractName } : { time };
}

/** The storage layouts of the upgradeable code among the steps, by build. */
export function layoutsOf(steps: readonly Future[]): Record<string, StorageLayout | undefined> {
  const code = steps.filter(isDeploymentFuture).filter(isUpgradeable);
  return Object.fromEntries(code.map((step) => [buildOf(artifactOf(step).bytecode), layoutOf(step.contractName)]));
}

/** Adds what a run of Ignition did. */
export function recordRun(
  record: DeploymentRecord,
  steps: readonly Future[],
  { addresses, hashes }: Ignited,
  time: number,
): void {
  for (const step of steps) {
    const [address, hash] = [addresses[step.id], hashes[step.id]];
    if (address ?? hash) record.steps[step.id] ??= { ...planned(step, time), hash, address };
  }
}

/** Fills in the addresses that clients look for, once every step is done. */
export function recordCompletion(record: DeploymentRecord, blueprint: Blueprint): void {
  const { deployment, core } = blueprint;
  const addressOf = (located: unknown): string => recorded(located, record) as string;
  record.registry = addressOf(core.registry);
  for (const symbol of Object.keys(deployment.tokens)) record.tokens[symbol] = addressOf(blueprint.token(symbol));
  for (const { name, type } of deployment.markets)
    record.markets[name] = { type, address: addressOf(blueprint.market(name).contract) };
  record.complete = true;
}
