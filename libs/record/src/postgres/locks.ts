/** Advisory lock keys. They start with "GAVL" in ASCII, to keep clear of other programs' keys. */
const BASE = 0x4741564c_00;

export const LOCKS = {
  embeddedLease: BASE + 1,
  migration: BASE + 2,
  partition: BASE + 3,
  ledger: BASE + 4,
  import: BASE + 5,
  publication: BASE + 6,
} as const;
