import { CreditDeskAbi, CreditLineAbi, DeskFactoryAbi, SeniorPoolAbi } from "../../generated/abis";
import { defineMarket } from "../../market";
import { vaultActions } from "../vault";
import { borrowing } from "./borrowing";
import type { Desk } from "./desk";
import { errors } from "./errors";
import { dueWork, jobs } from "./jobs";
import { managing } from "./managing";
import { allLines, open, read, readAccount } from "./reads";

export const desk = defineMarket({
  kind: "desk",
  title: "Credit desk",
  open,
  read,
  readAccount,
  actions: { ...vaultActions<Desk>(dueWork), ...borrowing, ...managing },
  abis: [SeniorPoolAbi, CreditDeskAbi, CreditLineAbi, DeskFactoryAbi],
  errors,
  jobs,
  contracts: async (market, at) => (await allLines(market, at)).map(({ line }) => line),
});
