// A deployment's Ignition modules as a graph of steps, and what is left of it once the record's steps are taken out.
// The record, not Ignition's journal, says what is done: it outlives upgrades, changed settings and lost transactions.
import {
  type ArgumentType,
  type Artifact,
  type ContractFuture,
  type Future,
  FutureType,
  type IgnitionModule,
  isContractFuture,
  isDeploymentFuture,
  isFuture,
  type ReadEventArgumentFuture,
} from "@nomicfoundation/ignition-core";
import { Interface, type InterfaceAbi } from "ethers";
import type { Ask } from "../../src/sdk/chain/retry";
import { ConnectionError } from "../../src/sdk/errors/errors";
import type { DeploymentRecord } from "../../src/sdk/record";
import { readArtifact } from "../artifacts";

export function stepsOf(root: IgnitionModule): Future[] {
  const modules = new Set([root]);
  for (const module of modules) for (const submodule of module.submodules) modules.add(submodule);
  return [...modules].flatMap(({ futures }) => [...futures]);
}

export const sendsTransaction = (step: Future): boolean =>
  isDeploymentFuture(step) || step.type === FutureType.CONTRACT_CALL;

export const artifactOf = (step: ContractFuture<string>): Artifact =>
  "artifact" in step ? step.artifact : readArtifact(step.contractName);

/** The code behind proxies and beacons, with its libraries: all that an upgrade replaces. */
export const isUpgradeable = (step: Future): boolean =>
  step.type === FutureType.NAMED_ARTIFACT_LIBRARY_DEPLOYMENT ||
  (isDeploymentFuture(step) && step.id.endsWith("Implementation"));

/** Every call of one function, with the contracts among its arguments as recorded. One not deployed is undefined. */
export function callsOf(steps: readonly Future[], functionName: string, record: DeploymentRecord): unknown[][] {
  return steps.flatMap((step) =>
    step.type === FutureType.CONTRACT_CALL && step.functionName === functionName
      ? [step.args.map((argument) => recorded(argument, record))]
      : [],
  );
}

export const recorded = (argument: unknown, record: DeploymentRecord): unknown =>
  isFuture(argument) ? record.steps[argument.id]?.address : argument;

function replaced(argument: ArgumentType, step: Future, value: ArgumentType): ArgumentType {
  if (argument === step) return value;
  if (typeof argument !== "object" || isFuture(argument)) return argument;
  if (Array.isArray(argument)) return argument.map((item) => replaced(item, step, value));
  const fields = Object.entries(argument) as [string, ArgumentType][];
  return Object.fromEntries(fields.map(([key, item]) => [key, replaced(item, step, value)]));
}

async function eventArgument(step: ReadEventArgumentFuture, hash: string, ask: Ask): Promise<ArgumentType> {
  const receipt = await ask((provider) => provider.getTransactionReceipt(hash));
  const abi = new Interface(artifactOf(step.emitter).abi as InterfaceAbi);
  const events = receipt?.logs.map((log) => abi.parseLog(log)).filter((event) => event?.name === step.eventName);
  const args = events?.[step.eventIndex]?.args;
  if (args === undefined) throw new ConnectionError(`The RPC server has no transaction ${hash}. Try again.`);
  return (
    typeof step.nameOrIndex === "number" ? args[step.nameOrIndex] : args.getValue(step.nameOrIndex)
  ) as ArgumentType;
}

/**
 * Takes out of the graph every step that is done or not `wanted`. A contract that exists stays, as its address.
 * @returns The steps that still have to send a transaction.
 */
export async function prune(
  root: IgnitionModule,
  record: DeploymentRecord,
  ask: Ask,
  wanted: (step: Future) => boolean,
): Promise<Future[]> {
  const steps = stepsOf(root);
  function remove(step: Future): void {
    step.module.futures.delete(step);
    for (const { dependencies } of steps) dependencies.delete(step);
  }

  for (const step of steps) {
    const { address } = record.steps[step.id] ?? {};
    if (address !== undefined && isContractFuture(step)) {
      const type = "artifact" in step ? FutureType.CONTRACT_AT : FutureType.NAMED_ARTIFACT_CONTRACT_AT;
      Object.assign(step, { type, address }).dependencies.clear();
    } else if (step.id in record.steps || !wanted(step)) remove(step);
  }

  for (const step of stepsOf(root)) {
    const hash =
      step.type === FutureType.READ_EVENT_ARGUMENT ? record.steps[step.futureToReadFrom.id]?.hash : undefined;
    if (hash === undefined) continue;
    for (const user of steps.filter(({ dependencies }) => dependencies.has(step))) {
      const value = await eventArgument(step as ReadEventArgumentFuture, hash, ask);
      const fields = user as unknown as Record<string, ArgumentType | undefined>;
      for (const key of ["address", "args", "constructorArgs"])
        if (fields[key] !== undefined) fields[key] = replaced(fields[key], step, value);
    }
    remove(step);
  }
  return stepsOf(root).filter(sendsTransaction);
}
