import type { Plan } from "../../actions/action";
import type { Snapshot } from "../../chain/chain";
import type { Call } from "../../chain/send";
import { InputError, RefusalError } from "../../errors/errors";
import { formatAmount, formatTime, sameAddress, shortAddress } from "../../units";
import { positionExists, unknownProposal } from "./errors";
import { BPS, formatBps, lineAt, PROPOSAL_KIND, type ProposalState, toId } from "./line";
import {
  build,
  checkedLine,
  chosenLine,
  chosenToken,
  heldBy,
  lineParam,
  type LineScope,
  positionOf,
  positionParam,
  positionToken,
  stateOf,
} from "./params";

/** What a consent is about: a proposal without its number and its parties. */
type Motion = Pick<ProposalState, "kind" | "id" | "lender" | "token" | "amount" | "dRate" | "fRate">;

const BLANK = { id: toId(0n), lender: "", token: "", amount: 0n, dRate: 0n, fRate: 0n };

/** Such as "a top-up of 500.00 USDC to position 2". */
export async function describeMotion(at: Snapshot, motion: Motion): Promise<string> {
  const { kind, id, lender, token, amount, dRate, fRate } = motion;
  if (kind === PROPOSAL_KIND.extendDeadline) return `a deadline of ${formatTime(amount)}`;
  const rates = `${formatBps(dRate)} drawn and ${formatBps(fRate)} undrawn`;
  if (kind === PROPOSAL_KIND.setRates) return `rates of ${rates} on position ${BigInt(id)}`;
  const size = formatAmount(amount, await at.token(token));
  return kind === PROPOSAL_KIND.addCredit
    ? `a position of ${size} from ${shortAddress(lender)} at ${rates}`
    : `a top-up of ${size} to position ${BigInt(id)}`;
}

function callFor(at: Snapshot, line: string, { kind, id, lender, token, amount, dRate, fRate }: Motion): Promise<Call> {
  const contract = lineAt(at, line);
  if (kind === PROPOSAL_KIND.addCredit)
    return contract.addCredit.populateTransaction(dRate, fRate, amount, token, lender);
  if (kind === PROPOSAL_KIND.increaseCredit) return contract.increaseCredit.populateTransaction(id, amount);
  if (kind === PROPOSAL_KIND.setRates) return contract.setRates.populateTransaction(id, dRate, fRate);
  return contract.extendDeadline.populateTransaction(amount);
}

/** A new lender has no say in changes made before its consent arrives, so the call fails if there were any. */
async function boundToLine(at: Snapshot, line: string, plan: Plan): Promise<Plan> {
  const contract = lineAt(at, line);
  const [seen, deadline] = await Promise.all([contract.agreementsHash(), contract.deadline()]);
  return {
    ...plan,
    first: [await contract.checkAgreements.populateTransaction(seen)],
    facts: [...(plan.facts ?? []), ["The line's deadline", formatTime(deadline)]],
  };
}

/** A lender gives its allowance with its consent, as the deposit is pulled whenever the last consent arrives. */
async function planConsent({ at, account }: LineScope, line: string, motion: Motion): Promise<Plan> {
  const { kind, lender, token, amount } = motion;
  const deposits = kind === PROPOSAL_KIND.addCredit || kind === PROPOSAL_KIND.increaseCredit;
  const lends = deposits && sameAddress(lender, account);
  const plan: Plan = {
    call: await callFor(at, line, motion),
    pays: lends ? [{ token: await at.token(token), value: amount }] : [],
    facts: [
      ["You consent to", await describeMotion(at, motion)],
      ["Takes effect", "With the last consent, within 7 days of the first"],
    ],
  };
  return lends && kind === PROPOSAL_KIND.addCredit ? boundToLine(at, line, plan) : plan;
}

