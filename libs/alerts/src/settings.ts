import { isIPv4 } from 'node:net';

export interface MailSettings {
  readonly host: string;
  readonly port: number;
  /** TLS from the first byte, and not by STARTTLS. */
  readonly secure: boolean;
  readonly login: { readonly user: string; readonly pass: string } | null;
  /** The only certificates that may vouch for the server, as PEM. */
  readonly ca: string | null;
  readonly from: string;
  readonly team: readonly string[];
  /** Owners are mailed only in these. A name without a domain is taken to be in the first. */
  readonly domains: readonly string[];
}

export interface WebhookSettings {
  readonly url: URL;
  readonly secret: string | null;
}

/** Where alerts go. Only the operator's environment gives these. */
export interface AlertSettings {
  readonly publicUrl: URL;
  readonly mail: MailSettings | null;
  readonly webhook: WebhookSettings | null;
  /** How many days before a due date its owner is told. */
  readonly dueDays: number;
}

export function isLoopback(host: string): boolean {
  return ['localhost', '::1', '[::1]'].includes(host) || (isIPv4(host) && host.startsWith('127.'));
}

export function isDomain(text: string): boolean {
  return /^[a-z0-9-]+(\.[a-z0-9-]+)*$/.test(text);
}

/** Narrower than mail allows: quotes, `%` and `!` can each route a message to another domain. */
export function isAddress(text: string): boolean {
  const [, domain] = /^[a-z0-9_][a-z0-9_'+-]*(?:\.[a-z0-9_'+-]+)*@(.+)$/.exec(text) ?? [];
  return domain !== undefined && isDomain(domain) && text.length <= 254;
}
