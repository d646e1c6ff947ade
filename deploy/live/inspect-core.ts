// The governance, the services and the prices of a live deployment, beside what its file wants.
import { type Future, FutureType } from "@nomicfoundation/ignition-core";
import { type LogDescription, ZeroAddress } from "ethers";
import { toParts, type Snapshot } from "../../src/sdk/chain/chain";
import { ChainlinkAdapterAbi, PriceRouterAbi, SandboxAbi } from "../../src/sdk/generated/abis";
import type { ChainlinkAdapter, PriceRouter, Sandbox } from "../../src/sdk/generated/typechain";
import { authorityAt } from "../../src/sdk/markets/roles";
import { ROLES } from "../../src/sdk/roles";
import { formatDuration } from "../../src/sdk/units";
import { type Check, checksOf } from "../market-type";
import type { TokenSource } from "../modules/tokens";
import { callsOf, recorded } from "./graph";
import { authorityEvents, holdersOf } from "./roles";
import type { Graph, Site } from "./site";

export const under = (prefix: string, checks: readonly Check[]): Check[] =>
  checks.map((check) => ({ ...check, key: `${prefix}.${check.key}` }));

const ROLE_NAMES = new Map<unknown, string>(Object.entries(ROLES).map(([name, role]) => [role, name]));
const access = (delay?: number): string =>
  delay === undefined ? "no" : delay === 0 ? "yes" : `yes, after ${formatDuration(delay)}`;

/** The four roles that the whole deployment shares. A market's own roles are among its settings. */
async function inspectRoles(
  site: Site,
  steps: readonly Future[],
  at: Snapshot,
  events: LogDescription[],
): Promise<Check[]> {
  const [authority, holders] = await Promise.all([authorityAt(at), holdersOf(at, events)]);
  const seats = new Map<string, { role: bigint; account: string; wanted?: number; actual?: number }>();
  for (const { role, account, finalDelay } of holders)
    seats.set(`${role} ${account}`, { role, account, actual: finalDelay });
  for (const [role, account, wanted] of callsOf(steps, "grantRole", site.record) as [
    bigint,
    string | undefined,
    number,
  ][]) {
    if (ROLE_NAMES.has(role) && account !== undefined)
      seats.set(`${role} ${account}`, { ...seats.get(`${role} ${account}`), role, account, wanted });
  }
  // Whoever loses the admin's role does so last, as it may be the one that makes these changes.
  const turn = ({ role, wanted, actual }: { role: bigint; wanted?: number; actual?: number }): number =>
    role !== ROLES.admin ? 0 : actual === undefined ? 1 : wanted === undefined ? 2 : 3;
  return Promise.all(
    [...seats.values()]
      .filter(({ role }) => ROLE_NAMES.has(role))
      .sort((a, b) => turn(a) - turn(b))
      .map(async ({ role, account, wanted, actual }) => ({
        key: `roles.${ROLE_NAMES.get(role)}.${account}`,
        wanted: access(wanted),
        actual: access(actual),
        change: await (wanted === undefined
          ? authority.revokeRole.populateTransaction(role, account)
          : authority.grantRole.populateTransaction(role, account, wanted)),
      })),
  );
}

/** Ways to hand out power without granting a role. No deployment uses them. */
async function inspectSideDoors(at: Snapshot, events: LogDescription[]): Promise<Check[]> {
  const authority = await authorityAt(at);
  const checks = events.map(async ({ name, args }): Promise<Check[]> => {
    const [subject, selector] = args as unknown as [string, string];
    const check = async (
      key: string,
      actual: Promise<bigint | boolean>,
      wanted: bigint | boolean,
      change: Promise<Check["change"]>,
    ): Promise<Check[]> => [{ key, wanted, actual: await actual, change: await change }];
    switch (name) {
      case "TargetFunctionRoleUpdated":
        return check(
          `role that may call ${selector} on ${subject}`,
          authority.getTargetFunctionRole(subject, selector),
          ROLES.admin,
          authority.setTargetFunctionRole.populateTransaction(subject, [selector], ROLES.admin),
        );
      case "TargetClosed":
        return check(
          `closed.${subject}`,
          authority.isTargetClosed(subject),
          false,
          authority.setTargetClosed.populateTransaction(subject, false),
        );
      case "RoleAdminChanged":
        return check(
          `role that grants role ${subject}`,
          authority.getRoleAdmin(subject),
          ROLES.admin,
          authority.setRoleAdmin.populateTransaction(subject, ROLES.admin),
        );
      default:
        return [];
    }
  });
  return [...new Map((await Promise.all(checks)).flat().map((check) => [check.key, check])).values()];
}

