import {
  deploy,
  type DeployConfig,
  type DeploymentResult,
  DeploymentResultType,
  type EIP1193Provider,
  type ExecutionEventListener,
  type IgnitionModule,
} from "@nomicfoundation/ignition-core";
import { toQuantity } from "ethers";
import { MAX_GAS } from "../src/sdk/chain/send";
import { UsanceError } from "../src/sdk/errors/errors";
import { greatest, least } from "../src/sdk/units";
import { ARTIFACTS } from "./artifacts";

export interface IgniteOptions {
  provider: EIP1193Provider;
  deployer: string;
  config?: Partial<DeployConfig>;
  /** Called whenever Ignition turns to a step, and so before it sends for one. */
  onStep?: (step: string) => void;
  /** Called after each step, with how many of this run's steps are done. */
  onProgress?: (done: number, total: number, step: string) => void;
}

/** By step: the address of each contract, and the hash of each transaction. */
export type Ignited = Record<"addresses" | "hashes", Record<string, string>>;

/** Ignition wants a handler for each of its two dozen events. */
function listenerFor({ onStep, onProgress }: IgniteOptions, hashes: Ignited["hashes"]): ExecutionEventListener {
  let [done, total] = [0, 0];
  const complete = ({ futureId }: { futureId: string }): void => onProgress?.(++done, total, futureId);
  const handlers: Partial<ExecutionEventListener> = {
    batchInitialize: ({ batches }) => void (total = batches.flat().length),
    transactionConfirm: ({ futureId, hash }) => void (hashes[futureId] = hash),
    deploymentExecutionStateComplete: complete,
    callExecutionStateComplete: complete,
    staticCallExecutionStateComplete: complete,
    sendDataExecutionStateComplete: complete,
    contractAtExecutionStateInitialize: complete,
    readEventArgumentExecutionStateInitialize: complete,
    encodeFunctionCallExecutionStateInitialize: complete,
  };
  return new Proxy(handlers, {
    get: (known, name: keyof ExecutionEventListener) => (event: { futureId?: string }) => {
      if (event.futureId !== undefined) onStep?.(event.futureId);
      known[name]?.(event as never);
    },
  }) as ExecutionEventListener;
}

/** Ignition sends with the bare estimate, which sees neither the next second nor the transactions before it in a block. */
const withGasRoom = (provider: EIP1193Provider): EIP1193Provider => ({
  async request(call) {
    const answer = await provider.request(call);
    if (call.method !== "eth_estimateGas") return answer;
    const gas = BigInt(answer as string);
    return toQuantity(greatest(gas, least((gas * 13n) / 10n + 150_000n, MAX_GAS)));
  },
});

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

/** Runs an Ignition module with the package's artifacts. It keeps no journal. */
export async function ignite(module: IgnitionModule, options: IgniteOptions): Promise<Ignited> {
  const hashes: Ignited["hashes"] = {};
  const result = await deploy({
    ignitionModule: module,
    artifactResolver: ARTIFACTS,
    provider: withGasRoom(options.provider),
    accounts: [options.deployer],
    deploymentParameters: {},
    config: { requiredConfirmations: 1, ...options.config },
    executionEventListener: listenerFor(options, hashes),
  }).catch((cause: Error) => {
    if (cause.name !== "IgnitionError") throw cause;
    throw new UsanceError(`The deployment stopped. ${cause.message.split("\n")[0]}`, { cause });
  });
  if (result.type !== DeploymentResultType.SUCCESSFUL_DEPLOYMENT) {
    throw new UsanceError(["The deployment stopped.", ...failuresOf(result)].join("\n  "));
  }
  const addresses = Object.fromEntries(Object.entries(result.contracts).map(([step, { address }]) => [step, address]));
  return { addresses, hashes };
}
