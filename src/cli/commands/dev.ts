import { existsSync } from "node:fs";
import path from "node:path";
import { EXAMPLE_FILE } from "../../../deploy/artifacts";
import { readDeployment } from "../../../deploy/file/read";
import { RecordFolder } from "../../../deploy/live/folder";
import { deployLocally, type LocalDeployment } from "../../../deploy/local";
import { runTour } from "../../../scripts/tour/run";
import { TOUR_DAYS } from "../../../scripts/tour/stage";
import type { AppConfig } from "../../sdk/app-config";
import { SANDBOX_MNEMONIC } from "../../sdk/networks";
import { plainText } from "../../sdk/text";
import { DAY } from "../../sdk/units";
import { appConfig, serveApp } from "../app-server";
import { untilStopped } from "../exit";
import { startChain } from "../local-chain";
import { marketTable } from "../market-table";
import { parsePort } from "../ports";
import { progress } from "../progress";
import { announce } from "../running";
import { table } from "../table";

const FUNDED_ACCOUNTS = 10;
/** One million US dollars, with a feed's 8 decimals. */
const FUNDING = 10n ** 14n;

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
  appUrl?: string,
): Promise<string> {
  const names = (address: string): string =>
    Object.entries(deployment.accounts)
      .filter(([, account]) => resolver.address(account) === address)
      .map(([name]) => name)
      .join(", ");
  return [
    "",
    `${plainText(deployment.name)} is running.`,
    ...(appUrl ? [`  App       ${appUrl}`] : []),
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
    `A wallet imports them with the phrase: ${SANDBOX_MNEMONIC}`,
  ].join("\n");
}

interface Options {
  config?: string;
  port: string;
  appPort?: string;
  tour: boolean;
  exit?: true;
}

/** Lets the other commands find this chain and its record. */
function leaveNote({ record, layouts }: LocalDeployment, note: Parameters<typeof announce>[0]): void {
  try {
    const folder = new RecordFolder(path.join(announce(note), String(record.chainId)));
    folder.write(record);
    folder.addLayouts(layouts());
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    console.error(
      `The state folder cannot be written (${code}). Give other commands --rpc and --registry, or set USANCE_HOME.`,
    );
  }
}

export async function dev(options: Options): Promise<void> {
  const file = options.config ?? (existsSync("usance.yaml") ? "usance.yaml" : EXAMPLE_FILE);
  const deployment = readDeployment(file);
  // The chain starts in the past, so that the tour ends today.
  const start = Math.floor(Date.now() / 1000) - (options.tour ? TOUR_DAYS * DAY : 0);
  const chain = await startChain(parsePort(options.port), start);
  const shown: { config?: AppConfig } = {};
  const appUrl = options.exit ? undefined : await serveApp(() => shown.config, options.appPort, "--app-port");

  const local = await deployLocally(deployment, chain.provider, { onProgress: progress("Deploying") });
  const say = (day: number, market: string, text: string): void =>
    console.log(plainText(`Day ${String(day).padEnd(3)} ${market}: ${text}`));
  for (const stop of options.tour ? await runTour(local, { say }) : []) console.error(plainText(stop));
  await fundAccounts(local);

  const url = await chain.serve();
  const named = Object.entries(deployment.accounts).map(
    ([name, account]) => [name, local.resolver.address(account)] as const,
  );
  const accounts = Object.fromEntries(named);
  const text = await listing(local, url, appUrl);
  if (options.exit) return console.log(text);

  shown.config = appConfig(deployment.name, local.record.chainId, local.usance.chain, url, accounts);
  leaveNote(local, { url, file: path.resolve(file), accounts });
  console.log(`${text}\n\nPress Ctrl-C to stop.`);
  await untilStopped();
}
