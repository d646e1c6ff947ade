import { LendingPairAbi, PairFactoryAbi, PairLiquidatorAbi } from "../../generated/abis";
import { defineMarket } from "../../market";
import { actions } from "./actions";
import { errors } from "./errors";
import { jobs } from "./liquidation";
import { open, read, readAccount } from "./reads";

export const pair = defineMarket({
  kind: "pair",
  title: "Lending pair",
  open,
  read,
  readAccount,
  actions,
  abis: [LendingPairAbi, PairFactoryAbi, PairLiquidatorAbi],
  errors,
  jobs,
});
