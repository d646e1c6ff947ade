import { atLeast, type Earlier, type Param, type Plan, type Scope } from "../../actions/action";
import { ActionBuilder } from "../../actions/params";
import type { Call } from "../../chain/send";
import { RefusalError } from "../../errors/errors";
import { ROLES } from "../../roles";
import { ALL, formatAmount, oneToken, type Token, WAD } from "../../units";
import { ASSESSMENTS_PER_CALL } from "../desk/jobs";
import { authorityAt, isAdmin } from "../roles";
import { vaultAt } from "../vault";
import {
  behindLp,
  curveOf,
  curvePoolAt,
  POSITION_TYPE,
  stakedToken,
  stakesOf,
  type Staking,
  stakingAt,
} from "./staking";

const build = new ActionBuilder<Staking>();
const contract = ({ at, market }: Scope<Staking>): ReturnType<typeof stakingAt> => stakingAt(at, market);
const lpToken = (market: Staking): Token => curveOf(market).lpToken;

/** An amount from the account's wallet. */
const fromWallet = (about: string, token: (market: Staking) => Token): Param<Staking, bigint> =>
  build.amount(about, ({ market }) => token(market), {
    max: ({ at, market, account }) => at.erc20(token(market)).balanceOf(account),
  });

const position = build.withOptions(build.integer("The position's number"), async ({ at, market, account }) =>
  (await stakesOf(at, market, account)).map(({ tokenId, amount, positionType }) => ({
    value: String(tokenId),
    label: `Stake ${tokenId}: ${formatAmount(amount, stakedToken(market, positionType))}`,
  })),
);

async function tokenOfPosition(scope: Scope<Staking>, { position: id = 0n }: Earlier): Promise<Token> {
  return stakedToken(scope.market, (await contract(scope).getPosition(id as bigint)).positionType);
}

/** The senior pool takes no deposit while assessments are due. If it has another reason, they do no harm. */
async function dueWork(scope: Scope<Staking>): Promise<Call[]> {
  const { at, market } = scope;
  const closed = (await vaultAt(at, market.share.address).maxDeposit(market.address)) === 0n;
  return closed ? [await contract(scope).assessDue.populateTransaction(ASSESSMENTS_PER_CALL)] : [];
}

async function planStake(scope: Scope<Staking>, amount: bigint, type: bigint): Promise<Plan> {
  return {
    call: await contract(scope).stake.populateTransaction(amount, type),
    pays: [{ token: stakedToken(scope.market, type), value: amount }],
  };
}

