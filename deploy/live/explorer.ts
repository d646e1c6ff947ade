import { Etherscan } from "@nomicfoundation/hardhat-verify/etherscan";
import { reasonOf } from "../../src/sdk/chain/faults";
import { sleep } from "../../src/sdk/chain/retry";
import type { Step } from "../../src/sdk/record";
import { readArtifact } from "../artifacts";
import { COMPILER } from "../compiler";
import { sourcesOf } from "../sources";
import { buildOf } from "./code";
import type { Site } from "./site";

export interface Submission {
  step: string;
  address: string;
  outcome: "verified" | "already verified" | "of an earlier build" | "failed";
  reason?: string;
}

/** Etherscan's free plan takes a few requests a second. */
const PAUSE = 400;

async function submit(
  { ask }: Site,
  explorer: Etherscan,
  { contract = "", address = "", hash = "", build }: Step,
): Promise<Pick<Submission, "outcome" | "reason">> {
  const { bytecode, sourceName, linkReferences } = readArtifact(contract);
  if (await explorer.isVerified(address)) return { outcome: "already verified" };
  if (build !== buildOf(bytecode)) return { outcome: "of an earlier build" };
  const creation = await ask((provider) => provider.getTransaction(hash));
  if (creation === null) return { outcome: "failed", reason: `The RPC server has no transaction ${hash}.` };

  // The creation code holds the libraries' addresses, and the constructor's arguments follow it.
  const libraries = Object.entries(linkReferences).map(([file, links]) => {
    const addresses = Object.entries(links).map(([name, [place]]) => {
      const start = 2 + 2 * (place?.start ?? 0);
      return [name, `0x${creation.data.slice(start, start + 40)}`] as const;
    });
    return [file, Object.fromEntries(addresses)] as const;
  });
  const input = sourcesOf([sourceName]);
  const settings = {
    ...input.settings,
    libraries: Object.fromEntries(libraries),
    outputSelection: { "*": { "*": ["abi", "evm.bytecode", "evm.deployedBytecode"] } },
  };
  const { message: ticket } = await explorer.verify(
    address,
    JSON.stringify({ ...input, settings }),
    `${sourceName}:${contract}`,
    `v${COMPILER.longVersion}`,
    creation.data.slice(bytecode.length),
  );
  const status = await explorer.getVerificationStatus(ticket);
  if (status.isAlreadyVerified()) return { outcome: "already verified" };
  return status.isSuccess() ? { outcome: "verified" } : { outcome: "failed", reason: status.message };
}

/** Submits the sources of each contract that the deployer created. Without `apiUrl` they go to Etherscan. */
export async function* submitSources(site: Site, apiKey: string, apiUrl?: string): AsyncGenerator<Submission> {
  const explorer = new Etherscan(apiKey, apiUrl ?? "", "", apiUrl === undefined ? site.place.chainId : undefined);
  for (const [step, details] of Object.entries(site.record.steps)) {
    if (details.build === undefined || details.contract?.startsWith("Uniswap")) continue;
    const result = await submit(site, explorer, details).catch((error: Error) =>
      error.name === "ContractAlreadyVerifiedError" || /already been verified/.test(error.message)
        ? ({ outcome: "already verified" } as const)
        : ({ outcome: "failed", reason: reasonOf(error).replaceAll(apiKey, "the key") } as const),
    );
    yield { step, address: details.address ?? "", ...result };
    if (apiUrl === undefined) await sleep(PAUSE);
  }
}
