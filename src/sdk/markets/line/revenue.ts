import { atLeast } from "../../actions/action";
import { InputError, RefusalError } from "../../errors/errors";
import type { Spigot } from "../../generated/typechain";
import { ALL, formatAmount, least, sameAddress, type Token } from "../../units";
import { quoteSwap } from "../swaps";
import { factoryAt, lineAt, statusOf, WHOLE_SPLIT } from "./line";
import {
  anyToken,
  build,
  checkedLine,
  chosenLine,
  chosenToken,
  headOf,
  headToken,
  isArbiter,
  lineParam,
  type LineScope,
  receiverParam,
  securityOf,
} from "./params";

const NO_FUNCTION = "0x00000000";

const spigotOf = async (scope: LineScope, line: string): Promise<Spigot> => (await securityOf(scope, line)).spigot;

/** The reserve, with the line's share in the spigot: what is booked, and `withPushed` also what is not yet split. */
async function revenueOf(scope: LineScope, line: string, { address }: Token, withPushed: boolean): Promise<bigint> {
  const { state, spigot } = await securityOf(scope, line);
  const [reserve, owner, { ownerTokens }, collectable] = await Promise.all([
    lineAt(scope.at, line).reserve(address),
    spigot.owner(),
    spigot.balances(address),
    spigot.collectable(address, statusOf(state.status) === "active"),
  ]);
  if (!sameAddress(owner, line)) return reserve;
  return reserve + (withPushed ? collectable : ownerTokens);
}

/** The arbiter manages a spigot, and so does a borrower who has taken its own back. */
const managesSpigots = async (scope: LineScope): Promise<boolean> =>
  (await factoryAt(scope.at, scope.market).lineCounts(scope.account)).borrowed > 0n || isArbiter(scope);

const anyLine = lineParam();
const ownLine = lineParam("borrower");
const token = anyToken("The revenue's token");
const tokenList = build.param("text", "The tokens that a claim pays out", "USDC,WETH", (text, scope, earlier) =>
  Promise.all(
    text
      .trim()
      .split(/[\s,]+/)
      .map(async (each) => token.parse(each, scope, earlier)),
  ),
);
const stream = build.withOptions(build.account("The revenue contract"), async (scope, earlier) =>
  (await (await spigotOf(scope, chosenLine(earlier))).spigotState()).streams.map((each) => ({
    value: each.stream,
    label: `${each.stream}, split at ${each.setting.split}%`,
  })),
);

/** The line's side: its reserve, and its hold on the spigot. */
export const reserve = {
  repayFromRevenue: build.action({
    about: "Repay a line from the revenue that is waiting in the token that it owes first.",
    group: "manage",
    params: { line: anyLine },
    async plan({ line }, scope) {
      const contract = lineAt(scope.at, line);
      const { token } = await headOf(scope, line);
      return {
        call: await contract.repayFromRevenue.populateTransaction(),
        facts: [["Repays", formatAmount((await contract.dueWork()).revenue, token)]],
      };
    },
  }),

  claimToReserve: build.action({
    about: "Move a line's share of revenue from its spigot into its reserve.",
    group: "manage",
    params: { line: anyLine, token },
    plan: async ({ line, token }, scope) => ({
      call: await (await checkedLine(scope, line)).claimToReserve.populateTransaction(token.address),
    }),
  }),

  useReserve: build.action({
    about: "Repay a line from its reserve.",
    group: "manage",
    params: { line: anyLine, amount: build.amount("How much to apply", headToken, { all: true, max: () => ALL }) },
    plan: async ({ line, amount }, scope) => ({
      call: await (await checkedLine(scope, line)).useAndRepay.populateTransaction(amount),
    }),
  }),

  tradeRevenue: build.action({
    about: "Sell a line's revenue for the token that it owes first, and repay with it.",
    group: "manage",
    allowed: isArbiter,
    params: {
      line: anyLine,
      token,
      amount: build.amount("How much to sell", chosenToken, { all: true, max: () => ALL }),
      keep: build.flag("Keep the proceeds in the reserve"),
    },
    async plan({ line, token, amount, keep }, scope) {
      const [{ token: owed }, available] = await Promise.all([
        headOf(scope, line),
        revenueOf(scope, line, token, true),
      ]);
      if (owed.address === token.address)
        throw new RefusalError(`The line owes ${owed.symbol}, so that needs no swap. Repay from revenue.`);
      if (available === 0n) throw new RefusalError(`The line has no ${token.symbol} to sell. Check the token.`);
      // A fixed amount, so that revenue which arrives meanwhile is not sold under this minimum.
      const sold = amount === ALL ? available : amount;
      const { router, path, out } = await quoteSwap(scope.at, token, owed, sold);
      const trade = { token: token.address, amount: sold, router, path, minOut: atLeast(out, scope) };
      const contract = lineAt(scope.at, line);
      return {
        call: await (keep ? contract.claimAndTrade : contract.claimAndRepay).populateTransaction(trade),
        facts: [
          ["Sells", formatAmount(sold, token)],
          ["For", formatAmount(out, owed)],
        ],
      };
    },
  }),

  sweep: build.action({
    about: "Take the reserve of your repaid line, or as the arbiter that of an insolvent one.",
    group: "borrow",
    params: {
      line: ownLine,
      token,
      amount: build.amount("How much to take", chosenToken, { all: true, max: () => ALL }),
      receiver: receiverParam,
    },
    plan: async ({ line, token, amount, receiver }, scope) => ({
      receives: [{ token, value: least(amount, await revenueOf(scope, line, token, false)) }],
      call: await lineAt(scope.at, line).sweep.populateTransaction(receiver ?? scope.account, token.address, amount),
    }),
  }),

  releaseSpigot: build.action({
    about: "Take the spigot of your repaid line, or as the arbiter that of an insolvent one.",
    group: "borrow",
    params: { line: ownLine, receiver: receiverParam },
    plan: async ({ line, receiver }, scope) => ({
      call: await (await checkedLine(scope, line)).releaseSpigot.populateTransaction(receiver ?? scope.account),
    }),
  }),
};

