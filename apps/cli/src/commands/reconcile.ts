import { counted, formatCount } from '#base';
import { monthName, type Month } from '#market';
import { differencesIn, readReconciliation, type ListedDifference } from '#reconcile';
import { withStore } from '../database.js';
import { write, writeSections, type JsonOptions } from '../terminal/output.js';
import { clock, indented, renderFacts, shellWord } from '../terminal/tables.js';

const MOST_SHOWN = 25;

export function reconcile({
  month,
  all,
  json,
}: JsonOptions & { readonly month: Month; readonly all?: boolean }): Promise<void> {
  return withStore(async (store) => {
    const { differences: count, ...summary } = await readReconciliation(store, month);
    if (summary.state !== 'agrees') process.exitCode = 1;
    let shown = 0;
    if (json) {
      // It streams: on a day that went wrong early, every trade may differ.
      await write(
        `${JSON.stringify({ ...summary, differenceCount: count }, null, 2).slice(0, -2)},\n  "differences": [`,
      );
      for await (const { difference } of differencesIn(store, month))
        await write(`${shown++ > 0 ? ',' : ''}\n    ${JSON.stringify(difference)}`);
      return write('\n  ]\n}\n');
    }

    const kinds = Object.entries(summary.byKind).map(([kind, its]) => [kind, formatCount(its)] as const);
    await writeSections([
      `Reconciliation of ${monthName(month)}\n${indented(summary.sentence, 2)}`,
      count > 0
        ? `${renderFacts(kinds)}\n\nOne early difference can cause many, so these are the first in each series and day (${formatCount(summary.seriesDays)}).`
        : '',
    ]);
    for await (const { difference } of differencesIn(store, month)) {
      if (!all && (!difference.first || shown === MOST_SHOWN)) break;
      await write(
        `${shown++ === summary.seriesDays ? '\nThose that came after them:\n' : ''}\n${differenceText(difference)}\n`,
      );
    }
    if (shown < count) await write(`\n--all lists the other ${counted(count - shown, 'difference')}.\n`);
  });
}

function differenceText({ ts, series, kind, sentence, arithmetic, auction, message }: ListedDifference): string {
  const next = [auction && `gavel explain ${shellWord(auction)}`, message && `gavel messages ${message}`].filter(
    Boolean,
  );
  const lines = [sentence, arithmetic && `By the rule: ${arithmetic}.`].flatMap((text) =>
    text ? indented(text, 4) : [],
  );
  return [
    `  ${clock(ts, 3)}  ${series}  ${kind}`,
    ...lines,
    ...(next.length > 0 ? [`    ${next.join('    ')}`] : []),
  ].join('\n');
}
