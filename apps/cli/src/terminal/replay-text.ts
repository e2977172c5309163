import type { ReplayResult } from '#jobs';
import { compareText, counted, formatCount, printable, sumOf } from '#market';
import type { Fact } from '#tables';
import { formatDuration } from './progress.js';
import { renderFacts } from './tables.js';

export function replayText({ files, totals, months, days, classes }: ReplayResult, elapsedMs: number): string {
  const fresh = files.filter(({ known }) => !known);
  const stored = `Stored ${counted(
    sumOf(fresh, (file) => file.stored.messages),
    'message',
  )} from ${counted(fresh.length, 'file')}`;
  const skipped = files
    .filter(({ known }) => known)
    .map(
      ({ path, stored: { id, fileName } }) =>
        `${printable(path)} was already stored (import ${id}, ${fileName}), and counts once.`,
    );
  const rejects = Object.entries(totals.rejects).sort(([a, one], [b, other]) => other - one || compareText(a, b));
  const repeats = totals.repeats > 0 ? ` (${formatCount(totals.repeats)} more were in two files, and count once)` : '';
  const facts: Fact[] = [
    ['Months', `${months.join(', ')}: ${counted(days, 'trading day')}, ${counted(classes, 'class', 'classes')}`],
    ['Messages', `${formatCount(totals.messages)}${repeats}`],
    ['Events', formatCount(totals.events)],
    ['Trades', `${formatCount(totals.trades)}, for ${counted(totals.contracts, 'contract')}`],
    ['Auctions', formatCount(totals.auctions)],
    ['Rejects', formatCount(sumOf(rejects, ([, count]) => count))],
    ...rejects.map(([reason, count]): Fact => ['', `${formatCount(count)} ${reason}`]),
  ];
  const done = fresh.length > 0 ? [`${stored} and replayed them in ${formatDuration(elapsedMs)}.`] : [];
  return `${[...skipped, ...done, '', 'The classes and days that these files touch now hold:', renderFacts(facts)].join('\n')}\n`;
}
