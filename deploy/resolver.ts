import { getAddress } from "ethers";
import type { Ask } from "../src/sdk/chain/retry";
import { DECIMALS } from "../src/sdk/chain/tokens";
import { ConnectionError, UsanceError } from "../src/sdk/errors/errors";
import { toUnits } from "../src/sdk/units";
import type { Account, Deployment, TokenAmount, TokenSettings } from "./file/settings";

/** What a file leaves to its chain. */
export interface Resolver {
  /** The chain's time when the market was first deployed, from which a term counts. */
  startTime: number;
  address(account: Account): string;
  decimals(symbol: string): number;
  /** An amount in smallest units. A missing one is 0. */
  units(amount: TokenAmount | undefined): bigint;
}

async function readDecimals(token: TokenSettings, ask: Ask): Promise<number> {
  if ("sandbox" in token) return token.sandbox.decimals;
  const { symbol, address } = token;
  if ((await ask((provider) => provider.getCode(address))) === "0x") {
    throw new UsanceError(
      `This chain has no contract at ${address}, the address of ${symbol}. Check the network, or make ${symbol} a sandbox token.`,
    );
  }
  const answer = await ask((provider) => provider.call({ to: address, data: DECIMALS })).catch((error: unknown) => {
    if (error instanceof ConnectionError) throw error;
  });
  const decimals = Number(answer);
  if (!(decimals <= 18))
    throw new UsanceError(`${symbol} at ${address} is not a token with 0 to 18 decimals. Check the address.`);
  if (decimals !== (token.decimals ?? decimals)) {
    throw new UsanceError(
      `${symbol} at ${address} has ${decimals} decimals, and the file says ${token.decimals}. Check the address.`,
    );
  }
  return decimals;
}

/** @param signers The network's keys, by address. */
export async function resolverFor(
  deployment: Deployment,
  ask: Ask,
  signers: readonly string[],
  startTime: number,
): Promise<Resolver> {
  const known = new Map<string, number>();
  for (const token of Object.values(deployment.tokens)) known.set(token.symbol, await readDecimals(token, ask));
  // A unit that is no token of the file, such as a pool's share, has 18 decimals.
  const decimals = (symbol: string): number => known.get(symbol) ?? 18;
  return {
    startTime,
    decimals,
    units: (amount) =>
      amount === undefined ? 0n : toUnits(amount.amount, { symbol: amount.token, decimals: decimals(amount.token) }),
    address(account) {
      const address = account.startsWith("0x") ? account : signers[Number(account.split(" ")[1])];
      if (address !== undefined) return getAddress(address);
      throw new UsanceError(
        `The file names ${account}, and there ${signers.length === 1 ? "is 1 key" : `are ${signers.length} keys`}. Write an address there, or give more keys.`,
      );
    },
  };
}
