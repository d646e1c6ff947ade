import type {
  ContractFuture,
  IgnitionModuleBuilder,
  NamedArtifactContractAtFuture,
  NamedArtifactContractDeploymentFuture,
} from "@nomicfoundation/ignition-core";
import { ROLES } from "../../src/sdk/roles";
import type { Governance } from "../file/settings";
import type { Resolver } from "../resolver";
import { proxied } from "./proxies";

export type Core = {
  authority: NamedArtifactContractDeploymentFuture<string>;
  registry: NamedArtifactContractAtFuture<string>;
};

/** The authority, with the deployer as its admin for now, and the registry. */
export function coreModule(m: IgnitionModuleBuilder, governance: Governance, resolver: Resolver): Core {
  const authority = m.contract("Authority", [m.getAccount(0), resolver.address(governance.treasury)]);
  m.call(authority, "grantRole", [ROLES.guardian, resolver.address(governance.guardian), 0], { id: "guardian" });
  return { authority, registry: proxied(m, "Registry", [authority]) };
}

/** Lists a contract that serves many markets in the registry, where clients find it by its role. */
export function listService(
  m: IgnitionModuleBuilder,
  { registry }: Core,
  role: string,
  location: ContractFuture<string> | string,
): void {
  m.call(registry, "setService", [role, location], { id: `${role}Service` });
}

/** Deploys a `MarketFactory` that makes markets from `code`, lets it list them, and lists it as a service. */
export function marketFactory(
  m: IgnitionModuleBuilder,
  core: Core,
  contractName: string,
  role: string,
  code: ContractFuture<string>[],
): NamedArtifactContractAtFuture<string> {
  const factory = proxied(m, contractName, [core.authority, core.registry], [code]);
  m.call(core.authority, "grantRole", [ROLES.factory, factory, 0], { id: `${role}Role` });
  listService(m, core, role, factory);
  return factory;
}
