import {
  BaseWallet,
  JsonRpcSigner,
  keccak256,
  type Signer,
  type TransactionReceipt,
  type TransactionRequest,
} from "ethers";
import { ConnectionError, DeclinedError, RefusalError, UsanceError } from "../errors/errors";
import { greatest, least } from "../units";
import type { Chain } from "./chain";
import { isDeclined, lacksGasMoney, reasonOf, revertDataOf } from "./faults";
import { type Ask, sleep } from "./retry";

/** One contract call, as `populateTransaction` gives it. */
export interface Call {
  to: string;
  data: string;
  value?: bigint;
}

const CONFIRMATION_TIMEOUT = 10 * 60_000;
/** The most that one transaction may use (EIP-7825). */
export const MAX_GAS = 2n ** 24n;

/** Turns a wallet's "no" and an empty account into the SDK's errors, and leaves others as they are. */
export function walletError(cause: unknown): unknown {
  if (isDeclined(cause)) return new DeclinedError("The request was declined in the wallet.", { cause });
  if (lacksGasMoney(cause))
    return new UsanceError("The account cannot pay for gas. Send it some native coin.", { cause });
  return cause;
}

/** The hash is known before sending, and the same signed bytes can only be mined once, so this may be repeated. */
export async function broadcastSigned(ask: Ask, signed: string): Promise<string> {
  const hash = keccak256(signed);
  let tried = false;
  await ask(async (provider) => {
    if (tried && (await provider.getTransaction(hash)) !== null) return;
    tried = true;
    await provider.broadcastTransaction(signed);
  }).catch((cause: unknown) => {
    // Hardhat mines a transaction that fails, and reports that as an error. Its receipt says so too.
    if (revertDataOf(cause) === undefined)
      throw cause instanceof ConnectionError ? outcomeUnknown(cause, `transaction ${hash}`) : cause;
  });
  return hash;
}

async function sign(chain: Chain, wallet: BaseWallet, request: TransactionRequest): Promise<string> {
  return wallet.signTransaction(
    await chain.ask(async (provider) => {
      // A provider may cache the pending count for a moment, so the count after our last write is a floor, unless a
      // reorganisation took that block away.
      const stands = chain.lastWrite > 0 && (await provider.getBlock(chain.lastWrite)) !== null;
      const tags = stands ? ["pending", chain.lastWrite] : ["pending"];
      const counts = await Promise.all(tags.map((tag) => provider.getTransactionCount(wallet.address, tag)));
      return wallet.connect(provider).populateTransaction({ ...request, nonce: Math.max(...counts) });
    }),
  );
}

/** A wallet or a node signs and picks the nonce itself, so a second request would be a second transaction. */
async function broadcastOnce(signer: Signer, request: TransactionRequest): Promise<string> {
  try {
    if (signer instanceof JsonRpcSigner) return await signer.sendUncheckedTransaction(request);
    return (await signer.sendTransaction(request)).hash;
  } catch (cause) {
    if (walletError(cause) !== cause || revertDataOf(cause) !== undefined) throw cause;
    throw outcomeUnknown(cause, "the account's latest transactions");
  }
}

const outcomeUnknown = (cause: unknown, what: string): ConnectionError =>
  new ConnectionError(
    `The transaction may or may not have gone out (${reasonOf(cause)}). Look up ${what} before you try again.`,
    { cause },
  );

export async function receiptOf(ask: Ask, hash: string): Promise<TransactionReceipt> {
  const deadline = Date.now() + CONFIRMATION_TIMEOUT;
  for (let wait = 20; Date.now() < deadline; wait = Math.min(2 * wait, 2_000)) {
    // An outage does not undo the transaction, so it is waited out too.
    const receipt = await ask((provider) => provider.getTransactionReceipt(hash)).catch(() => null);
    if (receipt !== null) return receipt;
    await sleep(wait);
  }
  throw new ConnectionError(`Transaction ${hash} is not mined after ten minutes. Look it up before you try again.`);
}

/** Sends one transaction, at most once, and waits until it is mined. */
export async function sendCall(
  chain: Chain,
  signer: Signer,
  call: Call,
  onSent?: (hash: string) => void,
): Promise<TransactionReceipt> {
  let hash: string;
  try {
    const from = await signer.getAddress();
    const estimate = await chain.ask((provider) => provider.estimateGas({ ...call, from }));
    // Interest that accrues between the estimate and the block writes slots that the estimate did not.
    const padded = estimate + estimate / 5n + 60_000n;
    // With the chain id in it, a wallet that has moved to another network refuses it.
    const { chainId } = await chain.ask((provider) => provider.getNetwork());
    const request = { ...call, chainId, gasLimit: greatest(estimate, least(padded, MAX_GAS)) };
    hash = await (signer instanceof BaseWallet
      ? broadcastSigned(chain.ask, await sign(chain, signer, request))
      : broadcastOnce(signer, request));
  } catch (error) {
    throw walletError(error);
  }
  onSent?.(hash);
  const receipt = await receiptOf(chain.ask, hash);
  chain.lastWrite = receipt.blockNumber;
  if (receipt.status === 0)
    throw new RefusalError(`Transaction ${hash} failed: the market changed before it was mined. Try again.`);
  return receipt;
}
