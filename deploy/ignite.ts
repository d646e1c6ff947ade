import {
  deploy,
  type DeployConfig,
  type DeploymentResult,
  DeploymentResultType,
  type EIP1193Provider,
  type ExecutionEventListener,
  type IgnitionModule,
} from "@nomicfoundation/ignition-core";
import { UsanceError } from "../src/sdk/errors/errors";
import { ARTIFACTS } from "./artifacts";

export interface IgniteOptions {
  provider: EIP1193Provider;
  deployer: string;
  /** Where Ignition keeps its journal. Without one, nothing is kept. */
  folder?: string;
  config?: Partial<DeployConfig>;
  /** Called after each step, with how many of this run's steps are done. */
  onProgress?: (done: number, total: number, step: string) => void;
}

/** Ignition wants a handler for each of its two dozen events. Those not given here do nothing. */
function listenerFor({ onProgress }: IgniteOptions): ExecutionEventListener {
  let [done, total] = [0, 0];
  const complete = ({ futureId }: { futureId: string }): void => onProgress?.(++done, total, futureId);
  const handlers: Partial<ExecutionEventListener> = {
    batchInitialize: ({ batches }) => void (total = batches.flat().length),
    deploymentExecutionStateComplete: complete,
    callExecutionStateComplete: complete,
    staticCallExecutionStateComplete: complete,
    sendDataExecutionStateComplete: complete,
    contractAtExecutionStateInitialize: complete,
    readEventArgumentExecutionStateInitialize: complete,
    encodeFunctionCallExecutionStateInitialize: complete,
  };
  return new Proxy(handlers, {
    get: (known, event: keyof ExecutionEventListener) => known[event] ?? (() => undefined),
  }) as ExecutionEventListener;
}

function failuresOf(result: Exclude<DeploymentResult, { type: DeploymentResultType.SUCCESSFUL_DEPLOYMENT }>): string[] {
  if (result.type !== DeploymentResultType.EXECUTION_ERROR) {
    return Object.entries(result.errors).map(([step, errors]) => `${step}: ${errors.join(" ")}`);
  }
  return [
    ...result.failed.map(({ futureId, error }) => `${futureId}: ${error}`),
    ...result.timedOut.map(({ futureId }) => `${futureId}: its transaction was not mined in time`),
    ...result.held.map(({ futureId, reason }) => `${futureId}: ${reason}`),
  ];
}

/** Runs an Ignition module with the package's artifacts, and returns the address of each contract by its step. */
export async function ignite(module: IgnitionModule, options: IgniteOptions): Promise<Record<string, string>> {
  const result = await deploy({
    ignitionModule: module,
    artifactResolver: ARTIFACTS,
    provider: options.provider,
    accounts: [options.deployer],
    deploymentDir: options.folder,
    deploymentParameters: {},
    config: { requiredConfirmations: 1, ...options.config },
    executionEventListener: listenerFor(options),
  });
  if (result.type !== DeploymentResultType.SUCCESSFUL_DEPLOYMENT) {
    throw new UsanceError(["The deployment stopped.", ...failuresOf(result)].join("\n  "));
  }
  return Object.fromEntries(Object.entries(result.contracts).map(([step, { address }]) => [step, address]));
}
