import type { Artifact, Artifacts } from "hardhat/types";

/** A library's code starts by comparing its own address, which is filled in as it is deployed. */
const LIBRARY = /^0x730{40}30/;

/** The project's compiled contracts, interfaces and libraries outside `mocks`, in the order of their files. */
export async function ownArtifacts(artifacts: Artifacts): Promise<Artifact[]> {
  const names = (await artifacts.getAllFullyQualifiedNames()).filter((name) => /^contracts\/(?!mocks\/)/.test(name));
  return Promise.all(names.sort().map((name) => artifacts.readArtifact(name)));
}

/** Whether it is deployed, and has functions that others call. A linked library is called only by its own contract. */
export const isPublic = ({ abi, deployedBytecode }: Artifact): boolean =>
  deployedBytecode !== "0x" &&
  !LIBRARY.test(deployedBytecode) &&
  (abi as { type: string }[]).some(({ type }) => type === "function");
