import type { Command, Option } from "commander";
import type { Facts } from "./facts";

const valueOf = ({ required, optional }: Option): string => (required ? " <value>" : optional ? " [value]" : "");

/** Each command with its arguments and flags. What it needs is one fact, so that a new need is a change. */
export function commandFacts(command: Command, name = command.name()): Facts {
  const { registeredArguments: args, options } = command;
  const needs = [
    ...args.filter(({ required }) => required).map((argument) => argument.name()),
    ...options.filter(({ mandatory }) => mandatory).map(({ long }) => long),
  ];
  const own = [
    `needs ${needs.join(", ") || "nothing"}`,
    ...args.map((argument, index) => `argument ${index + 1}: ${argument.name()}${argument.variadic ? "..." : ""}`),
    ...options.flatMap((option) => [
      ...[option.long, option.short].flatMap((flag) => (flag ? [flag + valueOf(option)] : [])),
      ...(option.argChoices ?? []).map((choice) => `${option.long} ${choice}`),
      ...(option.defaultValue === undefined ? [] : [`${option.long} is ${String(option.defaultValue)} by default`]),
    ]),
  ];
  const below = command.commands.flatMap((each) => Object.entries(commandFacts(each, `${name} ${each.name()}`)));
  return { [name]: own, ...Object.fromEntries(below) };
}
