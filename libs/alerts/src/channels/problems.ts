import { codeOf } from '#base';

/* Why a delivery failed, in Gavel's own words. A server's words are never kept, since they may repeat a password or a URL. */

/** A failure that is already put safely. */
export class Refusal extends Error {}

const CAUSES: readonly (readonly [RegExp, string])[] = [
  [/ECONNREFUSED/, 'refused the connection'],
  [/ENOTFOUND|EAI_AGAIN/, 'has a name that could not be looked up'],
  [/E(HOST|NET)UNREACH/, 'is out of reach'],
  [/ETIMEDOUT/, 'did not answer in time'],
  [/CERT|certificate/, 'has a certificate that is not trusted, is out of date or is for another name'],
  [/ETLS|EPROTO\b|SSL/, 'could not set up TLS'],
  [/ECONNRESET|EPIPE|ECONNECTION/, 'closed the connection'],
];

export function problemOf(server: string, error: unknown): string {
  if (error instanceof Refusal) return `${server} ${error.message}.`;
  const signs = `${codeOf(error) ?? ''} ${String(error)}`;
  return `${server} ${CAUSES.find(([sign]) => sign.test(signs))?.[1] ?? 'gave an answer that could not be read'}.`;
}
