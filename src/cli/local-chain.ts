import net from "node:net";
import path from "node:path";
import type { EthereumProvider, JsonRpcServer } from "hardhat/types";
import { InputError, UsanceError } from "../sdk/errors/errors";
import { quoted } from "../sdk/text";

export const LOOPBACK = "127.0.0.1";

export interface LocalChain {
  provider: EthereumProvider;
  /** Opens the chain to wallets, and returns its URL. */
  serve(): Promise<string>;
}

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) < 65_536) return Number(text);
  throw new InputError(`${quoted(text)} is not a port.`, "Give a number up to 65535, or 0 for any free one.");
}

/** Listens on loopback, and says which flag chooses another port if that fails. */
export function listen(server: net.Server, port: number, flag: string): Promise<number> {
  return new Promise((resolve, reject) => {
    server.once("error", ({ code }: NodeJS.ErrnoException) => {
      const cause = code === "EADDRINUSE" ? "is in use by another program" : `cannot be opened (${code})`;
      reject(new UsanceError(`Port ${port} ${cause}. Free it, or choose another with ${flag}.`));
    });
    server.listen(port, LOOPBACK, () => resolve((server.address() as net.AddressInfo).port));
  });
}

/** Starts Hardhat's chain in this process, with its clock at `startTime`. The port is held until it is served. */
export async function startChain(port: number, startTime: number): Promise<LocalChain> {
  const placeholder = net.createServer((socket) => socket.destroy());
  const heldPort = await listen(placeholder, port, "--port");

  for (const name of Object.keys(process.env)) if (name.startsWith("HARDHAT_")) delete process.env[name];
  process.env.HARDHAT_CONFIG = require.resolve(path.join(__dirname, "../../deploy/chain.config"));
  process.env.USANCE_CHAIN_START = new Date(startTime * 1000).toISOString();
  const hre = (await import("hardhat")).default;
  const { provider } = hre.network;

  return {
    provider,
    async serve() {
      await new Promise((closed) => placeholder.close(closed));
      const server = (await hre.run("node:create-server", {
        hostname: LOOPBACK,
        port: heldPort,
        provider,
      })) as JsonRpcServer;
      await server.listen();
      return `http://${LOOPBACK}:${heldPort}`;
    },
  };
}
