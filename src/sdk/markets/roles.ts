import type { Snapshot } from "../chain/chain";
import { AuthorityAbi } from "../generated/abis";
import type { Authority } from "../generated/typechain";
import { ROLES } from "../roles";
import { sameAddress } from "../units";

interface Who {
  at: Snapshot;
  account: string;
}

export const authorityAt = async (at: Snapshot): Promise<Authority> =>
  at.contract<Authority>(AuthorityAbi, await at.registry.authority());

export const isTreasury = async ({ at, account }: Who): Promise<boolean> =>
  sameAddress(account, await (await authorityAt(at)).treasury());

/** Whether the account holds a role and may use it without waiting. */
export const holdsRole = async ({ at, account }: Who, role: bigint): Promise<boolean> =>
  (await authorityAt(at)).holds(role, account);

export const isAdmin = (who: Who): Promise<boolean> => holdsRole(who, ROLES.admin);
