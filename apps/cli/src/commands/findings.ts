import { printable } from '#base';
import { fillsTable, findingFacts, lossesTable, markFinding, readFinding } from '#reconcile';
import { withStore } from '../database.js';
import { commandLineActor, type ActingOptions } from '../environment.js';
import { writeJson, writeSections, type JsonOptions } from '../terminal/output.js';
import { renderFacts, renderTable, shellWord } from '../terminal/tables.js';

export function finding(ref: string, { json }: JsonOptions): Promise<void> {
  return withStore(async (store) => {
    const found = await readFinding(store, ref);
    if (json) return writeJson(found);
    const tables = [fillsTable([found], true), ...(found.undecided ? [] : [lossesTable([found], true)])];
    return writeSections([
      `${printable(found.ref)}\n${renderFacts(findingFacts(found))}`,
      ...tables.filter(({ rows }) => rows.length > 0).map(renderTable),
      `gavel explain ${shellWord(found.ref)} tells the auction's story.`,
    ]);
  });
}

export function mark(
  state: 'explained' | 'open',
  ref: string,
  options: ActingOptions & { readonly reason: string },
): Promise<void> {
  const actor = commandLineActor(options);
  return withStore(async (store) => {
    const marked = await markFinding(store, { ref, explained: state === 'explained', reason: options.reason, actor });
    return writeSections([`The finding on ${printable(marked.ref)} is now ${marked.state}.`]);
  });
}
