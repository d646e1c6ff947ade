import { atLeast, type Plan, withInterestRoom } from "../../actions/action";
import { ALL, least, type Token } from "../../units";
import { healthAfter, spareCollateral } from "./headroom";
import { dollarsOf, firstOwed, lineAt, statusOf, unlessRefused } from "./line";
import {
  anyToken,
  build,
  checkedLine,
  chosenLine,
  chosenToken,
  collateralParam,
  headOf,
  headToken,
  heldBy,
  isArbiter,
  lineParam,
  type LineScope,
  receiverParam,
  securityOf,
} from "./params";

/** A liquidation that the account pays from its wallet. */
export async function planLiquidation(
  scope: LineScope,
  line: string,
  collateral: Token,
  amount: bigint,
): Promise<Plan> {
  const contract = lineAt(scope.at, line);
  const { token } = await headOf(scope, line);
  const { paid, seized } = await contract.previewLiquidation(amount, collateral.address);
  // A fixed ceiling, so that the minimum output is one for a known payment, and the allowance covers it.
  const most = least(amount, withInterestRoom(paid));
  return {
    call: await contract.liquidate.populateTransaction(most, collateral.address, atLeast(seized, scope)),
    pays: [{ token, value: paid, upTo: most }],
    receives: [{ token: collateral, value: seized }],
  };
}

/** What part of a collateral is worth in US dollars, or 0 without a price. */
async function valueOfPart(scope: LineScope, line: string, token: Token, amount: bigint): Promise<bigint> {
  const { escrow } = await securityOf(scope, line);
  const held = await unlessRefused(escrow.collateralOf(token.address));
  if (held !== undefined && held.amount > 0n) return (held.value * amount) / held.amount;
  return (await dollarsOf(scope.at, scope.market, token.address, amount)) ?? 0n;
}

async function posted(scope: LineScope, line: string, { address }: Token): Promise<bigint> {
  const { escrow } = await securityOf(scope, line);
  return (await escrow.holdings()).find(({ token }) => token === address)?.amount ?? 0n;
}

export const collateral = {
  addCollateral: build.action({
    about: "Post collateral for a secured line.",
    group: "borrow",
    params: {
      line: lineParam("borrower"),
      token: collateralParam,
      amount: build.amount("How much to post", chosenToken, {
        max: (scope, earlier) => heldBy(scope, chosenToken(scope, earlier)),
      }),
    },
    async plan({ line, token, amount }, scope) {
      const { state, escrow } = await securityOf(scope, line);
      return {
        call: await escrow.addCollateral.populateTransaction(amount, token.address),
        pays: [{ token, value: amount }],
        facts: healthAfter(state, 0n, await valueOfPart(scope, line, token, amount)),
      };
    },
  }),

  releaseCollateral: build.action({
    about: "Take back collateral that your line does not need.",
    group: "borrow",
    params: {
      line: lineParam("borrower"),
      token: collateralParam,
      amount: build.amount("How much to take", chosenToken, {
        all: true,
        async max(scope, earlier) {
          const { state, escrow } = await securityOf(scope, chosenLine(earlier));
          if (firstOwed(state) === undefined) return ALL;
          if (statusOf(state.status) !== "active") return 0n;
          if (state.terms.minRatio === 0n) return ALL;
          if (!state.priced) return 0n;
          const { amount, value } = await escrow.collateralOf(chosenToken(scope, earlier).address);
          return value <= spareCollateral(state) ? ALL : (amount * spareCollateral(state)) / value;
        },
      }),
      receiver: receiverParam,
    },
    async plan({ line, token, amount, receiver }, scope) {
      const [{ state, escrow }, held] = await Promise.all([securityOf(scope, line), posted(scope, line, token)]);
      const taken = least(amount, held);
      return {
        call: await escrow.releaseCollateral.populateTransaction(amount, token.address, receiver ?? scope.account),
        receives: [{ token, value: taken }],
        facts: healthAfter(state, 0n, -(await valueOfPart(scope, line, token, taken))),
      };
    },
  }),

  liquidate: build.action({
    about: "Repay debt of a line in default, for collateral worth that plus the bonus.",
    group: "manage",
    params: {
      line: lineParam(),
      token: collateralParam,
      amount: build.amount("The most to pay", headToken, { all: true, max: () => ALL }),
    },
    plan: ({ line, token, amount }, scope) => planLiquidation(scope, line, token, amount),
  }),

  enableCollateral: build.action({
    about: "Let a line take a token, or a vault's shares, as collateral.",
    group: "manage",
    allowed: isArbiter,
    params: { line: lineParam(), token: anyToken("The collateral") },
    plan: async ({ line, token }, scope) => ({
      call: await (await securityOf(scope, line)).escrow.enableCollateral.populateTransaction(token.address),
    }),
  }),

  delistCollateral: build.action({
    about: "Stop new deposits of a collateral. What is held still counts.",
    group: "manage",
    allowed: isArbiter,
    params: { line: lineParam(), token: collateralParam },
    plan: async ({ line, token }, scope) => ({
      call: await (await securityOf(scope, line)).escrow.delistCollateral.populateTransaction(token.address),
    }),
  }),

  declareInsolvent: build.action({
    about: "Mark a line in default as insolvent, once its collateral and revenue are spent.",
    group: "manage",
    allowed: isArbiter,
    params: { line: lineParam() },
    plan: async ({ line }, scope) => ({
      call: await (await checkedLine(scope, line)).declareInsolvent.populateTransaction(),
    }),
  }),

  recoverStray: build.action({
    about: "Recover tokens that were sent to a line or its escrow by mistake.",
    group: "manage",
    allowed: isArbiter,
    params: {
      line: lineParam(),
      token: anyToken("The stray token"),
      escrow: build.flag("Take them from the escrow instead of the line"),
      receiver: receiverParam,
    },
    async plan({ line, token, escrow, receiver }, scope) {
      const holder = escrow ? (await securityOf(scope, line)).escrow : await checkedLine(scope, line);
      return { call: await holder.recoverStray.populateTransaction(token.address, receiver ?? scope.account) };
    },
  }),
};
