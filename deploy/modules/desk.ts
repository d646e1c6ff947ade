import type { ContractFuture, IgnitionModuleBuilder } from "@nomicfoundation/ignition-core";
import type { DeskSettings } from "../markets/desk";
import { creditDeskSettings, seniorPoolSettings } from "../markets/desk-config";
import type { Blueprint } from "./blueprint";
import { listService, marketFactory } from "./core";
import { idFor, implementation } from "./proxies";

export function deployDesk(
  m: IgnitionModuleBuilder,
  blueprint: Blueprint,
  name: string,
  settings: DeskSettings,
): ContractFuture<string> {
  const { core, resolver } = blueprint;
  const code = blueprint.module("Desk", (shared) => {
    const parts = ["SeniorPool", "CreditDesk"].map((contract) => implementation(shared, contract, [core.authority]));
    const lineBeacon = shared.contract("Beacon", [core.authority, implementation(shared, "CreditLine", [])]);
    const factory = marketFactory(shared, core, "DeskFactory", "deskFactory", [...parts, lineBeacon]);
    listService(shared, core, "deskLineBeacon", lineBeacon);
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
  const pool = m.contractAt("SeniorPool", m.readEventArgument(created, "MarketCreated", "market"));
  const desk = m.contractAt("CreditDesk", m.readEventArgument(created, "MarketCreated", "part"));

  for (const { account, limit } of settings.underwriters) {
    m.call(desk, "setUnderwriterGovernanceLimit", [resolver.address(account), resolver.units(limit)], {
      id: `underwriter_${idFor(account)}`,
    });
  }
  const lenders = settings.lenders.map((account) => resolver.address(account));
  if (lenders.length > 0) m.call(pool, "setAdmitted", [lenders, true]);
  return pool;
}
