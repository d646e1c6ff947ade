import type { Command } from "commander";
import { examples, onChain, signing, withJson } from "./options";

function addSandboxCommands(program: Command): void {
  const sandbox = program.command("sandbox").description("get sandbox tokens, move a price, or pass time");
  const load = (): Promise<typeof import("../commands/sandbox.js")> => import("../commands/sandbox.js");
  const add = (name: string, about: string, example: string): Command =>
    examples(withJson(signing(onChain(sandbox.command(name).description(about)))), [`sandbox ${example}`]);

  add("faucet", "get $100,000 of each sandbox token, once a day", "faucet USDC --as 12")
    .argument("[tokens...]", "which tokens, if not all")
    .action(async (tokens: string[], options: object) => (await load()).faucet(tokens, options));
  add("price", "move a token's price and its Uniswap pools, or list the prices", "price WETH 1,500")
    .argument("[token]", "a sandbox token")
    .argument("[price]", "in US dollars")
    .action(async (token: string | undefined, price: string | undefined, options: object) =>
      (await load()).price(token, price, options),
    );
  add("warp", "pass time on a local chain", "warp 30 days")
    .argument("<time...>", "such as 30d or 2 weeks")
    .action(async (time: string[], options: object) => (await load()).warp(time.join(" "), options));
  examples(sandbox, ["sandbox faucet", "sandbox price WETH 1,500", "sandbox warp 30d"]);
}

export function addUserCommands(program: Command): void {
  const ACCOUNT = "an address, or a key's number such as 4";
  const dev = program
    .command("dev")
    .description("start a local chain and the app, deploy a file, play the tour, and stay up")
    .option("--config <file>", "the deployment file (default: usance.yaml here, or else the example)")
    .option("--port <port>", "the chain's port on 127.0.0.1", "8545")
    .option("--app-port <port>", "the app's port (default: 5173, or any free one)")
    .option("--no-tour", "leave the markets empty")
    .option("--exit", "stop after the listing")
    .action(async (options: { port: string; tour: boolean }) => (await import("../commands/dev.js")).dev(options));
  examples(dev, ["dev", "dev --config my.yaml --port 9545 --exit"]);

  const app = onChain(program.command("app").description("serve the wallet app for a deployment"))
    .option("--port <port>", "its port on 127.0.0.1 (default: 5173, or any free one)")
    .option("--out <folder>", "write it there instead, for a static host")
    .option("--public-rpc <url>", "with --out: the RPC URL that visitors use, which everyone can read")
    .action(async (options: object) => (await import("../commands/app.js")).app(options));
  examples(app, ["app --network sepolia", "app --network sepolia --out site --public-rpc https://rpc.example"]);

  const status = withJson(onChain(program.command("status").description("show every market's totals and rates")))
    .argument("[market]", "one market to show in full")
    .action(async (market: string | undefined, options: object) =>
      (await import("../commands/status.js")).status(market, options),
    );
  examples(status, ["status", "status senior --json"]);

  const portfolio = withJson(
    onChain(program.command("portfolio").description("show an account's positions, the urgent first")),
  )
    .argument("<account>", ACCOUNT)
    .action(async (account: string, options: object) =>
      (await import("../commands/portfolio.js")).portfolio(account, options),
    );
  examples(portfolio, ["portfolio 6"]);

  const statement = withJson(
    onChain(program.command("statement").description("list what went between an account and the markets")),
  )
    .argument("<account>", ACCOUNT)
    .option("--csv", "print CSV for a spreadsheet")
    .option("--from <date>", "the first day, in UTC")
    .option("--to <date>", "the last day, in UTC")
    .action(async (account: string, options: object) =>
      (await import("../commands/statement.js")).statement(account, options),
    );
  examples(statement, ["statement 6 --csv --from 2027-01-01 --to 2027-03-31"]);

  const keeper = withJson(
    signing(onChain(program.command("keeper").description("do the work that keeps markets sound"))),
  )
    .option("--once", "make one pass, and stop")
    .option("--interval <time>", "the wait between passes", "30s")
    .option("--unprofitable", "also liquidate and roll over at a loss after gas")
    .action(async (options: { interval: string }) => (await import("../commands/keeper.js")).keeper(options));
  examples(keeper, ["keeper --once --dry-run", "keeper --network sepolia --yes"]);

  addSandboxCommands(program);
}
