export { readAuditLog, type Audited } from './audit-entries.js';
export { Callers, type Caller } from './callers.js';
export { Oidc, type OidcSettings } from './oidc.js';
export { LEAST_PASSWORD } from './passwords.js';
export {
  csrfTokenOf,
  SESSION_HOURS,
  signInByLink,
  signInByPassword,
  signInByProvider,
  SignInRefusal,
  signOut,
  changePassword,
  type SignedIn,
} from './sign-in.js';
export { createToken, listTokens, MOST_TOKEN_DAYS, revokeToken, type NewToken, type TokenInfo } from './tokens.js';
export {
  addUser,
  changeUser,
  createLink,
  firstLink,
  linkPath,
  listUsers,
  type UserInfo,
  type UserToken,
} from './users.js';
export { Accounts } from './accounts.js';
