import { existsSync } from "node:fs";
import path from "node:path";
import { PACKAGE_ROOT } from "../../../deploy/artifacts";
import { readDeployment } from "../../../deploy/file/read";
import { deployLocally, type LocalDeployment } from "../../../deploy/local";
import { runTour } from "../../../scripts/tour/run";
import { TOUR_DAYS } from "../../../scripts/tour/stage";
import { plainText } from "../../sdk/text";
import { DAY } from "../../sdk/units";
import { parsePort, startChain } from "../local-chain";
import { marketTable } from "../market-table";
import { progress } from "../progress";
import { table } from "../table";

const FUNDED_ACCOUNTS = 10;
/** One million US dollars, with a feed's 8 decimals. */
const FUNDING = 10n ** 14n;
const MNEMONIC = "test test test test test test test test test test test junk";

async function fundAccounts({ sandbox, accounts }: LocalDeployment): Promise<void> {
  if (sandbox === undefined) return;
  for (const token of await sandbox.tokens()) {
    const amount = await sandbox.amountWorth(token, FUNDING);
    for (const account of accounts.slice(0, FUNDED_ACCOUNTS)) await sandbox.mint(token, account, amount);
  }
}

async function listing(
  { deployment, registry, provider, accounts, resolver, usance }: LocalDeployment,
  url: string,
): Promise<string> {
  const names = (address: string): string =>
    Object.entries(deployment.accounts)
      .filter(([, account]) => resolver.address(account) === address)
      .map(([name]) => name)
      .join(", ");
  return [
    "",
    `${plainText(deployment.name)} is running.`,
    `  RPC URL   ${url}`,
    `  Chain id  ${(await provider.getNetwork()).chainId}`,
    `  Registry  ${registry}`,
    "",
    marketTable(await usance.status()),
    "",
    table(
      ["Token", "Address"],
      usance.tokens.map(({ symbol, address }) => [symbol, address]),
    ),
    "",
    table(
      ["Signer", "Funded account", ""],
      accounts.slice(0, FUNDED_ACCOUNTS).map((address, index) => [String(index), address, names(address)]),
    ),
    "",
    "Each was given native coin and $1,000,000 of every sandbox token. Their keys are public, so send them nothing real.",
    `A wallet imports them with the phrase: ${MNEMONIC}`,
  ].join("\n");
}

export async function dev(options: { config?: string; port: string; exit?: true }): Promise<void> {
  const file = options.config ?? (existsSync("usance.yaml") ? "usance.yaml" : path.join(PACKAGE_ROOT, "usance.yaml"));
  const deployment = readDeployment(file);
  // The chain starts in the past, so that the tour ends today.
  const chain = await startChain(parsePort(options.port), Math.floor(Date.now() / 1000) - TOUR_DAYS * DAY);

  const local = await deployLocally(deployment, chain.provider, { onProgress: progress("Deploying") });
  const stops = await runTour(local, {
    say: (day, market, text) => console.log(plainText(`Day ${String(day).padEnd(3)} ${market}: ${text}`)),
  });
  for (const stop of stops) console.error(stop);
  await fundAccounts(local);
  console.log(await listing(local, await chain.serve()));

  if (options.exit) process.stdout.write("", () => process.exit(0));
  else console.log("\nPress Ctrl-C to stop.");
}
