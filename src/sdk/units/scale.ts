/** 100%, or 1, wherever a ratio has 18 decimals. Every ratio and yearly rate of the SDK has. */
export const WAD = 10n ** 18n;
/** Stands for "all of it" wherever a user repays or leaves. */
export const ALL = 2n ** 256n - 1n;

export const HOUR = 3_600;
export const DAY = 86_400;
export const YEAR = 365 * DAY;

export interface Token {
  address: string;
  symbol: string;
  decimals: number;
}

/** An amount in smallest units, with its token. */
export interface Amount {
  token: Token;
  value: bigint;
}

/** The US dollar, as oracles name it. */
export const USD: Token = { address: "0x0000000000000000000000000000000000000348", symbol: "USD", decimals: 18 };

/** The chain's own coin, as statements name it. */
export const COIN: Token = { address: `0x${"0".repeat(40)}`, symbol: "native coin", decimals: 18 };

/** One sum for each token, in the order in which the tokens first come. */
export function sumByToken(amounts: readonly Amount[]): Amount[] {
  const sums = new Map<string, Amount>();
  for (const { token, value } of amounts)
    sums.set(token.address, { token, value: value + (sums.get(token.address)?.value ?? 0n) });
  return [...sums.values()];
}

export const oneToken = (token: Token): bigint => 10n ** BigInt(token.decimals);
export const least = (first: bigint, ...rest: bigint[]): bigint => rest.reduce((a, b) => (b < a ? b : a), first);
export const greatest = (first: bigint, ...rest: bigint[]): bigint => rest.reduce((a, b) => (b > a ? b : a), first);

/** `part` over `whole` with 18 decimals, rounded down, and 0 of nothing. */
export const ratio = (part: bigint, whole: bigint): bigint => (whole === 0n ? 0n : (part * WAD) / whole);

/** A fixed-point value as a float. For drawing only. */
export const toFloat = (value: bigint, decimals = 18): number => Number(value) / 10 ** decimals;
