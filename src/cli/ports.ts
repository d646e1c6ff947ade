import type net from "node:net";
import { InputError, UsanceError } from "../sdk/errors/errors";
import { quoted } from "../sdk/text";

export const LOOPBACK = "127.0.0.1";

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
