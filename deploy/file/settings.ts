import { grouped } from "../../src/sdk/units";

/** "signer N", or a checksummed address. */
export type Account = string;

/** In whole tokens, as a plain decimal: the decimals of an existing token are known only on its chain. */
export interface TokenAmount {
  amount: string;
  token: string;
}

export type TokenSettings = { symbol: string; wrappedNative: boolean } & (
  | {
      /** The price is in US dollars with 8 decimals. */
      sandbox: { decimals: number; price: bigint };
    }
  | { address: string; decimals?: number; feed?: string; maxPriceAge?: number }
);

export interface Governance {
  admin: Account;
  guardian: Account;
  treasury: Account;
  /** In seconds. */
  delay: number;
}

/** A deployment file after reading. Symbols are in upper case, other names in lower case, and accounts resolved. */
export interface Deployment {
  name: string;
  accounts: Record<string, Account>;
  governance: Governance;
  tokens: Record<string, TokenSettings>;
  /** "sandbox" or an address. */
  router?: string;
  /** A rollup's Chainlink uptime feed, and the seconds after an outage for which prices are refused. */
  sequencer?: { feed: string; grace: number };
  /** In the file's order. The settings are whatever that type's reader returned. */
  markets: { name: string; type: string; settings: unknown }[];
}

export const decimalsOf = (token: TokenSettings): number | undefined =>
  "sandbox" in token ? token.sandbox.decimals : token.decimals;

export const hasPrice = (token: TokenSettings): boolean => "sandbox" in token || token.feed !== undefined;

export const showAmount = ({ amount, token }: TokenAmount): string => `${grouped(amount)} ${token}`;
