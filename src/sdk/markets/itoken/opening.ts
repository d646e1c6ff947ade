import { ZeroAddress } from "ethers";
import { atLeast, type Earlier } from "../../actions/action";
import { RefusalError } from "../../errors/errors";
import { PriceRouterAbi } from "../../generated/abis";
import type { IPriceOracle } from "../../generated/typechain";
import { DAY, formatAmount, formatPercent, least, parseAmount, type Token, WAD } from "../../units";
import { collateralTokens, loanKey, poolAt, RATE_SCALE } from "./itoken";
import { asset, book, build, held, type Here, inCoin, native, ownLoan, receiver, venueQuote } from "./plans";

const USUAL_TERM = 28 * DAY;

const token = build.token("The collateral token", ({ at, market }) => collateralTokens(at, market));
const chosen = (_: Here, earlier: Earlier): Token => earlier.token as Token;
const addTo = build.optional({ ...ownLoan, about: "A loan of yours to add to, if not a new one" });
const leverage = build.param("text", "What you borrow, as a multiple of your deposit", "2", (text) =>
  parseAmount(text, { symbol: "x", decimals: 18 }),
);

const usualTerm = async (scope: Here): Promise<bigint> =>
  least(BigInt(USUAL_TERM), (await book(scope).marketState()).settings.maxTerm);

/** What a trade's swap would spend and buy. */
async function estimateSwap(
  scope: Here,
  order: { token: Token; deposit: bigint; collateral: bigint; leverage: bigint },
): Promise<{ size: bigint; spent: bigint; bought: bigint }> {
  const { at, market } = scope;
  const { oracle, tradingFee } = (await book(scope).marketState()).settings;
  const prices = at.contract<IPriceOracle>(PriceRouterAbi, oracle);
  const value = await prices.getQuote(order.collateral, order.token.address, market.asset.address);
  const size = ((order.deposit + value) * order.leverage) / WAD;
  const spent = size + order.deposit;
  return {
    size,
    spent,
    bought: await venueQuote(scope, "Out", (spent * (WAD - tradingFee)) / WAD, market.asset, order.token),
  };
}

export const openingActions = {
  borrow: build.action({
    about: "Borrow at a fixed rate. The interest for the term is added to the loan, and the unused part comes back.",
    group: "borrow",
    params: {
      token,
      collateral: build.amount("How much collateral to post", chosen, {
        max: (scope, earlier) => held(scope, chosen(scope, earlier)),
      }),
      amount: build.amount("How much to receive", asset, {
        async max(scope, { token, collateral = 0n }) {
          const quote = poolAt(scope.at, scope.market).getBorrowAmountForDeposit;
          const most = await quote(collateral as bigint, await usualTerm(scope), (token as Token).address);
          // The rate may move a little before the transaction is mined.
          return most - most / 10_000n;
        },
      }),
      term: build.optional(build.duration("For how long to prepay interest, if not 28 days")),
      loan: addTo,
      receiver,
      native,
    },
    async plan({ token, collateral, amount, term, loan = 0n, receiver, native }, scope) {
      const { at, market, account } = scope;
      const [pool, seconds] = [poolAt(at, market), term ?? (await usualTerm(scope))];
      const [rate, needed, { settings }] = await Promise.all([
        pool.nextBorrowInterestRate(amount),
        pool.getDepositAmountForBorrow(amount, seconds, token.address),
        book(scope).marketState(),
      ]);
      const to = receiver ?? account;
      const plan = {
        call: await pool.borrow.populateTransaction(
          loanKey(loan),
          amount,
          seconds,
          collateral,
          token.address,
          account,
          to,
          "0x",
        ),
        pays: [{ token, value: collateral }],
        receives: [{ token: market.asset, value: amount }],
        facts: [
          ["Fixed rate", formatPercent(rate / RATE_SCALE)],
          ["Collateral that this needs", formatAmount(needed, token)],
          ["Borrowing fee", formatAmount((collateral * settings.borrowingFee) / WAD, token)],
        ] as const,
      };
      return inCoin(plan, scope, native);
    },
  }),

  trade: build.action({
    about:
      "Open a leveraged position: borrow the pool's asset and swap it, with your deposit, for the collateral token.",
    group: "borrow",
    params: {
      token: { ...token, about: "The token to buy" },
      deposit: build.amount("How much of the pool's asset to put in", asset, {
        max: (scope) => held(scope, scope.market.asset),
      }),
      leverage,
      collateral: build.optional(build.amount("How much of the bought token to put in as well", chosen)),
      loan: addTo,
      referrer: build.optional(build.account("Who referred you, on your first loan here")),
      native,
    },
    async plan({ token, deposit, leverage, collateral = 0n, loan = 0n, referrer = ZeroAddress, native }, scope) {
      const { at, market, account } = scope;
      const { size, spent, bought } = await estimateSwap(scope, { token, deposit, collateral, leverage });
      if (spent === 0n) throw new RefusalError("A trade needs a deposit. Put in some of either token.");
      const [pool, minimum] = [poolAt(at, market), atLeast(bought, scope)];
      const order = [loanKey(loan), leverage, deposit, collateral, token.address, account] as const;
      const plan = {
        call: await pool.marginTradeAffiliate.populateTransaction(...order, (minimum * WAD) / spent, referrer, "0x"),
        pays: [
          { token: market.asset, value: deposit },
          { token, value: collateral },
        ],
        facts: [
          ["Borrows, before interest", formatAmount(size, market.asset)],
          ["Fixed rate", formatPercent((await pool.nextBorrowInterestRate(size)) / RATE_SCALE)],
          ["Buys at least", formatAmount(minimum, token)],
        ] as const,
      };
      return inCoin(plan, scope, native);
    },
  }),
};
