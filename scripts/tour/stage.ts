import type { LocalDeployment } from "../../deploy/local";
import type { ClientOf } from "../../src/sdk/client";
import { UsanceError } from "../../src/sdk/errors/errors";
import type { Sandbox } from "../../src/sdk/generated/typechain";
import type { MarketModule } from "../../src/sdk/market";
import type { Token } from "../../src/sdk/units";

/** The tour starts on day 0 and ends on this day, which `usance dev` makes today. */
export const TOUR_DAYS = 100;

/**
 * Takes one market through a loan's life. All tours share one calendar: `yield 30` waits until day 30, while the
 * others have their turns. A tour that moves a price puts it back before it yields.
 */
export interface Tour<Settings = unknown> {
  type: string;
  play(stage: Stage, settings: Settings): AsyncGenerator<number, void>;
}

const PRICE_UNIT = 10n ** 8n;
const PRICE_GAS = 12_000_000;

/** What a tour works with: one market, some people, and the sandbox. It cannot count on the admin, who may have a delay. */
export class Stage {
  /** Six accounts that the example file gives no role. */
  readonly people: readonly [string, string, string, string, string, string];

  constructor(
    readonly local: LocalDeployment,
    readonly name: string,
    /** Tells what has just happened. */
    readonly say: (text: string) => void,
  ) {
    this.people = local.accounts.slice(4, 10) as unknown as Stage["people"];
  }

  /** The market's client, or another market's, signing as an address or as an account of the file. */
  async as<Module extends MarketModule>(account: string, _module: Module, name = this.name): Promise<ClientOf<Module>> {
    return this.local.usance.as(await this.local.signer(account)).market(name) as unknown as ClientOf<Module>;
  }

  /** How much of a token is worth that many US dollars. */
  worth(token: Token, dollars: number): Promise<bigint> {
    return this.sandbox.amountWorth(token.address, BigInt(dollars) * PRICE_UNIT);
  }

  async give(account: string, token: Token, amount: bigint): Promise<void> {
    await this.sandbox.mint(token.address, this.local.resolver.address(account), amount);
  }

  /** Runs `scene` while a token stands at a percentage of its price in the file. */
  async withPriceAt(token: Token, percent: number, scene: () => Promise<unknown>): Promise<void> {
    const settings = this.local.deployment.tokens[token.symbol];
    if (settings === undefined || !("sandbox" in settings))
      throw new UsanceError(`${token.symbol} is not a sandbox token.`);
    // A pool's update costs more once the second has ticked, so an estimate may fall short.
    const setPrice = (price: bigint): Promise<unknown> =>
      this.sandbox.setPrice(token.address, price, { gasLimit: PRICE_GAS });
    await setPrice((settings.sandbox.price * BigInt(percent)) / 100n);
    try {
      await scene();
    } finally {
      await setPrice(settings.sandbox.price);
    }
  }

  private get sandbox(): Sandbox {
    if (this.local.sandbox === undefined) throw new UsanceError("The tour needs sandbox tokens.");
    return this.local.sandbox;
  }
}
