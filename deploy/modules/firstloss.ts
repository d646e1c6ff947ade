import type { ContractFuture, IgnitionModuleBuilder } from "@nomicfoundation/ignition-core";
import type { FirstLossSettings } from "../markets/firstloss";
import { onPoolScale, POOL_FIELDS } from "../markets/firstloss-config";
import type { Blueprint } from "./blueprint";
import { marketFactory } from "./core";
import { idFor, implementation } from "./proxies";

export function deployFirstLoss(
  m: IgnitionModuleBuilder,
  blueprint: Blueprint,
  name: string,
  settings: FirstLossSettings,
): ContractFuture<string> {
  const { core, resolver } = blueprint;
  const code = blueprint.module("FirstLoss", (shared) => {
    const parts = ["FirstLossPool", "LoanDesk"].map((contract) => implementation(shared, contract, [core.authority]));
    const factory = marketFactory(shared, core, "FirstLossFactory", "firstlossFactory", parts);
    return { factory };
  });

  const params = {
    name,
    asset: blueprint.token(settings.asset),
    minLoanAmount: resolver.units(settings.minLoan),
    pool: {
      shareName: `Managed ${settings.asset} (${name})`,
      shareSymbol: `fl${settings.asset}`,
      staker: resolver.address(settings.staker),
      settings: Object.fromEntries(onPoolScale(settings).map(([key, value]) => [POOL_FIELDS[key], value])),
    },
  };
  const created = m.call(code.factory, "createMarket", [params], { after: [code.module] });

  if (settings.veto.length > 0) {
    const role = m.staticCall(
      m.contractAt("LoanDesk", m.readEventArgument(created, "MarketCreated", "part")),
      "vetoRole",
    );
    for (const account of settings.veto) {
      m.call(core.authority, "grantRole", [role, resolver.address(account), 0], { id: `veto_${idFor(account)}` });
    }
  }
  return m.contractAt("FirstLossPool", m.readEventArgument(created, "MarketCreated", "market"));
}
