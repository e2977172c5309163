import { counted, listed } from '#base';
import { monthName, type Month } from '#market';
import {
  amountsOf,
  evidenceTables,
  flagFacts,
  historyTable,
  statusOf,
  type Flag,
  type FullFlag,
  type Instance,
} from '#surveillance';
import { formatCell, SOURCE_LABELS, textColumn, typed, type Table } from '#tables';
import { indented, renderFacts, renderTable, shellWord, wrap } from './tables.js';

const INSTANCES_SHOWN = 10;

const dollars = (amount: string): string => formatCell(typed('dollars', amount));

export function flagsTable(flags: readonly Flag[], title: string, note: string): string {
  return renderTable({
    name: '',
    title,
    note,
    columns: [
      ...['Flag', 'Priority', 'Pattern', 'Group'].map((header) => textColumn(header)),
      { header: 'Instances', kind: 'count' },
      { header: 'Harm', kind: 'dollars' },
      { header: 'Premium', kind: 'dollars' },
      textColumn('Status'),
      textColumn('Owner'),
    ],
    rows: flags.map((flag) => {
      const { harm, premium } = amountsOf(flag.evidence);
      return [
        flag.id,
        flag.priority,
        flag.pattern,
        flag.group,
        flag.evidence.instanceCount,
        harm,
        premium,
        statusOf(flag),
        flag.owner ?? undefined,
      ];
    }),
  });
}

export function flagsText(flags: readonly Flag[], months: readonly Month[]): string {
  const period = months.length === 0 ? 'an empty record' : listed(months.map(monthName), 3);
  if (flags.length === 0) return `No flags in ${period}.`;
  const synthetic = flags.some(({ evidence }) => evidence.synthetic) ? ' The data is synthetic.' : '';
  const sources = [...new Set(flags.map(({ source }) => source))];
  const table = flagsTable(
    flags,
    `${counted(flags.length, 'flag')} in ${period}`,
    `Most urgent first. A flag asks for review; it is not a finding. Source: ${SOURCE_LABELS[sources.length > 1 ? 'mixed' : (sources[0] ?? 'mixed')]}.${synthetic}`,
  );
  return [
    table,
    ...flags.map(
      ({ id, evidence }) => `  ${id}  ${wrap(evidence.sentence, 80).join(`\n${' '.repeat(id.length + 4)}`)}`,
    ),
  ].join('\n\n');
}

function instanceText({ id, evidence }: Flag, instance: Instance): string {
  const { ts, firm, instrument, what, auction, messages, borneBy } = instance;
  const amounts = Object.entries<string | undefined>(amountsOf(evidence, instance)).flatMap(([name, amount]) =>
    amount === undefined ? [] : `  ${name} ${dollars(amount)}`,
  );
  const next = [
    ...(auction === null ? [] : [`gavel explain ${shellWord(auction)} --flag ${id}`]),
    ...(messages.length === 0 ? [] : [`gavel messages ${messages.join(' ')}`]),
  ];
  return [
    `  ${formatCell(typed('time', ts))}  ${firm}  ${instrument}${amounts.join('')}`,
    indented(borneBy === undefined ? what : `${what}. Borne by: ${borneBy}`, 4),
    `    ${next.join('    ')}`,
  ].join('\n');
}

export function flagSections(flag: FullFlag, past: readonly Table[], all: boolean): string[] {
  const { sentence, instances } = flag.evidence;
  const shown = all ? instances : instances.slice(0, INSTANCES_SHOWN);
  const heading =
    shown.length < instances.length
      ? `The first ${shown.length} of ${counted(instances.length, 'instance')}; --all lists the rest`
      : 'Every instance';
  return [
    `Flag ${flag.id}\n${indented(sentence, 2)}`,
    renderFacts(flagFacts(flag)),
    ...past.filter(({ rows }) => rows.length > 0).map(renderTable),
    ...evidenceTables(flag).map(renderTable),
    [heading, ...shown.map((one) => instanceText(flag, one))].join('\n\n'),
    renderTable(historyTable(flag)),
    `The group beside its peers: gavel profile ${shellWord(flag.group)} --month ${flag.month}`,
  ];
}
