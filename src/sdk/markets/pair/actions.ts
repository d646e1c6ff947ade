import { atLeast, type Scope, withInterestRoom } from "../../actions/action";
import { ActionBuilder } from "../../actions/params";
import type { ILendingPair } from "../../generated/typechain/contracts/pair/LendingPair";
import type { Fact } from "../../market";
import { ALL, formatAmount, formatHealth, greatest, least } from "../../units";
import { isTreasury } from "../roles";
import { quoteSwap } from "../swaps";
import { vaultActions } from "../vault";
import { planLiquidation } from "./liquidation";
import { healthOf, type Pair, pairAt, quote } from "./pair";

const build = new ActionBuilder<Pair>();
const asset = ({ market }: Scope<Pair>): Pair["asset"] => market.asset;
const collateral = ({ market }: Scope<Pair>): Pair["collateral"] => market.collateral;
const viewOf = ({ at, market, account }: Scope<Pair>, who = account): Promise<ILendingPair.AccountStateStructOutput> =>
  pairAt(at, market).accountState(who);
const heldCollateral = ({ at, market, account }: Scope<Pair>): Promise<bigint> =>
  at.erc20(market.collateral).balanceOf(account);

const receiver = build.optional(build.account("Who receives, if not you"));
const borrower = build.optional(build.account("Whose loan it is, if not yours"));
const extraCollateral = build.optional(build.amount("Collateral to post with it", collateral, { max: heldCollateral }));

/** The loan after its debt and collateral have changed by these amounts. */
async function loanAfter(
  scope: Scope<Pair>,
  change: { debt?: bigint; posted?: bigint },
  who?: string,
): Promise<Fact[]> {
  const { at, market } = scope;
  const view = await viewOf(scope, who);
  const debt = greatest(0n, view.debt + (change.debt ?? 0n));
  const posted = greatest(0n, view.collateral + (change.posted ?? 0n));
  const facts: Fact[] = [
    ["New debt", formatAmount(debt, market.asset)],
    ["New collateral", formatAmount(posted, market.collateral)],
  ];
  if (debt === 0n || !view.priced) return facts;
  const value = await quote(at, market, posted, market.collateral, market.asset);
  return [...facts, ["New health", formatHealth(healthOf(market, debt, value))]];
}

/** A limit less 0.01% of `whole`, since interest uses some of it up before the transaction is mined. */
const withRoom = (limit: bigint, whole: bigint): bigint => greatest(0n, limit - whole / 10_000n);

