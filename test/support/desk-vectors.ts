// The desk's vector files, and where a rule of this project takes a replay off the original's course.
import { DAY } from "./clock";

export const RULES = {
  quote: "a late line's quote is what has fallen due, without the interest since",
  feeClock: "the late fee starts when the grace after the missed due time ends",
  double: "principal falls due once",
  frozen: "interest goes on after the term end",
  writedownClock: "the writedown follows the days past due",
  lateMoney: "money that comes after a due time counts from when it came",
  midPeriod: "shares are priced with accrued interest, so entries and exits between due times differ",
  dueWork: "entries, exits, quotes and drawdowns see assessments that the original had not made yet",
  eachDueTime: "interest is booked and floored at each due time, even if it comes to nothing",
  shortPeriod: "due times stay on their grid, and the last one is the term end",
  soundTerms: "a line needs a period and a term",
  surplus: "a line without debt can draw its surplus, and has nothing to apply it to",
  paymentLimit: "no limit applies to a payment",
};
export type Rule = keyof typeof RULES;
export type MaybeRule = Rule | false | undefined;

export type Amount = string;
export type Time = number | null;
export interface Line {
  balance: Amount;
  interestOwed: Amount;
  principalOwed: Amount;
  nextDueTime: Time;
  termEndTime: Time;
  interestAccruedAsOf: Time;
  lastFullPaymentTime: Time;
  unappliedBalance: Amount;
  writedown: Amount;
  nextPaymentNow: Amount;
  nextPaymentAtDue: Amount | null;
}
export interface Step {
  t: number;
  actor: string | null;
  action: string;
  args?: Record<string, string> & { line: number };
  reverts: boolean;
  observed: {
    actorUsdcChange: Amount;
    applied: Record<string, Amount> | null;
    lines: Line[];
    pool: Record<string, Amount> & { shares: Record<string, Amount> };
  };
}

/** One line of a scenario. All of this comes from the recorded values, never from the contracts under test. */
export class Course {
  /** The rule by which all of the line's values have left the original's for good. */
  apart: MaybeRule;
  /** The rule by which only its booked interest differs, until a payment is applied to that. */
  interestApart: MaybeRule;
  /** Whether due work has assessed it ahead of the original. */
  assessedAhead = false;
  readonly isFree: boolean;
  private readonly period: number;
  private readonly hasLateFee: boolean;

  constructor(
    terms: Record<string, string>,
    private readonly grace: number,
    /** The line as the original last showed it. */
    public line: Line,
  ) {
    this.period = Number(terms.paymentPeriodInDays) * DAY;
    this.isFree = BigInt(terms.interestApr) === 0n;
    this.hasLateFee = BigInt(terms.lateFeeApr) !== 0n;
    this.apart = (this.period === 0 || Number(terms.termInDays) === 0) && "soundTerms";
  }

  /** Whether a due time has come that the original has not assessed. */
  awaitsAssessment(t: number) {
    const { balance, principalOwed, nextDueTime } = this.line;
    return balance !== "0" && principalOwed === "0" && nextDueTime! <= t;
  }

  /** Whether a line's value differs from what the original has booked for it. */
  isAccruing(t: number) {
    const { balance, interestAccruedAsOf, interestOwed, writedown } = this.line;
    return balance !== "0" && ((!this.isFree && interestAccruedAsOf! < t) || interestOwed !== "0" || writedown !== "0");
  }

  isWrittenDown(t: number) {
    return this.line.writedown !== "0" || t > this.oldestUnpaidTime() + this.grace;
  }

  /** The rule by which a call that the original refused may pass here. */
  allows({ t, action, args }: Step, transactionLimit: bigint): MaybeRule {
    const [{ balance, termEndTime, unappliedBalance }, amount] = [this.line, BigInt(args!.amount ?? 0)];
    if (this.apart) return this.apart;
    if (balance === "0") {
      return (action === "applyPayment" || (action === "drawdown" && amount <= BigInt(unappliedBalance))) && "surplus";
    }
    if (action === "pay" && amount > transactionLimit) return "paymentLimit";
    if (action !== "drawdown" && t >= termEndTime!) return "double";
    return action === "drawdown" && this.awaitsAssessment(t) && (unappliedBalance !== "0" || this.isFree) && "dueWork";
  }

