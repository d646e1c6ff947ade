import { type Plan, type Scope, withInterestRoom } from "../../actions/action";
import type { Fact } from "../../market";
import { ALL, formatAmount, formatTime, greatest, least } from "../../units";
import { type Desk, deskAt, LINE_STATUS, poolAt } from "./desk";
import { asset, build, chosenLine, lineParam, stateOf } from "./params";

const line = lineParam("borrower");

async function planPayoff(scope: Scope<Desk>, creditLine: string): Promise<Plan> {
  const { payoff, debt } = await stateOf(scope, creditLine);
  // Interest runs on the whole debt, also the part that held money covers.
  const upTo = withInterestRoom(payoff + debt.held) - debt.held;
  return {
    call: await deskAt(scope.at, scope.market).payOff.populateTransaction(creditLine),
    pays: [{ token: scope.market.asset, value: payoff, upTo }],
    facts: [["New balance", formatAmount(0n, scope.market.asset)]],
  };
}

export const borrowing = {
  drawdown: build.action({
    about: "Draw from your credit line.",
    group: "borrow",
    params: {
      line,
      amount: build.amount("How much to draw", asset, {
        async max(scope, earlier) {
          const [{ available, debt }, { cash, settings }] = await Promise.all([
            chosenLine(scope, earlier),
            poolAt(scope.at, scope.market).marketState(),
          ]);
          return least(available, cash + debt.held, settings.transactionLimit);
        },
      }),
    },
    async plan({ line, amount }, scope) {
      const { debt } = await stateOf(scope, line);
      return {
        call: await deskAt(scope.at, scope.market).drawdown.populateTransaction(line, amount),
        receives: [{ token: scope.market.asset, value: amount }],
        facts: [["New balance", formatAmount(debt.balance + greatest(0n, amount - debt.held), scope.market.asset)]],
      };
    },
  }),

  pay: build.action({
    about: "Pay towards a credit line, or pay it off.",
    group: "borrow",
    params: {
      line,
      amount: build.amount("How much to pay", asset, {
        all: true,
        async max(scope, earlier) {
          const [{ payoff }, held] = await Promise.all([
            chosenLine(scope, earlier),
            scope.at.erc20(scope.market.asset).balanceOf(scope.account),
          ]);
          return held >= withInterestRoom(payoff) ? ALL : least(held, payoff);
        },
      }),
    },
    async plan({ line, amount }, scope) {
      if (amount === ALL) return planPayoff(scope, line);
      const { debt, amountDue } = await stateOf(scope, line);
      const atOnce = debt.oldestUnpaidTime > 0n || debt.status === LINE_STATUS.writtenOff;
      const facts: Fact[] = [["Applied", atOnce ? "At once" : formatTime(debt.nextDueTime)]];
      if (amountDue > 0n)
        facts.push(["Still overdue", formatAmount(greatest(0n, amountDue - amount), scope.market.asset)]);
      return {
        call: await deskAt(scope.at, scope.market).pay.populateTransaction(line, amount),
        pays: [{ token: scope.market.asset, value: amount }],
        facts,
      };
    },
  }),

  applyPayment: build.action({
    about: "Apply what your line holds now, instead of at its next due time.",
    group: "borrow",
    params: { line, amount: build.amount("How much to apply", asset, { all: true, max: () => ALL }) },
    async plan({ line, amount }, scope) {
      const { debt, interestToDate } = await stateOf(scope, line);
      const principal = least(debt.balance, greatest(0n, least(amount, debt.held) - interestToDate));
      return {
        call: await deskAt(scope.at, scope.market).applyPayment.populateTransaction(line, amount),
        facts: [["New balance", formatAmount(debt.balance - principal, scope.market.asset)]],
      };
    },
  }),

  returnSurplus: build.action({
    about: "Take back what a repaid line still holds.",
    group: "borrow",
    params: { line, receiver: build.optional(build.account("Who receives, if not you")) },
    plan: async ({ line, receiver }, scope) => ({
      call: await deskAt(scope.at, scope.market).returnSurplus.populateTransaction(line, receiver ?? scope.account),
      receives: [{ token: scope.market.asset, value: (await stateOf(scope, line)).debt.held }],
    }),
  }),

  closeLine: build.action({
    about: "Close a line that owes nothing, which frees its underwriter's limit.",
    group: "borrow",
    params: { line: lineParam("borrower", "underwriter") },
    plan: async ({ line }, { at, market }) => ({
      call: await deskAt(at, market).closeCreditLine.populateTransaction(line),
    }),
  }),
};
