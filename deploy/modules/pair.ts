import type { ContractFuture, IgnitionModuleBuilder } from "@nomicfoundation/ignition-core";
import type { PairSettings } from "../markets/pair";
import { pairLimits, pairRateModel, pairScale, pairTerms, STANDARD_RATE } from "../markets/pair-config";
import type { Blueprint } from "./blueprint";
import { listService, marketFactory } from "./core";
import { implementation } from "./proxies";

export function deployPair(
  m: IgnitionModuleBuilder,
  blueprint: Blueprint,
  name: string,
  settings: PairSettings,
): ContractFuture<string> {
  const { core, resolver } = blueprint;
  const code = blueprint.module("Pair", (shared) => {
    const factory = marketFactory(shared, core, "PairFactory", "pairFactory", [
      implementation(shared, "LendingPair", [core.authority]),
    ]);
    listService(shared, core, "pairLiquidator", shared.contract("PairLiquidator", [core.authority]));
    // From these two, anyone can create a standard pair of any two tokens of the file.
    shared.call(factory, "setOracleListed", [blueprint.prices().oracle, true]);
    shared.call(factory, "setRateModelListed", [{ ...pairRateModel(STANDARD_RATE) }, true]);
    return { factory };
  });

  const config = {
    name,
    terms: {
      ...pairTerms(settings, resolver),
      asset: blueprint.token(settings.asset),
      assetDecimals: resolver.decimals(settings.asset),
      collateral: blueprint.token(settings.collateral),
      oracle: blueprint.adapter(settings.collateral, settings.asset),
    },
    rateModel: { ...pairRateModel(settings.rate) },
    limits: { ...pairLimits(settings, resolver) },
    protocolFee: pairScale(settings.protocolFee),
    lenders: settings.lenders.map((account) => resolver.address(account)),
    borrowers: settings.borrowers.map((account) => resolver.address(account)),
  };
  const created = m.call(code.factory, "createMarket", [config], { after: [code.module] });
  return m.contractAt("LendingPair", m.readEventArgument(created, "MarketCreated", "market"));
}
