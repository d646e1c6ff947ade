// What the actions of an iToken pool share: their common arguments, native coin, and the loan that they name.
import type { Earlier, Plan, Scope } from "../../actions/action";
import { ActionBuilder } from "../../actions/params";
import { readPages } from "../../chain/pages";
import type { Call } from "../../chain/send";
import { RefusalError } from "../../errors/errors";
import type { ISwapRouter, LoanBook } from "../../generated/typechain";
import type { Fact } from "../../market";
import { formatAmount, type Token } from "../../units";
import { bookAt, type IToken, loanKey, loanName, type LoanRecord, LOANS_PER_CALL, openLoansOf } from "./itoken";

export type Here = Scope<IToken>;

/** Keeps a settlement small enough to go before a withdrawal. */
const MAX_SETTLED = 50;
const ROUTER_ABI = ["getAmountsOut", "getAmountsIn"].map(
  (name) => `function ${name}(uint256, address[]) view returns (uint256[])`,
);

export const build = new ActionBuilder<IToken>();
export const asset = ({ market }: Here): Token => market.asset;
export const book = ({ at, market }: Pick<Here, "at" | "market">): LoanBook => bookAt(at, market);
export const held = ({ at, account }: Here, token: Token): Promise<bigint> => at.erc20(token).balanceOf(account);

export const receiver = build.optional(build.account("Who receives, if not you"));
export const native = build.flag("Pay and receive native coin in place of the wrapped coin");
export const ownLoan = build.withOptions(build.integer("The loan's number"), async ({ at, market, account }) =>
  (await openLoansOf(at, market, account)).map((loan) => ({
    value: String(BigInt(loan.loanId)),
    label: loanName(loan),
  })),
);

/** An open loan, with its collateral token. */
export async function loanOf(scope: Here, number: bigint): Promise<{ record: LoanRecord; token: Token; id: string }> {
  const id = loanKey(number);
  const record = await book(scope).getLoan(id);
  if (record.principal === 0n)
    throw new RefusalError(`Loan ${number} is closed. Choose an open one.`, "LoanNotOpen", [id]);
  return { record, id, token: await scope.at.token(record.collateralToken) };
}

/** The collateral of the loan that an earlier argument named. */
export const loanCollateral = async (scope: Here, { loan }: Earlier): Promise<Token> =>
  (await loanOf(scope, loan as bigint)).token;

/** The pool swaps only on its own router, and only directly. */
export async function venueQuote(
  scope: Here,
  side: "Out" | "In",
  amount: bigint,
  from: Token,
  to: Token,
): Promise<bigint> {
  const { router } = (await book(scope).marketState()).settings;
  if (BigInt(router) === 0n) throw new RefusalError("This pool has no router. Pay from your wallet instead.");
  if (amount === 0n) return 0n;
  const venue = scope.at.contract<ISwapRouter>(ROUTER_ABI, router);
  const amounts = await venue[`getAmounts${side}`](amount, [from.address, to.address]);
  return amounts[side === "Out" ? 1 : 0] ?? 0n;
}

/** The plan with native coin wherever it moves the wrapped coin. The pool returns coin that it does not need. */
export async function inCoin(plan: Plan, scope: Here, wanted: boolean | undefined): Promise<Plan> {
  if (!wanted) return plan;
  const isWrapped = ({ token }: { token: Token }): boolean => token.address === scope.market.wrappedNative;
  const [payment, payout] = [
    plan.pays?.find((each) => isWrapped(each) && each.value > 0n),
    plan.receives?.find(isWrapped),
  ];
  if (!payment && !payout) throw new RefusalError("This moves no wrapped coin. Leave native out.");
  const call = payout ? await book(scope).withNativePayout.populateTransaction(plan.call.data) : plan.call;
  const facts: Fact[] = [...(plan.facts ?? [])];
  if (payment) facts.push(["Paid in native coin", formatAmount(payment.value, payment.token)]);
  if (payout) facts.push(["Received as native coin", formatAmount(payout.value, payout.token)]);
  return {
    ...plan,
    facts,
    call: { ...call, value: payment ? (payment.upTo ?? payment.value) : undefined },
    pays: plan.pays?.filter((each) => each !== payment),
  };
}

/** The call that settles the loans with the most used interest, or none if no loan has any. */
export async function settlement(scope: Pick<Here, "at" | "market">): Promise<Call[]> {
  const { openLoanCount } = await book(scope).marketState();
  const loans = await readPages(openLoanCount, LOANS_PER_CALL, (start, limit) =>
    book(scope).getActiveLoans(start, limit),
  );
  const ids = loans
    .filter(({ unsettledInterest }) => unsettledInterest > 0n)
    .sort((a, b) => Number(b.unsettledInterest - a.unsettledInterest))
    .slice(0, MAX_SETTLED)
    .map(({ loanId }) => loanId);
  return ids.length === 0 ? [] : [await book(scope).settle.populateTransaction(ids)];
}
