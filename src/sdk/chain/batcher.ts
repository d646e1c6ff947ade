import { AbiCoder, type ContractRunner, type TransactionRequest } from "ethers";
import { RegistryAbi } from "../generated/abis";
import type { IRegistry } from "../generated/typechain/contracts/core/interfaces/IRegistry";
import { interfaceOf } from "./contracts";
import { isTooLarge, revertDataOf } from "./faults";

interface Waiting {
  target: string;
  data: string;
  resolve(data: string): void;
  reject(error: unknown): void;
}

const MAX_READS = 1_000;
/** In hexadecimal digits. Long arguments usually mean long work. */
const MAX_DATA = 128_000;

/** Runs contracts' view calls. Those made together travel as one `readAll` call to the registry. */
export class Batcher implements ContractRunner {
  readonly provider = null;
  private waiting: Waiting[] = [];

  /** @param callRegistry Makes one `eth_call` to the registry, always at the same block. */
  constructor(private readonly callRegistry: (data: string) => Promise<string>) {}

  call({ to, data }: TransactionRequest): Promise<string> {
    if (this.waiting.length === 0) setTimeout(() => this.flush());
    return new Promise((resolve, reject) => {
      this.waiting.push({ target: to as string, data: data ?? "0x", resolve, reject });
    });
  }

  private flush(): void {
    let batch: Waiting[] = [];
    let size = 0;
    for (const read of this.waiting.splice(0)) {
      if (batch.length === MAX_READS || (batch.length > 0 && size + read.data.length > MAX_DATA)) {
        void this.send(batch);
        [batch, size] = [[], 0];
      }
      batch.push(read);
      size += read.data.length;
    }
    void this.send(batch);
  }

  private async send(batch: Waiting[]): Promise<void> {
    const registry = interfaceOf(RegistryAbi);
    try {
      const reply = await this.callRegistry(registry.encodeFunctionData("readAll", [batch]));
      const answers = registry.decodeFunctionResult("readAll", reply)[0] as IRegistry.AnswerStructOutput[];
      answers.forEach(({ success, data }, index) => {
        const read = batch[index];
        if (success) read?.resolve(data);
        else read?.reject(AbiCoder.getBuiltinCallException("call", { to: read.target, data: read.data }, data));
      });
    } catch (error) {
      // `readAll` reverts only when it runs out of gas.
      if (batch.length > 1 && (isTooLarge(error) || revertDataOf(error) !== undefined)) {
        const half = batch.length >> 1;
        await Promise.all([this.send(batch.slice(0, half)), this.send(batch.slice(half))]);
      } else {
        for (const read of batch) read.reject(error);
      }
    }
  }
}
