import type { Snapshot } from "../../chain/chain";
import { readPages } from "../../chain/pages";
import { FirstLossPoolAbi, LoanDeskAbi } from "../../generated/abis";
import type { FirstLossPool, LoanDesk } from "../../generated/typechain";
import type { IFirstLossPool } from "../../generated/typechain/contracts/firstloss/FirstLossPool";
import type { ILoanDesk } from "../../generated/typechain/contracts/firstloss/LoanDesk";
import { exactPercent, WAD } from "../../units";
import type { Pool } from "../vault";

/** The market's own address is its pool's. */
export interface FirstLoss extends Pool {
  desk: string;
}

/** A market at one block. */
export interface Place {
  at: Snapshot;
  market: Pick<FirstLoss, "address" | "desk">;
}

export type MarketState = IFirstLossPool.MarketStateStructOutput;
export type LoanState = ILoanDesk.LoanStateStructOutput;
export type ApplicationState = ILoanDesk.ApplicationStateStructOutput;

/** 100% on this market's scale. */
export const HUNDRED_PERCENT = 100_000_000n;

/** By their numbers in the contract. */
const APPLICATION_STATUSES = [
  "unknown",
  "applied",
  "denied",
  "drafted",
  "locked",
  "offered",
  "accepted",
  "cancelled",
] as const;
const LOAN_STATUSES = ["unknown", "outstanding", "repaid", "defaulted", "recovered"] as const;
export const STAGES = { unanswered: 0, holdingCash: 1, lapsed: 2 } as const;
export type ApplicationStatus = (typeof APPLICATION_STATUSES)[number];
export type LoanStatus = (typeof LOAN_STATUSES)[number];

/** About 6 million gas a page. */
export const IDS_PER_SCAN = 2_000;
const LOANS_PER_CALL = 100;
/** Anyone can apply, so there may be any number of these. */
const UNANSWERED_SHOWN = 200;

export const applicationStatus = (code: bigint): ApplicationStatus => APPLICATION_STATUSES[Number(code)] ?? "unknown";
export const loanStatus = (code: bigint): LoanStatus => LOAN_STATUSES[Number(code)] ?? "unknown";

export const toWad = (percent: bigint): bigint => (percent * WAD) / HUNDRED_PERCENT;
export const showPercent = (percent: bigint): string => exactPercent(toWad(percent));

export const poolAt = ({ at, market }: Place): FirstLossPool =>
  at.contract<FirstLossPool>(FirstLossPoolAbi, market.address);
export const deskAt = ({ at, market }: Place): LoanDesk => at.contract<LoanDesk>(LoanDeskAbi, market.desk);

/** For the contracts' times, of which 0 stands for never. */
export const hasCome = (time: bigint, at: Snapshot): boolean => time > 0n && time <= at.time;

/** The account's loans that still owe something, oldest first. */
export async function unpaidLoans(place: Place, account: string): Promise<LoanState[]> {
  const loans: LoanState[] = [];
  do {
    loans.push(...(await deskAt(place).loansOf(account, loans.at(-1)?.id ?? 0, LOANS_PER_CALL)));
  } while ((loans.at(-1)?.loan.previousLoanId ?? 0n) > 0n);
  return loans.filter(({ balanceDue }) => balanceDue > 0n).reverse();
}

/** The account's open application, if it has one. */
export async function ownApplications(place: Place, account: string): Promise<ApplicationState[]> {
  const desk = deskAt(place);
  const [isOpen, id] = await Promise.all([desk.hasOpenApplication(account), desk.recentApplicationIdOf(account)]);
  return isOpen ? [await desk.applicationState(id)] : [];
}

export async function applicationIds(place: Place, stage: keyof typeof STAGES): Promise<bigint[]> {
  const desk = deskAt(place);
  return readPages(await desk.applicationsCount(), IDS_PER_SCAN, (start, limit) =>
    desk.applicationsAt(STAGES[stage], start, limit),
  );
}

/** Every draft and offer, then the oldest applications that have no answer. */
export async function openApplications(place: Place): Promise<ApplicationState[]> {
  const [withCash, unanswered] = await Promise.all([
    applicationIds(place, "holdingCash"),
    applicationIds(place, "unanswered"),
  ]);
  const ids = [...withCash, ...unanswered.slice(0, UNANSWERED_SHOWN)];
  return Promise.all(ids.map((id) => deskAt(place).applicationState(id)));
}
