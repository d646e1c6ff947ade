import type { Sentences } from "../../market";
import { exactPercent, formatAmount, formatTime } from "../../units";
import { fromPairPercent, type Pair } from "./pair";

type Two = [bigint, bigint];

export const errors: Sentences<Pair> = {
  Insolvent: ([, maxDebt, posted]: [bigint, bigint, bigint], { asset, collateral }) =>
    `You can borrow at most ${formatAmount(maxDebt, asset)} against ${formatAmount(posted, collateral)}. Add collateral or borrow less.`,
  BorrowerSolvent: ([borrower, debt, maxDebt]: [string, bigint, bigint], { asset }) =>
    `${borrower} owes ${formatAmount(debt, asset)}, and can be liquidated only above ${formatAmount(maxDebt, asset)}. Leave the loan be.`,
  PastMaturity: ([maturity]: [bigint]) =>
    `The pair matured on ${formatTime(maturity)}. You can still repay and withdraw.`,
  LenderNotListed: ([account]: [string]) =>
    `${account} is not on the pair's list of lenders. Ask the admin to list it.`,
  BorrowerNotListed: ([account]: [string]) =>
    `${account} is not on the pair's list of borrowers. Ask the admin to list it.`,
  SupplyCapExceeded: ([total, cap]: Two, { asset }) =>
    `The pair takes at most ${formatAmount(cap, asset)} in all. Lend ${formatAmount(total - cap, asset)} less.`,
  BorrowCapExceeded: ([total, cap]: Two, { asset }) =>
    `The pair lends at most ${formatAmount(cap, asset)} in all. Borrow ${formatAmount(total - cap, asset)} less.`,
  DebtBelowMinimum: ([debt, minimum]: Two, { asset }) =>
    `That would leave a debt of ${formatAmount(debt, asset)}, and the minimum is ${formatAmount(minimum, asset)}. Leave more, or nothing.`,
  InsufficientCollateral: ([asked, posted]: Two, { collateral }) =>
    `You have posted ${formatAmount(posted, collateral)}, less than ${formatAmount(asked, collateral)}. Ask for less.`,
  NothingOwed: ([borrower]: [string]) => `${borrower} owes this pair nothing. Check the account and the market.`,
  LeavesBadDebt: ([debt, value]: Two, { asset }) =>
    `That would leave ${formatAmount(debt, asset)} of debt against collateral worth ${formatAmount(value, asset)}. Liquidate all of it.`,
  CollateralLeft: ([borrower, posted]: [string, bigint], { collateral }) =>
    `${borrower} still has ${formatAmount(posted, collateral)} posted. Liquidate that first.`,
  OracleNotListed: ([oracle]: [string]) => `The admin has not listed the oracle at ${oracle}. Choose a listed one.`,
  RateModelNotListed: () => "The admin has not listed that rate model. Choose a listed one.",
  PairExists: ([pair]: [string]) => `That pair exists already. Use the one at ${pair}.`,
  UnsoundLiquidation: ([maxLtv, fee]: Two) =>
    `A liquidation at ${exactPercent(fromPairPercent(maxLtv))} with a fee of ${exactPercent(fromPairPercent(fee))} would make a loan worse. Lower one of them.`,
};
