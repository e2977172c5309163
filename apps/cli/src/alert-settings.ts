import { X509Certificate } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { isAddress, isDomain, isLoopback, type AlertSettings, type MailSettings, type WebhookSettings } from '#alerts';
import { InputError } from '#base';
import { listIn, publicUrl, variable, wholeNumber } from './environment.js';

/* No value is ever echoed, since a password may have been put in the wrong variable. */

const USUAL_DUE_DAYS = 3;
const MOST_DUE_DAYS = 365;
const SHORTEST_SECRET = 16;
const SMTP_FORM =
  'GAVEL_SMTP_URL must be like smtp://user:password@mail.example.com:587 or smtps://mail.example.com, with no path or query. Percent-encode any of @ : / ? # % in the password';

/** `null` if alerts are off. */
export function alertSettings(): AlertSettings | null {
  const [mail, webhook, url] = [mailSettings(), webhookSettings(), publicUrl()];
  const dueDays = wholeNumber('GAVEL_ALERT_DUE_DAYS', USUAL_DUE_DAYS, 0);
  if (dueDays > MOST_DUE_DAYS) throw new InputError(`GAVEL_ALERT_DUE_DAYS can be at most ${MOST_DUE_DAYS}`);
  if (!mail && !webhook) return null;
  if (url) return { mail, webhook, publicUrl: url, dueDays };
  throw new InputError('Alerts need GAVEL_PUBLIC_URL for their links, like https://gavel.example.com');
}

/** A variable, which those that depend on it must not be set without. */
function leading(name: string, dependents: readonly string[]): string | null {
  const [value, stray] = [variable(name), dependents.find((one) => variable(one) !== null)];
  if (value === null && stray !== undefined) throw new InputError(`${stray} does nothing without ${name}`);
  return value;
}

function mailSettings(): MailSettings | null {
  const text = leading('GAVEL_SMTP_URL', ['GAVEL_SMTP_CA', 'GAVEL_MAIL_FROM', 'GAVEL_MAIL_TO', 'GAVEL_MAIL_DOMAINS']);
  if (text === null) return null;
  const server = smtpServer(text);
  const lowered = (name: string): string[] => [...new Set(listIn(name).map((one) => one.toLowerCase()))];
  const from = variable('GAVEL_MAIL_FROM')?.toLowerCase() ?? '';
  const [team, domains] = [lowered('GAVEL_MAIL_TO'), lowered('GAVEL_MAIL_DOMAINS')];
  if (!isAddress(from)) throw new InputError('GAVEL_MAIL_FROM must be one plain address, like gavel@example.com');
  if (!team.every(isAddress))
    throw new InputError('GAVEL_MAIL_TO lists plain addresses, like surveillance@example.com,reporting@example.com');
  if (!domains.every(isDomain)) throw new InputError('GAVEL_MAIL_DOMAINS lists domains, like example.com,example.org');
  if (team.length + domains.length === 0)
    throw new InputError('Mail needs somebody to go to: set GAVEL_MAIL_TO, GAVEL_MAIL_DOMAINS or both');
  return { ...server, ca: certificates(), from, team, domains };
}

function smtpServer(text: string): Pick<MailSettings, 'host' | 'port' | 'secure' | 'login'> {
  if (!/^smtps?:\/\/[^/?#\s]+\/?$/.test(text) || !URL.canParse(text)) throw new InputError(SMTP_FORM);
  const { protocol, hostname, port, username, password } = new URL(text);
  const [secure, host] = [protocol === 'smtps:', hostname.toLowerCase().replace(/^\[(.*)\]$/, '$1')];
  if (port === '0' || (username === '') !== (password === '')) throw new InputError(SMTP_FORM);
  try {
    const login = username === '' ? null : { user: decodeURIComponent(username), pass: decodeURIComponent(password) };
    return { host, port: Number(port) || (secure ? 465 : 587), secure, login };
  } catch {
    throw new InputError(SMTP_FORM);
  }
}

function certificates(): string | null {
  const path = variable('GAVEL_SMTP_CA');
  if (path === null) return null;
  try {
    const text = readFileSync(path, 'utf8');
    new X509Certificate(text);
    return text;
  } catch {
    throw new InputError('GAVEL_SMTP_CA must name a file of PEM certificates that Gavel can read');
  }
}

function webhookSettings(): WebhookSettings | null {
  const [text, secret] = [leading('GAVEL_WEBHOOK_URL', ['GAVEL_WEBHOOK_SECRET']), variable('GAVEL_WEBHOOK_SECRET')];
  if (text === null) return null;
  const url = URL.canParse(text) ? new URL(text) : null;
  if (!url || !(url.protocol === 'https:' || (url.protocol === 'http:' && isLoopback(url.hostname))))
    throw new InputError('GAVEL_WEBHOOK_URL must start with https://, or with http:// if it is on loopback');
  if (url.username !== '' || url.password !== '')
    throw new InputError('GAVEL_WEBHOOK_URL cannot hold a user or password. Set GAVEL_WEBHOOK_SECRET to sign requests');
  if (secret !== null && secret.length < SHORTEST_SECRET)
    throw new InputError(`GAVEL_WEBHOOK_SECRET must have at least ${SHORTEST_SECRET} characters`);
  return { url, secret };
}