/** The spigot's own calls. A released spigot is still named by the line that held it. */
export const spigot = {
  addStream: build.action({
    about: "Register a source of revenue with a line's spigot.",
    group: "manage",
    allowed: managesSpigots,
    params: {
      line: anyLine,
      stream: build.account("The revenue contract, or the payer"),
      split: build.optional(build.percent("The line's share, if not that of pushed revenue", WHOLE_SPLIT)),
      claimFunction: build.optional(build.hex("The selector that pays out, unless revenue is pushed", 4)),
      tokens: build.optional(tokenList),
      transferFunction: build.optional(build.hex("The selector that changes the contract's owner", 4)),
    },
    async plan(
      { line, stream, split, claimFunction = NO_FUNCTION, tokens = [], transferFunction = NO_FUNCTION },
      scope,
    ) {
      const contract = await spigotOf(scope, line);
      if ((claimFunction === NO_FUNCTION) !== (tokens.length === 0)) {
        throw new InputError(
          "A claim function and its tokens go together.",
          "Give both, or neither for pushed revenue.",
        );
      }
      const setting = {
        split: split ?? (await contract.spigotState()).pushSplit,
        claimFunction,
        transferFunction,
        tokens: tokens.map(({ address }) => address),
      };
      return { call: await contract.addSpigot.populateTransaction(stream, setting) };
    },
  }),

  allowCall: build.action({
    about: "Let a spigot's operator call one function of a revenue contract.",
    group: "manage",
    allowed: managesSpigots,
    params: {
      line: anyLine,
      stream,
      selector: build.hex("The function's selector", 4),
      forbid: build.flag("Stop it instead"),
    },
    plan: async ({ line, stream, selector, forbid }, scope) => ({
      call: await (await spigotOf(scope, line)).updateWhitelist.populateTransaction(stream, selector, !forbid),
    }),
  }),

  claimRevenue: build.action({
    about: "Split new revenue between a line and its borrower.",
    group: "manage",
    params: {
      line: anyLine,
      token,
      stream: build.optional(stream),
      data: build.optional(build.hex("The whole claim call, where it takes arguments")),
    },
    async plan({ line, token, stream, data }, scope) {
      const contract = await spigotOf(scope, line);
      if (stream === undefined) return { call: await contract.claimPushed.populateTransaction(token.address) };
      const known = (await contract.spigotState()).streams.find((each) => sameAddress(each.stream, stream));
      const claim = data ?? known?.setting.claimFunction ?? NO_FUNCTION;
      return { call: await contract.claimRevenue.populateTransaction(stream, token.address, claim) };
    },
  }),

  claimShare: build.action({
    about: "Take your share of revenue from a spigot, as its operator or its owner.",
    group: "borrow",
    params: { line: ownLine, token },
    async plan({ line, token }, scope) {
      const contract = await spigotOf(scope, line);
      const [{ owner, operator }, booked] = await Promise.all([
        contract.spigotState(),
        contract.balances(token.address),
      ]);
      const asOwner = sameAddress(owner, scope.account) ? booked.ownerTokens : 0n;
      const asOperator = sameAddress(operator, scope.account) ? booked.operatorTokens : 0n;
      const ownerCall = await contract.claimOwnerTokens.populateTransaction(token.address);
      const operatorCall = await contract.claimOperatorTokens.populateTransaction(token.address);
      const calls =
        asOwner === 0n ? { call: operatorCall } : { call: ownerCall, first: asOperator > 0n ? [operatorCall] : [] };
      return { ...calls, receives: [{ token, value: asOwner + asOperator }] };
    },
  }),

  operate: build.action({
    about: "Call a revenue contract through the spigot that owns it.",
    group: "borrow",
    params: { line: ownLine, stream, data: build.hex("The call's data") },
    plan: async ({ line, stream, data }, scope) => ({
      call: await (await spigotOf(scope, line)).operate.populateTransaction(stream, data),
    }),
  }),

  setOperator: build.action({
    about: "Name another operator for your spigot.",
    group: "borrow",
    params: { line: ownLine, operator: build.account("The new operator") },
    plan: async ({ line, operator }, scope) => ({
      call: await (await spigotOf(scope, line)).updateOperator.populateTransaction(operator),
    }),
  }),

  removeStream: build.action({
    about: "Hand a revenue contract from a spigot that you own back to its operator.",
    group: "borrow",
    params: { line: ownLine, stream },
    plan: async ({ line, stream }, scope) => ({
      call: await (await spigotOf(scope, line)).removeSpigot.populateTransaction(stream),
    }),
  }),

  transferSpigot: build.action({
    about: "Give a spigot that you own to someone else.",
    group: "borrow",
    params: { line: ownLine, to: build.account("The new owner") },
    plan: async ({ line, to }, scope) => ({
      call: await (await spigotOf(scope, line)).updateOwner.populateTransaction(to),
    }),
  }),
};
