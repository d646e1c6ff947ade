import { type JsonRpcApiProvider, JsonRpcSigner, type Signer, type TransactionReceipt } from "ethers";
import { sendPlan } from "./actions/run";
import type { Snapshot } from "./chain/chain";
import { reasonOf } from "./chain/faults";
import type { Call } from "./chain/send";
import type { Session } from "./client";
import { InputError, UsanceError } from "./errors/errors";
import { explainer } from "./errors/explain";
import { SandboxAbi } from "./generated/abis";
import type { Sandbox } from "./generated/typechain";
import { valueIn } from "./markets/prices";
import { isLocalChain } from "./networks";
import { listed, quoted } from "./text";
import { oneToken, sameAddress, type Token, USD } from "./units";

export interface SandboxToken extends Token {
  /** In US dollars with 18 decimals. Undefined while its feed is frozen and stale. */
  price?: bigint;
}

const sandboxAt = (at: Snapshot): Sandbox => at.contract<Sandbox>(SandboxAbi, at.service("sandbox"));

/** The faucet, the prices and the clock of a deployment with sandbox tokens. */
export class SandboxClient {
  constructor(private readonly session: Session) {}

  async tokens(): Promise<SandboxToken[]> {
    const at = await this.session.chain.snapshot();
    const tokens = await Promise.all((await sandboxAt(at).tokens()).map((address) => at.token(address)));
    return Promise.all(
      tokens.map(async (token) => ({ ...token, price: await valueIn(at, oneToken(token), token, USD) })),
    );
  }

  /** One of them, by symbol or address. */
  async token(name: string): Promise<SandboxToken> {
    const tokens = await this.tokens();
    const token = tokens.find(
      ({ symbol, address }) => symbol.toLowerCase() === name.toLowerCase() || sameAddress(address, name),
    );
    if (token !== undefined) return token;
    const symbols = tokens.map(({ symbol }) => symbol);
    throw new InputError(`${quoted(name)} is not a sandbox token.`, `Choose ${listed(symbols, "or")}.`);
  }

  /** Gives the signer $100,000 of a token, once a day, and returns the amount. */
  async faucet(token: Token): Promise<bigint> {
    const at = await this.session.chain.snapshot();
    const sandbox = sandboxAt(at);
    const amount = await sandbox.amountWorth(token.address, await sandbox.FAUCET_VALUE());
    await this.send(at, await sandbox.faucet.populateTransaction(token.address), await this.session.signer());
    return amount;
  }

  /**
   * Moves a token's feed and its Uniswap pools to a price in US dollars with 8 decimals. On a local chain the node
   * signs for the sandbox's owner; elsewhere the signer must be that owner.
   */
  async setPrice(token: Token, price: bigint): Promise<TransactionReceipt> {
    const at = await this.session.chain.snapshot();
    const sandbox = sandboxAt(at);
    const call = await sandbox.setPrice.populateTransaction(token.address, price);
    if (!(await this.isLocal())) return this.send(at, call, await this.session.signer());
    const owner = await sandbox.owner();
    await this.node.send("hardhat_impersonateAccount", [owner]);
    return this.send(at, call, new JsonRpcSigner(this.node, owner));
  }

  /** Passes time on a local chain, and returns the new time. */
  async warp(seconds: number): Promise<number> {
    const { chain } = this.session;
    if (!(await this.isLocal())) throw new UsanceError("Time can be passed only on a local chain.");
    try {
      // Sent once each: a repeat would pass the time twice.
      await this.node.send("evm_increaseTime", [seconds]);
      await this.node.send("evm_mine", []);
    } catch (cause) {
      throw new UsanceError(`The chain did not pass the time (${reasonOf(cause)}).`, { cause });
    }
    return (await chain.snapshot()).time;
  }

  private get node(): JsonRpcApiProvider {
    return this.session.chain.provider as JsonRpcApiProvider;
  }

  private async isLocal(): Promise<boolean> {
    return isLocalChain(Number((await this.session.chain.ask((provider) => provider.getNetwork())).chainId));
  }

  private send(at: Snapshot, call: Call, signer: Signer): Promise<TransactionReceipt> {
    return sendPlan({ call }, at, signer, explainer());
  }
}
