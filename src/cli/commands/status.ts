import { summaryFacts, warningsOf } from "../../sdk/describe";
import { formatTime, toJson } from "../../sdk/units";
import { marketTable } from "../market-table";
import type { ChainOptions, JsonOption } from "../program/options";
import { factList } from "../table";
import { openDeployment, openTarget } from "../target";

export async function status(name: string | undefined, options: ChainOptions & JsonOption): Promise<void> {
  const usance = await openDeployment(await openTarget(options), options);
  const chosen = name === undefined ? undefined : usance.market(name);
  const all = await usance.status();
  const markets = all.markets.filter(({ address }) => address === (chosen?.address ?? address));
  if (options.json) return console.log(toJson({ ...all, markets }));

  if (chosen === undefined) console.log(marketTable(all));
  for (const market of chosen ? markets : []) {
    console.log([`${market.name}: ${chosen?.module.title} at ${market.address}`, ...warningsOf(market)].join(", "));
    console.log(factList([...summaryFacts(market, market), ["Secured by", market.securedBy], ...market.facts]));
  }
  console.log(`\nAt block ${all.block}, ${formatTime(all.time)}.`);
}
