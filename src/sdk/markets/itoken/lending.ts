import type { Plan } from "../../actions/action";
import { RefusalError } from "../../errors/errors";
import { ALL, type Token } from "../../units";
import { isTreasury } from "../roles";
import { vaultActions } from "../vault";
import { collateralTokens, type IToken, miningAt, poolAt } from "./itoken";
import { book, build, type Here, inCoin, native, receiver, settlement } from "./plans";
import { rewardToken } from "./reads";

type Movement = { amount: bigint; receiver?: string; native?: boolean };

const vault = vaultActions<IToken>();
const share = ({ market }: Here): Token => market.share;
const anyToken = build.token("Which token", async ({ at, market }) => [
  market.asset,
  ...(await collateralTokens(at, market)),
]);

async function reward({ at, market }: Here): Promise<Token> {
  const token = await rewardToken(at, market);
  if (token === undefined) throw new RefusalError("This pool has no mining rewards. Ask the admin to choose a token.");
  return token;
}

/** Puts a settlement first where the pool's cash alone would not cover a plan's payout. */
async function withCash(plan: Plan, scope: Here): Promise<Plan> {
  const cash = await poolAt(scope.at, scope.market).marketLiquidity();
  return (plan.receives?.[0]?.value ?? 0n) > cash ? { ...plan, first: await settlement(scope) } : plan;
}

export const lendingActions = {
  deposit: {
    ...vault.deposit,
    params: { ...vault.deposit.params, stake: build.flag("Stake the shares for mining rewards"), native },
    async plan(args: Movement & { stake?: boolean }, scope: Here): Promise<Plan> {
      const mint = poolAt(scope.at, scope.market)["mint(address,uint256,bool)"];
      const call = await mint.populateTransaction(args.receiver ?? scope.account, args.amount, args.stake ?? false);
      return inCoin({ ...(await vault.deposit.plan(args, scope)), call }, scope, args.native);
    },
  },

  withdraw: {
    ...vault.withdraw,
    params: { ...vault.withdraw.params, native },
    plan: async (args: Movement, scope: Here): Promise<Plan> =>
      inCoin(await withCash(await vault.withdraw.plan(args, scope), scope), scope, args.native),
  },

  transfer: vault.transfer,

  stake: build.action({
    about: "Stake shares for mining rewards. They go on earning interest.",
    group: "lend",
    params: { shares: build.amount("How many shares", share, { all: true, max: () => ALL }) },
    plan: async ({ shares }, { at, market }) => ({
      call: await miningAt(at, market).deposit.populateTransaction(shares),
    }),
  }),

  unstake: build.action({
    about: "Take staked shares back. Their rewards stay claimable.",
    group: "lend",
    params: { shares: build.amount("How many shares", share, { all: true, max: () => ALL }) },
    plan: async ({ shares }, { at, market, account }) => ({
      call: await miningAt(at, market).withdraw.populateTransaction(shares),
      receives: [
        { token: market.share, value: shares === ALL ? await miningAt(at, market).stakedOf(account) : shares },
      ],
    }),
  }),

  claimRewards: build.action({
    about: "Take out your mining rewards.",
    group: "lend",
    params: { receiver },
    async plan({ receiver }, scope) {
      const mining = miningAt(scope.at, scope.market);
      return {
        call: await mining.claimReward.populateTransaction(receiver ?? scope.account),
        receives: [{ token: await reward(scope), value: await mining.rewardsOf(scope.account) }],
      };
    },
  }),

  fundRewards: build.action({
    about: "Give reward tokens to the mining budget. You cannot take them back.",
    group: "manage",
    params: { amount: build.amount("How much to give", reward) },
    plan: async ({ amount }, scope) => ({
      call: await miningAt(scope.at, scope.market).loadRewards.populateTransaction(amount),
      pays: [{ token: await reward(scope), value: amount }],
    }),
  }),

  claim: build.action({
    about: "Take out referral fees, and what liquidations left of your loans.",
    group: "manage",
    params: { token: anyToken, receiver, native },
    async plan({ token, receiver, native }, scope) {
      const call = await book(scope).claim.populateTransaction(token.address, receiver ?? scope.account);
      const value = await book(scope).claimable(scope.account, token.address);
      return inCoin({ call, receives: [{ token, value }] }, scope, native);
    },
  }),

  settle: build.action({
    about: "Turn the prepaid interest that loans have used into cash that lenders can withdraw.",
    group: "manage",
    params: {},
    async plan(_, scope) {
      const [call] = await settlement(scope);
      if (call === undefined) throw new RefusalError("No loan has used interest to settle. Try again later.");
      return { call };
    },
  }),

  withdrawFees: build.action({
    about: "Take out all protocol fees in one token, as the treasury.",
    group: "manage",
    params: { token: anyToken, receiver },
    allowed: isTreasury,
    async plan({ token, receiver }, scope) {
      const state = await book(scope).marketState();
      const { fees } = state.collateral.find(({ terms }) => terms.token === token.address) ?? state;
      return {
        call: await book(scope).withdrawFees.populateTransaction(token.address, receiver ?? scope.account),
        receives: [{ token, value: fees }],
      };
    },
  }),
};
