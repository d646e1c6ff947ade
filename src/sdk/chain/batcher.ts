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
      // `readAll` reverts only when it runs out of gas, and then says how many reads did fit.
      const data = revertDataOf(error);
      if (batch.length > 1 && (isTooLarge(error) || data !== undefined)) {
        const fitted = data?.startsWith(registry.getError("BatchTooLarge")?.selector ?? "-")
          ? Number(`0x${data.slice(10)}`)
          : 0;
        const size = fitted > 0 && fitted < batch.length ? fitted : Math.ceil(batch.length / 2);
        const starts = Array.from({ length: Math.ceil(batch.length / size) }, (_, index) => index * size);
        await Promise.all(starts.map((start) => this.send(batch.slice(start, start + size))));
      } else {
        for (const read of batch) read.reject(error);
      }
    }
  }
}
