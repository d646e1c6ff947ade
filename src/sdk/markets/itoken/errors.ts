import type { Sentences } from "../../market";
import { exactPercent, formatAmount, formatDuration, formatNumber, formatPercent, formatTime } from "../../units";
import type { IToken } from "./itoken";

type Two = [bigint, bigint];
const COIN = { symbol: "native coin", decimals: 18 };

export const errors: Sentences<IToken> = {
  UnknownLoan: ([id]: [string]) => `This pool has no loan ${BigInt(id)}. Check the number and the market.`,
  LoanNotOpen: ([id]: [string]) => `Loan ${BigInt(id)} is not open. Choose an open one.`,
  LoanIsLate: ([id, end]: [string, bigint]) =>
    `Loan ${BigInt(id)} ended on ${formatTime(end)}. Extend it or roll it over first.`,
  WrongKind: ([id, isTrade]: [string, boolean]) =>
    `Loan ${BigInt(id)} is a ${isTrade ? "trade" : "borrow"}, and this is only for ${isTrade ? "borrows" : "trades"}. Choose another loan.`,
  WrongCollateral: async ([id, token]: [string, string], _, at) =>
    `Loan ${BigInt(id)} is backed by ${(await at.token(token)).symbol}. Use that, or open a new loan.`,
  CollateralNotAccepted: ([token, forTrade]: [string, boolean]) =>
    `The pool takes no new ${forTrade ? "trades" : "borrows"} on ${token}. Choose another collateral.`,
  TermOutOfBounds: ([term, min, max]: [bigint, bigint, bigint]) =>
    `The loan would be prepaid for ${formatDuration(term)}. Keep that over ${formatDuration(min - 1n)} and within ${formatDuration(max)}.`,
  InterestExceedsLoan: ([rate, term]: Two) =>
    `At ${formatPercent(rate)}, the interest for ${formatDuration(term)} is more than the loan. Choose a shorter term.`,
  DebtTooSmall: ([principal, minimum]: Two, { asset }) =>
    `That would leave a loan of ${formatAmount(principal, asset)}, and the minimum is ${formatAmount(minimum, asset)}. Leave more, or nothing.`,
  DebtCapExceeded: ([, debt, cap]: [string, bigint, bigint], { asset }) =>
    `The pool lends at most ${formatAmount(cap, asset)} against that collateral. Borrow ${formatAmount(debt - cap, asset)} less.`,
  LeverageTooHigh: ([, maximum]: Two) => `The highest leverage here is ${formatNumber(maximum, 18)}. Use less.`,
  MarginTooLow: ([margin, required]: Two) =>
    `That would leave a margin of ${formatPercent(margin)}, and the limit is ${exactPercent(required)}. Add collateral or take less.`,
  CollateralNeeded: ([asked, spare]: Two) =>
    `The loan can spare only ${formatPercent((spare * 10n ** 18n) / asked)} of that. Ask for less, or for "all".`,
  PrepaidShort: ([asked, unused]: Two, { asset }) =>
    `The loan has ${formatAmount(unused, asset)} of prepaid interest left, less than ${formatAmount(asked, asset)}. Ask for less.`,
  LateInterestNotCovered: ([, late]: Two, { asset }) =>
    `The loan owes ${formatAmount(late, asset)} of late interest. Pay more than that.`,
  LoanIsFree: ([id]: [string]) =>
    `Loan ${BigInt(id)} costs no interest, so there is nothing to prepay. Roll it over when it ends.`,
  RolloverNotDue: ([from]: [bigint]) => `The loan can be rolled over from ${formatTime(from)}. Wait until then.`,
  LoanIsHealthy: ([margin, maintenance]: Two) =>
    `The loan has a margin of ${formatPercent(margin)}, and can be liquidated only from ${exactPercent(maintenance)} down. Leave it be.`,
  MustLiquidateAll: ([, required]: Two, { asset }) =>
    `This loan can only be liquidated whole, for ${formatAmount(required, asset)}. Offer that much.`,
  ProceedsShort: ([proceeds, owed]: Two, { asset }) =>
    `The collateral sells for ${formatAmount(proceeds, asset)}, less than the ${formatAmount(owed, asset)} owed. Repay from your wallet instead.`,
  async InputTooHigh([address, needed, maximum]: [string, bigint, bigint], _, at) {
    const token = await at.token(address);
    return `The swap needs ${formatAmount(needed, token)}, and may use ${formatAmount(maximum, token)}. Add collateral, or allow more slippage.`;
  },
  NativeNotAccepted: () => "This is not paid in the wrapped coin, so native coin cannot stand in. Send none.",
  NativeShort: ([sent, needed]: Two) =>
    `This takes ${formatAmount(needed, COIN)}, and you sent ${formatAmount(sent, COIN)}. Send more.`,
  StakeTooSmall: ([asked, staked]: Two, { share }) =>
    `You have staked ${formatAmount(staked, share)}, less than ${formatAmount(asked, share)}. Ask for less.`,
  NoRewardToken: () => "This pool has no reward token. Ask the admin to choose one.",
};
