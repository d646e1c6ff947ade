import type { Provider } from "ethers";
import { ConnectionError, UsanceError } from "../errors/errors";
import { isDeclined, isTooLarge, isUnsupported, lacksGasMoney, reasonOf, revertDataOf } from "./faults";

export interface Patience {
  /** How often a request is tried. */
  attempts: number;
  /** Milliseconds before the first retry. Each wait is twice the last, up to eight seconds. */
  backoff: number;
  /** Milliseconds after which a request counts as lost. */
  timeout: number;
}

export const DEFAULT_PATIENCE: Patience = { attempts: 6, backoff: 250, timeout: 30_000 };

const LONGEST_WAIT = 8_000;

/** Makes a request that is safe to repeat, with retries. */
export type Ask = <T>(request: (provider: Provider) => Promise<T>) => Promise<T>;

export const sleep = (milliseconds: number): Promise<void> => new Promise((wake) => setTimeout(wake, milliseconds));

async function within<T>(milliseconds: number, request: Promise<T>): Promise<T> {
  let timer: ReturnType<typeof setTimeout> | undefined;
  const expiry = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error("the request timed out")), milliseconds);
  });
  return Promise.race([request, expiry]).finally(() => clearTimeout(timer));
}

/** The same request would fail the same way again. */
const isFinal = (error: unknown): boolean =>
  error instanceof UsanceError ||
  revertDataOf(error) !== undefined ||
  isTooLarge(error) ||
  isUnsupported(error) ||
  isDeclined(error) ||
  lacksGasMoney(error);

/** Repeats a request that is safe to repeat, through rate limits, time-outs and lost connections. */
export async function retry<T>({ attempts, backoff, timeout }: Patience, request: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await within(timeout, request());
    } catch (cause) {
      if (isFinal(cause)) throw cause;
      if (attempt >= attempts) {
        throw new ConnectionError(`The RPC server does not answer (${reasonOf(cause)}). Check the connection.`, {
          cause,
        });
      }
      // The jitter also parts requests that a provider had put in one batch, for servers that limit batches.
      await sleep(Math.min(backoff * 2 ** (attempt - 1), LONGEST_WAIT) * (0.5 + Math.random()));
    }
  }
}
