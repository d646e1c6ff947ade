import type { ErrorDescription } from "ethers";
import type { Snapshot } from "../chain/chain";
import { interfaceOf } from "../chain/contracts";
import { errorsAbi } from "../generated/abis";
import type { Market, Sentences } from "../market";
import { plainText } from "../text";
import { USD } from "../units";
import { CORE_SENTENCES } from "./core-sentences";
import { RefusalError } from "./errors";

/** Puts a contract's revert data into words. */
export type Explain = (data: string, at: Snapshot) => Promise<RefusalError>;

export function decodeError(data: string): ErrorDescription | undefined {
  try {
    return interfaceOf(errorsAbi).parseError(data) ?? undefined;
  } catch {
    return undefined;
  }
}

/** Explains with a market's own sentences first, then with the core's. */
export function explainer<M extends Market>(market?: M, sentences: Sentences<M> = {}): Explain {
  return async (data, at) => {
    const error = decodeError(data);
    if (error === undefined) {
      const reason = data === "0x" ? "without a reason" : `with the unknown error ${data.slice(0, 10)}`;
      return new RefusalError(`A token or another contract refused ${reason}. Check your balance and allowance.`);
    }
    const args = [...error.args] as never;
    const own = market === undefined ? undefined : await sentences[error.name]?.(args, market, at);
    const sentence = own ?? (await CORE_SENTENCES[error.name]?.(args, market ?? { asset: USD }, at));
    return new RefusalError(
      plainText(sentence ?? `A contract refused with ${error.name}(${error.args.join(", ")}).`),
      error.name,
      args,
    );
  };
}
