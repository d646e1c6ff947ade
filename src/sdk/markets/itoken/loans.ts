import { atLeast, withInterestRoom } from "../../actions/action";
import type { Fact } from "../../market";
import { ALL, formatAmount, formatHealth, greatest, least, WAD } from "../../units";
import { debtOf, healthOf, type LoanRecord } from "./itoken";
import {
  asset,
  book,
  build,
  held,
  type Here,
  inCoin,
  loanCollateral,
  loanOf,
  native,
  ownLoan,
  receiver,
  venueQuote,
} from "./plans";

/** What closing `principal` of a loan costs, with that part of its unused or late interest. */
const costOf = (loan: LoanRecord, principal: bigint): bigint =>
  greatest(0n, ((debtOf(loan) - loan.interestDepositRemaining) * principal + loan.principal - 1n) / loan.principal);

/** The collateral above the initial margin, by the value in the record. */
function spareOf(loan: LoanRecord): bigint {
  if (loan.collateralValue === 0n) return 0n;
  const needed = (loan.collateral * debtOf(loan) * (WAD + loan.initialMargin)) / (loan.collateralValue * WAD);
  return greatest(0n, loan.collateral - needed);
}

function healthAfter(loan: LoanRecord, added: bigint): Fact[] {
  if (!loan.priced) return [];
  const value = (loan.collateralValue * greatest(0n, loan.collateral + added)) / loan.collateral;
  return [["New health", formatHealth(healthOf(value, debtOf(loan), loan.maintenanceMargin))]];
}

/** The most that the caller gives for a quote. */
const atMost = (quote: bigint, { slippage }: Here): bigint => quote + (quote * slippage) / WAD + 1n;

export const loanActions = {
  repay: build.action({
    about: "Repay a loan from your wallet, and get the same part of its collateral back.",
    group: "borrow",
    params: {
      loan: ownLoan,
      amount: build.amount("How much principal to close", asset, { all: true, max: () => ALL }),
      receiver,
      native,
    },
    async plan({ loan, amount, receiver, native }, scope) {
      const { record, token, id } = await loanOf(scope, loan);
      const principal = least(amount, record.principal);
      const value = costOf(record, principal);
      const plan = {
        call: await book(scope).closeWithDeposit.populateTransaction(id, receiver ?? scope.account, amount),
        pays: [{ token: scope.market.asset, value, upTo: withInterestRoom(value) + 1n }],
        receives: [{ token, value: (record.collateral * principal) / record.principal }],
      };
      return inCoin(plan, scope, native);
    },
  }),

  close: build.action({
    about: "Close a loan or a trade, or a part of it, by selling its collateral.",
    group: "borrow",
    params: {
      loan: ownLoan,
      amount: build.amount("How much collateral to release", loanCollateral, { all: true, max: () => ALL }),
      keepCollateral: build.flag("Sell only what the debt needs, and receive the rest as collateral"),
      receiver,
      native,
    },
    async plan({ loan, amount, keepCollateral = false, receiver, native }, scope) {
      const { asset } = scope.market;
      const [{ record, token, id }, { settings }] = await Promise.all([loanOf(scope, loan), book(scope).marketState()]);
      const released = least(amount, record.collateral);
      const owed = costOf(record, (record.principal * released) / record.collateral);
      const quote = keepCollateral
        ? await venueQuote(scope, "In", (owed * (WAD + settings.tradingFee)) / WAD, token, asset)
        : await venueQuote(scope, "Out", (released * (WAD - settings.tradingFee)) / WAD, token, asset);
      // Slippage applies to the swap, not to the smaller rest that is paid out.
      const [value, minimum] = keepCollateral
        ? [released - quote, released - atMost(quote, scope)]
        : [quote - owed, atLeast(quote, scope) - owed];
      const [out, minOut] = [keepCollateral ? token : asset, greatest(0n, minimum)];
      const plan = {
        call: await book(scope).closeWithSwap.populateTransaction(
          id,
          receiver ?? scope.account,
          amount,
          keepCollateral,
          minOut,
        ),
        receives: [{ token: out, value: greatest(0n, value) }],
        facts: [
          ["Repays", formatAmount(owed, asset)],
          ["Receives at least", formatAmount(minOut, out)],
        ] as const,
      };
      return inCoin(plan, scope, native);
    },
  }),

  addCollateral: build.action({
    about: "Add collateral to a loan.",
    group: "borrow",
    params: {
      loan: ownLoan,
      amount: build.amount("How much to add", loanCollateral, {
        max: async (scope, earlier) => held(scope, await loanCollateral(scope, earlier)),
      }),
      native,
    },
    async plan({ loan, amount, native }, scope) {
      const { record, token, id } = await loanOf(scope, loan);
      const call = await book(scope).depositCollateral.populateTransaction(id, amount);
      return inCoin({ call, pays: [{ token, value: amount }], facts: healthAfter(record, amount) }, scope, native);
    },
  }),

  removeCollateral: build.action({
    about: "Take back collateral, down to the initial margin.",
    group: "borrow",
    params: {
      loan: ownLoan,
      amount: build.amount("How much to take back", loanCollateral, { all: true, max: () => ALL }),
      receiver,
      native,
    },
    async plan({ loan, amount, receiver, native }, scope) {
      const { record, token, id } = await loanOf(scope, loan);
      const value = amount === ALL ? spareOf(record) : amount;
      const call = await book(scope).withdrawCollateral.populateTransaction(id, receiver ?? scope.account, amount);
      return inCoin({ call, receives: [{ token, value }], facts: healthAfter(record, -value) }, scope, native);
    },
  }),

  extend: build.action({
    about: "Prepay more interest on a loan, at its rate or at the pool's if that is higher.",
    group: "borrow",
    params: {
      loan: ownLoan,
      amount: build.amount("How much interest to pay, late interest included", asset),
      fromCollateral: build.flag("Pay by selling collateral"),
      native,
    },
    async plan({ loan, amount, fromCollateral, native }, scope) {
      const { token, id } = await loanOf(scope, loan);
      if (!fromCollateral) {
        const call = await book(scope).extendLoanDuration.populateTransaction(id, amount);
        return inCoin({ call, pays: [{ token: scope.market.asset, value: amount }] }, scope, native);
      }
      const maxSold = atMost(await venueQuote(scope, "In", amount, token, scope.market.asset), scope);
      return {
        call: await book(scope).extendWithCollateral.populateTransaction(id, amount, maxSold),
        facts: [["Sells at most", formatAmount(maxSold, token)]],
      };
    },
  }),

  shorten: build.action({
    about: "Take prepaid interest back, which brings a loan's end forward.",
    group: "borrow",
    params: { loan: ownLoan, amount: build.amount("How much to take back", asset), receiver, native },
    async plan({ loan, amount, receiver, native }, scope) {
      const { id } = await loanOf(scope, loan);
      const call = await book(scope).reduceLoanDuration.populateTransaction(id, receiver ?? scope.account, amount);
      return inCoin({ call, receives: [{ token: scope.market.asset, value: amount }] }, scope, native);
    },
  }),

  setManager: build.action({
    about: "Let another account manage a loan of yours. It can then take the collateral that a repayment frees.",
    group: "manage",
    params: { loan: ownLoan, manager: build.account("Who manages it"), revoke: build.flag("Take the right away") },
    plan: async ({ loan, manager, revoke }, scope) => ({
      call: await book(scope).setDelegatedManager.populateTransaction((await loanOf(scope, loan)).id, manager, !revoke),
    }),
  }),
};
