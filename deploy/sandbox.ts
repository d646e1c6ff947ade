// `usance/sandbox`: a whole deployment as a fixture for other projects' Hardhat tests.
import type { Eip1193Provider } from "ethers";
import { runTour } from "../scripts/tour/run";
import { EXAMPLE_FILE } from "./artifacts";
import { readDeployment } from "./file/read";
import { deployLocally, type LocalDeployment } from "./local";

export type { LocalDeployment } from "./local";

export interface SandboxOptions {
  /** A deployment file. The package's example by default. */
  file?: string;
  /** Plays the tour, which leaves open positions and passes 100 days. */
  tour?: boolean;
}

/** Deploys a file to a Hardhat chain, given as `hre.network.provider`, from its first account. */
export async function deploySandbox(
  chain: Eip1193Provider,
  { file = EXAMPLE_FILE, tour }: SandboxOptions = {},
): Promise<LocalDeployment> {
  const local = await deployLocally(readDeployment(file), chain);
  if (tour) await runTour(local);
  return local;
}
