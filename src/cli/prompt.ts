import { createInterface } from "node:readline";
import { Writable } from "node:stream";
import { DeclinedError, InputError } from "../sdk/errors/errors";
import { networkTitle } from "../sdk/networks";
import type { Target } from "./target";

/** One line from standard input, or undefined at its end. */
function readLine(question: string, hidden: boolean): Promise<string | undefined> {
  const muted = new Writable({ write: (_chunk, _encoding, done) => done() });
  const lines = createInterface({ input: process.stdin, output: muted, terminal: hidden && process.stdin.isTTY });
  process.stderr.write(question);
  return new Promise<string | undefined>((resolve) => {
    lines.once("line", resolve).once("close", () => resolve(undefined));
  }).finally(() => {
    lines.close();
    if (hidden || !process.stdin.isTTY) process.stderr.write("\n");
  });
}

export async function askSecret(question: string): Promise<string> {
  const answer = await readLine(question, true);
  if (answer === undefined) throw new InputError("No password was given.", "Set USANCE_KEYSTORE_PASSWORD.");
  return answer;
}

/** Goes on only after a yes. */
export async function confirm(question: string, { yes }: { yes?: true }): Promise<void> {
  if (yes) return;
  const answer = await readLine(`${question} [y/N] `, false);
  if (!/^\s*y(es)?\s*$/i.test(answer ?? ""))
    throw new DeclinedError(
      `Nothing was sent.${answer === undefined ? " Add --yes to send without being asked." : ""}`,
    );
}

export async function confirmIfPublic({ local, chainId }: Target, options: { yes?: true }): Promise<void> {
  if (!local) await confirm(`Send this on ${networkTitle(chainId)}?`, options);
}
