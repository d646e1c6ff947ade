import path from "node:path";
import { JsonRpcProvider } from "ethers";
import { launch } from "./command";

/** Starts anvil, a second node, on a free loopback port. */
export async function startAnvil(...flags: string[]) {
  const name = `@foundry-rs/anvil-${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
  const program = path.join(path.dirname(require.resolve(`${name}/package.json`)), "bin/anvil");
  const anvil = launch(program, ["--host", "127.0.0.1", "--port", "0", ...flags]);
  const url = `http://${(await anvil.prints(/Listening on (\S+)\s/))[1]}`;
  const provider = new JsonRpcProvider(url, undefined, { cacheTimeout: -1, pollingInterval: 50, batchMaxCount: 1 });
  return { url, provider, stop: () => (provider.destroy(), anvil.stop("SIGKILL")) };
}
