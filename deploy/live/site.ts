import type { Future, IgnitionModule } from "@nomicfoundation/ignition-core";
import type { JsonRpcApiProvider } from "ethers";
import { type Ask, type Patience, retry } from "../../src/sdk/chain/retry";
import { connect } from "../../src/sdk/connect";
import { UsanceError } from "../../src/sdk/errors/errors";
import type { DeploymentRecord } from "../../src/sdk/record";
import { toJson } from "../../src/sdk/units";
import type { Usance } from "../../src/sdk/usance";
import type { Deployment } from "../file/settings";
import { MARKET_TYPES } from "../markets";
import { Blueprint } from "../modules/blueprint";
import { idFor } from "../modules/proxies";
import { type Resolver, resolverFor } from "../resolver";
import type { RecordFolder } from "./folder";
import { stepsOf } from "./graph";
import { newRecord } from "./recording";

export interface Place {
  provider: JsonRpcApiProvider;
  patience: Patience;
  chainId: number;
  folder: RecordFolder;
}

/** A file as Ignition modules. Pruning changes it, so each use builds its own. */
export interface Graph {
  blueprint: Blueprint;
  root: IgnitionModule;
  steps: Future[];
}

/** A deployment file, the chain that it is or will be on, and the record that ties the two together. */
export class Site {
  private constructor(
    readonly deployment: Deployment,
    readonly place: Place,
    readonly record: DeploymentRecord,
    readonly resolver: Resolver,
    readonly ask: Ask,
  ) {}

  /** @param keys The addresses of the keys at hand. A number that the record knows keeps the address it had. */
  static async open(deployment: Deployment, place: Place, keys: readonly string[]): Promise<Site> {
    const { provider, patience, folder, chainId } = place;
    const ask: Ask = (request) => retry(patience, () => request(provider));
    const { number = 0, timestamp = 0 } = (await ask(() => provider.getBlock("latest"))) ?? {};
    const record = folder.read() ?? newRecord(deployment.name, chainId, number);
    const first = Object.values(record.steps).find(({ address }) => address !== undefined)?.address;
    if (record.chainId !== chainId || (first !== undefined && (await ask(() => provider.getCode(first))) === "0x")) {
      throw new UsanceError(
        `The record in ${folder.path} is of another chain, or of one that was reset. Move that folder away to start afresh.`,
      );
    }
    record.signers = Object.keys(record.steps).length + folder.sent().length > 0 ? record.signers : [];
    // The record is public, so it names no more of the user's accounts than the file does.
    const numbers = [...toJson(deployment).matchAll(/"signer (\d+)"/g)].map(([, number]) => Number(number));
    record.signers.push(...keys.slice(record.signers.length, Math.max(-1, ...numbers) + 1));
    return new Site(deployment, place, record, await resolverFor(deployment, ask, record.signers, timestamp), ask);
  }

  /** For the commands that need a finished deployment. */
  static async openComplete(deployment: Deployment, place: Place, keys: readonly string[]): Promise<Site> {
    if (place.folder.read()?.complete !== true)
      throw new UsanceError(`There is no finished deployment in ${place.folder.path}. Run "usance deploy" first.`);
    return Site.open(deployment, place, keys);
  }

  graph(deployer = this.record.deployers[0] ?? ""): Graph {
    const blueprint = new Blueprint(this.deployment, this.resolver, MARKET_TYPES);
    const root = blueprint.root(deployer);
    return { blueprint, root, steps: stepsOf(root) };
  }

  /** Whether a step is part of a market that is deployed. Its settings change through the admin from then on. */
  isSettled({ module }: Future): boolean {
    return Object.keys(this.record.markets).some((name) => module.id === `Market_${idFor(name)}`);
  }

  /** The chain's time when a market was deployed. */
  startOf(name: string): number {
    const own = Object.entries(this.record.steps).filter(([id]) => id.startsWith(`Market_${idFor(name)}#`));
    return Math.min(...own.map(([, { time = Infinity }]) => time));
  }

  connect(): Promise<Usance> {
    return connect(this.record, this.place.provider, this.place.patience);
  }

  save(): void {
    this.place.folder.write(this.record);
  }
}
