import { Contract, getAddress, type Provider } from "ethers";
import { UsanceError } from "../src/sdk/errors/errors";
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

async function readDecimals(token: TokenSettings, provider: Provider): Promise<number> {
  if ("sandbox" in token) return token.sandbox.decimals;
  const { symbol, address } = token;
  if ((await provider.getCode(address)) === "0x") {
    throw new UsanceError(
      `This chain has no contract at ${address}, the address of ${symbol}. Check the network, or make ${symbol} a sandbox token.`,
    );
  }
  const answer = new Contract(address, ["function decimals() view returns (uint8)"], provider).getFunction(
    "decimals",
  )();
  const decimals = Number(await answer.catch(() => NaN));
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
  provider: Provider,
  signers: readonly string[],
  startTime: number,
): Promise<Resolver> {
  const known = new Map<string, number>();
  for (const token of Object.values(deployment.tokens)) known.set(token.symbol, await readDecimals(token, provider));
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
        `The file names ${account}, and this network has ${signers.length} keys. Give an address instead.`,
      );
    },
  };
}
