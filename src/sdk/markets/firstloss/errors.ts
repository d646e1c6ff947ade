import type { Sentences } from "../../market";
import { formatAmount, formatTime } from "../../units";
import { LOSS_SENTENCES } from "../loss-sentences";
import { applicationStatus, type FirstLoss, loanStatus } from "./firstloss";

type One = [bigint];
type Two = [bigint, bigint];

export const errors: Sentences<FirstLoss> = {
  ...LOSS_SENTENCES,
  PoolClosed: () => "The pool is closed. Wait for the staker to open it.",
  PoolAlreadyOpen: () => "The pool is open already. Use it as it is.",
  NotSeeded: () => "The pool has no locked first token yet. Make the initial mint, then open it.",
  AlreadySeeded: () => "The pool has its locked first token already. Stake instead.",
  FundsInUse: ([amount]: One, { asset }) =>
    `${formatAmount(amount, asset)} is on loan or on offer. Cancel the offers and wait for the loans to end.`,
  NotForStaker: ([staker]: [string]) =>
    `${staker} is the staker, who neither lends nor borrows here. Stake instead, or use another account.`,
  EntryTooSmall: ([amount, minimum]: Two, { asset }) =>
    `The pool takes at least ${formatAmount(minimum, asset)}, more than ${formatAmount(amount, asset)}. Put in more.`,
  PoolCollapsed: ([funds]: One, { asset }) =>
    `With ${formatAmount(funds, asset)} left, a share has lost over 95% and the pool takes no more. Choose another market.`,
  DepositLimitExceeded: ([amount, room]: Two, { asset }) =>
    `The stake leaves room for ${formatAmount(room, asset)}, less than ${formatAmount(amount, asset)}. Lend less, or wait for a larger stake.`,
  WithdrawalPending: ([owner, until]: [string, bigint]) =>
    `${owner} has asked to withdraw, until ${formatTime(until)}. Wait, or take that back with a request for 0.`,
  RequestExceedsBalance: ([amount, balance]: Two, { asset }) =>
    `Your shares are worth ${formatAmount(balance, asset)}, and that takes ${formatAmount(amount, asset)} with the fee. Ask for less, or for all.`,
  OutsideWithdrawalWindow([from, to]: Two, _, at) {
    if (at.time < from) return `Your withdrawal window opens in ${Number(from) - at.time} seconds. Try again then.`;
    const cause = to === 0n ? "You have not asked to withdraw" : `Your withdrawal window ended at ${formatTime(to)}`;
    return `${cause}. Request a withdrawal, and wait a minute.`;
  },
  WithdrawalAllowanceExceeded: ([amount, allowed]: Two, { asset }) =>
    `Your request covers ${formatAmount(allowed, asset)}, and that takes ${formatAmount(amount, asset)} with the fee. Take less, or make a new request.`,
  UnstakeLimitExceeded: ([amount, limit]: Two, { asset }) =>
    `The target and the pool's cash free ${formatAmount(limit, asset)} of the stake, less than ${formatAmount(amount, asset)}. Unstake less.`,
  LoanPastDue: ([since]: One) =>
    `A loan has been past due since ${formatTime(since)}. Unstake once it is paid or defaulted.`,
  StakeBelowTarget: ([staked, needed]: Two, { asset }) =>
    `The stake is ${formatAmount(staked, asset)}, and its target ${formatAmount(needed, asset)}. Lending resumes when the staker has added to it.`,
  BorrowerCapExceeded: ([exposure, cap]: Two, { asset }) =>
    `One borrower may have ${formatAmount(cap, asset)}, and this one would have ${formatAmount(exposure, asset)}. Offer less.`,
  NominatedByAdmin: ([nominee]: [string]) =>
    `The admin has named ${nominee} as the next staker. Ask the admin to change that.`,
  DeskClosed: () => "The loan desk is closed. Wait for the staker to open it.",
  DeskAlreadyOpen: () => "The loan desk is open already. Use it as it is.",
  LoansOutstanding: ([principal]: One, { asset }) =>
    `${formatAmount(principal, asset)} is on loan. Close the desk when the loans have ended.`,
  ApplicationPending: ([id]: One) => `Your application ${id} is still open. Wait for its answer, or retract it.`,
  WrongApplicationStatus: ([id, status]: Two) =>
    `Application ${id} is ${applicationStatus(status)}, which does not allow that. Check its number and its next step.`,
  OfferLapsed: ([id, since]: Two) =>
    `The offer for application ${id} lapsed on ${formatTime(since)}. Cancel it, and start with a new application.`,
  VetoWindowOpen: ([id, until]: Two) =>
    `Application ${id} can be vetoed until ${formatTime(until)}. Offer it after that.`,
  VetoWindowOver: ([id, until]: Two) =>
    `The time to veto application ${id} ended on ${formatTime(until)}. Ask the staker to cancel it.`,
  WrongLoanStatus: ([id, status]: Two) =>
    `Loan ${id} is ${loanStatus(status)}, which does not allow that. Check its number.`,
  WrongBorrower: ([id, borrower]: [bigint, string]) => `Loan ${id} belongs to ${borrower}. Check its number.`,
  PaymentTooSmall: ([amount, minimum]: Two, { asset }) =>
    `A day's interest is ${formatAmount(minimum, asset)}, more than ${formatAmount(amount, asset)}. Pay at least that.`,
  GraceNotOver: ([id, time]: Two) => `Loan ${id} cannot be defaulted before ${formatTime(time)}. Wait until then.`,
};
