import { ZeroAddress } from "ethers";
import type { Snapshot } from "../../src/sdk/chain/chain";
import type { Usance } from "../../src/sdk/usance";
import { type Check, typeOf } from "../market-type";
import { MARKET_TYPES } from "../markets";
import { recorded } from "./graph";
import { inspectCore, under } from "./inspect-core";
import type { Graph, Site } from "./site";

export const differs = ({ wanted, actual }: Check): boolean => String(wanted) !== String(actual);

async function inspectMarkets(site: Site, { blueprint }: Graph, usance: Usance, at: Snapshot): Promise<Check[]> {
  const { deployment, record, resolver } = site;
  const token = (symbol: string): string =>
    (recorded(blueprint.token(symbol), record) as string | undefined) ?? ZeroAddress;
  const checks = Object.entries(record.markets).map(async ([name, { type, address }]): Promise<Check[]> => {
    const wanted = deployment.markets.find((market) => market.name === name);
    if (wanted?.type !== type)
      return [{ key: `markets.${name}.type`, wanted: wanted?.type ?? "no such market", actual: type }];
    const live = { ...resolver, startTime: site.startOf(name), at, token, market: usance.market(address) };
    return under(`markets.${name}`, await typeOf(type, MARKET_TYPES).inspect(wanted.settings, live));
  });
  // The admin may have created a market by hand.
  const strangers = usance.markets.filter(({ name, curated }) => curated && !(name in record.markets));
  const unrecorded = strangers.map(({ name, kind }) => ({
    key: `markets.${name}.type`,
    wanted: "no such market",
    actual: kind,
  }));
  return [...(await Promise.all(checks)).flat(), ...unrecorded];
}

/** Every setting and role of all that is deployed, read at one block, beside what the file wants. */
export async function inspect(site: Site, usance: Usance): Promise<Check[]> {
  const [graph, at] = [site.graph(), await usance.chain.snapshot()];
  return [...(await inspectMarkets(site, graph, usance, at)), ...(await inspectCore(site, graph, at))];
}
