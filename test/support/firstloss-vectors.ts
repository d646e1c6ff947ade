// The first-loss pool's vector files, and where a rule of this project takes a replay off the original's course.
import { DAY } from "./clock";

export const RULES = {
  accrualDrift: "the split of interest is fixed as it accrues, not when it is paid",
  sameDayInterestCountedTwice: "a day of interest paid on the day of the draw is counted once",
  exactRateSum: "the sum of principal times rate is exact, where the original rounds an average rate",
  graceFromPeriodEnd: "grace runs from the end of the unpaid period",
  anyoneDefaults: "anyone may default a loan whose grace has passed",
  dueWork: "entries, exits and draws wait while a loan can be defaulted",
  pastDueStake: "the staker cannot unstake while a loan is past due",
  recoveries: "a defaulted loan can still be paid",
  offersLapse: "drafts and offers lapse after 30 days",
  drawRechecksStake: "a draw needs the stake to meet its target",
  governanceMayUse: "the admin may lend and borrow like anyone else",
};
export type Rule = keyof typeof RULES;

export const RATE_YEAR = 365n * 10n ** 8n;
/** Half of the schema's tolerance, which has to cover the rounding of burns as well. */
const NOTABLE_INTEREST = 50n;

export interface Step {
  t: number;
  actor: string;
  action: string;
  args?: Record<string, string>;
  ok: boolean;
  amountIs?: string;
  actorAssetChange?: string;
  stakerLoss?: string;
  lenderLoss?: string;
  after?: Record<string, unknown> & {
    lenderBalances?: Record<string, string>;
    loans?: Record<string, { status: string; balanceDue?: string; canDefault?: boolean }>;
  };
}

/** The loans' clocks and balances, worked out from the steps alone, to tell where a rule applies. */
export class Calendar {
  private readonly drafts = new Map<string, Record<string, string>>();
  private readonly changed = new Map<string, number>();
  readonly loans: { terms: Record<string, string>; start: number; paid: bigint; principal: bigint; status: string }[] =
    [];
  /** Whether the protocol's fee on some interest is no longer the one that the original takes as it is paid. */
  protocolFeeApart = false;
  private averageRate = 0n;
  private day = 0;
  /** The interest that the original's rounded average rate has lost so far, times `RATE_YEAR`. */
  private lostToAverage = 0n;

  /** Takes in a step that the original accepted. */
  record({ t, action, args = {}, actorAssetChange, after }: Step) {
    const [day, lent] = [Math.floor(t / DAY), this.sum((loan) => loan.principal)];
    const weight = this.sum((loan) => loan.principal * BigInt(loan.terms.apr));
    this.lostToAverage += (weight - lent * this.averageRate) * BigInt(day - this.day);
    this.day = day;
    if (action === "setProtocolEarningPercent" && lent !== 0n) this.protocolFeeApart = true;
    if (/^(draftOffer|updateDraftOffer)$/.test(action)) this.drafts.set(args.applicationId, args);
    if (/draft|offer/i.test(action)) this.changed.set(args.applicationId, t);
    if (action === "borrow") {
      this.loans.push({
        terms: this.drafts.get(args.applicationId)!,
        start: t,
        paid: 0n,
        principal: 0n,
        status: "outstanding",
      });
    }
    if (action.startsWith("repay")) {
      this.loan(args.loanId).paid -= BigInt(actorAssetChange ?? 0);
      this.protocolFeeApart ||= Math.floor(this.loan(args.loanId).start / DAY) === day;
    }
    const left = BigInt((after?.lentFunds as string | undefined) ?? lent);
    if (left !== lent) {
      const loan = action === "borrow" ? this.loans.at(-1)! : this.loan(args.loanId);
      loan.principal += left - lent;
      this.averageRate = left === 0n ? 0n : (lent * this.averageRate + (left - lent) * BigInt(loan.terms.apr)) / left;
    }
    for (const [id, { status }] of Object.entries(after?.loans ?? {})) this.loan(id).status = status;
  }

  /** Whether the original's rounded average rate has lost more interest than a comparison can bear. */
  averageHasDrifted = () => this.lostToAverage >= NOTABLE_INTEREST * RATE_YEAR;
  loan = (id: string) => this.loans[Number(id) - 1];
  hasLapsed = (id: string, t: number) => t >= (this.changed.get(id) ?? Infinity) + 30 * DAY;

  /** Whether the loan is past due at `t`, and past its grace as this project and as the original count it. */
  clock({ terms, start, paid, status }: Calendar["loans"][number], t: number) {
    const [term, grace, installment] = [
      Number(terms.duration),
      Number(terms.gracePeriod),
      BigInt(terms.installmentAmount),
    ];
    const period = Math.floor(term / Number(terms.installments));
    const covered = installment === 0n ? Infinity : Number(paid / installment) * period;
    const [age, due] = [status === "outstanding" ? t - start : 0, Math.min(term, covered + period)];
    const inOriginal = age > term + grace || (age >= covered + period && age > covered + grace);
    return { pastDue: age > due, pastGrace: age > due + grace, inOriginal };
  }

  any = (state: "pastDue" | "pastGrace", t: number) => this.loans.some((loan) => this.clock(loan, t)[state]);

  private sum(of: (loan: Calendar["loans"][number]) => bigint) {
    return this.loans.reduce((total, loan) => total + of(loan), 0n);
  }
}
