import { ZeroAddress } from "ethers";
import type { Scope } from "../../actions/action";
import { ALL, formatAmount, greatest } from "../../units";
import { isAdmin, isTreasury } from "../roles";
import { type Desk, DESK_PERCENT, deskAt, poolAt } from "./desk";
import { ASSESSMENTS_PER_CALL } from "./jobs";
import { asset, build, lineParam, stateOf, wholeDays } from "./params";

async function underwrites({ at, market, account }: Scope<Desk>): Promise<boolean> {
  const { governanceLimit, creditExtended } = await deskAt(at, market).accountState(account);
  return governanceLimit > 0n || creditExtended > 0n;
}

export const managing = {
  openLine: build.action({
    about: "Open a credit line, as its underwriter.",
    group: "manage",
    allowed: underwrites,
    params: {
      borrower: build.account("Who may draw"),
      limit: build.amount("The most that may be drawn", asset, {
        async max({ at, market, account }) {
          const { governanceLimit, creditExtended } = await deskAt(at, market).accountState(account);
          return greatest(0n, governanceLimit - creditExtended);
        },
      }),
      rate: build.percent("The yearly interest", DESK_PERCENT),
      period: build.duration("The time between payments"),
      term: build.duration("The time from the first drawdown until the principal is due"),
      lateRate: build.optional(build.percent("The yearly late fee, if any", DESK_PERCENT)),
    },
    plan: async ({ borrower, limit, rate, period, term, lateRate = 0n }, { at, market }) => ({
      call: await deskAt(at, market).createCreditLine.populateTransaction(
        borrower,
        limit,
        rate,
        wholeDays(period, "period"),
        wholeDays(term, "term"),
        lateRate,
      ),
    }),
  }),

  setLineLimit: build.action({
    about: "Change the limit of a line that you underwrite.",
    group: "manage",
    allowed: async (scope) => (await underwrites(scope)) || isAdmin(scope),
    params: { line: lineParam("underwriter"), limit: build.amount("The new limit", asset) },
    plan: async ({ line, limit }, { at, market }) => ({
      call: await deskAt(at, market).setCreditLineLimit.populateTransaction(line, limit),
    }),
  }),

  assess: build.action({
    about: "Assess the lines that are due, or one line, which also books what was sent straight to it.",
    group: "manage",
    params: { line: build.optional(lineParam()) },
    plan: async ({ line }, { at, market }) => ({
      call: await (line === undefined
        ? deskAt(at, market).assessDue.populateTransaction(ASSESSMENTS_PER_CALL)
        : deskAt(at, market).assessCreditLine.populateTransaction(line)),
    }),
  }),

  setUnderwriterLimit: build.action({
    about: "Set how much credit an underwriter may extend, as the admin.",
    group: "manage",
    allowed: isAdmin,
    params: { underwriter: build.account("The underwriter"), limit: build.amount("Its new limit", asset) },
    plan: async ({ underwriter, limit }, { at, market }) => ({
      call: await deskAt(at, market).setUnderwriterGovernanceLimit.populateTransaction(underwriter, limit),
    }),
  }),

  admit: build.action({
    about: "Put an account on the list of admitted lenders, as the admin.",
    group: "manage",
    allowed: isAdmin,
    params: { lender: build.account("The lender"), remove: build.flag("Take it off the list instead") },
    plan: async ({ lender, remove = false }, { at, market }) => ({
      call: await poolAt(at, market).setAdmitted.populateTransaction([lender], !remove),
    }),
  }),

  writeOff: build.action({
    about: "Take a line out of the pool's assets for good, as the admin.",
    group: "manage",
    allowed: isAdmin,
    params: { line: lineParam() },
    plan: async ({ line }, scope) => ({
      call: await deskAt(scope.at, scope.market).writeOff.populateTransaction(line),
      facts: [["Balance", formatAmount((await stateOf(scope, line)).debt.balance, scope.market.asset)]],
    }),
  }),

  restructure: build.action({
    about: "Move a line's debt to a new line with other dates, as the admin.",
    group: "manage",
    allowed: isAdmin,
    params: {
      line: lineParam(),
      nextDue: build.date("When the unpaid interest falls due"),
      termEnd: build.date("When the principal falls due"),
      borrower: build.optional(build.account("The new borrower, if it changes")),
    },
    async plan({ line, nextDue, termEnd, borrower = ZeroAddress }, scope) {
      const { lastFullPaymentTime, totalInterestPaid } = (await stateOf(scope, line)).debt;
      const { migrateV1CreditLine: migrate } = deskAt(scope.at, scope.market);
      return {
        call: await migrate.populateTransaction(
          line,
          borrower,
          termEnd,
          nextDue,
          0,
          lastFullPaymentTime,
          totalInterestPaid,
        ),
      };
    },
  }),

  withdrawFees: build.action({
    about: "Take out the whole reserve, as the treasury.",
    group: "manage",
    allowed: isTreasury,
    params: { receiver: build.optional(build.account("Who receives, if not you")) },
    plan: async ({ receiver }, { at, market, account }) => ({
      call: await poolAt(at, market).withdrawReserve.populateTransaction(ALL, receiver ?? account),
      receives: [{ token: market.asset, value: (await poolAt(at, market).marketState()).reserve }],
    }),
  }),
};
