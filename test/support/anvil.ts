import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { JsonRpcProvider } from "ethers";
import { launch } from "./command";

/** Starts anvil, a second node, on a free loopback port. */
export async function startAnvil(...flags: string[]) {
  const name = `@foundry-rs/anvil-${process.platform}-${process.arch === "x64" ? "amd64" : process.arch}`;
  const program = path.join(path.dirname(require.resolve(`${name}/package.json`)), "bin/anvil");
  const anvil = launch(program, ["--host", "127.0.0.1", "--port", "0", ...flags]);
  const url = `http://${(await anvil.prints(/Listening on (\S+)\s/))[1]}`;
  const provider = new JsonRpcProvider(url, undefined, { cacheTimeout: -1, pollingInterval: 50, batchMaxCount: 1 });
  /** Anvil answers before it mines. Waiting for the next block instead could miss the last one. */
  async function mined(hash: string) {
    while ((await provider.send("eth_getTransactionReceipt", [hash])) === null) await sleep(5);
  }
  return { url, provider, mined, stop: () => (provider.destroy(), anvil.stop("SIGKILL")) };
}