  /** Takes in a call on this line that the original accepted. */
  follow(step: Step, next: Line) {
    this.assessedAhead = false;
    if (this.line.balance === "0") {
      this.apart ||=
        step.action === "applyPayment" ? "surplus" : next.nextDueTime! > next.termEndTime! && "shortPeriod";
      return;
    }
    const booksNow = ["drawdown", "applyPayment"].includes(step.action);
    this.apart ||= booksNow ? step.t >= this.oldestUnpaidTime() && "dueWork" : this.assessmentRule(step, next);
    if (booksNow || this.awaitsAssessment(step.t)) {
      const time = booksNow ? step.t : this.lastDueTime(step.t);
      this.interestApart ||= this.bookingRule(time);
      // The original does not book interest that rounds to nothing, and so charges it later.
      if (!this.isFree && next.interestAccruedAsOf! < time) this.apart ||= "eachDueTime";
    }
    if (step.observed.applied) this.apart ||= this.interestApart;
  }

  /** The rule by which a quote for `asOf`, asked for at `t`, differs. */
  quoteRule(t: number, asOf: number): MaybeRule {
    const { balance, principalOwed, termEndTime, nextDueTime, unappliedBalance } = this.line;
    if (principalOwed !== "0" && (balance === "0" || asOf >= termEndTime!)) return "double";
    if (balance === "0") return false;
    const isUnpaid = t >= this.oldestUnpaidTime();
    if (!isUnpaid && asOf < nextDueTime!) return false;
    // The original quotes a due time until someone assesses it, even if the line held the money.
    if (this.awaitsAssessment(t) && unappliedBalance !== "0") return "dueWork";
    // A time that has passed means now.
    if (asOf < t && (t > termEndTime! || asOf < this.lastDueTime(t))) return "dueWork";
    if (t > termEndTime!) return "frozen";
    // The original adds the interest since a missed due time, and quotes nothing in the second that it is missed.
    if (asOf < nextDueTime! || asOf > this.lastDueTime(asOf)) return "quote";
    return this.interestApart || this.bookingRule(asOf);
  }

  private assessmentRule({ t, action }: Step, next: Line): MaybeRule {
    const { balance, nextDueTime, termEndTime, unappliedBalance } = this.line;
    if (action === "pay" && t >= this.oldestUnpaidTime()) {
      if (t > termEndTime!) return "frozen";
      if (t > this.lastDueTime(t)) return "lateMoney";
      // The held money may have cleared the debt, and then there is nothing to pay.
      if (BigInt(unappliedBalance) >= BigInt(balance)) return "dueWork";
    }
    const entersLastPeriod = nextDueTime !== next.nextDueTime && t < termEndTime!;
    const isOffGrid = (termEndTime! - nextDueTime!) % this.period !== 0;
    return entersLastPeriod && isOffGrid && this.lastDueTime(t) + this.period > termEndTime! && "shortPeriod";
  }

  /** The rule by which the interest that the original books up to `time`, in one step, differs. */
  private bookingRule(time: number): MaybeRule {
    if (this.hasLateFee && time - this.line.lastFullPaymentTime! > this.grace) return "feeClock";
    return this.lastDueTime(time) > this.line.nextDueTime! && "eachDueTime";
  }

  /** The first due time that the original does not count as paid in full. It may lie ahead. */
  private oldestUnpaidTime() {
    const { balance, lastFullPaymentTime, termEndTime } = this.line;
    return balance === "0" ? Infinity : Math.min(lastFullPaymentTime! + this.period, termEndTime!);
  }

  private lastDueTime(t: number) {
    const [next, end] = [this.line.nextDueTime!, this.line.termEndTime!];
    return t >= end ? end : next + Math.floor((t - next) / this.period) * this.period;
  }
}
