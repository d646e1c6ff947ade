import { plainText } from "../sdk/text";

export const EXIT = { refused: 1, badInput: 2, noConnection: 3, declined: 4, waiting: 5 } as const;

const CODES: Record<string, number> = {
  InputError: EXIT.badInput,
  FileError: EXIT.badInput,
  ConnectionError: EXIT.noConnection,
  DeclinedError: EXIT.declined,
  RefusalError: EXIT.refused,
  UsanceError: EXIT.refused,
};

/** An error in words that are safe for a terminal. A library's message may quote the RPC URL, which may hold a key. */
export function messageOf(error: unknown): string {
  const { name, message, shortMessage } = (error instanceof Error ? error : new Error(String(error))) as Error & {
    shortMessage?: string;
  };
  const foreign = (shortMessage ?? message).replace(/\b(https?|wss?):\/\/\S+/g, "the server").slice(0, 500);
  const text = name in CODES ? message : `Unexpected error: ${foreign}\nSet USANCE_DEBUG=1 for details.`;
  return text.split("\n").map(plainText).join("\n");
}

/** Ends the process once its output is written. A chain or a hung request would keep it alive. */
export function finish(code = Number(process.exitCode ?? 0)): void {
  process.stdout.write("", () => process.stderr.write("", () => process.exit(code)));
}

export function fail(error: unknown): void {
  console.error(process.env.USANCE_DEBUG ? error : messageOf(error));
  finish((error instanceof Error ? CODES[error.name] : undefined) ?? EXIT.refused);
}

/** For a command that serves until Ctrl-C. */
export const untilStopped = (): Promise<void> =>
  new Promise((stopped) => ["SIGINT", "SIGTERM", "SIGHUP"].forEach((signal) => process.once(signal, () => stopped())));
