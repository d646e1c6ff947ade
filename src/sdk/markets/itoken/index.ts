import {
  LiquidityMiningAbi,
  LoanBookAbi,
  LoanLiquidatorAbi,
  LoanTokenAbi,
  LoanTokenFactoryAbi,
} from "../../generated/abis";
import { defineMarket } from "../../market";
import { errors } from "./errors";
import { jobs, keeperActions } from "./keeper";
import { lendingActions } from "./lending";
import { loanActions } from "./loans";
import { openingActions } from "./opening";
import { open, read, readAccount } from "./reads";

export const itoken = defineMarket({
  kind: "itoken",
  title: "iToken pool",
  open,
  read,
  readAccount,
  actions: { ...lendingActions, ...openingActions, ...loanActions, ...keeperActions },
  abis: [LoanTokenAbi, LoanBookAbi, LiquidityMiningAbi, LoanTokenFactoryAbi, LoanLiquidatorAbi],
  errors,
  takesCoin: true,
  jobs,
});
