import type { Snapshot } from "../../chain/chain";
import { readPages } from "../../chain/pages";
import { CreditDeskAbi, SeniorPoolAbi } from "../../generated/abis";
import type { CreditDesk, SeniorPool } from "../../generated/typechain";
import type { ICreditDesk } from "../../generated/typechain/contracts/desk/CreditDesk";
import { WAD } from "../../units";
import type { Pool } from "../vault";

/** The market's own address is its senior pool's. */
export interface Desk extends Pool {
  desk: string;
}

export type LineState = ICreditDesk.LineStateStructOutput;

/** 100% on the desk's scale of yearly rates. */
export const DESK_PERCENT = 100_000_000n;
export const LINE_STATUS = { open: 1n, writtenOff: 2n, closed: 3n } as const;

const ADDRESSES_PER_CALL = 1_000;

export const fromDeskPercent = (rate: bigint): bigint => (rate * WAD) / DESK_PERCENT;

export const deskAt = (at: Snapshot, { desk }: Pick<Desk, "desk">): CreditDesk =>
  at.contract<CreditDesk>(CreditDeskAbi, desk);

export const poolAt = (at: Snapshot, { address }: Pick<Desk, "address">): SeniorPool =>
  at.contract<SeniorPool>(SeniorPoolAbi, address);

export const lineName = ({ terms }: LineState): string => `Line ${terms.id}`;

/** The addresses of the account's lines in one of its two roles, closed ones included. */
export async function lineAddresses(
  at: Snapshot,
  market: Desk,
  account: string,
  role: "borrower" | "underwriter",
): Promise<string[]> {
  const desk = deskAt(at, market);
  const { linesBorrowed, linesUnderwritten } = await desk.accountState(account);
  return role === "borrower"
    ? readPages(linesBorrowed, ADDRESSES_PER_CALL, (start, limit) => desk.borrowerLines(account, start, limit))
    : readPages(linesUnderwritten, ADDRESSES_PER_CALL, (start, limit) => desk.underwriterLines(account, start, limit));
}

/** The account's lines in one role that are open, owe or hold something. */
export async function liveLines(
  at: Snapshot,
  market: Desk,
  account: string,
  role: "borrower" | "underwriter",
): Promise<LineState[]> {
  const addresses = await lineAddresses(at, market, account, role);
  const lines = await Promise.all(addresses.map((line) => deskAt(at, market).lineState(line)));
  return lines.filter(({ debt }) => debt.status !== LINE_STATUS.closed || (role === "borrower" && debt.held > 0n));
}
