import { counted } from '#base';
import { findAuction, tellStory, type Story } from '#explain';
import { SOURCE_LABELS } from '#tables';
import { withStore } from '../database.js';
import { writeJson, writeSections, type JsonOptions } from '../terminal/output.js';
import { clock, indented, renderFacts, renderNotes, renderTable } from '../terminal/tables.js';

export function explain(name: string, { json }: JsonOptions): Promise<void> {
  return withStore(async (store) => {
    const story = await tellStory(store, await findAuction(store, name));
    return json ? writeJson(story) : writeSections(storySections(story));
  });
}

function storySections(story: Story): string[] {
  const { ref, mechanism, startedAt, told, fills, notes } = story;
  const during = story.moments.slice(story.moments.findIndex(({ kind }) => kind === 'start'));
  const moments = during.filter(({ notable }) => notable);
  const quiet = during.length - moments.length;
  const timeline = renderTable({
    name: '',
    title: 'What happened',
    note: `Seconds from the start.${quiet > 0 ? ` Not shown: ${counted(quiet, 'quote')} that left the best prices as they were.` : ''}`,
    columns: [
      { header: 'At', kind: 'elapsed' },
      { header: 'Message', kind: 'text' },
      { header: 'Firm', kind: 'text' },
      { header: 'What', kind: 'text', width: 66 },
    ],
    rows: moments.map(({ elapsedMs, message, firm, what }) => [
      elapsedMs,
      message ?? undefined,
      firm ?? undefined,
      what,
    ]),
  });
  return [
    `${mechanism.toUpperCase()} auction ${ref}\n${renderFacts([
      ['Source', SOURCE_LABELS[story.source]],
      ['Started', `${clock(startedAt, 6)}, exchange time`],
      ['Order', told.order],
      ['Market', told.market],
      ['Stop', told.stop],
      ['Timer', told.timer],
    ])}`,
    timeline,
    `Why it ended\n${indented(told.ending, 2)}`,
    ['Fills', ...fills.map(({ what }) => `  ${indented(what, 4).trimStart()}`), indented(told.result, 2)].join('\n'),
    renderNotes('Note', notes),
    `Its stored messages: gavel messages ${moments.flatMap(({ message }) => message ?? []).join(' ')}`,
  ];
}
