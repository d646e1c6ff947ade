import { toBeHex } from "ethers";
import type { Snapshot } from "../../chain/chain";
import { readPages } from "../../chain/pages";
import { LiquidityMiningAbi, LoanBookAbi, LoanTokenAbi } from "../../generated/abis";
import type { LiquidityMining, LoanBook, LoanToken } from "../../generated/typechain";
import type { LoanStateStructOutput } from "../../generated/typechain/contracts/itoken/LoanBook";
import { type Listing, partOf } from "../../market";
import { type Token, WAD } from "../../units";
import type { Pool } from "../vault";

export interface IToken extends Pool {
  /** The address of the token that native coin can stand in for, or the zero address. */
  wrappedNative: string;
}

export type LoanRecord = LoanStateStructOutput;

/** The debt cap of a collateral that has none. */
export const NO_CAP = 2n ** 128n - 1n;
export const LOANS_PER_CALL = 250;
/** The pool's own rate getters count 1e20 as 100%. */
export const RATE_SCALE = 100n;

export const poolAt = (at: Snapshot, { address }: Listing): LoanToken => at.contract<LoanToken>(LoanTokenAbi, address);

/** The book answers at the pool's address. */
export const bookAt = (at: Snapshot, { address }: Listing): LoanBook => at.contract<LoanBook>(LoanBookAbi, address);

export const miningAt = (at: Snapshot, listing: Listing): LiquidityMining =>
  at.contract<LiquidityMining>(LiquidityMiningAbi, partOf(listing, "mining"));

/** A loan's number as the contracts take it. */
export const loanKey = (loan: bigint): string => toBeHex(loan, 32);

export const loanName = ({ isTrade, loanId }: LoanRecord): string => `${isTrade ? "Trade" : "Loan"} ${BigInt(loanId)}`;

export const debtOf = ({ principal, lateInterest }: LoanRecord): bigint => principal + lateInterest;

/** At 1 or below a loan can be liquidated. */
export const healthOf = (value: bigint, debt: bigint, maintenanceMargin: bigint): bigint =>
  (value * WAD * WAD) / (debt * (WAD + maintenanceMargin));

/** The admin can list more at any time. */
export async function collateralTokens(at: Snapshot, listing: Listing): Promise<Token[]> {
  const { collateral } = await bookAt(at, listing).marketState();
  return Promise.all(collateral.map(({ terms }) => at.token(terms.token)));
}

export async function openLoansOf(at: Snapshot, listing: Listing, account: string): Promise<LoanRecord[]> {
  const book = bookAt(at, listing);
  const { loanCount } = await book.accountState(account);
  const loans = await readPages(loanCount, LOANS_PER_CALL, (start, limit) => book.getUserLoans(account, start, limit));
  return loans.filter(({ principal }) => principal > 0n);
}
