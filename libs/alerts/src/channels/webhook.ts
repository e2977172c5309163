import { createHmac } from 'node:crypto';
import http, { type IncomingMessage } from 'node:http';
import https from 'node:https';
import type { WebhookSettings } from '../settings.js';
import type { Message } from './message.js';
import { Refusal } from './problems.js';

export async function postWebhook(
  { url, secret }: WebhookSettings,
  message: Message,
  signal: AbortSignal,
): Promise<void> {
  const { id, kind, subject, links, createdAt } = message;
  const body = JSON.stringify({ id, kind, createdAt, text: [`${subject}.`, ...links].join('\n'), links });
  const timestamp = String(Math.floor(Date.now() / 1000));
  const signature = secret && createHmac('sha256', secret).update(`${timestamp}.${body}`).digest('hex');
  const headers = {
    'Content-Type': 'application/json',
    'User-Agent': 'Gavel',
    'Gavel-Id': id,
    'Gavel-Timestamp': timestamp,
    ...(signature && { 'Gavel-Signature': `sha256=${signature}` }),
  };
  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    const { request } = url.protocol === 'https:' ? https : http;
    request(url, { method: 'POST', headers, signal, agent: false }, resolve).on('error', reject).end(body);
  });
  // Its body is of no use, and may have no end.
  response.destroy();
  const { statusCode: status = 0 } = response;
  if (status >= 300 && status < 400)
    throw new Refusal(`answered with a redirect, which is not followed (HTTP ${status})`);
  if (status < 200 || status >= 300) throw new Refusal(`refused it (HTTP ${status})`);
}
