import net from "node:net";
import path from "node:path";
import type { EthereumProvider, JsonRpcServer } from "hardhat/types";
import { listen, LOOPBACK } from "./ports";

export interface LocalChain {
  provider: EthereumProvider;
  /** Opens the chain to wallets, and returns its URL. */
  serve(): Promise<string>;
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
