import { toBeHex, ZeroAddress } from "ethers";
import type { Snapshot } from "../../chain/chain";
import { revertDataOf } from "../../chain/faults";
import { readPages } from "../../chain/pages";
import { EscrowAbi, LineFactoryAbi, LineOfCreditAbi, PriceRouterAbi, SpigotAbi } from "../../generated/abis";
import type { Escrow, LineFactory, LineOfCredit, PriceRouter, Spigot } from "../../generated/typechain";
import type { ILineOfCredit } from "../../generated/typechain/contracts/line/LineOfCredit";
import type { Market } from "../../market";
import { ALL, formatPercent, shortAddress, USD, WAD } from "../../units";

/** The market's own address is its factory's. Its tokens are those that it lends or has lent. */
export interface Lines extends Market {
  oracle: string;
}

export type LineState = ILineOfCredit.LineStateStructOutput;
export type PositionState = ILineOfCredit.PositionStateStructOutput;
export type ProposalState = ILineOfCredit.ProposalStateStructOutput;

/** 100% on the scale of rates and ratios, and on that of revenue splits. */
export const BPS = 10_000n;
export const WHOLE_SPLIT = 100n;

const STATUS_NAMES = ["uninitialized", "active", "liquidatable", "repaid", "insolvent"] as const;
export type LineStatus = (typeof STATUS_NAMES)[number];
export const statusOf = (status: bigint): LineStatus => STATUS_NAMES[Number(status)] ?? "uninitialized";

export const PROPOSAL_KIND = { addCredit: 0n, increaseCredit: 1n, setRates: 2n, extendDeadline: 3n } as const;

const ADDRESSES_PER_CALL = 1_000;
const POSITIONS_PER_CALL = 200;

export const fromBps = (bps: bigint): bigint => (bps * WAD) / BPS;
export const formatBps = (bps: bigint): string => (bps === ALL ? "no debt" : formatPercent(fromBps(bps)));
/** The contracts take a position's number as 32 bytes. */
export const toId = (position: bigint): string => toBeHex(position, 32);
export const lineName = (address: string): string => `Line ${shortAddress(address)}`;
export const isSecured = ({ terms }: LineState): boolean => terms.escrow !== ZeroAddress;
export const debtOf = ({ principal, interestAccrued }: PositionState): bigint => principal + interestAccrued;
export const withdrawableOf = ({ deposit, principal, interestRepaid }: PositionState): bigint =>
  deposit - principal + interestRepaid;

/** The head of the queue, or else the oldest position with an unpaid facility fee. */
export const firstOwed = ({ positions }: LineState): PositionState | undefined =>
  positions.find((position) => debtOf(position) > 0n);

/** Collateral ratio over its minimum, with 18 decimals. Undefined where no ratio applies or a price is missing. */
export function healthOf({ priced, ratio, terms }: LineState): bigint | undefined {
  return priced && ratio !== ALL && terms.minRatio > 0n ? (ratio * WAD) / terms.minRatio : undefined;
}

export const factoryAt = (at: Snapshot, { address }: Pick<Lines, "address">): LineFactory =>
  at.contract<LineFactory>(LineFactoryAbi, address);
export const lineAt = (at: Snapshot, line: string): LineOfCredit => at.contract<LineOfCredit>(LineOfCreditAbi, line);
export const escrowAt = (at: Snapshot, { terms }: LineState): Escrow => at.contract<Escrow>(EscrowAbi, terms.escrow);
export const spigotAt = (at: Snapshot, { terms }: LineState): Spigot => at.contract<Spigot>(SpigotAbi, terms.spigot);

/** The answer of a view, or undefined where it reverts, as for want of a price. */
export async function unlessRefused<T>(read: Promise<T>): Promise<T | undefined> {
  try {
    return await read;
  } catch (error) {
    if (revertDataOf(error) === undefined) throw error;
    return undefined;
  }
}

/** What an amount is worth in US dollars with 18 decimals, or undefined without a price. */
export const dollarsOf = (at: Snapshot, market: Lines, token: string, amount: bigint): Promise<bigint | undefined> =>
  unlessRefused(at.contract<PriceRouter>(PriceRouterAbi, market.oracle).getQuote(amount, token, USD.address));

/** The addresses of all lines, oldest first. */
export async function allLines(at: Snapshot, market: Lines): Promise<string[]> {
  const factory = factoryAt(at, market);
  const { lineCount } = await factory.marketState();
  return readPages(lineCount, ADDRESSES_PER_CALL, (start, limit) => factory.lines(start, limit));
}

/** The addresses of the account's lines in one of its two roles, repaid ones included. */
export async function linesOf(
  at: Snapshot,
  market: Lines,
  account: string,
  role: "borrower" | "lender",
): Promise<string[]> {
  const factory = factoryAt(at, market);
  const { borrowed, lent } = await factory.lineCounts(account);
  return role === "borrower"
    ? readPages(borrowed, ADDRESSES_PER_CALL, (start, limit) => factory.borrowerLines(account, start, limit))
    : readPages(lent, ADDRESSES_PER_CALL, (start, limit) => factory.lenderLines(account, start, limit));
}

/** A line's positions that are open, or that still hold something for their lenders. */
export async function livePositions(at: Snapshot, line: string, state: LineState): Promise<PositionState[]> {
  if (BigInt(state.positions.length) === state.positionCount) return [...state.positions];
  const all = await readPages(state.positionCount, POSITIONS_PER_CALL, (start, limit) =>
    lineAt(at, line).positions(start, limit),
  );
  return all.filter((position) => position.isOpen || withdrawableOf(position) > 0n);
}
