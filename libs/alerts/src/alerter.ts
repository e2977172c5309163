import { InputError, quoted } from '#base';
import type { Month } from '#market';
import type { PilotReport } from '#report';
import type { Store } from '#store';
import { deliver } from './channels/deliver.js';
import { CHANNELS, Destinations, shownAddress, type Channel } from './destinations.js';
import { KINDS } from './kinds/index.js';
import type { Kind } from './kinds/kind.js';
import { look } from './look.js';
import { Outbox, type Queued } from './outbox.js';
import type { AlertSettings } from './settings.js';
import { ifFree, unlessAborted } from './turns.js';

const TIMEOUT_MS = 30_000;
const DROPPED = 'Its address is no longer set, or its user has been disabled.';

export interface Attempt {
  readonly number: number;
  readonly subject: string;
  readonly channel: Channel;
  readonly to: string;
  /** `null` if it was sent. */
  readonly problem: string | null;
}

export interface AlerterParts {
  readonly report: (month: Month) => Promise<PilotReport>;
  readonly now?: () => Date;
  /** For one attempt. */
  readonly timeoutMs?: number;
}

/** Finds what people should be told, and tells them. Any number can work on one record. */
export class Alerter {
  private readonly outbox: Outbox;
  private readonly stopping = new AbortController();

  constructor(
    private readonly store: Store,
    private readonly settings: AlertSettings,
    private readonly parts: AlerterParts,
  ) {
    this.outbox = new Outbox(store);
  }

  /** Looks for every kind and then sends. A kind that cannot be looked for holds up no other. */
  async round(isEager: boolean = false): Promise<{ attempts: Attempt[]; errors: unknown[] }> {
    const errors: unknown[] = [];
    for (const kind of KINDS) await this.look(kind).catch((error: unknown) => errors.push(error));
    const attempts = await Promise.all(CHANNELS.map((channel) => this.send(channel, isEager)));
    await this.prune();
    return { attempts: attempts.flat(), errors };
  }

  async look(kind: Kind): Promise<void> {
    const { store, settings, parts } = this;
    const now = parts.now?.() ?? new Date();
    const today = (await store.journal.time()).dayOfDate(now);
    const report = (month: Month): Promise<PilotReport> => unlessAborted(this.stopping.signal, parts.report(month));
    await ifFree(store, kind.name, () =>
      look(kind, { store, today, dueDays: settings.dueDays, report }, settings, now),
    );
  }

  /** Tries what is due or, if eager, all that waits. */
  async send(channel: Channel, isEager: boolean = false): Promise<Attempt[]> {
    return (await ifFree(this.store, channel, () => this.sendAlone(channel, isEager))) ?? [];
  }

  /** One message to the team and the webhook, or to one owner. It is not tried again. */
  async trial(owner?: string): Promise<Attempt[]> {
    const destinations = await Destinations.of(this.store, this.settings);
    const all = owner === undefined ? destinations.for(null, false) : destinations.owner(owner);
    if (all.length === 0) {
      throw new InputError(
        owner === undefined
          ? 'Only owners are mailed. Name one with --owner, or set GAVEL_MAIL_TO.'
          : `${quoted(owner)} cannot be mailed: they are disabled, or have no address in GAVEL_MAIL_DOMAINS.`,
      );
    }
    const attempts: Attempt[] = [];
    for (const to of all) {
      const alert = await this.outbox.addTried({ ...to, kind: 'trial', subject: 'This is a trial', paths: ['/'] });
      const attempt = await this.attempt(alert);
      await this.outbox.settle(alert.number, attempt.problem === null ? 'sent' : 'failed', attempt.problem);
      attempts.push(attempt);
    }
    return attempts;
  }

  prune(): Promise<void> {
    return this.outbox.prune();
  }

  /** What is in hand fails at once, and stays due. */
  stop(): void {
    this.stopping.abort();
  }

  private async sendAlone(channel: Channel, isEager: boolean): Promise<Attempt[]> {
    const { outbox } = this;
    const attempts: Attempt[] = [];
    // Behind one that is not sent, the next of its kind goes on gathering, so an outage ends in two messages at most.
    const held = new Set<string>();
    for (const { number, kind, isDue, ...to } of await outbox.unsent(channel)) {
      this.stopping.signal.throwIfAborted();
      if (!(await Destinations.of(this.store, this.settings)).has(to)) {
        await outbox.settle(number, 'dropped', DROPPED);
        continue;
      }
      const line = JSON.stringify([kind, to]);
      const alert = (isDue || isEager) && !held.has(line) ? await outbox.begin(number) : undefined;
      const attempt = alert && (await this.attempt(alert));
      if (attempt?.problem !== null) held.add(line);
      if (!attempt) continue;
      await (attempt.problem === null
        ? outbox.settle(number, 'sent', null)
        : outbox.retryLater(number, attempt.problem));
      attempts.push(attempt);
    }
    return attempts;
  }

  private async attempt(alert: Queued): Promise<Attempt> {
    const { number, subject, channel } = alert;
    const problem = await deliver(alert, this.settings, this.stopping.signal, this.parts.timeoutMs ?? TIMEOUT_MS);
    return { number, subject, channel, to: shownAddress(alert), problem };
  }
}
