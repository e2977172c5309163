import { invariant } from '#base';
import type { Queued } from '../outbox.js';
import type { AlertSettings } from '../settings.js';
import { unlessAborted } from '../turns.js';
import { sendMail } from './mail.js';
import { outgoing } from './message.js';
import { problemOf, Refusal } from './problems.js';
import { postWebhook } from './webhook.js';

const SERVERS = { mail: 'The mail server', webhook: 'The webhook' };

/** Makes one attempt, and gives why it failed or `null`. It throws only if it is stopped. */
export async function deliver(
  alert: Queued,
  { mail, webhook, publicUrl }: AlertSettings,
  stopped: AbortSignal,
  timeoutMs: number,
): Promise<string | null> {
  const [message, attempt] = [outgoing(alert, publicUrl), new AbortController()];
  const { signal } = attempt;
  const sending =
    alert.channel === 'mail'
      ? mail && sendMail(mail, alert.address, message, signal)
      : webhook && postWebhook(webhook, message, signal);
  invariant(sending, 'an alert is sent only on a channel that is set');
  const timer = setTimeout(() => {
    attempt.abort(new Refusal('did not answer in time'));
  }, timeoutMs);
  try {
    await unlessAborted(stopped, unlessAborted(signal, sending));
    return null;
  } catch (error) {
    stopped.throwIfAborted();
    return problemOf(SERVERS[alert.channel], signal.aborted ? signal.reason : error);
  } finally {
    clearTimeout(timer);
    attempt.abort();
  }
}
