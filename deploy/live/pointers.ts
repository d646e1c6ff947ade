// Everything that names a piece of upgradeable code: proxies, beacons, and the factories that make new proxies.
import { dataSlice, getAddress, ZeroAddress } from "ethers";
import type { Snapshot } from "../../src/sdk/chain/chain";
import { interfaceOf } from "../../src/sdk/chain/contracts";
import type { Call } from "../../src/sdk/chain/send";
import { BeaconAbi, PairFactoryAbi, RegistryAbi } from "../../src/sdk/generated/abis";
import type { Beacon, MarketFactory } from "../../src/sdk/generated/typechain";
import { readPages } from "../../src/sdk/chain/pages";
import { MARKET_TYPES } from "../markets";
import type { Site } from "./site";

export interface Pointer {
  name: string;
  /** True for one whose storage the code runs on. */
  holdsState: boolean;
  /** The addresses that it names now. */
  targets: string[];
  /** The admin's call that makes it name these instead. */
  change(targets: readonly string[]): Call;
}

export const IMPLEMENTATION_SLOT = "0x360894a13ba1a3210667c828492db98dca3e2076cc3735a920a3ca505d382bbc";
const AT_ONCE = 8;

const addressIn = (word: string): string => getAddress(dataSlice(word, 12));

async function proxies({ record, ask }: Site, at: Snapshot): Promise<Pointer[]> {
  const listings = await readPages(await at.registry.marketCount(), 100, (start, limit) =>
    at.registry.markets(start, limit),
  );
  const names = new Map<string, string>();
  for (const { address, contract, build } of Object.values(record.steps))
    if (address && !build) names.set(address, contract ?? "");
  for (const { market, name, parts } of listings) {
    names.set(market, name);
    for (const { role, location } of parts) names.set(location, `${name} (${role})`);
  }

  const found: Pointer[] = [];
  for (const all = [...names]; all.length > 0;) {
    const batch = all.splice(0, AT_ONCE).map(async ([to, name]): Promise<Pointer> => ({
      name,
      holdsState: true,
      targets: [addressIn(await ask((provider) => provider.getStorage(to, IMPLEMENTATION_SLOT, at.block)))],
      change: ([code]) => ({ to, data: interfaceOf(RegistryAbi).encodeFunctionData("upgradeToAndCall", [code, "0x"]) }),
    }));
    found.push(...(await Promise.all(batch)).filter(({ targets }) => targets[0] !== ZeroAddress));
  }
  return found;
}

function beacons({ record }: Site, at: Snapshot): Promise<Pointer[]> {
  const deployed = Object.entries(record.steps).filter(([, { contract, build }]) => contract === "Beacon" && build);
  return Promise.all(
    deployed.map(async ([name, { address: to = "" }]) => ({
      name,
      holdsState: true,
      targets: [await at.contract<Beacon>(BeaconAbi, to).implementation()],
      change: ([code]: readonly string[]) => ({
        to,
        data: interfaceOf(BeaconAbi).encodeFunctionData("upgradeTo", [code]),
      }),
    })),
  );
}

function factories({ record }: Site, at: Snapshot): Promise<Pointer[]> {
  const deployed = Object.values(record.steps).filter(
    ({ contract, build }) =>
      !build && MARKET_TYPES.some(({ factory }) => factory !== undefined && factory === contract),
  );
  // These two calls are the same on every factory.
  return Promise.all(
    deployed.map(async ({ contract, address: to = "" }) => ({
      name: `new markets of ${contract}`,
      holdsState: false,
      targets: [...(await at.contract<MarketFactory>(PairFactoryAbi, to).implementations())],
      change: (code: readonly string[]) => ({
        to,
        data: interfaceOf(PairFactoryAbi).encodeFunctionData("setImplementations", [code]),
      }),
    })),
  );
}

export async function pointersOf(site: Site, at: Snapshot): Promise<Pointer[]> {
  return (await Promise.all([proxies(site, at), beacons(site, at), factories(site, at)])).flat();
}
