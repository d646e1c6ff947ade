// Carries out changes as the admin or the guardian: by sending them, or by writing them down for a Safe.
import { rmSync } from "node:fs";
import type { BaseWallet } from "ethers";
import { agendaFor, batched, type Change, safeBatch } from "../../deploy/live/govern";
import { authorityEvents, type Holder, holdersAmong, holdersOf } from "../../deploy/live/roles";
import { previewPlan, sendPlan } from "../sdk/actions/run";
import type { Snapshot } from "../sdk/chain/chain";
import type { Call } from "../sdk/chain/send";
import { UsanceError } from "../sdk/errors/errors";
import { explainer } from "../sdk/errors/explain";
import { ROLES } from "../sdk/roles";
import { listed, plainText } from "../sdk/text";
import { formatTime } from "../sdk/units";
import type { Usance } from "../sdk/usance";
import { EXIT } from "./exit";
import { chooseKey } from "./keys";
import type { SendOptions } from "./program/options";
import { confirmIfPublic } from "./prompt";
import type { Target } from "./target";

export interface Errand {
  /** The command, which also names the Safe's files. */
  name: string;
  target: Target;
  usance: Usance;
  keys: readonly BaseWallet[];
  options: SendOptions;
}

type Actor = Holder & { key?: BaseWallet };

/** A holder of the role whose key is at hand, or else one that is a contract. */
async function actorFor(role: "admin" | "guardian", at: Snapshot, { target, keys, options }: Errand): Promise<Actor> {
  // The keys come first: a pause must not wait for a search of old logs, which a node may not even keep.
  const atHand = options.as === undefined ? keys : [chooseKey(target, keys, options.as)];
  const [own] = await holdersAmong(
    at,
    atHand.map(({ address }) => ({ role: ROLES[role], account: address })),
  );
  if (own) return { ...own, key: atHand.find(({ address }) => address === own.account)?.connect(target.provider) };

  const holders = (await holdersOf(at, await authorityEvents(at))).filter((holder) => holder.role === ROLES[role]);
  for (const holder of holders) {
    const code = await at.chain.ask((provider) => provider.getCode(holder.account));
    // An account that delegates to code (EIP-7702) still has a key.
    if (code !== "0x" && !code.startsWith("0xef0100")) return holder;
  }
  const accounts = listed(
    holders.map(({ account }) => account),
    "or",
  );
  throw new UsanceError(`This needs the key of the ${role}, ${accounts || "and there is none"}.`);
}

/** Sends the calls, or writes them to a file for the Safe. True if they were sent. */
async function carryOut(
  calls: readonly Call[],
  stage: string,
  what: string,
  actor: Actor,
  errand: Errand,
): Promise<boolean> {
  const { target, usance, options, name } = errand;
  const at = await usance.chain.snapshot();
  if (actor.key === undefined) {
    const batch = safeBatch(actor.account, target.chainId, `Usance: ${name}, ${stage}`, what, calls);
    const file = `safe-${name}-${stage}.json`;
    if (options.dryRun) console.log(`This would write ${target.folder.file(file)} for the Safe at ${actor.account}.`);
    else
      console.log(
        `To ${stage}, load ${target.folder.replace(file, batch)} into the Transaction Builder of the Safe at ${actor.account}.`,
      );
    return false;
  }
  const transactions = await batched(calls, at);
  for (const call of transactions) await previewPlan({ call }, at, actor.account, explainer());
  if (options.dryRun) {
    console.log(`This would ${stage} them as ${actor.account}. Nothing was sent.`);
    return false;
  }
  await confirmIfPublic(target, options);
  for (const call of transactions)
    console.log(`Sent ${(await sendPlan({ call }, await usance.chain.snapshot(), actor.key, explainer())).hash}`);
  return true;
}

function announce(changes: readonly Change[]): string {
  const what = changes.map((change) => plainText(change.what)).join("\n");
  console.log(what);
  return what;
}

/** Takes the admin's changes one stage on: schedules them, waits, or executes them. True once they are made. */
export async function asAdmin(changes: readonly Change[], errand: Errand): Promise<boolean> {
  const { target, usance, name, options } = errand;
  const at = await usance.chain.snapshot();
  const admin = await actorFor("admin", at, errand);
  const what = announce(changes);
  const { schedule, execute, readyAt } = await agendaFor(changes, admin, at);
  const again = `Run "usance ${name}" again within a week of that.`;

  if (schedule.length > 0) {
    if (await carryOut(schedule, "schedule", what, admin, errand))
      console.log(`Scheduled for ${formatTime(readyAt)}. ${again}`);
    // The Safe's owners can collect signatures for the second half while they wait.
    if (admin.key === undefined) await carryOut(execute, "execute", what, admin, errand);
    return false;
  }
  if (!options.dryRun) rmSync(target.folder.file(`safe-${name}-schedule.json`), { force: true });
  if (readyAt > at.time) {
    console.error(`The admin's delay runs until ${formatTime(readyAt)}. ${again}`);
    process.exitCode = EXIT.waiting;
    return false;
  }
  return carryOut(execute, "execute", what, admin, errand);
}

export async function asGuardian(change: Change, errand: Errand): Promise<boolean> {
  const guardian = await actorFor("guardian", await errand.usance.chain.snapshot(), errand);
  return carryOut([change.call], "execute", announce([change]), guardian, errand);
}
