import { type Payment, withInterestRoom } from "../../actions/action";
import { InputError, RefusalError } from "../../errors/errors";
import { ALL, formatAmount, formatTime, least, type Token } from "../../units";
import { healthAfter, spareDebt } from "./headroom";
import {
  BPS,
  debtOf,
  dollarsOf,
  factoryAt,
  lineAt,
  type PositionState,
  statusOf,
  WHOLE_SPLIT,
  withdrawableOf,
} from "./line";
import {
  build,
  checkedLine,
  chosenLine,
  chosenPosition,
  headOf,
  headToken,
  heldBy,
  lineParam,
  type LineScope,
  positionOf,
  positionParam,
  positionToken,
  securityOf,
} from "./params";

const borrowed = lineParam("borrower");
const term = build.duration("The time until the deadline");
const minRatio = build.optional(build.percent("The least collateral, as a part of the debt", BPS));

/** Paying `amount`, or for `ALL` the whole debt with room for the interest that is still to come. */
function payment(position: PositionState, token: Token, amount: bigint): Payment[] {
  if (amount !== ALL) return [{ token, value: amount }];
  // An undrawn deposit earns a fee too, so the room follows the deposit and not the debt.
  const room = withInterestRoom(position.deposit) - position.deposit;
  return [{ token, value: debtOf(position), upTo: debtOf(position) + room }];
}

async function mostToPay(scope: LineScope, position: PositionState, token: Token): Promise<bigint> {
  const held = await heldBy(scope, token);
  return held >= withInterestRoom(debtOf(position)) ? ALL : least(held, debtOf(position));
}

