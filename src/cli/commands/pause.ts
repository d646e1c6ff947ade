import { InputError } from "../../sdk/errors/errors";
import { LendingPairAbi } from "../../sdk/generated/abis";
import type { IPausable } from "../../sdk/generated/typechain";
import { authorityAt } from "../../sdk/markets/roles";
import { SWITCHES } from "../../sdk/roles";
import { listed, quoted } from "../../sdk/text";
import { asAdmin, asGuardian, type Errand } from "../admin";
import { loadKeys } from "../keys";
import type { SendOptions } from "../program/options";
import { openDeployment, openTarget } from "../target";

interface Options extends SendOptions {
  all?: true;
  switch: string;
}

interface Order {
  errand: Errand;
  mask: number;
  label: string;
  /** The markets in which a switch has to move. */
  markets: { name: string; contract: IPausable }[];
}

const MASKS = new Map<string, [mask: number, label: string]>([
  ["new-risk", [SWITCHES.newRisk, "new risk"]],
  ["liquidation", [SWITCHES.liquidation, "liquidation"]],
  ["both", [SWITCHES.newRisk | SWITCHES.liquidation, "new risk and liquidation"]],
]);

async function orderFor(name: "pause" | "unpause", names: readonly string[], options: Options): Promise<Order> {
  const [mask, label] = MASKS.get(options.switch.toLowerCase()) ?? [];
  if (mask === undefined || label === undefined)
    throw new InputError(`There is no switch ${quoted(options.switch)}.`, `Choose ${listed([...MASKS.keys()], "or")}.`);
  if (names.length > 0 === (options.all === true))
    throw new InputError("Which markets?", "Give either their names or --all.");

  const target = await openTarget(options);
  const usance = await openDeployment(target, options);
  const at = await usance.chain.snapshot();
  // From the registry itself: a market must be pausable even when a broken token keeps it from being read.
  const listings = options.all
    ? (await at.registry.markets(0, usance.chain.marketCount)).map(({ name: each, market }) => ({
        name: each,
        address: market,
      }))
    : [...new Set(names.map((each) => usance.market(each)))];
  const markets = await Promise.all(
    listings.map(async (listing) => {
      const contract = at.contract<IPausable>(LendingPairAbi, listing.address);
      const set = Number(await contract.pausedSwitches()) & mask;
      return set === (name === "pause" ? mask : 0) ? [] : [{ name: listing.name, contract }];
    }),
  );
  const errand = { name, target, usance, keys: await loadKeys(target, options), options };
  return { errand, mask, label, markets: markets.flat() };
}

export async function pause(names: readonly string[], options: Options): Promise<void> {
  const { errand, mask, label, markets } = await orderFor("pause", names, options);
  if (markets.length === 0) return console.log("Nothing to do: that is paused already.");
  const authority = await authorityAt(await errand.usance.chain.snapshot());
  const call = await authority.pauseMarkets.populateTransaction(
    markets.map(({ contract }) => contract),
    mask,
  );
  const what = `Pause ${label} in ${listed(
    markets.map(({ name }) => name),
    "and",
  )}`;
  if (await asGuardian({ what, call }, errand)) console.log("Paused.");
}

export async function unpause(names: readonly string[], options: Options): Promise<void> {
  const { errand, mask, label, markets } = await orderFor("unpause", names, options);
  if (markets.length === 0) return console.log("Nothing to do: that is not paused.");
  const changes = markets.map(async ({ name, contract }) => ({
    what: `Allow ${label} in ${name}`,
    call: await contract.unpause.populateTransaction(mask),
  }));
  if (await asAdmin(await Promise.all(changes), errand)) console.log("Unpaused.");
}
