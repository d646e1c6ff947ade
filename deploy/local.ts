import { BrowserProvider, type Eip1193Provider, getAddress, JsonRpcSigner, toQuantity } from "ethers";
import { connect, type ConnectOptions } from "../src/sdk/connect";
import { SandboxAbi } from "../src/sdk/generated/abis";
import type { Sandbox } from "../src/sdk/generated/typechain";
import { contractAt } from "../src/sdk/chain/contracts";
import type { DeploymentRecord } from "../src/sdk/record";
import type { Usance } from "../src/sdk/usance";
import type { Deployment } from "./file/settings";
import { ignite, type IgniteOptions } from "./ignite";
import { stepsOf } from "./live/graph";
import { layoutsOf, newRecord, recordCompletion, recordRun } from "./live/recording";
import type { MarketType } from "./market-type";
import { MARKET_TYPES } from "./markets";
import { Blueprint } from "./modules/blueprint";
import { type Resolver, resolverFor } from "./resolver";

export interface LocalOptions extends Pick<IgniteOptions, "onProgress">, Pick<ConnectOptions, "modules"> {
  types?: readonly MarketType[];
}

/** A deployment on a Hardhat chain, where any account can be made to sign. */
export interface LocalDeployment {
  deployment: Deployment;
  registry: string;
  record: DeploymentRecord;
  /** The storage layouts that go with the record. */
  layouts: () => ReturnType<typeof layoutsOf>;
  provider: BrowserProvider;
  resolver: Resolver;
  /** The chain's funded accounts. */
  accounts: string[];
  /** Connected as the first account. */
  usance: Usance;
  /** Connected as the admin. Undefined when the file has no sandbox tokens. */
  sandbox?: Sandbox;
  signer(account: string): Promise<JsonRpcSigner>;
}

/** More coin than any sandbox's wrapped token could be asked to pay out. */
const ENDLESS_COIN = toQuantity(2n ** 112n);
const GAS_MONEY = toQuantity(10n ** 22n);

/** Deploys a file to a Hardhat chain from its first account. */
export async function deployLocally(
  deployment: Deployment,
  chain: Eip1193Provider,
  options: LocalOptions = {},
): Promise<LocalDeployment> {
  const provider = new BrowserProvider(chain, undefined, { cacheTimeout: -1, staticNetwork: true });
  const accounts = ((await provider.send("eth_accounts", [])) as string[]).map((account) => getAddress(account));
  const [deployer = ""] = accounts;
  const { number = 0, timestamp = 0 } = (await provider.getBlock("latest")) ?? {};
  const resolver = await resolverFor(deployment, (request) => request(provider), accounts, timestamp);
  const blueprint = new Blueprint(deployment, resolver, options.types ?? MARKET_TYPES);
  const root = blueprint.root(deployer);
  const ignited = await ignite(root, { provider: chain, deployer, onProgress: options.onProgress });
  const chainId = Number((await provider.getNetwork()).chainId);
  const record = { ...newRecord(deployment.name, chainId, number), signers: accounts, deployers: [deployer] };
  recordRun(record, stepsOf(root), ignited, timestamp);
  recordCompletion(record, blueprint);

  async function signer(account: string): Promise<JsonRpcSigner> {
    const address = resolver.address(account);
    if (!accounts.includes(address)) {
      await provider.send("hardhat_impersonateAccount", [address]);
      await provider.send("hardhat_setBalance", [address, GAS_MONEY]);
    }
    return new JsonRpcSigner(provider, address);
  }

  const { registry = "" } = record;
  const usance = await connect(registry, await signer(deployer), { modules: options.modules });
  const { sandbox, wrappedNative } = usance.chain.services;
  const mintsCoin = Object.values(deployment.tokens).some((token) => token.wrappedNative && "sandbox" in token);
  if (mintsCoin) await provider.send("hardhat_setBalance", [wrappedNative, ENDLESS_COIN]);
  const admin = await signer(deployment.governance.admin);
  return {
    deployment,
    registry,
    record,
    layouts: () => layoutsOf(stepsOf(root)),
    provider,
    resolver,
    accounts,
    usance,
    signer,
    sandbox: sandbox === undefined ? undefined : contractAt<Sandbox>(SandboxAbi, sandbox, admin),
  };
}