const line = lineParam("borrower", "lender");
const drawnRate = build.percent("The yearly rate on what is drawn", BPS);
const facilityRate = build.percent("The yearly rate on the rest of the deposit", BPS);
const proposal = build.withOptions(build.integer("The proposal's number"), async ({ at }, earlier) =>
  Promise.all(
    (await lineAt(at, chosenLine(earlier)).proposals()).map(async (each) => ({
      value: String(each.number),
      label: await describeMotion(at, each),
    })),
  ),
);

export const agreements = {
  addCredit: build.action({
    about: "Propose a new position on a line, as its lender or as the borrower.",
    group: "lend",
    params: {
      line: lineParam(),
      token: build.token("What to lend"),
      amount: build.amount("The deposit", chosenToken, {
        max: (scope, earlier) => heldBy(scope, chosenToken(scope, earlier)),
      }),
      drawnRate,
      facilityRate,
      lender: build.optional(build.account("The lender, if not you")),
    },
    async plan({ line, token, amount, drawnRate: dRate, facilityRate: fRate, lender: named }, scope) {
      const { terms, positions } = await stateOf(scope, line);
      const lender = named ?? scope.account;
      if (sameAddress(lender, terms.borrower))
        throw new InputError("A borrower cannot lend to itself.", "Name the lender.");
      // The line itself would say so only at the last consent.
      const open = positions.find((each) => sameAddress(each.lender, lender) && sameAddress(each.token, token.address));
      if (open !== undefined) throw new RefusalError(positionExists(lender, open.id));
      return planConsent(scope, line, {
        ...BLANK,
        kind: PROPOSAL_KIND.addCredit,
        lender,
        token: token.address,
        amount,
        dRate,
        fRate,
      });
    },
  }),

  increaseCredit: build.action({
    about: "Propose a larger deposit on a position.",
    group: "lend",
    params: { line, position: positionParam, amount: build.amount("How much to add", positionToken) },
    async plan({ line, position, amount }, scope) {
      const { id, lender, token } = (await positionOf(scope, line, position)).position;
      return planConsent(scope, line, { ...BLANK, kind: PROPOSAL_KIND.increaseCredit, id, lender, token, amount });
    },
  }),

  setRates: build.action({
    about: "Propose new rates for a position.",
    group: "lend",
    params: { line, position: positionParam, drawnRate, facilityRate },
    async plan({ line, position, drawnRate: dRate, facilityRate: fRate }, scope) {
      const { id } = (await positionOf(scope, line, position)).position;
      return planConsent(scope, line, { ...BLANK, kind: PROPOSAL_KIND.setRates, id, dRate, fRate });
    },
  }),

  extendDeadline: build.action({
    about: "Propose a later deadline, which needs the borrower and every lender.",
    group: "borrow",
    params: { line, deadline: build.date("The new deadline") },
    async plan({ line, deadline }, scope) {
      await checkedLine(scope, line);
      return planConsent(scope, line, { ...BLANK, kind: PROPOSAL_KIND.extendDeadline, amount: BigInt(deadline) });
    },
  }),

  accept: build.action({
    about: "Consent to an open proposal.",
    group: "lend",
    params: { line: lineParam(), proposal },
    async plan({ line, proposal }, scope) {
      const found = (await (await checkedLine(scope, line)).proposals()).find(({ number }) => number === proposal);
      if (found === undefined) throw new RefusalError(unknownProposal(proposal));
      return planConsent(scope, line, found);
    },
  }),

  revoke: build.action({
    about: "End a proposal to which you have consented.",
    group: "lend",
    params: { line: lineParam(), proposal },
    plan: async ({ line, proposal }, scope) => ({
      call: await (await checkedLine(scope, line)).revokeConsent.populateTransaction(proposal),
    }),
  }),

  decline: build.action({
    about: "Turn down a proposal about your line or your position.",
    group: "lend",
    params: { line: lineParam(), proposal },
    plan: async ({ line, proposal }, scope) => ({
      call: await (await checkedLine(scope, line)).declineProposal.populateTransaction(proposal),
    }),
  }),
};