async function inspectServices(site: Site, steps: readonly Future[], at: Snapshot): Promise<Check[]> {
  const actual = toParts(await at.registry.services());
  const wanted = (callsOf(steps, "setService", site.record) as [string, string | undefined][]).flatMap(
    ([role, address]) => (address === undefined ? [] : [{ role, address }]),
  );
  return Promise.all(
    wanted.map(async ({ role, address }) => ({
      key: `services.${role}`,
      wanted: address,
      actual: actual[role] ?? "none",
      change: await at.registry.setService.populateTransaction(role, address),
    })),
  );
}

async function inspectPrices(
  { record, deployment }: Site,
  { blueprint, steps }: Graph,
  at: Snapshot,
): Promise<Check[]> {
  const router = at.contract<PriceRouter>(PriceRouterAbi, recorded(blueprint.prices().oracle, record) as string);
  const { feed: sequencerFeed = ZeroAddress, grace = 0 } = deployment.sequencer ?? {};
  const checks = under(
    "sequencer",
    checksOf(
      { feed: sequencerFeed, grace },
      { feed: await router.SEQUENCER_FEED(), grace: await router.SEQUENCER_GRACE() },
    ),
  );

  for (const [symbol, source] of blueprint.venue.sources) {
    const [token, feed] = [source.token, source.feed].map((located) => recorded(located, record) as string | undefined);
    const known = record.tokens[symbol];
    if (known === undefined) continue;
    const own = checksOf({ address: token ?? "a new sandbox token" }, { address: known });
    if (token === known && feed !== undefined) {
      const change = await router.setFeed.populateTransaction(token, feed, source.maxAge);
      own.push(...checksOf({ feed, maxAge: source.maxAge }, await router.sources(token), change));
      own.push(...checksOf({ decimals: blueprint.resolver.decimals(symbol) }, await at.token(token)));
    }
    checks.push(...under(`tokens.${symbol}`, own));
  }

  for (const step of steps) {
    const address = record.steps[step.id]?.address;
    if (
      step.type !== FutureType.NAMED_ARTIFACT_CONTRACT_DEPLOYMENT ||
      step.contractName !== "ChainlinkAdapter" ||
      !address
    )
      continue;
    const adapter = at.contract<ChainlinkAdapter>(ChainlinkAdapterAbi, address);
    for (const [index, side] of (["BASE", "QUOTE"] as const).entries()) {
      const { feed, maxAge } = step.constructorArgs[index] as unknown as TokenSource;
      const actual = { feed: await adapter[`${side}_FEED`](), maxAge: await adapter[`${side}_MAX_AGE`]() };
      checks.push(
        ...under(
          `${step.module.id}.${side.toLowerCase()}`,
          checksOf({ feed: String(recorded(feed, record)), maxAge }, actual),
        ),
      );
    }
  }
  return checks;
}

/** The settings outside any market. Those that change who governs come last. */
export async function inspectCore(site: Site, graph: Graph, at: Snapshot): Promise<Check[]> {
  const { resolver, deployment } = site;
  const [authority, events] = await Promise.all([authorityAt(at), authorityEvents(at)]);
  const [treasury, admin] = [deployment.governance.treasury, deployment.governance.admin].map((account) =>
    resolver.address(account),
  ) as [string, string];
  const checks = [
    ...(await inspectPrices(site, graph, at)),
    ...(await inspectServices(site, graph.steps, at)),
    ...checksOf(
      { treasury },
      { treasury: await authority.treasury() },
      await authority.setTreasury.populateTransaction(treasury),
    ),
    ...(await inspectSideDoors(at, events)),
  ];
  if (at.chain.services.sandbox !== undefined) {
    const sandbox = at.contract<Sandbox>(SandboxAbi, at.service("sandbox"));
    const change = { ...(await sandbox.transferOwnership.populateTransaction(admin)), direct: true };
    checks.push(...under("sandbox", checksOf({ owner: admin }, { owner: await sandbox.owner() }, change)));
  }
  return [...checks, ...(await inspectRoles(site, graph.steps, at, events))];
}
