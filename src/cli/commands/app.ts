import { cpSync, existsSync, readdirSync, writeFileSync } from "node:fs";
import path from "node:path";
import { InputError } from "../../sdk/errors/errors";
import { plainText, quoted } from "../../sdk/text";
import { APP_FOLDER, appConfig, CONFIG_FILE, serveApp } from "../app-server";
import type { ChainOptions } from "../program/options";
import { untilStopped } from "../exit";
import { openDeployment, openTarget } from "../target";

export async function app(options: ChainOptions & { port?: string; out?: string; publicRpc?: string }): Promise<void> {
  const { out, publicRpc } = options;
  if ((out === undefined) !== (publicRpc === undefined))
    throw new InputError("--out and --public-rpc go together.", "Give both. Your own RPC URL is never written there.");
  if (publicRpc !== undefined && !/^https?:\/\//.test(publicRpc))
    throw new InputError("--public-rpc is not a web address.", "Start it with https://.");
  const target = await openTarget(options);
  const { chain } = await openDeployment(target, options);
  const record = target.folder.read();
  const name = record?.registry === chain.registry ? record.name : "Usance";
  const config = appConfig(name, target.chainId, chain, publicRpc ?? target.url, target.running?.accounts);

  if (out === undefined) {
    console.log(`The app is at ${await serveApp(() => config, options.port, "--port")}\nPress Ctrl-C to stop.`);
    return untilStopped();
  }
  if (existsSync(out) && readdirSync(out).length > 0 && !existsSync(path.join(out, CONFIG_FILE)))
    throw new InputError(`${quoted(out)} holds other files.`, "Name an empty folder.");
  cpSync(APP_FOLDER, out, { recursive: true });
  writeFileSync(path.join(out, CONFIG_FILE), `${JSON.stringify(config, null, 2)}\n`);
  console.log(plainText(`Wrote the app to ${out}. Any static host can serve it.`));
}
