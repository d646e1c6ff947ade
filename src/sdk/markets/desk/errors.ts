import type { Market, Sentences } from "../../market";
import { formatAmount, formatTime } from "../../units";
import { LOSS_SENTENCES } from "../loss-sentences";
import type { Desk } from "./desk";

type Two = [bigint, bigint];

/** Whoever deposits can run into these, also through staking. */
export const SENIOR_POOL_SENTENCES: Sentences<Market> = {
  ...LOSS_SENTENCES,
  TransactionLimitExceeded: ([amount, limit]: Two, { asset }) =>
    `One transaction moves at most ${formatAmount(limit, asset)}, less than ${formatAmount(amount, asset)}. Split it.`,
  TotalFundsLimitExceeded: ([total, limit]: Two, { asset }) =>
    `The pool takes at most ${formatAmount(limit, asset)} in all, and that would make ${formatAmount(total, asset)}. Lend less.`,
  NotAdmitted: ([lender]: [string]) => `${lender} is not on the pool's list of lenders. Ask the admin to admit it.`,
};

export const errors: Sentences<Desk> = {
  ...SENIOR_POOL_SENTENCES,
  UnknownCreditLine: ([line]: [string]) =>
    `${line} is not a credit line of this desk. Check the address and the market.`,
  CreditLineNotOpen: ([line]: [string]) =>
    `The line at ${line} is closed or written off. Ask an underwriter for a new one.`,
  NotAnUnderwriter: ([account]: [string]) => `${account} has no limit as an underwriter. Ask the admin for one.`,
  UnderwriterLimitExceeded: ([extended, limit]: Two, { asset }) =>
    `The underwriter's lines would total ${formatAmount(extended, asset)}, and its limit is ${formatAmount(limit, asset)}. Lower a limit or close a line.`,
  CreditLimitExceeded: ([requested, available]: Two, { asset }) =>
    `The line has ${formatAmount(available, asset)} left, less than ${formatAmount(requested, asset)}. Draw less, or ask for a higher limit.`,
  LimitBelowBalance: ([limit, balance]: Two, { asset }) =>
    `The line has ${formatAmount(balance, asset)} drawn, more than ${formatAmount(limit, asset)}. Choose a limit that covers it.`,
  PaymentPastDue: ([, since]: [string, bigint]) =>
    `The line has been late since ${formatTime(since)}. Pay what is due first.`,
  NothingOwed: ([line]: [string]) =>
    `The line at ${line} owes nothing, or holds enough to clear its debt. Check the line.`,
  BalanceOutstanding: ([, balance]: [string, bigint], { asset }) =>
    `The line still has ${formatAmount(balance, asset)} drawn. Pay it off first.`,
  InsufficientHeld: ([needed, held]: Two, { asset }) =>
    `The line holds ${formatAmount(held, asset)}, less than ${formatAmount(needed, asset)}. Apply less, or pay in more.`,
  GasTooLow: () => "A transfer from a line failed, perhaps for want of gas. Send it again with a higher gas limit.",
};
