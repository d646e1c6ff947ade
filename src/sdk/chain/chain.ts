import { type BaseContract, dataSlice, getAddress, type Log, type Provider } from "ethers";
import { UsanceError } from "../errors/errors";
import { RegistryAbi, SandboxTokenAbi } from "../generated/abis";
import type { Registry, SandboxToken } from "../generated/typechain";
import { type Token, USD } from "../units";
import { Batcher } from "./batcher";
import { contractAt, interfaceOf } from "./contracts";
import { type LogFilter, LogReader } from "./logs";
import { type Ask, type Patience, retry } from "./retry";
import { readToken } from "./tokens";

/** Contracts by their role, as the registry lists them. */
export type Parts = Readonly<Record<string, string>>;

export const toParts = (parts: readonly { role: string; location: string }[]): Parts =>
  Object.fromEntries(parts.map(({ role, location }) => [role, location]));

/** One deployment on one chain, with what never changes kept. */
export class Chain {
  readonly logs: LogReader;
  readonly tokens = new Map<string, Promise<Token>>([[USD.address, Promise.resolve(USD)]]);
  /** The registry's services, such as "router", "prices" and "sandbox". `connect` reads them. */
  services: Parts = {};
  firstBlock = 0;
  /** How many markets the registry listed then. */
  marketCount = 0;
  /** The block of the last transaction sent from here. A provider's cache must not take reads back before it. */
  lastWrite = 0;

  constructor(
    readonly provider: Provider,
    readonly registry: string,
    readonly patience: Patience,
  ) {
    this.logs = new LogReader(provider, patience);
  }

  readonly ask: Ask = (request) => retry(this.patience, () => request(this.provider));

  async snapshot(): Promise<Snapshot> {
    const block = await this.ask(async (provider) => {
      let latest = await provider.getBlock("latest");
      if (latest !== null && latest.number < this.lastWrite)
        latest = (await provider.getBlock(this.lastWrite)) ?? latest;
      if (latest === null) throw new Error("it has no latest block");
      return latest;
    });
    return new Snapshot(this, block.number, block.timestamp);
  }
}

/** The chain at one block. Reads that are started together go out in one request. */
export class Snapshot {
  private readonly batcher: Batcher;

  /** @param time The block's time in Unix seconds. */
  constructor(
    readonly chain: Chain,
    readonly block: number,
    readonly time: number,
  ) {
    this.batcher = new Batcher((data) =>
      chain.ask((provider) => provider.call({ to: chain.registry, data, blockTag: block })),
    );
  }

  /** A contract whose views read this block, and whose `populateTransaction` makes the calls of a plan. */
  contract<C extends BaseContract>(abi: readonly unknown[], address: string): C {
    return contractAt<C>(abi, address, this.batcher);
  }

  get registry(): Registry {
    return this.contract<Registry>(RegistryAbi, this.chain.registry);
  }

  /** A contract that serves many markets, which the deployment must have. */
  service(role: string): string {
    const address = this.chain.services[role];
    if (address === undefined) throw new UsanceError(`This deployment has no ${role}, which that needs.`);
    return address;
  }

  token(address: string): Promise<Token> {
    const { tokens } = this.chain;
    const key = getAddress(address);
    let token = tokens.get(key);
    if (token === undefined) {
      token = readToken(this.batcher, key);
      tokens.set(key, token);
      token.catch(() => tokens.delete(key));
    }
    return token;
  }

  erc20(token: Token): SandboxToken {
    return this.contract<SandboxToken>(SandboxTokenAbi, token.address);
  }

  /** The logs from the deployment's start, or from `first`, up to this block. */
  logs(filter: LogFilter, first = this.chain.firstBlock): Promise<Log[]> {
    return this.chain.logs.between(filter, first, this.block);
  }

  /** Every account that an event has named as its first indexed argument, such as all who ever borrowed. */
  async accountsIn(abi: readonly unknown[], address: string, event: string): Promise<string[]> {
    const filter = { address, topics: interfaceOf(abi).encodeFilterTopics(event, []) };
    const topics = await this.chain.logs.topicValues(filter, 1, this.chain.firstBlock, this.block);
    return topics.map((topic) => dataSlice(topic, 12));
  }
}
