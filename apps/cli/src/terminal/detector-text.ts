import { counted, describeActor, sumOf } from '#base';
import type { DetectorTest, ListedDetector, ShownDetector } from '#surveillance';
import { textColumn, type Column } from '#tables';
import { clock, indented, renderFacts, renderTable } from './tables.js';

const count = (header: string): Column => ({ header, kind: 'count' });

function standing({ state, inForce }: ListedDetector): string {
  const versions = inForce.map(({ version, from }) => `version ${version}${from === null ? '' : ` from ${from}`}`);
  return state === 'adopted' ? `adopted: ${versions.join(', then ')}` : state;
}

export function detectorsTable(detectors: readonly ListedDetector[]): string {
  if (detectors.length === 0) return 'No detector has been saved. See gavel detectors save --help.';
  return renderTable({
    name: '',
    title: counted(detectors.length, 'saved detector'),
    note: 'In full: gavel detectors show NAME',
    columns: [textColumn('Name'), count('Versions'), textColumn('State', 24), textColumn('Looks for', 40)],
    rows: detectors.map((one) => [one.name, one.latest, standing(one), one.about]),
  });
}

export function testSections({ months, flags, failure }: DetectorTest): string[] {
  if (failure) return [`Its back-test failed on ${failure.month}.\n${indented(failure.message, 2)}`];
  const total = sumOf(months, (month) => month.flags);
  const shown = flags.filter(({ outcome }) => outcome !== 'dropped').length;
  return [
    renderTable({
      name: '',
      title: `The back-test, over ${counted(months.length, 'month')}`,
      note: 'A group with too few instances is not flagged.',
      columns: [textColumn('Month'), count('Instances'), count('Flags')],
      rows: months.map((one) => [one.month, one.instances, one.flags]),
    }),
    renderTable({
      name: '',
      title: 'What it would flag',
      note: `Beside the flags that the detector has now.${shown < total ? ` These are the largest of ${counted(total, 'flag')}.` : ''}`,
      columns: [
        textColumn('Month'),
        textColumn('Outcome'),
        textColumn('Group'),
        count('Instances'),
        textColumn('The first', 54),
      ],
      rows: flags.map(({ month, outcome, status, group, instances, examples: [first] }) => [
        ...[month, status === null ? outcome : `${outcome} (${status})`, group, instances],
        first && `${clock(first.ts)} ${first.what}`,
      ]),
    }),
  ];
}

export function detectorSections(shown: ShownDetector): string[] {
  const { name, version, latest, definition, test, history } = shown;
  return [
    `${name}, version ${version} of ${latest}\n${indented(definition.about, 2)}`,
    renderFacts([
      ['State', standing(shown)],
      ['Rule', definition.rule],
      ['Flags', `${definition.priority} priority, from ${counted(definition.leastInstances, 'instance')} in a month`],
      ['Adoption', shown.whyNotAdoptable ?? 'This version has passed its back-test.'],
    ]),
    definition.query.replace(/^/gm, '  '),
    ...(test ? testSections(test) : []),
    renderTable({
      name: '',
      title: 'History',
      note: 'In exchange time.',
      columns: [{ header: 'When', kind: 'time' }, textColumn('Who', 24), textColumn('What'), textColumn('Why', 24)],
      rows: history.map((entry) => [
        entry.at,
        describeActor(entry.by),
        `${entry.action} version ${entry.version}${entry.from === null ? '' : ` from ${entry.from}`}`,
        entry.reason ?? undefined,
      ]),
    }),
  ];
}
