import { type Command, Option } from "commander";
import type { Action } from "../../sdk/actions/action";
import type { Market } from "../../sdk/market";
import { MARKET_MODULES } from "../../sdk/markets";
import { kebabCase } from "../../sdk/text";
import { examples, onChain, signing, withJson } from "./options";

const GROUPS = { lend: "Lend:", borrow: "Borrow:", manage: "Manage:" };

const lowerFirst = (text: string): string => text.replace(/^[A-Z](?![A-Z])/, (first) => first.toLowerCase());

function addAction(parent: Command, name: string, { about, group, params }: Action<Market, never>): string {
  const kind = parent.name();
  const command = parent
    .command(kebabCase(name))
    .helpGroup(GROUPS[group])
    .description(lowerFirst(about).replace(/\.$/, ""))
    .argument("<market>", "the market's name or address");
  const required = Object.entries(params).filter(([, { optional }]) => !optional);
  for (const [key, param] of required) command.argument(`<${kebabCase(key)}>`, lowerFirst(param.about));

  const flags = Object.entries(params)
    .filter(([, { optional }]) => optional)
    .map(([key, param]) => {
      const option = new Option(
        `--${kebabCase(key)}${param.kind === "flag" ? "" : " <value>"}`,
        lowerFirst(param.about),
      );
      command.addOption(option);
      return [key, option.attributeName()] as const;
    });
  command.option("--slippage <percent>", "how far below its quote a swap may come out (default: 0.5%)");

  withJson(signing(onChain(command))).action(async () => {
    const [market = "", ...values] = command.processedArgs as string[];
    const options = command.opts<Record<string, string | true | undefined>>();
    const typed = Object.fromEntries([
      ...required.map(([key], index) => [key, values[index]] as const),
      ...flags.map(([key, flag]) => [key, options[flag]?.toString()] as const),
    ]);
    await (await import("../commands/action.js")).act({ kind, market, name, typed }, options);
  });
  const example = [kind, command.name(), "MARKET", ...required.map(([, param]) => param.example)].join(" ");
  examples(command, [example, `${example} --dry-run`]);
  return example;
}

/** One command for each action of each type of market, from its SDK module. */
export function addMarketCommands(program: Command): void {
  for (const { kind, title, actions } of MARKET_MODULES) {
    const parent = program.command(kind).description(lowerFirst(title));
    const all = Object.entries(actions as Record<string, Action<Market, never>>);
    examples(parent, all.map(([name, action]) => addAction(parent, name, action)).slice(0, 2));
  }
}
