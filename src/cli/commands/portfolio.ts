import { positionFacts } from "../../sdk/describe";
import type { Fact } from "../../sdk/market";
import { kebabCase, plainText } from "../../sdk/text";
import { formatTime, toJson } from "../../sdk/units";
import type { Portfolio, Usance } from "../../sdk/usance";
import { accountOf } from "../keys";
import type { ChainOptions, JsonOption } from "../program/options";
import { factList } from "../table";
import { openDeployment, openTarget } from "../target";

/** The command that takes up what waits for the account. */
function waitingCommand(usance: Usance, { market, waiting }: Portfolio["positions"][number]): Fact[] {
  if (waiting === undefined) return [];
  const params = Object.entries(usance.market(market.address).module.actions[waiting.action]?.params ?? {});
  const args = params.flatMap(([key, { optional }]) => {
    const value = waiting.args[key];
    return value === undefined ? [] : optional ? [`--${kebabCase(key)}`, value] : [value];
  });
  return [["Take it with", ["usance", market.kind, kebabCase(waiting.action), market.name, ...args].join(" ")]];
}

export async function portfolio(typed: string, options: ChainOptions & JsonOption): Promise<void> {
  const target = await openTarget(options);
  const [usance, account] = await Promise.all([openDeployment(target, options), accountOf(target, options, typed)]);
  const result = await usance.portfolio(account);
  if (options.json) return console.log(toJson(result));

  for (const position of result.positions) {
    console.log(plainText(`${position.market.name}: ${position.label}`));
    console.log(`${factList([...positionFacts(position), ...waitingCommand(usance, position)])}\n`);
  }
  const count = result.positions.length;
  console.log(
    `${account} has ${count} position${count === 1 ? "" : "s"} at block ${result.block}, ${formatTime(result.time)}.`,
  );
}
