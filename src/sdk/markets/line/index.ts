import { EscrowAbi, InterestRateCreditAbi, LineFactoryAbi, LineOfCreditAbi, SpigotAbi } from "../../generated/abis";
import { defineMarket } from "../../market";
import { readAccount } from "./account";
import { agreements } from "./agreements";
import { collateral } from "./collateral";
import { borrowing, lending } from "./credit";
import { errors } from "./errors";
import { jobs } from "./jobs";
import { reserve, spigot } from "./revenue";
import { contracts, open, read } from "./summary";

export const line = defineMarket({
  kind: "line",
  title: "Lines of credit",
  open,
  read,
  readAccount,
  actions: { ...borrowing, ...agreements, ...lending, ...collateral, ...reserve, ...spigot },
  abis: [LineFactoryAbi, LineOfCreditAbi, EscrowAbi, SpigotAbi, InterestRateCreditAbi],
  errors,
  jobs,
  contracts,
});