export const borrowing = {
  openLine: build.action({
    about: "Open a line of credit, which lenders can then fund.",
    group: "borrow",
    params: {
      term,
      secured: build.flag("Give it an escrow for collateral and a spigot for revenue"),
      minRatio,
      split: build.optional(build.percent("The line's share of pushed revenue", WHOLE_SPLIT)),
    },
    async plan({ term, secured, minRatio, split }, { at, market }) {
      const factory = factoryAt(at, market);
      const facts = [["Deadline", formatTime(at.time + term)] as const];
      if (secured === false && (minRatio ?? split) !== undefined) {
        throw new InputError("An unsecured line has no ratio and no split.", "Leave them out, or make it secured.");
      }
      if (!secured && (minRatio ?? split) === undefined)
        return { call: await factory.deployLine.populateTransaction(term), facts };
      const { settings } = await factory.marketState();
      const config = [term, minRatio ?? settings.minRatio, split ?? settings.revenueSplit] as const;
      return { call: await factory.deploySecuredLineWithConfig.populateTransaction(...config), facts };
    },
  }),

  borrow: build.action({
    about: "Draw on one of your line's positions.",
    group: "borrow",
    params: {
      line: borrowed,
      position: positionParam,
      amount: build.amount("How much to draw", positionToken, {
        async max(scope, earlier) {
          const { state, position } = await chosenPosition(scope, earlier);
          const undrawn = position.deposit - position.principal;
          if (!position.isOpen || statusOf(state.status) !== "active") return 0n;
          if (state.terms.minRatio === 0n) return undrawn;
          const value = await dollarsOf(scope.at, scope.market, position.token, undrawn);
          return value ? least(undrawn, (undrawn * spareDebt(state)) / (value + 1n)) : 0n;
        },
      }),
    },
    async plan({ line, position: number, amount }, scope) {
      const { state, position, token } = await positionOf(scope, line, number);
      return {
        call: await lineAt(scope.at, line).borrow.populateTransaction(position.id, amount),
        receives: [{ token, value: amount }],
        facts: [
          ["New debt", formatAmount(debtOf(position) + amount, token)],
          ...healthAfter(state, await dollarsOf(scope.at, scope.market, position.token, amount)),
        ],
      };
    },
  }),

  repay: build.action({
    about: "Repay the position that was drawn first.",
    group: "borrow",
    params: {
      line: borrowed,
      amount: build.amount("How much to pay", headToken, {
        all: true,
        async max(scope, earlier) {
          const { position, token } = await headOf(scope, chosenLine(earlier));
          return mostToPay(scope, position, token);
        },
      }),
    },
    async plan({ line, amount }, scope) {
      const { state, position, token } = await headOf(scope, line);
      const paid = least(amount, debtOf(position));
      const value = (await dollarsOf(scope.at, scope.market, position.token, paid)) ?? 0n;
      return {
        call: await lineAt(scope.at, line).depositAndRepay.populateTransaction(amount),
        pays: payment(position, token, amount),
        facts: [
          [`Left on position ${BigInt(position.id)}`, formatAmount(debtOf(position) - paid, token)],
          ...healthAfter(state, -value),
        ],
      };
    },
  }),

  payFee: build.action({
    about: "Pay the facility fee of a position with nothing drawn, and keep it open.",
    group: "borrow",
    params: {
      line: borrowed,
      position: positionParam,
      amount: build.amount("How much to pay", positionToken, {
        all: true,
        async max(scope, earlier) {
          const { position, token } = await chosenPosition(scope, earlier);
          return mostToPay(scope, position, token);
        },
      }),
    },
    async plan({ line, position: number, amount }, scope) {
      const { position, token } = await positionOf(scope, line, number);
      return {
        call: await lineAt(scope.at, line).payFacilityFee.populateTransaction(position.id, amount),
        pays: payment(position, token, amount),
      };
    },
  }),

  close: build.action({
    about: "Pay off a position and close it. Closing the last one ends the line.",
    group: "borrow",
    params: { line: borrowed, position: positionParam },
    async plan({ line, position: number }, scope) {
      const { state, position, token } = await positionOf(scope, line, number);
      const [head] = state.positions;
      if (position.principal > 0n && head !== undefined && head.id !== position.id) {
        throw new RefusalError(`Position ${BigInt(head.id)} was drawn before position ${number}. Repay that first.`);
      }
      const contract = lineAt(scope.at, line);
      return {
        call: await (position.principal > 0n
          ? contract.depositAndClose.populateTransaction()
          : contract.close.populateTransaction(position.id)),
        pays: payment(position, token, ALL),
        facts: state.positions.length === 1 ? [["The line", "Ends for good"]] : [],
      };
    },
  }),

  cancel: build.action({
    about: "End a line that nobody has funded.",
    group: "borrow",
    params: { line: borrowed },
    plan: async ({ line }, scope) => ({ call: await (await checkedLine(scope, line)).cancel.populateTransaction() }),
  }),

  rollover: build.action({
    about: "Open a new line with the collateral and the revenue of a repaid one.",
    group: "borrow",
    params: { line: borrowed, term, minRatio },
    async plan({ line, term, minRatio }, scope) {
      const ratio = minRatio ?? (await securityOf(scope, line)).state.terms.minRatio;
      return {
        call: await factoryAt(scope.at, scope.market).rolloverSecuredLine.populateTransaction(line, term, ratio),
        facts: [["Deadline", formatTime(scope.at.time + term)]],
      };
    },
  }),
};

export const lending = {
  withdraw: build.action({
    about: "Take paid interest, and then undrawn deposit, from your position.",
    group: "lend",
    params: {
      line: lineParam("lender"),
      position: positionParam,
      amount: build.amount("How much to take", positionToken, { all: true, max: () => ALL }),
    },
    async plan({ line, position: number, amount }, scope) {
      const { position, token } = await positionOf(scope, line, number);
      return {
        call: await lineAt(scope.at, line).withdraw.populateTransaction(position.id, amount),
        receives: [{ token, value: least(amount, withdrawableOf(position)) }],
      };
    },
  }),

  transferPosition: build.action({
    about: "Give your position to someone else, with all that it is owed.",
    group: "lend",
    params: { line: lineParam("lender"), position: positionParam, to: build.account("The new lender") },
    async plan({ line, position: number, to }, scope) {
      const { position, token } = await positionOf(scope, line, number);
      return {
        call: await lineAt(scope.at, line).transferPosition.populateTransaction(position.id, to),
        facts: [["You give up", formatAmount(withdrawableOf(position) + debtOf(position), token)]],
      };
    },
  }),

  accrueInterest: build.action({
    about: "Book the interest of all of a line's positions.",
    group: "manage",
    params: { line: lineParam() },
    plan: async ({ line }, scope) => ({
      call: await (await checkedLine(scope, line)).accrueInterest.populateTransaction(),
    }),
  }),
};
