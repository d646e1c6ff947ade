import type { Fact } from "../../market";
import { DAY, formatAmount, formatDuration, greatest, least } from "../../units";
import { type FirstLoss, HUNDRED_PERCENT, type LoanState, showPercent } from "./firstloss";

type Terms = Record<"apr" | "duration" | "gracePeriod" | "installments" | "installmentAmount", bigint>;

const CHARTED_PAYMENTS = 36;

export function termFacts({ asset }: FirstLoss, terms: Terms): Fact[] {
  const { installmentAmount: instalment, installments: count, duration } = terms;
  const schedule =
    instalment === 0n || count === 0n
      ? "All at the end"
      : `${formatAmount(instalment, asset)} every ${formatDuration(duration / count)}, and the rest at the end`;
  return [
    ["Interest", `${showPercent(terms.apr)} a year`],
    ["Term", formatDuration(duration)],
    ["Payments", schedule],
    ["Grace", formatDuration(terms.gracePeriod)],
  ];
}

/** What an outstanding loan still has to pay, if each payment is made when it is due, or at `now` if that has passed. */
export function comingPayments({ loan, terms, dueTime }: LoanState, now: number): { time: number; value: bigint }[] {
  const [period, end] = [terms.duration / terms.installments, loan.borrowedTime + terms.duration];
  const dayOf = (time: bigint): bigint => greatest(time, BigInt(now)) / BigInt(DAY);
  const payments = [];
  let [balance, interestOwed, paidDay, paid] = [loan.principal, 0n, loan.paidDay, loan.totalRepaid];

  for (let time = dueTime; balance > 0n && payments.length < CHARTED_PAYMENTS; time = least(end, time + period)) {
    interestOwed += (balance * terms.apr * greatest(0n, dayOf(time) - paidDay)) / (365n * HUNDRED_PERCENT);
    const scheduled = ((time - loan.borrowedTime) / period) * terms.installmentAmount - paid;
    const value = time === end ? balance + interestOwed : least(scheduled, balance + interestOwed);
    payments.push({ time: Number(time), value });
    balance -= greatest(0n, value - interestOwed);
    [interestOwed, paidDay, paid] = [greatest(0n, interestOwed - value), greatest(paidDay, dayOf(time)), paid + value];
  }
  return payments;
}
