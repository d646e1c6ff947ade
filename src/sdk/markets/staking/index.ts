import { SandboxCurvePoolAbi, StakingFactoryAbi, StakingRewardsAbi } from "../../generated/abis";
import { defineMarket } from "../../market";
import { actions } from "./actions";
import { errors } from "./errors";
import { open, read, readAccount } from "./reads";

export const staking = defineMarket({
  kind: "staking",
  title: "Staking rewards",
  open,
  read,
  readAccount,
  actions,
  abis: [StakingRewardsAbi, StakingFactoryAbi, SandboxCurvePoolAbi],
  errors,
  contracts: ({ curve }) => Promise.resolve(curve ? [curve.address, curve.lpToken.address] : []),
});
