/** The protocol-wide roles of the authority, as in `contracts/core/Roles.sol`. */
export const ROLES = { admin: 0n, guardian: 1n, factory: 2n, router: 3n } as const;

/** The guardian's two switches, as bits of one mask. */
export const SWITCHES = { newRisk: 1, liquidation: 2 } as const;