export const actions = {
  ...vaultActions<Pair>(),

  borrow: build.action({
    about: "Borrow against your collateral.",
    group: "borrow",
    params: {
      amount: build.amount("How much to borrow", asset, {
        max: async (scope) => viewOf(scope).then(({ borrowable, debt }) => withRoom(borrowable, borrowable + debt)),
      }),
      collateral: extraCollateral,
      receiver,
    },
    plan: async ({ amount, collateral = 0n, receiver }, scope) => ({
      call: await pairAt(scope.at, scope.market).borrowAsset.populateTransaction(
        amount,
        collateral,
        receiver ?? scope.account,
      ),
      pays: [{ token: scope.market.collateral, value: collateral }],
      receives: [{ token: scope.market.asset, value: amount }],
      facts: await loanAfter(scope, { debt: amount, posted: collateral }),
    }),
  }),

  repay: build.action({
    about: "Repay a loan, in part or in full.",
    group: "borrow",
    params: {
      amount: build.amount("How much to repay", asset, {
        all: true,
        max: async (scope) => {
          const [{ debt }, held] = await Promise.all([
            viewOf(scope),
            scope.at.erc20(scope.market.asset).balanceOf(scope.account),
          ]);
          return held >= withInterestRoom(debt) ? ALL : least(held, debt);
        },
      }),
      borrower,
    },
    async plan({ amount, borrower }, scope) {
      const { debt } = await viewOf(scope, borrower);
      const value = least(amount, debt);
      return {
        call: await pairAt(scope.at, scope.market).repayAmount.populateTransaction(amount, borrower ?? scope.account),
        pays: [{ token: scope.market.asset, value, upTo: least(amount, withInterestRoom(debt)) }],
        facts: await loanAfter(scope, { debt: -value }, borrower),
      };
    },
  }),

  addCollateral: build.action({
    about: "Post collateral.",
    group: "borrow",
    params: { amount: build.amount("How much to post", collateral, { max: heldCollateral }), borrower },
    plan: async ({ amount, borrower }, scope) => ({
      call: await pairAt(scope.at, scope.market).addCollateral.populateTransaction(amount, borrower ?? scope.account),
      pays: [{ token: scope.market.collateral, value: amount }],
      facts: await loanAfter(scope, { posted: amount }, borrower),
    }),
  }),

  removeCollateral: build.action({
    about: "Take back collateral that your loan does not need.",
    group: "borrow",
    params: {
      amount: build.amount("How much to take back", collateral, {
        all: true,
        max: async (scope) =>
          viewOf(scope).then((view) => withRoom(view.removable, view.debt === 0n ? 0n : view.collateral)),
      }),
      receiver,
    },
    async plan({ amount, receiver }, scope) {
      const value = amount === ALL ? (await viewOf(scope)).collateral : amount;
      return {
        call: await pairAt(scope.at, scope.market).removeCollateral.populateTransaction(
          amount,
          receiver ?? scope.account,
        ),
        receives: [{ token: scope.market.collateral, value }],
        facts: await loanAfter(scope, { posted: -value }),
      };
    },
  }),

  leverage: build.action({
    about: "Borrow, and swap the loan for more collateral.",
    group: "borrow",
    params: { amount: build.amount("How much to borrow and swap", asset), collateral: extraCollateral },
    async plan({ amount, collateral = 0n }, scope) {
      const { at, market } = scope;
      const { router, path, out } = await quoteSwap(at, market.asset, market.collateral, amount);
      const minimum = atLeast(out, scope);
      return {
        call: await pairAt(at, market).leveragedPosition.populateTransaction(router, amount, collateral, minimum, path),
        pays: [{ token: market.collateral, value: collateral }],
        facts: [
          ["Buys at least", formatAmount(minimum, market.collateral)],
          ...(await loanAfter(scope, { debt: amount, posted: collateral + out })),
        ],
      };
    },
  }),

  repayWithCollateral: build.action({
    about: "Sell collateral and repay with the proceeds. A surplus goes to you.",
    group: "borrow",
    params: { amount: build.amount("How much collateral to sell", collateral, { all: true, max: () => ALL }) },
    async plan({ amount }, scope) {
      const { at, market } = scope;
      const view = await viewOf(scope);
      const sold = amount === ALL ? view.collateral : amount;
      const { router, path, out } = await quoteSwap(at, market.collateral, market.asset, sold);
      const minimum = atLeast(out, scope);
      return {
        call: await pairAt(at, market).repayAssetWithCollateral.populateTransaction(router, sold, minimum, path),
        receives: [{ token: market.asset, value: greatest(0n, out - view.debt) }],
        facts: [
          ["Sells for at least", formatAmount(minimum, market.asset)],
          ...(await loanAfter(scope, { debt: -out, posted: -sold })),
        ],
      };
    },
  }),

  liquidate: build.action({
    about: "Repay an unhealthy or overdue loan, for its collateral at a discount.",
    group: "manage",
    params: {
      borrower: build.account("Whose loan it is"),
      amount: build.amount("How much of the debt to repay", asset, { all: true, max: () => ALL }),
    },
    plan: ({ borrower, amount }, scope) => planLiquidation(scope, borrower, amount),
  }),

  accrue: build.action({
    about: "Book the interest up to now, which moves the rate.",
    group: "manage",
    params: {},
    plan: async (_, { at, market }) => ({ call: await pairAt(at, market).addInterest.populateTransaction() }),
  }),

  withdrawFees: build.action({
    about: "Take out all protocol fees, as the treasury.",
    group: "manage",
    params: { receiver },
    allowed: isTreasury,
    plan: async ({ receiver }, { at, market, account }) => ({
      call: await pairAt(at, market).withdrawFees.populateTransaction(ALL, receiver ?? account),
      receives: [{ token: market.asset, value: (await pairAt(at, market).marketState()).feeClaim }],
    }),
  }),
};
