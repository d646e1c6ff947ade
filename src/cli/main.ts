import { Command } from "commander";
import { UsanceError } from "../sdk/errors/errors";
import { plainText } from "../sdk/text";

// Each command loads its code only when it runs, so that help comes at once.
const program = new Command("usance")
  .description("Deploy, run and use the Usance credit markets.")
  .showHelpAfterError();

program
  .command("check")
  .description("validate a deployment file without a chain, and print its plan")
  .argument("<file>", "the deployment file")
  .option("--json", "print the normalised settings instead")
  .action(async (file: string, options: { json?: true }) => (await import("./commands/check.js")).check(file, options));

program
  .command("dev")
  .description("start a local chain, deploy a file to it, play the tour, and stay up")
  .option("--config <file>", "the deployment file (default: usance.yaml here, or else the example)")
  .option("--port <port>", "the chain's port on 127.0.0.1", "8545")
  .option("--exit", "stop after the listing")
  .action(async (options: { config?: string; port: string; exit?: true }) =>
    (await import("./commands/dev.js")).dev(options),
  );

program.parseAsync().catch((error: unknown) => {
  const message = error instanceof Error ? error.message : String(error);
  const text = error instanceof UsanceError ? message : `Unexpected error: ${message}\nSet USANCE_DEBUG=1 for details.`;
  console.error(process.env.USANCE_DEBUG ? error : text.split("\n").map(plainText).join("\n"));
  // A chain that was started would keep the process alive.
  process.stderr.write("", () => process.exit(1));
});
