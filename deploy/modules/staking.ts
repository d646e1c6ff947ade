import type {
  ContractFuture,
  IgnitionModuleBuilder,
  NamedArtifactContractAtFuture,
} from "@nomicfoundation/ignition-core";
import { ZeroAddress } from "ethers";
import type { StakingSettings } from "../markets/staking";
import type { Blueprint } from "./blueprint";
import { marketFactory } from "./core";
import { implementation } from "./proxies";
import { fundSandboxRewards } from "./rewards";

export function deployStaking(
  m: IgnitionModuleBuilder,
  blueprint: Blueprint,
  name: string,
  settings: StakingSettings,
): ContractFuture<string> {
  const { core } = blueprint;
  const code = blueprint.module("Staking", (shared) => {
    const market = implementation(shared, "StakingRewards", [core.authority]);
    const factory = marketFactory(shared, core, "StakingFactory", "stakingFactory", [market]);
    return { factory };
  });

  const { curve, curveMultiplier, priceBand, vestingLength, rewardToken } = settings;
  const vault = blueprint.market(settings.market).contract as NamedArtifactContractAtFuture<string>;
  const curvePool =
    settings.curvePool === "sandbox"
      ? m.contract("SandboxCurvePool", [vault, blueprint.token(settings.asset)])
      : (settings.curvePool ?? ZeroAddress);
  const config = {
    ...{ name, vault, curvePool, curve, curveMultiplier, priceBand, vestingLength },
    rewardToken: blueprint.token(rewardToken),
  };
  const created = m.call(code.factory, "createMarket", [config], { after: [code.module] });
  const staking = m.contractAt("StakingRewards", m.readEventArgument(created, "MarketCreated", "market"));

  // Staking asks the pool's list about each depositor, so listing it opens no way around. It is listed while the list
  // is off too, so that turning the list on does not stop it.
  m.call(vault, "setAdmitted", [[staking], true], { id: "admit" });
  fundSandboxRewards(m, blueprint, staking, { token: rewardToken, perSecond: curve.maxRate });
  return staking;
}
