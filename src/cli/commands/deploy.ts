import { type Future, FutureType } from "@nomicfoundation/ignition-core";
import { describeDeployment } from "../../../deploy/file/describe";
import { execute, recover } from "../../../deploy/live/execute";
import type { Change } from "../../../deploy/live/govern";
import { prune, sendsTransaction } from "../../../deploy/live/graph";
import { differs, inspect } from "../../../deploy/live/inspect";
import { preflight } from "../../../deploy/live/preflight";
import { recordCompletion } from "../../../deploy/live/recording";

import type { Check } from "../../../deploy/market-type";
import { HANDOVER } from "../../../deploy/modules/blueprint";
import { UsanceError } from "../../sdk/errors/errors";
import { SandboxAbi } from "../../sdk/generated/abis";
import type { Sandbox } from "../../sdk/generated/typechain";
import { authorityAt } from "../../sdk/markets/roles";
import { networkTitle } from "../../sdk/networks";
import type { DeploymentRecord } from "../../sdk/record";
import { ROLES } from "../../sdk/roles";
import { listed, plainText } from "../../sdk/text";
import { formatTime } from "../../sdk/units";
import { asAdmin, type Errand } from "../admin";
import { EXIT } from "../exit";
import { chooseKey } from "../keys";
import type { SendOptions } from "../program/options";
import { progress } from "../progress";
import { confirm } from "../prompt";
import { differenceTable, openSite } from "../site";

function refuseDifferences(checks: readonly Check[], outcome: string): void {
  const differences = checks.filter(differs);
  if (differences.length > 0)
    throw new UsanceError(`${differenceTable(differences)}\nThe file and the chain differ. ${outcome}`);
}

/**
 * A finished deployment has left the deployer no power, so adding to it starts with the admin lending it back, in the
 * open and after its delay. The run ends by handing it in again.
 * @returns Whether the deployer has it now.
 */
async function borrowPower(
  record: DeploymentRecord,
  added: readonly Future[],
  deployer: string,
  errand: Errand,
): Promise<boolean> {
  const at = await errand.usance.chain.snapshot();
  const authority = await authorityAt(at);
  const { since, currentDelay, pendingDelay, effect } = await authority.getAccess(ROLES.admin, deployer);
  const changes: Change[] = [];
  if (since !== 0n && currentDelay > 0n && effect > 0n && pendingDelay === 0n) {
    console.error(
      `The deployer's own delay lasts until ${formatTime(effect)}. Run this again then, or with another key.`,
    );
    return false;
  }
  if (since === 0n || currentDelay > 0n) {
    const call = await authority.grantRole.populateTransaction(ROLES.admin, deployer, 0);
    changes.push({ what: `Make the deployer, ${deployer}, an admin for this run`, call });
  }

  const { sandbox: address } = at.chain.services;
  const sandbox = address === undefined ? undefined : at.contract<Sandbox>(SandboxAbi, address);
  const owns = sandbox === undefined || (await sandbox.owner()) === deployer;
  const mints = added.some(
    (step) => step.type === FutureType.CONTRACT_CALL && step.contract.contractName === "Sandbox",
  );
  if (sandbox && mints && !owns) {
    const call = { ...(await sandbox.transferOwnership.populateTransaction(deployer)), direct: true };
    changes.push({ what: "Hand the sandbox to the deployer for this run", call });
  }
  if (changes.length > 0) {
    const asAnyAdmin = { ...errand, options: { ...errand.options, as: undefined, yes: true as const } };
    return (await asAdmin(changes, asAnyAdmin)) && borrowPower(record, added, deployer, errand);
  }

  for (const id of Object.keys(record.steps)) if (id.startsWith(`${HANDOVER}#`)) delete record.steps[id];
  if (!owns) record.steps[`${HANDOVER}#sandboxOwner`] = {};
  return true;
}

export async function deploy(file: string | undefined, options: SendOptions & { allowSandbox?: true }): Promise<void> {
  const { site, target, keys } = await openSite(file, options, { complete: false });
  const { record, deployment, ask } = site;
  const wallet = chooseKey(target, keys, options.as);
  const deployer = wallet.address;
  const where = networkTitle(target.chainId);
  if (!options.dryRun && target.folder.read()) target.folder.lock();
  await recover(site, { resend: !options.dryRun });
  const begun = Object.keys(record.steps).length > 0;
  if (!record.complete && begun && record.deployers.at(-1) !== deployer)
    throw new UsanceError(`${record.deployers.at(-1)} began this deployment. Finish it with that key.`);

  const isNew = (step: Future): boolean => !site.isSettled(step) && !(record.complete && step.module.id === HANDOVER);
  const open = site
    .graph(deployer)
    .steps.filter((step) => sendsTransaction(step) && isNew(step) && !(step.id in record.steps));
  const usance = record.complete ? await site.connect() : undefined;
  if (usance) {
    const lent = ({ key, actual }: Check): boolean =>
      open.length > 0 && (key === `roles.admin.${deployer}` || (key === "sandbox.owner" && actual === deployer));
    refuseDifferences(
      (await inspect(site, usance)).filter((check) => !lent(check)),
      "Nothing was sent.",
    );
    if (open.length === 0)
      return console.log(`Nothing to do: ${where} has all that the file has. The registry is at ${record.registry}.`);
  }

  const facts = await preflight(site, deployer, open, options.allowSandbox ?? false);
  const added = deployment.markets.filter(({ name }) => !(name in record.markets));
  console.log(
    `${describeDeployment({ ...deployment, markets: added })}\n\nOn ${where}\n${facts.map((fact) => `  ${fact}`).join("\n")}\n`,
  );
  if (options.dryRun) return console.log("Nothing was sent.");
  await confirm(`${record.complete ? "Add this" : begun ? "Go on with this" : "Deploy this"} on ${where}?`, options);
  target.folder.lock();

  if (usance && !(await borrowPower(record, open, deployer, { name: "deploy", target, usance, keys, options }))) {
    console.error(
      `${
        listed(
          added.map(({ name }) => name),
          "and",
        ) || "The rest"
      } can be added once the admin has done that.`,
    );
    process.exitCode = EXIT.waiting;
    return;
  }
  record.complete = false;
  record.deployers = [...record.deployers.filter((earlier) => earlier !== deployer), deployer];
  const graph = site.graph(deployer);
  await prune(graph.root, record, ask, isNew);
  await execute(site, graph, wallet, progress("Deploying"));
  recordCompletion(record, graph.blueprint);
  site.save();
  target.folder.forgetSent();

  console.log(plainText(`${deployment.name} is on ${where}. The registry is at ${record.registry}.`));
  console.log(`Keep ${target.folder.path} under version control: upgrades need it.`);
  refuseDifferences(await inspect(site, await site.connect()), "The file changed while it was being deployed.");
}
