export const ROLES = ['analyst', 'supervisor', 'admin', 'feed', 'member', 'monitor'] as const;
export type Role = (typeof ROLES)[number];

/** The roles of people, who sign in. The rest are for programs, which hold tokens. */
export const USER_ROLES = ['analyst', 'supervisor', 'admin'] as const satisfies readonly Role[];
