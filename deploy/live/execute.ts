// Runs steps on a real chain. Each transaction is on disk before it is sent, so a run that dies can be picked up.
import type { EIP1193Provider, Future } from "@nomicfoundation/ignition-core";
import { type BaseWallet, keccak256, toQuantity, Transaction } from "ethers";
import { broadcastSigned, receiptOf } from "../../src/sdk/chain/send";
import { UsanceError } from "../../src/sdk/errors/errors";
import { ignite, type IgniteOptions } from "../ignite";
import { stepsOf } from "./graph";
import { layoutsOf, planned, recordRun } from "./recording";
import type { Graph, Site } from "./site";

/** Finds out what became of the transactions of an interrupted run, and records the steps that went through. */
export async function recover(site: Site, { resend }: { resend: boolean }): Promise<void> {
  const { record, ask, place } = site;
  const open = place.folder.sent().filter(({ step }) => !(step in record.steps));
  const countOf = (account: string): Promise<number> =>
    ask((provider) => provider.getTransactionCount(account, "latest"));

  // Of several with one nonce, the last pays the highest fee.
  const byNonce = new Map(
    open.map(({ signed }) => Transaction.from(signed)).map((sent) => [`${sent.from} ${sent.nonce}`, sent]),
  );
  for (const { from, nonce, hash, serialized } of resend ? byNonce.values() : []) {
    if ((await countOf(from ?? "")) > nonce) continue;
    // The node may know it already, or refuse it for good. Only one that it knows is waited for.
    await place.provider.broadcastTransaction(serialized).catch(() => undefined);
    if ((await ask((provider) => provider.getTransaction(hash ?? ""))) !== null) await receiptOf(ask, hash ?? "");
  }

  for (const { step, signed, ...details } of open) {
    const receipt = await ask((provider) => provider.getTransactionReceipt(keccak256(signed)));
    if (receipt?.status === 1)
      record.steps[step] ??= { ...details, hash: receipt.hash, address: receipt.contractAddress ?? undefined };
  }
}

/** What Ignition talks to: it signs with `wallet`, and repeats whatever is safe to repeat. */
function signingProvider(
  { place, ask }: Site,
  wallet: BaseWallet,
  beforeSending: (signed: string) => void,
): EIP1193Provider {
  let nextNonce = 0;

  async function send({
    to,
    data,
    value,
    nonce,
    gas: gasLimit,
    gasPrice,
    maxFeePerGas,
    maxPriorityFeePerGas,
  }: Record<string, string | undefined>): Promise<string> {
    const fees = gasPrice === undefined ? { maxFeePerGas, maxPriorityFeePerGas } : { gasPrice, type: 0 };
    const signed = await wallet.signTransaction({
      to,
      data,
      value,
      nonce: Number(nonce),
      gasLimit,
      chainId: place.chainId,
      ...fees,
    });
    beforeSending(signed);
    nextNonce = Math.max(nextNonce, Number(nonce) + 1);
    return broadcastSigned(ask, signed);
  }

  return {
    async request({ method, params = [] }) {
      const args = params as unknown[];
      if (method === "eth_sendTransaction") return send(args[0] as Record<string, string>);
      // Ignition asks these only to learn whether blocks come at once, and takes a failure as a no.
      if (method === "hardhat_getAutomine" || method === "web3_clientVersion") throw new Error("Not asked.");
      const answer: unknown = await ask(() => place.provider.send(method, args));
      // Behind a load balancer, the node that answers may not have seen our last transaction yet.
      return method === "eth_getTransactionCount" && args[1] === "pending"
        ? toQuantity(Math.max(Number(answer), nextNonce))
        : answer;
    },
  };
}

/** Runs what is left of a pruned graph, and records it. */
export async function execute(
  site: Site,
  { root }: Graph,
  wallet: BaseWallet,
  onProgress: IgniteOptions["onProgress"],
): Promise<void> {
  const { record, place, resolver, ask } = site;
  const steps = stepsOf(root);
  const count = (tag: string): Promise<number> => ask((provider) => provider.getTransactionCount(wallet.address, tag));
  if ((await count("pending")) > (await count("latest")))
    throw new UsanceError(
      `${wallet.address} has a transaction that is not mined yet. Wait for it, and run this again.`,
    );
  place.folder.addLayouts(layoutsOf(steps));
  site.save();

  let current: Future | undefined;
  const provider = signingProvider(site, wallet, (signed) => {
    if (current === undefined) throw new Error("Ignition sent a transaction outside any step.");
    place.folder.noteSent({ step: current.id, signed, ...planned(current, resolver.startTime) });
  });
  const result = await ignite(root, {
    provider,
    deployer: wallet.address,
    config: { blockPollingInterval: 300, maxRetries: 30 },
    onStep: (id) => (current = steps.find((step) => step.id === id)),
    onProgress,
  });
  recordRun(record, steps, result, resolver.startTime);
}
