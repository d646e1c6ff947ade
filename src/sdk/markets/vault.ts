import type { Action, Scope } from "../actions/action";
import { ActionBuilder } from "../actions/params";
import type { Snapshot } from "../chain/chain";
import type { Call } from "../chain/send";
import { LendingPairAbi } from "../generated/abis";
import type { ShareVault } from "../generated/typechain";
import type { Fact, Market } from "../market";
import { ALL, formatAmount, least, type Token } from "../units";

/** A market that is an ERC-4626 vault. */
export interface Pool extends Market {
  share: Token;
}

/** The functions that all pools have. Any pool's ABI holds them. */
export const vaultAt = (at: Snapshot, address: string): ShareVault => at.contract<ShareVault>(LendingPairAbi, address);

/** The asset and the share token of a pool. */
export async function poolTokens(at: Snapshot, address: string): Promise<{ asset: Token; share: Token }> {
  const [asset, share] = await Promise.all([
    vaultAt(at, address)
      .asset()
      .then((token) => at.token(token)),
    at.token(address),
  ]);
  return { asset, share };
}

interface VaultActions<M> {
  deposit: Action<M, { amount: bigint; receiver?: string }>;
  withdraw: Action<M, { amount: bigint; receiver?: string }>;
  transfer: Action<M, { shares: bigint; receiver: string }>;
}

/**
 * Depositing, withdrawing and moving shares, as all pools do.
 * @param dueWork The calls on the pool that must come before an entry or an exit now.
 */
export function vaultActions<M extends Pool>(dueWork?: (scope: Scope<M>) => Promise<Call[]>): VaultActions<M> {
  const build = new ActionBuilder<M>();
  const vault = ({ at, market }: Scope<M>): ShareVault => vaultAt(at, market.address);
  const receiver = build.optional(build.account("Who receives, if not you"));

  /** While work is due the max views answer 0, although the action will do that work first. */
  async function limitedBy(scope: Scope<M>, view: Promise<bigint>): Promise<bigint> {
    const [limit, work = []] = await Promise.all([view, dueWork?.(scope)]);
    return work.length > 0 ? ALL : limit;
  }

  return {
    deposit: build.action({
      about: "Lend to the pool, for shares that earn its interest.",
      group: "lend",
      params: {
        amount: build.amount("How much to lend", ({ market }) => market.asset, {
          max: async (scope) => {
            const held = scope.at.erc20(scope.market.asset).balanceOf(scope.account);
            return least(...(await Promise.all([held, limitedBy(scope, vault(scope).maxDeposit(scope.account))])));
          },
        }),
        receiver,
      },
      async plan({ amount, receiver }, scope) {
        const [shares, first] = await Promise.all([vault(scope).previewDeposit(amount), dueWork?.(scope)]);
        return {
          first,
          call: await vault(scope).deposit.populateTransaction(amount, receiver ?? scope.account),
          pays: [{ token: scope.market.asset, value: amount }],
          receives: [{ token: scope.market.share, value: shares }],
        };
      },
    }),

    withdraw: build.action({
      about: "Take out what you lent, with its interest.",
      group: "lend",
      params: {
        amount: build.amount("How much to receive", ({ market }) => market.asset, {
          all: true,
          max: async (scope) => {
            const [pool, { account }] = [vault(scope), scope];
            const [held, shares, assets] = await Promise.all([
              pool.balanceOf(account),
              limitedBy(scope, pool.maxRedeem(account)),
              pool.maxWithdraw(account),
            ]);
            return held > 0n && shares >= held ? ALL : assets;
          },
        }),
        receiver,
      },
      async plan({ amount, receiver }, scope) {
        const [pool, { account, market }] = [vault(scope), scope];
        const [shares, first] = await Promise.all([
          amount === ALL ? pool.balanceOf(account) : pool.previewWithdraw(amount),
          dueWork?.(scope),
        ]);
        const [gross, net] = await Promise.all([pool.convertToAssets(shares), pool.previewRedeem(shares)]);
        const facts: Fact[] = [["Shares burned", formatAmount(shares, market.share)]];
        if (gross > net) facts.push(["Exit fee", formatAmount(gross - net, market.asset)]);
        return {
          first,
          call: await pool.withdraw.populateTransaction(amount, receiver ?? account, account),
          receives: [{ token: market.asset, value: amount === ALL ? net : amount }],
          facts,
        };
      },
    }),

    transfer: build.action({
      about: "Give shares of the pool to another account.",
      group: "lend",
      params: {
        shares: build.amount("How many shares", ({ market }) => market.share, {
          max: (scope) => vault(scope).balanceOf(scope.account),
        }),
        receiver: build.account("Who receives them"),
      },
      plan: async ({ shares, receiver }, scope) => ({
        call: await vault(scope).transfer.populateTransaction(receiver, shares),
        facts: [["Worth", formatAmount(await vault(scope).convertToAssets(shares), scope.market.asset)]],
      }),
    }),
  };
}
