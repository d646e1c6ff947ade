import type { Action, Plan } from "../../actions/action";
import type { Call } from "../../chain/send";
import { InputError } from "../../errors/errors";
import { ALL, formatAmount, oneToken, sameAddress } from "../../units";
import { isAdmin, isTreasury } from "../roles";
import { deskAt, type FirstLoss, HUNDRED_PERCENT, poolAt } from "./firstloss";
import { dueWork } from "./jobs";
import { warnOfDefault } from "./lending";
import { asset, build, isStaker, receiver, wallet } from "./params";

const AS_STAKER = { group: "manage", allowed: isStaker } as const;
const MAX_PERCENT = 2n ** 32n - 1n;

/** The contracts keep a percentage in 32 bits, and check its real bounds themselves. */
function fitting(percent: bigint): bigint {
  if (percent > MAX_PERCENT) throw new InputError("That percentage is too high.", "Give less than 4,295%.");
  return percent;
}

/** Several settings of one contract, in one transaction. */
async function together(changes: (Promise<Call> | false)[]): Promise<Plan> {
  const first = await Promise.all(changes.filter((change) => change !== false));
  const call = first.pop();
  if (call === undefined) throw new InputError("No setting is given.", "Give at least one.");
  return { first, call };
}

function feeWithdrawal(
  about: string,
  allowed: typeof isStaker,
  method: "withdrawStakerEarnings" | "withdrawFees",
  field: "stakerEarnings" | "protocolFees",
): Action<FirstLoss, { receiver?: string }> {
  return build.action({
    about,
    group: "manage",
    allowed,
    params: { receiver },
    plan: async ({ receiver }, scope) => ({
      call: await poolAt(scope)[method].populateTransaction(ALL, receiver ?? scope.account),
      receives: [{ token: scope.market.asset, value: (await poolAt(scope).marketState())[field] }],
    }),
  });
}

function bareCall(
  about: string,
  on: typeof poolAt | typeof deskAt,
  method: "open" | "close",
): Action<FirstLoss, object> {
  return build.action({
    ...AS_STAKER,
    about,
    params: {},
    plan: async (_, scope) => ({ call: await on(scope)[method].populateTransaction() }),
  });
}

export const managing = {
  open: build.action({
    ...AS_STAKER,
    about: "Open the pool, as the staker. The first time, this locks one token in it for good.",
    params: {},
    async plan(_, scope) {
      const [pool, token] = [poolAt(scope), scope.market.asset];
      const call = await pool.open.populateTransaction();
      if ((await pool.marketState()).seeded) return { call };
      return { first: [await pool.initialMint.populateTransaction()], call, pays: [{ token, value: oneToken(token) }] };
    },
  }),
  close: bareCall("Close the pool, as the staker, which frees the whole stake.", poolAt, "close"),
  openDesk: bareCall("Start taking applications, as the staker.", deskAt, "open"),
  closeDesk: bareCall("Stop applications, offers and draws, as the staker.", deskAt, "close"),

  stake: build.action({
    ...AS_STAKER,
    about: "Add to the stake, which takes losses first and makes room for lenders.",
    params: { amount: build.amount("How much to stake", asset, { max: wallet }) },
    plan: async ({ amount }, scope) =>
      warnOfDefault({
        first: await dueWork(scope),
        call: await poolAt(scope).stake.populateTransaction(amount),
        pays: [{ token: scope.market.asset, value: amount }],
      }),
  }),

  unstake: build.action({
    ...AS_STAKER,
    about: "Take out stake that the target does not need.",
    params: {
      amount: build.amount("How much, before the exit fee", asset, {
        all: true,
        max: (scope) => poolAt(scope).amountUnstakable(),
      }),
    },
    async plan({ amount }, scope) {
      const [pool, token] = [poolAt(scope), scope.market.asset];
      const [free, config, first] = await Promise.all([pool.amountUnstakable(), pool.config(), dueWork(scope)]);
      const gross = amount === ALL ? free : amount;
      const fee = (gross * config.exitFeePercent) / HUNDRED_PERCENT;
      return warnOfDefault({
        first,
        call: await pool.unstake.populateTransaction(amount),
        receives: [{ token, value: gross - fee }],
        facts: [["Exit fee", formatAmount(fee, token)]],
      });
    },
  }),

  configure: build.action({
    ...AS_STAKER,
    about: "Change the pool's settings that are the staker's.",
    params: {
      earnFactor: build.optional(build.percent("What a staked share earns, against a lender's", HUNDRED_PERCENT)),
      targetLiquidity: build.optional(build.percent("The part of the pool that offers leave in cash", HUNDRED_PERCENT)),
    },
    plan({ earnFactor, targetLiquidity }, scope) {
      const { setStakerEarnFactor, setTargetLiquidityPercent } = poolAt(scope);
      return together([
        earnFactor !== undefined && setStakerEarnFactor.populateTransaction(fitting(earnFactor)),
        targetLiquidity !== undefined && setTargetLiquidityPercent.populateTransaction(fitting(targetLiquidity)),
      ]);
    },
  }),

  configureDesk: build.action({
    ...AS_STAKER,
    about: "Change what applicants may ask for, and the terms that they are told to expect.",
    params: {
      minLoan: build.optional(build.amount("The smallest loan", asset)),
      minTerm: build.optional(build.duration("The shortest term")),
      maxTerm: build.optional(build.duration("The longest term")),
      grace: build.optional(build.duration("The usual grace")),
      rate: build.optional(build.percent("The usual yearly interest", HUNDRED_PERCENT)),
    },
    async plan({ minLoan, minTerm, maxTerm, grace, rate }, scope) {
      const desk = deskAt(scope);
      const terms = [
        minTerm !== undefined && desk.setMinLoanDuration.populateTransaction(minTerm),
        maxTerm !== undefined && desk.setMaxLoanDuration.populateTransaction(maxTerm),
      ];
      // Each bound is checked against the other as it stands.
      const longestFirst = (minTerm ?? 0) > (await desk.loanTemplate()).maxDuration;
      return together([
        minLoan !== undefined && desk.setMinLoanAmount.populateTransaction(minLoan),
        ...(longestFirst ? terms.reverse() : terms),
        grace !== undefined && desk.setTemplateLoanGracePeriod.populateTransaction(grace),
        rate !== undefined && desk.setTemplateLoanAPR.populateTransaction(fitting(rate)),
      ]);
    },
  }),

  nominateStaker: build.action({
    about: "Name the next staker, as the staker or the admin. Naming the present one takes that back.",
    group: "manage",
    allowed: async (scope) => (await Promise.all([isStaker(scope), isAdmin(scope)])).includes(true),
    params: { nominee: build.account("Who takes over") },
    plan: async ({ nominee }, scope) => ({
      call: await poolAt(scope).setStaker.populateTransaction(nominee),
      facts: [["On acceptance", "The stake and all earnings not yet withdrawn pass to the nominee"]],
    }),
  }),

  acceptStaker: build.action({
    about: "Take over as the staker, once you are nominated.",
    group: "manage",
    allowed: async (scope) => sameAddress(scope.account, (await poolAt(scope).marketState()).nominee),
    params: {},
    plan: async (_, scope) => ({ call: await poolAt(scope).acceptStaker.populateTransaction() }),
  }),

  withdrawEarnings: feeWithdrawal(
    "Take out the staker's earnings and recoveries.",
    isStaker,
    "withdrawStakerEarnings",
    "stakerEarnings",
  ),
  withdrawFees: feeWithdrawal(
    "Take out the protocol fees, as the treasury.",
    isTreasury,
    "withdrawFees",
    "protocolFees",
  ),
};
