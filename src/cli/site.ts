import type { BaseWallet } from "ethers";
import { readDeployment } from "../../deploy/file/read";
import { Site } from "../../deploy/live/site";
import type { Check } from "../../deploy/market-type";
import { loadKeys } from "./keys";
import type { SendOptions } from "./program/options";
import { table } from "./table";
import { openTarget, type Target } from "./target";

/** These commands run for minutes, and outlast more trouble than a read does. */
const ATTEMPTS = 10;

/** Opens a deployment file together with its chain, its record and the keys at hand. */
export async function openSite(
  file: string | undefined,
  options: SendOptions,
  { complete = true } = {},
): Promise<{ site: Site; target: Target; keys: BaseWallet[] }> {
  const given = file === undefined ? undefined : readDeployment(file);
  const target = await openTarget(options, ATTEMPTS);
  const deployment = given ?? readDeployment(target.running?.file ?? "usance.yaml");
  const keys = await loadKeys(target, options);
  const addresses = keys.map(({ address }) => address);
  return { site: await Site[complete ? "openComplete" : "open"](deployment, target, addresses), target, keys };
}

function remedyFor({ key, change, setBy }: Check): string {
  if (change) return "usance apply";
  if (key.startsWith("code.")) return "usance upgrade";
  if (key.startsWith("steps.")) return "usance deploy";
  return setBy ? `${setBy} sets it` : "cannot be changed";
}

/** Values are on the contracts' own scales. */
export const differenceTable = (differences: readonly Check[]): string =>
  table(
    ["Difference", "Wanted", "On the chain", ""],
    differences.map((check) => [check.key, String(check.wanted), String(check.actual), remedyFor(check)]),
  );
