import type { Param, Scope } from "../../actions/action";
import { ActionBuilder } from "../../actions/params";
import { formatAmount, sameAddress, shortAddress, type Token } from "../../units";
import { holdsRole } from "../roles";
import {
  type ApplicationState,
  type ApplicationStatus,
  applicationStatus,
  deskAt,
  type FirstLoss,
  openApplications,
  poolAt,
} from "./firstloss";

type Here = Scope<FirstLoss>;

export const build = new ActionBuilder<FirstLoss>();

export const asset = ({ market }: Here): Token => market.asset;
export const wallet = ({ at, market, account }: Here): Promise<bigint> => at.erc20(market.asset).balanceOf(account);
export const receiver = build.optional(build.account("Who receives, if not you"));

export const isStaker = async (scope: Here): Promise<boolean> =>
  sameAddress(scope.account, await poolAt(scope).staker());

export const mayVeto = async (scope: Pick<Here, "at" | "market" | "account">): Promise<boolean> =>
  holdsRole(scope, await deskAt(scope).vetoRole());

/** An application's number. A form offers those of `among` that have one of these statuses. */
export function applicationParam(
  statuses: readonly ApplicationStatus[],
  among: (scope: Here, account: string) => Promise<ApplicationState[]> = openApplications,
): Param<FirstLoss, bigint> {
  return build.withOptions(build.integer("The application's number"), async (scope) =>
    (await among(scope, scope.account))
      .filter(({ application }) => statuses.includes(applicationStatus(application.status)))
      .map(({ id, application: { amount, borrower } }) => ({
        value: String(id),
        label: `Application ${id}: ${formatAmount(amount, scope.market.asset)} for ${shortAddress(borrower)}`,
      })),
  );
}
