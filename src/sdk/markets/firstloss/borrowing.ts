import type { Scope } from "../../actions/action";
import { ALL, formatAmount, least } from "../../units";
import { termFacts } from "./facts";
import { deskAt, type FirstLoss, HUNDRED_PERCENT, type LoanState, ownApplications, unpaidLoans } from "./firstloss";
import { dueWork } from "./jobs";
import { applicationParam, asset, build, wallet } from "./params";

const loanParam = build.withOptions(build.integer("The loan's number"), async (scope: Scope<FirstLoss>) =>
  (await unpaidLoans(scope, scope.account)).map(({ id, balanceDue }) => ({
    value: String(id),
    label: `Loan ${id}, with ${formatAmount(balanceDue, scope.market.asset)} to pay`,
  })),
);

/** The balance with two more days of interest, in case the transaction is mined after midnight. */
const balanceSoon = ({ balanceDue, loan, terms }: LoanState): bigint =>
  balanceDue + (2n * loan.principal * terms.apr) / (365n * HUNDRED_PERCENT) + 1n;

export const borrowing = {
  apply: build.action({
    about: "Apply for a loan. The staker answers with an offer, whose terms may differ.",
    group: "borrow",
    params: {
      amount: build.amount("How much to borrow", asset),
      term: build.duration("For how long"),
      profile: build.optional(build.text("What the staker knows you by. It is public")),
      digest: build.optional(build.text("A digest of your papers. It is public")),
    },
    plan: async ({ amount, term, profile = "", digest = "" }, scope) => ({
      call: await deskAt(scope).requestLoan.populateTransaction(amount, term, profile, digest),
    }),
  }),

  retract: build.action({
    about: "Take back your application, or turn down its offer.",
    group: "borrow",
    params: { application: applicationParam(["applied", "drafted", "locked", "offered"], ownApplications) },
    plan: async ({ application }, scope) => ({
      call: await deskAt(scope).retractApplication.populateTransaction(application),
    }),
  }),

  borrow: build.action({
    about: "Accept the offer made to you, and draw all of it.",
    group: "borrow",
    params: { application: applicationParam(["offered"], ownApplications) },
    async plan({ application: id }, scope) {
      const [{ application }, first] = await Promise.all([deskAt(scope).applicationState(id), dueWork(scope, deskAt)]);
      return {
        first,
        call: await deskAt(scope).borrow.populateTransaction(id),
        receives: [{ token: scope.market.asset, value: application.amount }],
        facts: termFacts(scope.market, application),
      };
    },
  }),

  repay: build.action({
    about: "Pay towards a loan, yours or another's, defaulted or not. Interest is paid first, in whole days.",
    group: "borrow",
    params: {
      loan: loanParam,
      amount: build.amount("The most to pay", asset, {
        all: true,
        async max(scope, earlier) {
          const [state, held] = await Promise.all([deskAt(scope).loanState(earlier.loan as bigint), wallet(scope)]);
          return held >= balanceSoon(state) ? ALL : least(held, state.balanceDue);
        },
      }),
    },
    async plan({ loan, amount }, scope) {
      const state = await deskAt(scope).loanState(loan);
      const [token, value] = [scope.market.asset, least(amount, state.balanceDue)];
      const clearsInterest = value >= state.balanceDue - state.loan.principal;
      return {
        call: await deskAt(scope).repayOnBehalf.populateTransaction(loan, amount, state.terms.borrower),
        pays: [{ token, value, upTo: least(amount, balanceSoon(state)) }],
        facts: [
          ["Borrower", state.terms.borrower],
          clearsInterest
            ? ["New balance", formatAmount(state.balanceDue - value, token)]
            : ["Taken", "Only as much as pays whole days of interest"],
        ],
      };
    },
  }),
};
