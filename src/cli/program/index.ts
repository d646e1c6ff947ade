// The commands and their flags. Each loads its code only when it runs, so that help comes at once.
import { readFileSync } from "node:fs";
import path from "node:path";
import { Command } from "commander";
import { PACKAGE_ROOT } from "../../../deploy/artifacts";
import { plainText } from "../../sdk/text";
import { EXIT } from "../exit";
import { addDeploymentCommands } from "./deployment";
import { addMarketCommands } from "./markets";
import { examples } from "./options";
import { addUserCommands } from "./use";

export function buildProgram(): Command {
  const { version } = JSON.parse(readFileSync(path.join(PACKAGE_ROOT, "package.json"), "utf8")) as { version: string };
  const program = new Command("usance")
    .description("Deploy, run and use the Usance credit markets.")
    .version(version)
    .enablePositionalOptions()
    .showHelpAfterError("Add --help to see the usage.")
    .configureOutput({ outputError: (text, write) => write(text.split("\n").map(plainText).join("\n")) })
    .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : EXIT.badInput));
  addUserCommands(program.commandsGroup("Run and look:"));
  addMarketCommands(program.commandsGroup("Act in a market:"));
  addDeploymentCommands(program.commandsGroup("Deploy and govern:"));
  return examples(program, ["dev", "status", "pair borrow usdc-weth 5,000 --collateral 5", "pair --help"]).addHelpText(
    "after",
    "\nExit codes: 0 done, 1 refused or failed, 2 bad input, 3 no connection, 4 declined, 5 waiting for the admin.",
  );
}
