import path from "node:path";
import type { JsonRpcProvider } from "ethers";
import { RecordFolder } from "../../deploy/live/folder";
import { DEFAULT_PATIENCE, type Patience } from "../sdk/chain/retry";
import { rpcProvider } from "../sdk/chain/rpc-provider";
import { connect } from "../sdk/connect";
import { InputError, UsanceError } from "../sdk/errors/errors";
import { isLocalChain, type Network, NETWORKS, networkTitle } from "../sdk/networks";
import { listed, quoted } from "../sdk/text";
import { parseDuration } from "../sdk/units";
import type { Usance } from "../sdk/usance";
import type { ChainOptions } from "./program/options";
import { findRunning, type Running } from "./running";

/** The chain that a command works on. */
export interface Target {
  url: string;
  provider: JsonRpcProvider;
  patience: Patience;
  chainId: number;
  local: boolean;
  /** Where its deployment's record is, or would be. */
  folder: RecordFolder;
  /** Set when it is the chain of a running `usance dev`. */
  running?: Running;
}

/** An empty variable counts as none. */
export const environment = (name: string): string | undefined => process.env[name]?.trim() || undefined;

function networkOf(typed: string): Network & { variable: string } {
  const key = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, "");
  const [name, network] = Object.entries(NETWORKS).find(([each]) => key(each) === key(typed)) ?? [];
  if (name === undefined || network === undefined)
    throw new InputError(
      `There is no network ${quoted(typed)}.`,
      `Choose ${listed(Object.keys(NETWORKS), "or")}, or give --rpc.`,
    );
  return { ...network, variable: `${name.toUpperCase().replace("-", "_")}_RPC_URL` };
}

export async function openTarget(options: ChainOptions, attempts = DEFAULT_PATIENCE.attempts): Promise<Target> {
  const network = options.network === undefined ? undefined : networkOf(options.network);
  const given = options.rpc ?? (network && environment(network.variable)) ?? environment("USANCE_RPC_URL");
  if (network && given === undefined)
    throw new InputError(`${network.title} needs an RPC URL.`, `Set ${network.variable} in the environment.`);
  const running = findRunning(given);
  const url = given ?? running?.url;
  if (url === undefined)
    throw new InputError("No chain is running here.", 'Start "usance dev", or give --network or --rpc.');

  const timeout = options.timeout === undefined ? DEFAULT_PATIENCE.timeout : parseDuration(options.timeout) * 1000;
  if (timeout === 0 || timeout > 2 ** 31)
    throw new InputError("The timeout is out of range.", "Give 1 second to 24 days.");
  const provider = await rpcProvider(url, { timeout });
  const chainId = Number((await provider.getNetwork()).chainId);
  if (network && network.chainId !== chainId) {
    throw new UsanceError(
      `${network.title} has chain id ${network.chainId}, and the RPC server answers ${chainId}. Check ${network.variable}.`,
    );
  }
  const records = options.deployments ?? running?.folder ?? "deployments";
  const folder = new RecordFolder(path.join(records, String(chainId)));
  const patience = { ...DEFAULT_PATIENCE, timeout, attempts };
  return { url, provider, patience, chainId, local: isLocalChain(chainId), folder, running };
}

/** The deployment that the flags, the environment or the record name. It can only read. */
export function openDeployment(
  { provider, patience, folder, chainId }: Target,
  options: ChainOptions,
): Promise<Usance> {
  const deployment = options.registry ?? environment("USANCE_REGISTRY") ?? folder.read();
  if (deployment === undefined) {
    throw new InputError(
      `There is no record of a deployment on ${networkTitle(chainId)} in ${folder.path}.`,
      "Give --registry, or --deployments.",
    );
  }
  return connect(deployment, provider, patience);
}
