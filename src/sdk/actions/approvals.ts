import { Signature, type Signer, TypedDataEncoder } from "ethers";
import type { Snapshot } from "../chain/chain";
import { interfaceOf } from "../chain/contracts";
import { isDeclined } from "../chain/faults";
import { type Call, walletError } from "../chain/send";
import { ConnectionError, RefusalError } from "../errors/errors";
import { LendingPairAbi, SandboxTokenAbi } from "../generated/abis";
import { formatAmount, HOUR, sameAddress, type Token } from "../units";
import type { Plan } from "./action";

/** An allowance that a plan needs and the account has not given. */
export interface Approval {
  token: Token;
  spender: string;
  value: bigint;
  allowed: bigint;
}

const PERMIT_TYPES = {
  Permit: [
    { name: "owner", type: "address" },
    { name: "spender", type: "address" },
    { name: "value", type: "uint256" },
    { name: "nonce", type: "uint256" },
    { name: "deadline", type: "uint256" },
  ],
};

/** Every contract with `WalletCalls` has these two functions. */
const walletCall = (name: "multicall" | "applyPermit", args: unknown[]): string =>
  interfaceOf(LendingPairAbi).encodeFunctionData(name, args);

/** The plan's call, with `permits` and its due work before it in the same transaction. */
export function bundle({ call, first = [] }: Plan, permits: readonly string[] = []): Call {
  const before = [...permits, ...first.map(({ data }) => data)];
  return before.length === 0 ? call : { to: call.to, data: walletCall("multicall", [[...before, call.data]]) };
}

/** Checks that the account holds what the plan pays, and lists the allowances that are missing. */
export async function missingApprovals(plan: Plan, at: Snapshot, account: string): Promise<Approval[]> {
  const payments = (plan.pays ?? []).filter(({ value }) => value > 0n);
  const approvals = await Promise.all(
    payments.map(async ({ token, value, upTo = value, spender = plan.call.to }) => {
      const [held, allowed] = await Promise.all([
        at.erc20(token).balanceOf(account),
        at.erc20(token).allowance(account, spender),
      ]);
      if (held < value) {
        throw new RefusalError(
          `This takes ${formatAmount(value, token)}, and you hold ${formatAmount(held, token)}. Get more or use less.`,
        );
      }
      return { token, spender, value: upTo, allowed };
    }),
  );
  return approvals.filter(({ value, allowed }) => allowed < value);
}

/** A signed `applyPermit` call, or undefined where the plan, the token or the wallet cannot take one. */
export async function signPermit(
  plan: Plan,
  { token, spender, value }: Approval,
  at: Snapshot,
  signer: Signer,
): Promise<string | undefined> {
  if (plan.unbatched || (plan.call.value ?? 0n) > 0n || !sameAddress(spender, plan.call.to)) return undefined;
  const owner = await signer.getAddress();
  const contract = at.erc20(token);
  try {
    const [name, nonce, separator, { chainId }] = await Promise.all([
      contract.name(),
      contract.nonces(owner),
      contract.DOMAIN_SEPARATOR(),
      at.chain.ask((provider) => provider.getNetwork()),
    ]);
    const domain = ["1", "2"]
      .map((version) => ({ name, version, chainId, verifyingContract: token.address }))
      .find((candidate) => TypedDataEncoder.hashDomain(candidate) === separator);
    if (domain === undefined) return undefined;
    // An idle local chain's last block can be old.
    const deadline = Math.max(at.time, Math.floor(Date.now() / 1000)) + 24 * HOUR;
    const { v, r, s } = Signature.from(
      await signer.signTypedData(domain, PERMIT_TYPES, { owner, spender, value, nonce, deadline }),
    );
    return walletCall("applyPermit", [token.address, value, deadline, v, r, s]);
  } catch (error) {
    if (isDeclined(error) || error instanceof ConnectionError) throw walletError(error);
    return undefined;
  }
}

export const approveCall = ({ token, spender }: Approval, value: bigint): Call => ({
  to: token.address,
  data: interfaceOf(SandboxTokenAbi).encodeFunctionData("approve", [spender, value]),
});
