import type { ContractFuture, IgnitionModuleBuilder } from "@nomicfoundation/ignition-core";
import type { LineSettings } from "../markets/line";
import { lineFactorySettings } from "../markets/line-config";
import type { Blueprint } from "./blueprint";
import { listService } from "./core";
import { implementation } from "./proxies";

export function deployLine(
  m: IgnitionModuleBuilder,
  blueprint: Blueprint,
  name: string,
  settings: LineSettings,
): ContractFuture<string> {
  const { core, resolver } = blueprint;
  const prices = blueprint.prices();
  const code = blueprint.module("Line", (shared) => {
    function beacon(role: string, contractName: string): ContractFuture<string> {
      const made = shared.contract("Beacon", [core.authority, implementation(shared, contractName, [])], { id: role });
      listService(shared, core, role, made);
      return made;
    }
    const wiring = {
      interestRate: shared.contract("InterestRateCredit"),
      lineBeacon: beacon("lineBeacon", "LineOfCredit"),
      escrowBeacon: beacon("escrowBeacon", "Escrow"),
      spigotBeacon: beacon("spigotBeacon", "Spigot"),
    };
    listService(shared, core, "interestRateCredit", wiring.interestRate);
    return { wiring, factory: implementation(shared, "LineFactory", [core.authority]) };
  });

  const initialization = m.encodeFunctionCall(code.factory, "initialize", [
    { ...code.wiring, oracle: prices.oracle },
    { ...lineFactorySettings(settings, resolver) },
    settings.tokens.map((symbol) => blueprint.token(symbol)),
  ]);
  const proxy = m.contract("LineFactoryProxy", [code.factory, initialization], { after: [code.module, prices.module] });
  const parts = [{ role: "oracle", location: prices.oracle }];
  m.call(core.registry, "list", [{ market: proxy, curated: true, kind: "line", name, parts }], { id: "listing" });
  return m.contractAt("LineFactory", proxy);
}