export const actions = {
  stake: build.action({
    about: "Stake senior shares in a new position.",
    group: "lend",
    params: { amount: fromWallet("How many shares", ({ share }) => share) },
    plan: ({ amount }, scope) => planStake(scope, amount, POSITION_TYPE.share),
  }),

  depositAndStake: build.action({
    about: "Lend to the senior pool, and stake the shares in a new position.",
    group: "lend",
    params: { amount: fromWallet("How much to lend", ({ asset }) => asset) },
    async plan({ amount }, scope) {
      const { asset, share } = scope.market;
      const [shares, first] = await Promise.all([
        vaultAt(scope.at, share.address).previewDeposit(amount),
        dueWork(scope),
      ]);
      return {
        first,
        call: await contract(scope).depositAndStake.populateTransaction(amount),
        pays: [{ token: asset, value: amount }],
        facts: [["Stakes", formatAmount(shares, share)]],
      };
    },
  }),

  addToStake: build.action({
    about: "Add senior shares to a position.",
    group: "lend",
    params: { position, amount: fromWallet("How many shares", ({ share }) => share) },
    plan: async ({ position: id, amount }, scope) => ({
      call: await contract(scope).addToStake.populateTransaction(id, amount),
      pays: [{ token: scope.market.share, value: amount }],
    }),
  }),

  claim: build.action({
    about: "Take the rewards of your positions.",
    group: "lend",
    params: { positions: build.optional(build.integers("Which positions, if not all")) },
    async plan({ positions }, scope) {
      const own = await stakesOf(scope.at, scope.market, scope.account);
      const paying = own.filter(({ claimable, tokenId }) => claimable > 0n && (positions?.includes(tokenId) ?? true));
      const ids = positions ?? paying.map(({ tokenId }) => tokenId);
      if (ids.length === 0) throw new RefusalError("You have no rewards to claim here. Stake first, or wait.");
      return {
        call: await contract(scope).getRewards.populateTransaction(ids),
        receives: [{ token: scope.market.reward, value: paying.reduce((sum, { claimable }) => sum + claimable, 0n) }],
      };
    },
  }),

  unstake: build.action({
    about: "Take staked tokens out of a position.",
    group: "lend",
    params: {
      position,
      amount: build.amount("How much to take out", tokenOfPosition, { all: true, max: () => ALL }),
      claim: build.flag("Take its rewards too"),
    },
    async plan({ position: id, amount, claim }, scope) {
      const staking = contract(scope);
      const [staked, reward] = await Promise.all([staking.getPosition(id), staking.optimisticClaimable(id)]);
      return {
        call: await (claim ? staking.unstakeAndClaim : staking.unstake).populateTransaction(id, amount),
        receives: [
          { token: stakedToken(scope.market, staked.positionType), value: amount === ALL ? staked.amount : amount },
          { token: scope.market.reward, value: claim ? reward : 0n },
        ],
      };
    },
  }),

  unstakeAll: build.action({
    about: "Empty all your positions. Their rewards stay to be claimed.",
    group: "lend",
    params: {},
    async plan(_, scope) {
      const full = (await stakesOf(scope.at, scope.market, scope.account)).filter(({ amount }) => amount > 0n);
      if (full.length === 0) throw new RefusalError("You have nothing staked here. Check the account and the market.");
      return {
        call: await contract(scope).unstakeMultiple.populateTransaction(
          full.map(({ tokenId }) => tokenId),
          full.map(() => ALL),
        ),
        receives: full.map((stake) => ({ token: stakedToken(scope.market, stake.positionType), value: stake.amount })),
      };
    },
  }),

  addLiquidity: build.action({
    about: "Add senior shares and the asset to the two-coin pool, for LP tokens.",
    group: "lend",
    params: {
      shares: fromWallet("How many shares", ({ share }) => share),
      assets: fromWallet("How much of the asset", ({ asset }) => asset),
      stake: build.flag("Stake the LP tokens in a new position"),
    },
    async plan({ shares, assets, stake }, scope) {
      const { at, market } = scope;
      const minted = await curvePoolAt(at, market).calc_token_amount([shares, assets]);
      const deposit = contract(scope)[`depositToCurve${stake ? "AndStake" : ""}(uint256,uint256,uint256)`];
      return {
        call: await deposit.populateTransaction(shares, assets, atLeast(minted, scope)),
        pays: [
          { token: market.share, value: shares },
          { token: market.asset, value: assets },
        ],
        receives: stake ? [] : [{ token: lpToken(market), value: minted }],
        facts: [[stake ? "Stakes at least" : "At least", formatAmount(atLeast(minted, scope), lpToken(market))]],
      };
    },
  }),

  stakeLp: build.action({
    about: "Stake LP tokens in a new position.",
    group: "lend",
    params: { amount: fromWallet("How many LP tokens", lpToken) },
    plan: ({ amount }, scope) => planStake(scope, amount, POSITION_TYPE.lp),
  }),

  removeLiquidity: build.action({
    about: "Turn unstaked LP tokens back into senior shares and the asset.",
    group: "lend",
    params: { amount: fromWallet("How many LP tokens", lpToken) },
    async plan({ amount }, scope) {
      const { at, market } = scope;
      const [shares, assets] = await behindLp(at, market, amount);
      const minimums: [bigint, bigint] = [atLeast(shares, scope), atLeast(assets, scope)];
      return {
        call: await curvePoolAt(at, market).remove_liquidity.populateTransaction(amount, minimums),
        receives: [
          { token: market.share, value: shares },
          { token: market.asset, value: assets },
        ],
        facts: [["Burns", formatAmount(amount, lpToken(market))]],
      };
    },
  }),

  transfer: build.action({
    about: "Give a position, with its unclaimed rewards, to another account.",
    group: "lend",
    params: { position, receiver: build.account("Who receives it") },
    async plan({ position: id, receiver }, scope) {
      const transfer = contract(scope)["safeTransferFrom(address,address,uint256)"];
      return { call: await transfer.populateTransaction(scope.account, receiver, id) };
    },
  }),

  updateMultiplier: build.action({
    about: "Move a position to today's multiplier, if that is no lower.",
    group: "manage",
    params: { position },
    plan: async ({ position: id }, scope) => ({
      call: await contract(scope).updatePositionEffectiveMultiplier.populateTransaction(id),
    }),
  }),

  kick: build.action({
    about: "Book a position's rewards up to now.",
    group: "manage",
    params: { position: build.integer("The position's number") },
    plan: async ({ position: id }, scope) => ({ call: await contract(scope).kick.populateTransaction(id) }),
  }),

  loadRewards: build.action({
    about: "Add reward tokens to the budget, as the admin.",
    group: "manage",
    params: { amount: fromWallet("How much to add", ({ reward }) => reward) },
    allowed: async ({ at, account }) => (await (await authorityAt(at)).hasRole(ROLES.admin, account)).isMember,
    plan: async ({ amount }, scope) => ({
      call: await contract(scope).loadRewards.populateTransaction(amount),
      pays: [{ token: scope.market.reward, value: amount }],
    }),
  }),

  removeRewards: build.action({
    about: "Take back budget that is not shared out, as the admin.",
    group: "manage",
    params: {
      amount: build.amount("How much to take back", ({ market }) => market.reward, { all: true, max: () => ALL }),
    },
    allowed: isAdmin,
    async plan({ amount }, scope) {
      const { reward } = scope.market;
      const budget = ((await contract(scope).marketState()).budget * oneToken(reward)) / WAD;
      return {
        call: await contract(scope).removeRewards.populateTransaction(amount),
        receives: [{ token: reward, value: amount === ALL ? budget : amount }],
      };
    },
  }),
};
