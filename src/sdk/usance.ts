import type { Signer } from "ethers";
import type { Chain } from "./chain/chain";
import { type ClientOf, createClient, type MarketClient, type Session } from "./client";
import { ConnectionError, InputError } from "./errors/errors";
import type { Market, MarketModule, Position, Summary } from "./market";
import type { MARKET_MODULES } from "./markets";
import { SandboxClient } from "./sandbox";
import { type Movement, statement, type StatementOptions } from "./statement";
import { type Activity, history } from "./statement/history";
import { listed, quoted } from "./text";
import { ALL, parseAddress, sameAddress, type Token, WAD } from "./units";

export interface OpenMarket {
  module: MarketModule;
  market: Market;
}

/** The typed client of each type of market, by `kind`. */
export type Clients = { [Module in (typeof MARKET_MODULES)[number] as Module["kind"]]: ClientOf<Module> };

type Named = Pick<Market, "name" | "kind" | "address" | "curated" | "asset">;

export interface Status {
  block: number;
  time: number;
  markets: (Named & Summary)[];
}

export interface Portfolio {
  block: number;
  time: number;
  account: string;
  /** The most urgent first. */
  positions: (Position & { market: Named })[];
}

const named = ({ name, kind, address, curated, asset }: Market): Named => ({ name, kind, address, curated, asset });

/** Loans near liquidation and payments that are overdue come first, then what waits for an answer, then the rest. */
function byUrgency(time: number): (a: Position, b: Position) => number {
  const tier = ({ health = ALL, nextDue, waiting, owed = [] }: Position): number => {
    if (health < (11n * WAD) / 10n || (nextDue !== undefined && nextDue.time <= time)) return 0;
    return waiting ? 1 : owed.length > 0 ? 2 : 3;
  };
  const due = ({ nextDue }: Position): number => nextDue?.time ?? Number.MAX_SAFE_INTEGER;
  return (a, b) => tier(a) - tier(b) || Number((a.health ?? ALL) - (b.health ?? ALL)) || due(a) - due(b);
}

/** A deployment's markets, as `connect` found them. */
export class Usance {
  readonly markets: readonly MarketClient[];

  constructor(
    readonly session: Session,
    private readonly opened: readonly OpenMarket[],
  ) {
    this.markets = opened.map(({ module, market }) => createClient(module, market, session));
  }

  get chain(): Chain {
    return this.session.chain;
  }

  /** The faucet, prices and clock. Its calls fail in a deployment without sandbox tokens. */
  get sandbox(): SandboxClient {
    return new SandboxClient(this.session);
  }

  /** Every token that some market moves. */
  get tokens(): Token[] {
    return [...new Map(this.markets.flatMap(({ tokens }) => tokens).map((token) => [token.address, token])).values()];
  }

  /** The same deployment with another signer. */
  as(signer: Signer): Usance {
    return new Usance({ chain: this.chain, signer: () => Promise.resolve(signer) }, this.opened);
  }

  /** A market by its name or address. With its `kind`, the client has that type's reads and actions. */
  market(name: string): MarketClient;
  market<Kind extends keyof Clients>(name: string, kind: Kind): Clients[Kind];
  market(name: string, kind?: string): unknown {
    const candidates = this.markets.filter((market) => kind === undefined || market.kind === kind);
    const matches = candidates.filter(
      (market) => market.name.toLowerCase() === name.toLowerCase() || sameAddress(market.address, name),
    );
    const market = matches.find(({ curated }) => curated) ?? matches[0];
    if (market !== undefined) return market;
    const names = candidates.slice(0, 20).map((each) => each.name);
    throw new InputError(
      `There is no ${kind === undefined ? "" : `${kind} `}market ${quoted(name)}.`,
      names.length === 0 ? "This deployment has none." : `Choose ${listed(names, "or")}.`,
    );
  }

  /** Every market's totals and rates, from one block. */
  async status(): Promise<Status> {
    const at = await this.chain.snapshot();
    const markets = await this.fromEach(async (market) => [{ ...(await market.read(at)), ...named(market) }]);
    return { block: at.block, time: at.time, markets };
  }

  /** All that an account has lent, owes, posted and earned, from one block. */
  async portfolio(address: string): Promise<Portfolio> {
    const account = parseAddress(address);
    const at = await this.chain.snapshot();
    const positions = await this.fromEach(async (market) =>
      (await market.readAccount(account, at)).positions.map((position) => ({ ...position, market: named(market) })),
    );
    return { block: at.block, time: at.time, account, positions: positions.sort(byUrgency(at.time)) };
  }

  /** Every movement of tokens between an account and the markets, or one of them, oldest first. */
  async statement(account: string, options: StatementOptions & { market?: string } = {}): Promise<Movement[]> {
    const markets = options.market === undefined ? this.markets : [this.market(options.market)];
    return statement(markets, await this.chain.snapshot(), parseAddress(account), options);
  }

  /** A market's latest transactions by anyone, newest first. */
  async history(market: string, limit = 10): Promise<Activity[]> {
    return history(this.market(market), await this.chain.snapshot(), limit);
  }

  /** Anyone can list a market on a token that breaks later, and that must not take the others down. */
  private async fromEach<T>(read: (market: MarketClient) => Promise<T[]>): Promise<T[]> {
    const answers = this.markets.map((market) =>
      read(market).catch((error: unknown) => {
        if (market.curated || error instanceof ConnectionError) throw error;
        return [];
      }),
    );
    return (await Promise.all(answers)).flat();
  }
}
