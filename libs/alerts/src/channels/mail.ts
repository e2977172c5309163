import { once } from 'node:events';
import { connect } from 'node:net';
import { isLoopback, type MailSettings } from '../settings.js';
import type { Message } from './message.js';
import { Refusal } from './problems.js';

const REFUSED: Readonly<Record<string, string>> = {
  AUTH: 'the login',
  STARTTLS: 'to start TLS, without which nothing is sent',
  MAIL: 'the sender',
  RCPT: 'the recipient',
  DATA: 'the message',
};

interface Protection {
  readonly requireTLS: boolean;
  readonly tls: { readonly rejectUnauthorized: boolean; readonly ca?: string };
}

/** A login never crosses a network in the clear. A relay on this machine seldom has a certificate worth checking. */
export function protectionOf({ host, login, ca }: MailSettings): Protection {
  if (ca !== null) return { requireTLS: true, tls: { rejectUnauthorized: true, ca } };
  return { requireTLS: login !== null && !isLoopback(host), tls: { rejectUnauthorized: !isLoopback(host) } };
}

export async function sendMail(
  settings: MailSettings,
  to: string,
  message: Message,
  signal: AbortSignal,
): Promise<void> {
  const { host, port, secure, login, from } = settings;
  const { createTransport } = await import('nodemailer');
  signal.throwIfAborted();
  // nodemailer cannot be stopped once it has begun, but a socket of our own can.
  const connection = connect({ host, port, signal, noDelay: true }).on('error', () => undefined);
  try {
    await once(connection, 'connect');
    const options = { connection, host, port, secure, auth: login ?? undefined, ...protectionOf(settings) };
    await createTransport(options).sendMail({
      from: { name: 'Gavel', address: from },
      to: { name: '', address: to },
      subject: `Gavel: ${message.subject}`,
      messageId: `<${message.id}@${from.replace(/.*@/, '')}>`,
      date: message.createdAt,
      headers: { 'Auto-Submitted': 'auto-generated' },
      text: `${message.subject}.\n\n${message.links.join('\n')}\n\nSign in to see it. Gavel puts no details in mail.\n`,
    });
  } catch (error) {
    const { responseCode, command = '' } = error as { responseCode?: number; command?: string };
    if (responseCode === undefined) throw error;
    throw new Refusal(`refused ${REFUSED[command.replace(/ .*/, '')] ?? 'to take mail'} (SMTP ${responseCode})`);
  } finally {
    connection.destroy();
  }
}
