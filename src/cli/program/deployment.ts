import type { Command } from "commander";
import { examples, onChain, signing, withJson } from "./options";

const FILE = "the deployment file (default: usance.yaml)";

export function addDeploymentCommands(program: Command): void {
  const recorded = (name: string, about: string, lines: string[]): Command =>
    examples(onChain(program.command(name).description(about), { registry: false }), lines).argument("[file]", FILE);

  examples(program.command("init").description("write a commented starter file"), ["init"])
    .argument("[file]", "where to write it", "usance.yaml")
    .action(async (file: string) => (await import("../commands/init.js")).init(file));

  examples(program.command("check").description("validate a deployment file without a chain, and print its plan"), [
    "check usance.yaml",
  ])
    .argument("<file>", "the deployment file")
    .option("--json", "print the normalised settings instead")
    .action(async (file: string, options: object) => (await import("../commands/check.js")).check(file, options));

  signing(
    recorded("deploy", "deploy a file, go on with it, or add its new markets", [
      "deploy usance.yaml --network sepolia",
    ]),
  )
    .option("--allow-sandbox", "deploy sandbox tokens and feeds although the chain is no known testnet")
    .action(async (file: string | undefined, options: object) =>
      (await import("../commands/deploy.js")).deploy(file, options),
    );

  withJson(
    recorded("verify", "compare a deployment with its file and with this build", [
      "verify --network sepolia --explorer",
    ]),
  )
    .option("--explorer", "also submit the sources to Etherscan, with the key in ETHERSCAN_API_KEY")
    .option("--explorer-url <url>", "the API of another explorer that speaks as Etherscan does")
    .action(async (file: string | undefined, options: object) =>
      (await import("../commands/verify.js")).verify(file, options),
    );

  signing(
    recorded("apply", "change a deployment's settings and roles to those of its file", ["apply --network sepolia"]),
  ).action(async (file: string | undefined, options: object) =>
    (await import("../commands/apply.js")).apply(file, options),
  );

  signing(recorded("upgrade", "move a deployment to this build's code", ["upgrade --network sepolia --dry-run"]))
    .option("--all", "also replace code that has not changed, as a rehearsal")
    .action(async (file: string | undefined, options: object) =>
      (await import("../commands/upgrade.js")).upgrade(file, options),
    );

  for (const [name, about] of [
    ["pause", "stop new risk or liquidation at once, as the guardian"],
    ["unpause", "lift a pause, as the admin"],
  ] as const) {
    examples(signing(onChain(program.command(name).description(about))), [
      `${name} usdc-weth`,
      `${name} --all --switch both`,
    ])
      .argument("[markets...]", "the markets' names")
      .option("--all", "every market")
      .option("--switch <which>", `new-risk, liquidation or both`, name === "pause" ? "new-risk" : "both")
      .action(async (markets: string[], options: { switch: string }) =>
        (await import("../commands/pause.js"))[name](markets, options),
      );
  }
}
