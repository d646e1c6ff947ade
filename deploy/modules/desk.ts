import type { ContractFuture, IgnitionModuleBuilder } from "@nomicfoundation/ignition-core";
import type { DeskSettings } from "../markets/desk";
import { creditDeskSettings, seniorPoolSettings } from "../markets/desk-config";
import type { Blueprint } from "./blueprint";
import { admitFactory, listService } from "./core";
import { idFor, implementation, proxied } from "./proxies";

export function deployDesk(
  m: IgnitionModuleBuilder,
  blueprint: Blueprint,
  name: string,
  settings: DeskSettings,
): ContractFuture<string> {
  const { core, resolver } = blueprint;
  const code = blueprint.module("Desk", (shared) => {
    const blueprints = {
      pool: implementation(shared, "SeniorPool", [core.authority]),
      desk: implementation(shared, "CreditDesk", [core.authority]),
      lineBeacon: shared.contract("Beacon", [core.authority, implementation(shared, "CreditLine", [])]),
    };
    const factory = proxied(shared, "DeskFactory", [core.authority], [core.registry, blueprints]);
    admitFactory(shared, core, "deskFactory", factory);
    listService(shared, core, "deskLineBeacon", blueprints.lineBeacon);
    return { factory };
  });

  const params = {
    name,
    shareName: `Senior ${settings.asset} (${name})`,
    shareSymbol: `sr${settings.asset}`,
    asset: blueprint.token(settings.asset),
    pool: { ...seniorPoolSettings(settings, resolver) },
    desk: { ...creditDeskSettings(settings, resolver) },
  };
  const created = m.call(code.factory, "createMarket", [params], { after: [code.module] });
  const pool = m.contractAt("SeniorPool", m.readEventArgument(created, "MarketCreated", "pool"));
  const desk = m.contractAt("CreditDesk", m.readEventArgument(created, "MarketCreated", "desk"));

  for (const { account, limit } of settings.underwriters) {
    m.call(desk, "setUnderwriterGovernanceLimit", [resolver.address(account), resolver.units(limit)], {
      id: `underwriter_${idFor(account)}`,
    });
  }
  const lenders = settings.lenders.map((account) => resolver.address(account));
  if (lenders.length > 0) m.call(pool, "setAdmitted", [lenders, true]);
  return pool;
}
