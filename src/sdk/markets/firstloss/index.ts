import { FirstLossFactoryAbi, FirstLossPoolAbi, LoanDeskAbi } from "../../generated/abis";
import { defineMarket } from "../../market";
import { borrowing } from "./borrowing";
import { errors } from "./errors";
import { jobs } from "./jobs";
import { lending } from "./lending";
import { managing } from "./managing";
import { readAccount } from "./positions";
import { open, read } from "./reads";
import { underwriting } from "./underwriting";

export const firstloss = defineMarket({
  kind: "firstloss",
  title: "First-loss pool",
  open,
  read,
  readAccount,
  actions: { ...lending, ...borrowing, ...underwriting, ...managing },
  abis: [FirstLossPoolAbi, LoanDeskAbi, FirstLossFactoryAbi],
  errors,
  jobs,
});
