import { BrowserProvider, type Eip1193Provider, type Provider, type Signer } from "ethers";
import { Chain, toParts } from "./chain/chain";
import { readPages } from "./chain/pages";
import { DEFAULT_PATIENCE, type Patience } from "./chain/retry";
import { PROVIDER_OPTIONS } from "./chain/rpc-provider";
import { walletError } from "./chain/send";
import { ConnectionError, UsanceError } from "./errors/errors";
import type { MarketModule } from "./market";
import { MARKET_MODULES } from "./markets";
import { networkTitle } from "./networks";
import type { DeploymentRecord } from "./record";
import { plainText } from "./text";
import { parseAddress } from "./units";
import { type OpenMarket, Usance } from "./usance";

export interface ConnectOptions extends Partial<Patience> {
  /** The types of market to open. All that this package knows by default. */
  modules?: readonly MarketModule[];
}

const REGISTRY_PAGE = 100;

function split(connection: Provider | Signer | Eip1193Provider): { provider: Provider; signer: () => Promise<Signer> } {
  if ("getAddress" in connection) {
    if (connection.provider === null) throw new UsanceError("The signer has no provider. Connect it to one first.");
    return { provider: connection.provider, signer: () => Promise.resolve(connection) };
  }
  if ("getBlock" in connection) {
    const readOnly = "This connection can only read. Connect with a signer, or call `as(signer)`.";
    return { provider: connection, signer: () => Promise.reject(new UsanceError(readOnly)) };
  }
  const provider = new BrowserProvider(connection, undefined, PROVIDER_OPTIONS);
  const signer = (): Promise<Signer> =>
    provider.getSigner().catch((error: unknown) => {
      throw walletError(error);
    });
  return { provider, signer };
}

type Whereabouts = Pick<DeploymentRecord, "registry" | "chainId" | "firstBlock">;

/** Finds every market of a deployment, given its registry's address or its record. */
export async function connect(
  deployment: string | Whereabouts,
  connection: Provider | Signer | Eip1193Provider,
  { modules = MARKET_MODULES, ...patience }: ConnectOptions = {},
): Promise<Usance> {
  const { provider, signer } = split(connection);
  const {
    registry,
    chainId,
    firstBlock: recordedBlock,
  }: Partial<Whereabouts> = typeof deployment === "string" ? { registry: deployment } : deployment;
  if (registry === undefined) throw new UsanceError('The deployment is not finished. Run "usance deploy" again.');
  const chain = new Chain(provider, parseAddress(registry), { ...DEFAULT_PATIENCE, ...patience });
  if (chainId !== undefined) {
    const actual = Number((await chain.ask(() => provider.getNetwork())).chainId);
    if (actual !== chainId)
      throw new UsanceError(
        `The deployment is on ${networkTitle(chainId)}, and this is ${networkTitle(actual)}. Switch the network.`,
      );
  }
  const at = await chain.snapshot();
  const [count, services, firstBlock] = await Promise.all([
    at.registry.marketCount(),
    at.registry.services(),
    at.registry.firstBlock(),
  ]).catch((cause: unknown) => {
    if (cause instanceof ConnectionError) throw cause;
    throw new UsanceError(`There is no Usance registry at ${registry}. Check the address and the network.`, { cause });
  });
  // On Arbitrum a contract sees the block numbers of the chain below, so the record knows better.
  [chain.services, chain.firstBlock] = [toParts(services), recordedBlock ?? Number(firstBlock)];
  chain.marketCount = Number(count);

  const listings = await readPages(count, REGISTRY_PAGE, (start, limit) => at.registry.markets(start, limit));
  const opened = await Promise.all(
    listings.map(async ({ market: address, kind, name, curated, parts }): Promise<OpenMarket[]> => {
      // A type that a later version added is left out.
      const module = modules.find((each) => each.kind === kind);
      if (module === undefined) return [];
      try {
        return [
          {
            module,
            market: await module.open({ address, kind, name: plainText(name), curated, parts: toParts(parts) }, at),
          },
        ];
      } catch (error) {
        // Anyone can list a market on a broken token, and that must not take the others down.
        if (curated || error instanceof ConnectionError) throw error;
        return [];
      }
    }),
  );
  const order = ({ module, market }: OpenMarket): number =>
    modules.indexOf(module) + (market.curated ? 0 : modules.length);
  return new Usance(
    { chain, signer },
    opened.flat().sort((a, b) => order(a) - order(b)),
  );
}
