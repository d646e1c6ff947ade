import {
  buildModule,
  type ContractFuture,
  type IgnitionModule,
  type IgnitionModuleBuilder,
} from "@nomicfoundation/ignition-core";
import { ZeroAddress } from "ethers";
import { ROLES } from "../../src/sdk/roles";
import { type Deployment, hasPrice } from "../file/settings";
import { type MarketType, typeOf } from "../market-type";
import type { Resolver } from "../resolver";
import { type Core, coreModule, listService } from "./core";
import { idFor } from "./proxies";
import { type Located, type TokenSource, tokensModule, type Venue } from "./tokens";

/** The module that ends each run by handing everything to the admin. */
export const HANDOVER = "Usance";

/** What a module built. Put `module` in the `after` of whatever needs all of its calls to be done. */
export type Built<T> = T & { module: IgnitionModule };

/** A deployment as Ignition modules. Each is built when it is first asked for, and once. */
export class Blueprint {
  readonly core: Built<Core>;
  readonly venue: Built<Venue>;
  private readonly built = new Map<string, Built<object>>();

  constructor(
    readonly deployment: Deployment,
    readonly resolver: Resolver,
    private readonly types: readonly MarketType[],
  ) {
    this.core = this.module("Core", (m) => coreModule(m, deployment.governance, resolver));
    const swaps = deployment.markets.flatMap(({ type, settings }) => typeOf(type, types).swaps?.(settings) ?? []);
    this.venue = this.module("Tokens", (m) => tokensModule(m, this.core, deployment, swaps));
  }

  /** A module that several markets share, such as the code and the factory of their type. */
  module<T extends object>(id: string, build: (m: IgnitionModuleBuilder) => T): Built<T> {
    if (!this.built.has(id)) {
      let result = {};
      const module = buildModule(id, (m) => {
        result = build(m);
        return {};
      });
      this.built.set(id, { ...result, module });
    }
    return this.built.get(id) as Built<T>;
  }

  token(symbol: string): Located {
    return this.source(symbol).token;
  }

  /** The Chainlink adapter between two of the file's tokens. */
  adapter(base: string, quote: string): ContractFuture<string> {
    const sources = [base, quote].map((symbol) => ({ ...this.source(symbol) }));
    return this.module(`Adapter_${idFor(base)}__${idFor(quote)}`, (m) => ({
      adapter: m.contract("ChainlinkAdapter", [...sources, ...this.sequencer()]),
    })).adapter;
  }

  /** The price router, which knows every token of the file that has a price. */
  prices(): Built<{ oracle: ContractFuture<string> }> {
    return this.module("Prices", (m) => {
      const oracle = m.contract("PriceRouter", [this.core.authority, ...this.sequencer()]);
      for (const { symbol } of Object.values(this.deployment.tokens).filter(hasPrice)) {
        const { token, feed, maxAge } = this.source(symbol);
        m.call(oracle, "setFeed", [token, feed, maxAge], { id: `feed_${idFor(symbol)}` });
      }
      listService(m, this.core, "prices", oracle);
      return { oracle };
    });
  }

  /** One of the file's markets, with its main contract. */
  market(name: string): Built<{ contract: ContractFuture<string> }> {
    const market = this.deployment.markets.find((each) => each.name === name);
    if (market === undefined) throw new Error(`The file has no market ${name}.`);
    return this.module(`Market_${idFor(name)}`, (m) => ({
      contract: typeOf(market.type, this.types).deploy(m, this, name, market.settings),
    }));
  }

  /** The whole deployment. It ends by handing everything to the file's admin. */
  root(deployer: string): IgnitionModule {
    this.prices();
    for (const { name } of this.deployment.markets) this.market(name);
    const after = [...this.built.values()].map(({ module }) => module);
    const { authority, registry } = this.core;
    const { delay } = this.deployment.governance;
    const admin = this.resolver.address(this.deployment.governance.admin);

    return buildModule(HANDOVER, (m) => {
      for (const module of after) m.useModule(module);
      const grant = m.call(authority, "grantRole", [ROLES.admin, admin, delay], { id: "admin", after });
      if (admin !== deployer) {
        if (this.venue.sandbox) m.call(this.venue.sandbox, "transferOwnership", [admin], { id: "sandboxOwner", after });
        m.call(authority, "renounceRole", [ROLES.admin, deployer], { id: "deployerLeaves", after: [grant] });
      }
      return { registry };
    });
  }

  private source(symbol: string): TokenSource {
    const source = this.venue.sources.get(symbol);
    if (source === undefined) throw new Error(`The file has no token ${symbol}.`);
    return source;
  }

  private sequencer(): [feed: string, grace: number] {
    return [this.deployment.sequencer?.feed ?? ZeroAddress, this.deployment.sequencer?.grace ?? 0];
  }
}
