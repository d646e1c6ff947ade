import type { Action, Param } from "../../actions/action";
import { InputError } from "../../errors/errors";
import { formatAmount } from "../../units";
import { termFacts } from "./facts";
import {
  type ApplicationStatus,
  applicationStatus,
  deskAt,
  type FirstLoss,
  HUNDRED_PERCENT,
  poolAt,
} from "./firstloss";
import { DEFAULTS_PER_CALL, defaultableLoans } from "./jobs";
import { applicationParam, asset, build, isStaker } from "./params";

const MAX_INSTALMENTS = 65_535n;

/** One of the staker's steps, which takes nothing but the application. */
function step(
  about: string,
  from: ApplicationStatus,
  method: "denyLoan" | "lockDraftOffer" | "offerLoan",
): Action<FirstLoss, { application: bigint }> {
  return build.action({
    about,
    group: "manage",
    allowed: isStaker,
    params: { application: applicationParam([from]) },
    plan: async ({ application }, scope) => ({ call: await deskAt(scope)[method].populateTransaction(application) }),
  });
}

const overdueLoan: Param<FirstLoss, bigint> = build.withOptions(build.integer("One loan's number"), async (scope) =>
  (await defaultableLoans(scope)).map((id) => ({ value: String(id), label: `Loan ${id}` })),
);

export const underwriting = {
  draft: build.action({
    about: "Write or rewrite the terms for an application, as the staker. This sets the cash aside.",
    group: "manage",
    allowed: isStaker,
    params: {
      application: applicationParam(["applied", "drafted"]),
      amount: build.amount("How much to lend", asset, {
        async max(scope, earlier) {
          const [{ application, lapseTime }, free] = await Promise.all([
            deskAt(scope).applicationState(earlier.application as bigint),
            poolAt(scope).strategyLiquidity(),
          ]);
          return free + (lapseTime > 0n ? application.amount : 0n);
        },
      }),
      rate: build.percent("The yearly interest", HUNDRED_PERCENT),
      term: build.duration("The time from the draw until everything is due"),
      grace: build.optional(build.duration("How late a payment may be before a default, if not the desk's usual time")),
      instalments: build.optional(build.integer("Into how many equal periods the term is divided")),
      instalment: build.optional(build.amount("What must be paid in each period", asset)),
    },
    async plan({ application: id, amount, rate, term, grace, instalments = 1n, instalment = 0n }, scope) {
      if (instalments > MAX_INSTALMENTS)
        throw new InputError("That is too many instalments.", "Give at most one a day.");
      if (rate > HUNDRED_PERCENT) throw new InputError("The rate is too high.", "Give at most 100%.");
      if (instalments > 1n && instalment === 0n) {
        throw new InputError("The instalments have no amount.", "Give the instalment too.");
      }
      const desk = deskAt(scope);
      const [{ application }, template] = await Promise.all([desk.applicationState(id), desk.loanTemplate()]);
      const gracePeriod = BigInt(grace ?? template.gracePeriod);
      const write = applicationStatus(application.status) === "drafted" ? desk.updateDraftOffer : desk.draftOffer;
      const terms = {
        apr: rate,
        duration: BigInt(term),
        gracePeriod,
        installments: instalments,
        installmentAmount: instalment,
      };
      return {
        call: await write.populateTransaction(id, amount, term, gracePeriod, instalment, instalments, rate),
        facts: [
          ["Borrower", application.borrower],
          ["Set aside", formatAmount(amount, scope.market.asset)],
          ...termFacts(scope.market, terms),
        ],
      };
    },
  }),

  deny: step("Turn an application down, as the staker.", "applied", "denyLoan"),
  lock: step("Freeze a draft, as the staker. It can be vetoed for two days.", "drafted", "lockDraftOffer"),
  offer: step("Offer a draft that has been locked for two days, as the staker.", "locked", "offerLoan"),

  cancel: build.action({
    about: "Cancel a draft or an offer: as the staker, by veto while it is locked, or as anyone once it has lapsed.",
    group: "manage",
    params: { application: applicationParam(["drafted", "locked", "offered"]) },
    async plan({ application: id }, scope) {
      const { application } = await deskAt(scope).applicationState(id);
      return {
        call: await deskAt(scope).cancelLoan.populateTransaction(id),
        facts: [["Cash freed", formatAmount(application.amount, scope.market.asset)]],
      };
    },
  }),

  default: build.action({
    about: "Default the loans whose grace has passed, or one of them. Anyone may.",
    group: "manage",
    params: { loan: build.optional(overdueLoan) },
    plan: async ({ loan }, scope) => ({
      call: await (loan === undefined
        ? deskAt(scope).defaultDue.populateTransaction(DEFAULTS_PER_CALL)
        : deskAt(scope).defaultLoan.populateTransaction(loan)),
    }),
  }),
};
