import type { Command } from 'commander';
import { printable } from '#base';
import type { NewAuditEntry, Store } from '#store';
import { commandLineActor } from './environment.js';

/** A read is entered before it is made. A change is entered once it is done, since bad input must store nothing. */
export type Audit = 'read' | 'change';

let inHand: { readonly audit: Audit; readonly entry: NewAuditEntry } | null = null;

/** Has the command that is about to run entered in the audit log, once it has opened the record. */
export function auditAs(audit: Audit, command: Command): void {
  const names = [command.parent?.parent ? command.parent.name() : [], command.name()].flat();
  const { as: alias, ...options } = command.opts<{ as?: string }>();
  const subject = { arguments: command.args.map(printable), ...options };
  inHand = { audit, entry: { actor: commandLineActor({ as: alias }), action: `gavel ${names.join(' ')}`, subject } };
}

export async function audited<T>(store: Store, work: () => Promise<T>): Promise<T> {
  if (inHand?.audit === 'read') await store.audit.add(inHand.entry);
  const result = await work();
  if (inHand?.audit === 'change') await store.audit.add(inHand.entry);
  return result;
}
