import type { Signer, TransactionReceipt } from "ethers";
import type { Snapshot } from "../chain/chain";
import { revertDataOf } from "../chain/faults";
import { type Call, sendCall, walletError } from "../chain/send";
import { decodeError, type Explain } from "../errors/explain";
import type { Fact } from "../market";
import type { Amount } from "../units";
import type { Plan } from "./action";
import { type Approval, approveCall, bundle, missingApprovals, signPermit } from "./approvals";

/** What an action would do, after a simulation found nothing against it. */
export interface Preview {
  pays: readonly Amount[];
  receives: readonly Amount[];
  facts: readonly Fact[];
  /** Allowances to be given first. While there are any, the simulation stops at the first transfer that needs one. */
  approvals: readonly Approval[];
  call: Call;
}

export interface Progress {
  step: "approval" | "action";
  hash: string;
}

/** The revert data of a call, or undefined when it would succeed. */
async function simulate(at: Snapshot, from: string, call: Call): Promise<string | undefined> {
  try {
    await at.chain.ask((provider) => provider.call({ ...call, from, blockTag: at.block }));
    return undefined;
  } catch (error) {
    const data = revertDataOf(error);
    if (data === undefined) throw walletError(error);
    return data;
  }
}

/** How tokens refuse for want of an allowance: by name, in a string, by a panic, or with nothing at all. */
const ALLOWANCE_ERRORS = [undefined, "ERC20InsufficientAllowance", "SafeERC20FailedOperation", "Error", "Panic"];

export async function previewPlan(plan: Plan, at: Snapshot, account: string, explain: Explain): Promise<Preview> {
  const call = bundle(plan);
  const [approvals, refusal] = await Promise.all([missingApprovals(plan, at, account), simulate(at, account, call)]);
  if (refusal !== undefined && !(approvals.length > 0 && ALLOWANCE_ERRORS.includes(decodeError(refusal)?.name))) {
    throw await explain(refusal, at);
  }
  const moving = (amounts: readonly Amount[] = []): Amount[] =>
    amounts.filter(({ value }) => value > 0n).map(({ token, value }) => ({ token, value }));
  return { pays: moving(plan.pays), receives: moving(plan.receives), facts: plan.facts ?? [], approvals, call };
}

/** Simulates a plan, gives the allowances that it needs, and sends it. */
export async function sendPlan(
  plan: Plan,
  at: Snapshot,
  signer: Signer,
  explain: Explain,
  onProgress?: (progress: Progress) => void,
): Promise<TransactionReceipt> {
  const account = await signer.getAddress();
  const send = (step: Progress["step"], call: Call): Promise<TransactionReceipt> =>
    sendCall(at.chain, signer, call, (hash) => onProgress?.({ step, hash }));
  const { approvals } = await previewPlan(plan, at, account, explain);

  try {
    const permits: string[] = [];
    for (const approval of approvals) {
      const permit = await signPermit(plan, approval, at, signer);
      // Some tokens have a domain and nonces but another kind of permit, and a contract wallet's signature is none.
      if (permit !== undefined && (await simulate(at, account, { to: plan.call.to, data: permit })) === undefined) {
        permits.push(permit);
        continue;
      }
      const approve = approveCall(approval, approval.value);
      const wantsZeroFirst = approval.allowed > 0n && (await simulate(at, account, approve)) !== undefined;
      if (wantsZeroFirst) await send("approval", approveCall(approval, 0n));
      await send("approval", approve);
    }
    // The gas estimate is the last simulation, now with the allowances in place.
    return await send("action", bundle(plan, permits));
  } catch (error) {
    const data = revertDataOf(error);
    throw data === undefined ? error : await explain(data, at);
  }
}
