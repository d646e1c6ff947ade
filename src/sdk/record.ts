import * as z from "zod/mini";
import { UsanceError } from "./errors/errors";
import { plainText } from "./text";

export const RECORD_VERSION = 1;

const address = z.string().check(z.regex(/^0x[0-9a-fA-F]{40}$/));
const hash = z.string().check(z.regex(/^0x[0-9a-f]{64}$/));
const count = z.int().check(z.minimum(0));

const step = z.object({
  /** The transaction, for a step that sent one. */
  hash: z.optional(hash),
  /** The chain's time when that run began, from which a market's term counts. */
  time: z.optional(count),
  contract: z.optional(z.string()),
  address: z.optional(address),
  /** Names the compiled code of a contract that this step deployed. */
  build: z.optional(hash),
});

const schema = z.object({
  version: z.literal(RECORD_VERSION),
  name: z.string(),
  chainId: count,
  /** No event of the deployment is older. */
  firstBlock: count,
  /** False while a run has steps left. */
  complete: z.boolean(),
  registry: z.optional(address),
  tokens: z.record(z.string(), address),
  markets: z.record(z.string(), z.object({ type: z.string(), address })),
  /** What "signer N" stands for, and every account that has deployed. */
  signers: z.array(address),
  deployers: z.array(address),
  /** Each step that is done, by its Ignition id. */
  steps: z.record(z.string(), step),
  /** Code that an upgrade has replaced, or is about to. */
  retired: z.array(z.extend(step, { step: z.string() })),
});

export type Step = z.infer<typeof step>;
/** What `usance deploy` writes to `deployments/CHAIN_ID/deployment.json`. It holds no key and no RPC URL. */
export type DeploymentRecord = z.infer<typeof schema>;

/** Checks a deployment record, given as JSON text or already parsed. */
export function parseRecord(given: unknown, source = "The deployment record"): DeploymentRecord {
  const refuse = (problem: string): never => {
    throw new UsanceError(plainText(`${source} ${problem}`));
  };
  const restore = "Restore it from version control.";
  let value = given;
  try {
    if (typeof given === "string") value = JSON.parse(given.replace(/^\ufeff/, ""));
  } catch {
    refuse(`is not valid JSON. ${restore}`);
  }
  const { version } = (value ?? {}) as { version?: unknown };
  if (typeof version === "number" && version > RECORD_VERSION)
    refuse(`has version ${version}, and this package reads up to ${RECORD_VERSION}. Update the package.`);
  const { data, error } = z.safeParse(schema, value);
  const where = error?.issues[0]?.path.join(".").slice(0, 100);
  return data ?? refuse(`is damaged${where ? ` at "${where}"` : ""}. ${restore}`);
}
