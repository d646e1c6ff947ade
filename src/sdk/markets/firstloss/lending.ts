import type { Action, Plan } from "../../actions/action";
import { ALL } from "../../units";
import { vaultActions } from "../vault";
import { type FirstLoss, poolAt } from "./firstloss";
import { dueWork } from "./jobs";
import { asset, build } from "./params";

/** Quotes use the share price before a default that is due, which the action itself will carry out first. */
export function warnOfDefault(plan: Plan): Plan {
  if ((plan.first ?? []).length === 0) return plan;
  const warning = ["First", "A loan is defaulted, which may lower the stake and the share price"] as const;
  return { ...plan, facts: [...(plan.facts ?? []), warning] };
}

const warned = <Args>(action: Action<FirstLoss, Args>): Action<FirstLoss, Args> => ({
  ...action,
  plan: async (args, scope) => warnOfDefault(await action.plan(args, scope)),
});

const { deposit, withdraw, transfer } = vaultActions<FirstLoss>((scope) => dueWork(scope));

export const lending = {
  deposit: warned(deposit),

  requestWithdrawal: build.action({
    about: "Ask to withdraw. You can then do so once, from 1 minute later and for 10 minutes. 0 takes it back.",
    group: "lend",
    params: { amount: build.amount("How much you want to receive", asset, { all: true, max: () => ALL }) },
    async plan({ amount }, scope) {
      const pool = poolAt(scope);
      // An allowance is counted before the exit fee.
      const gross = amount === ALL ? ALL : await pool.sharesToFunds(await pool.previewWithdraw(amount));
      return {
        call: await pool.requestWithdrawalAllowance.populateTransaction(gross),
        facts: amount === 0n ? [] : [["Then", "Withdraw between 1 and 11 minutes from now"]],
      };
    },
  }),

  withdraw: { ...warned(withdraw), about: "Take out what you lent, in the window that you asked for." },
  transfer,
};
