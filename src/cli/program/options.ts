import type { Command } from "commander";
import { NETWORKS } from "../../sdk/networks";

export interface ChainOptions {
  rpc?: string;
  network?: string;
  registry?: string;
  deployments?: string;
  timeout?: string;
}

export interface SendOptions extends ChainOptions {
  as?: string;
  keystore?: string;
  yes?: true;
  dryRun?: true;
}

export interface JsonOption {
  json?: true;
}

/** Adds the flags that say where the deployment is. None is needed while `usance dev` runs. */
export function onChain(command: Command, { registry = true } = {}): Command {
  command
    .optionsGroup("Where, if not the running `usance dev`:")
    .option("--rpc <url>", "the chain's RPC URL (or USANCE_RPC_URL)")
    .option("--network <name>", `${Object.keys(NETWORKS).join(", ")}, with its URL in SEPOLIA_RPC_URL and so on`);
  if (registry) command.option("--registry <address>", "the registry (or USANCE_REGISTRY), in place of a record");
  return command
    .option("--deployments <folder>", "where the records are, by chain id (default: deployments)")
    .option("--timeout <time>", "how long one request may take (default: 30s)")
    .optionsGroup("Options:");
}

/** Adds the flags of a command that sends. A key never comes from an argument. */
export function signing(command: Command, { asks = true } = {}): Command {
  command
    .optionsGroup("Who, with the keys of USANCE_PRIVATE_KEY, USANCE_MNEMONIC or a local chain:")
    .option("--as <n>", "which key signs, counting from 0 (default: 0)")
    .option("--keystore <file>", "an encrypted key (or USANCE_KEYSTORE); asks, or reads USANCE_KEYSTORE_PASSWORD")
    .optionsGroup("Options:")
    .option("--dry-run", "show what would happen, and send nothing");
  return asks ? command.option("-y, --yes", "send without asking") : command;
}

export const withJson = (command: Command): Command => command.option("--json", "print JSON for programs");

export const examples = (command: Command, lines: readonly string[]): Command =>
  command.addHelpText("after", `\nExamples:\n${lines.map((line) => `  usance ${line}`).join("\n")}`);
