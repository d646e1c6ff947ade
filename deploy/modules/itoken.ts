import type { ContractFuture, IgnitionModuleBuilder } from "@nomicfoundation/ignition-core";
import { ZeroAddress } from "ethers";
import { NO_CAP } from "../../src/sdk/markets/itoken/itoken";
import { greatest } from "../../src/sdk/units";
import type { ITokenCollateral, ITokenRatios, ITokenSettings } from "../markets/itoken";
import type { Resolver } from "../resolver";
import type { Blueprint } from "./blueprint";
import { listService, marketFactory } from "./core";
import { implementation } from "./proxies";
import { fundSandboxRewards } from "./rewards";

export const poolSettings = (
  { ratios, minDebt, maxTerm }: ITokenSettings,
  resolver: Resolver,
): ITokenRatios & Record<"minDebt" | "maxTerm", bigint> => ({
  ...ratios,
  minDebt: greatest(1n, resolver.units(minDebt)),
  maxTerm: BigInt(maxTerm),
});

export const collateralTerms = (
  { borrowMargin, tradeMargin, maintenanceMargin, debtCap }: ITokenCollateral,
  resolver: Resolver,
): Record<Exclude<keyof ITokenCollateral, "token">, bigint> => ({
  borrowMargin,
  tradeMargin,
  maintenanceMargin,
  debtCap: debtCap === undefined ? NO_CAP : resolver.units(debtCap),
});

export function deployIToken(
  m: IgnitionModuleBuilder,
  blueprint: Blueprint,
  name: string,
  settings: ITokenSettings,
): ContractFuture<string> {
  const { core, resolver, venue } = blueprint;
  const code = blueprint.module("IToken", (shared) => {
    const book = implementation(shared, "LoanBook", [core.authority]);
    const pool = implementation(shared, "LoanToken", [core.authority, book]);
    const mining = implementation(shared, "LiquidityMining", [core.authority]);
    const factory = marketFactory(shared, core, "LoanTokenFactory", "itokenFactory", [pool, mining]);
    listService(shared, core, "itokenLiquidator", shared.contract("LoanLiquidator", [core.authority]));
    return { factory };
  });

  const params = {
    name,
    asset: blueprint.token(settings.asset),
    wrappedNative: venue.wrappedNative ?? ZeroAddress,
    rewardToken: settings.mining ? blueprint.token(settings.mining.token) : ZeroAddress,
    rewardPerSecond: settings.mining?.perSecond ?? 0n,
    config: {
      name: `Usance ${name}`,
      symbol: `i${settings.asset}`,
      curve: settings.rate,
      settings: {
        ...poolSettings(settings, resolver),
        oracle: blueprint.prices().oracle,
        router: venue.router ?? ZeroAddress,
      },
      collateral: settings.collateral.map((each) => ({
        token: blueprint.token(each.token),
        ...collateralTerms(each, resolver),
      })),
    },
  };
  const created = m.call(code.factory, "createMarket", [params], { after: [code.module] });
  if (settings.mining) {
    const mining = m.contractAt("LiquidityMining", m.readEventArgument(created, "MarketCreated", "part"));
    fundSandboxRewards(m, blueprint, mining, settings.mining);
  }
  return m.contractAt("LoanToken", m.readEventArgument(created, "MarketCreated", "market"));
}
