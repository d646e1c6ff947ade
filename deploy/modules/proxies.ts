import type {
  ArgumentType,
  ContractFuture,
  IgnitionModuleBuilder,
  NamedArtifactContractAtFuture,
  NamedArtifactContractDeploymentFuture,
  NamedArtifactLibraryDeploymentFuture,
} from "@nomicfoundation/ignition-core";
import { readArtifact } from "../artifacts";

const deployedLibraries = new WeakMap<
  IgnitionModuleBuilder,
  Map<string, NamedArtifactLibraryDeploymentFuture<string>>
>();

/** The libraries that a contract is linked to. Each is deployed once in a module. */
function librariesOf(m: IgnitionModuleBuilder, contractName: string): Record<string, ContractFuture<string>> {
  const deployed = deployedLibraries.get(m) ?? new Map<string, NamedArtifactLibraryDeploymentFuture<string>>();
  deployedLibraries.set(m, deployed);
  const names = Object.values(readArtifact(contractName).linkReferences).flatMap((file) => Object.keys(file));
  return Object.fromEntries(
    names.map((name) => {
      const library = deployed.get(name) ?? m.library(name, { libraries: librariesOf(m, name) });
      deployed.set(name, library);
      return [name, library];
    }),
  );
}

/** Deploys the code behind proxies, with whatever libraries it is linked to. */
export function implementation(
  m: IgnitionModuleBuilder,
  contractName: string,
  args: ArgumentType[],
): NamedArtifactContractDeploymentFuture<string> {
  return m.contract(contractName, args, {
    id: `${contractName}Implementation`,
    libraries: librariesOf(m, contractName),
  });
}

/** Deploys a contract behind an `UpgradeableProxy`, which calls its `initialize` in the same transaction. */
export function proxied(
  m: IgnitionModuleBuilder,
  contractName: string,
  args: ArgumentType[],
  initializeArgs: ArgumentType[] = [],
): NamedArtifactContractAtFuture<string> {
  const code = implementation(m, contractName, args);
  const proxy = m.contract("UpgradeableProxy", [code, m.encodeFunctionCall(code, "initialize", initializeArgs)], {
    id: `${contractName}Proxy`,
  });
  return m.contractAt(contractName, proxy);
}

/** A name of the user's choosing, spelled as Ignition allows in an id. Different names stay different. */
export const idFor = (name: string): string =>
  name.replace(/[^a-z0-9]/gi, (character) => `_${character.charCodeAt(0).toString(16)}`);
