import { Group, SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import { hooks, urlOf, type Shape } from '../api/client';
import { useUrlState } from '../api/hooks';
import { Download } from '../parts/download';
import { TextFilter } from '../parts/forms';
import { Section, Stat, View } from '../parts/layout';
import { To } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { Rows, type Column } from '../parts/table';
import { capital, count, counted, patternName } from '../words';
import { OUTCOMES } from './labels';

type Figures = Shape<'TeamFigures'>;

const FATES = ['flags', 'awaiting', 'suppressed', 'unsupported', 'dismissed', 'cautioned', 'referred'] as const;
const share = (percent: string | null): string => (percent === null ? 'n/a' : `${percent}%`);

/** The last row is of them all. */
function withAll<Row, All>(
  rows: readonly Row[],
  nameOf: (row: Row) => ReactNode,
  all: All,
): ({ name: ReactNode } & (Row | All))[] {
  return rows.length === 0 ? [] : [...rows.map((row) => ({ ...row, name: nameOf(row) })), { ...all, name: <b>All</b> }];
}

export function TeamView(): ReactNode {
  const [{ from, to }] = useUrlState();
  const query = hooks.useQuery('get', '/v1/team', { params: { query: { from, to } } });
  return (
    <View
      title="Team"
      about="What is in hand today, and what became of cases and flags."
      actions={<Download href={urlOf('/v1/team/workbook', { from, to })}>Workbook</Download>}
    >
      <Group gap="xs" align="flex-end">
        <TextFilter name="from" label="From month" placeholder="YYYY-MM" w={110} />
        <TextFilter name="to" label="To month" placeholder="YYYY-MM" w={110} />
      </Group>
      <Loaded query={query} lines={12}>
        {(figures) => <Tables figures={figures} />}
      </Loaded>
    </View>
  );
}

function Tables({ figures }: { figures: Figures }): ReactNode {
  const { ages, owners, workload, outcomes, closing, patterns, flags, today, from, to } = figures;
  const period = from === null && to === null ? '' : ` from ${from ?? 'the first month'} to ${to ?? 'the last'}`;
  return (
    <>
      <SimpleGrid cols={{ base: 2, md: 4 }} spacing="sm">
        <Stat label="Open cases" value={count(workload.cases)} about={`${count(workload.overdue)} overdue`} />
        <Stat label="Flags in no case" value={count(workload.flags)} about="They await a decision" />
        <Stat
          label="Median time to close"
          value={closing.medianDays === null ? 'n/a' : counted(closing.medianDays, 'day')}
          about={`Of ${counted(closing.cases, 'case')}`}
        />
        <Stat
          label="Flags dismissed"
          value={share(flags.dismissedPercent)}
          about={`Of ${count(flags.dismissed + flags.cautioned + flags.referred)} decided`}
        />
      </SimpleGrid>
      <Section
        title="Open cases by owner and age"
        about={`On ${today}, whatever the months. Escalated cases are among them.`}
      >
        <Rows
          rows={withAll(
            owners,
            ({ owner }) => (
              <To to={urlOf('/cases', { owner: owner ?? 'none' })}>{owner ?? 'Nobody'}</To>
            ),
            workload,
          )}
          empty="Nothing is in hand."
          columns={[
            ['Owner', ({ name }) => name],
            ...ages.map((age, at): Column<Figures['workload']> => [
              age,
              ({ byAge }) => count(byAge[at] ?? 0),
              'number',
            ]),
            ['All', ({ cases }) => count(cases), 'number'],
            ['Overdue', ({ overdue }) => count(overdue), 'number'],
            ['Awaiting a result', ({ referred }) => count(referred), 'number'],
            ['Flags in no case', (one) => count(one.flags), 'number'],
          ]}
        />
      </Section>
      <Section title="Time to close" about={`Calendar days from opening to outcome, of cases decided${period}.`}>
        <Rows
          rows={withAll(outcomes, ({ outcome }) => OUTCOMES[outcome], closing)}
          columns={[
            ['Outcome', ({ name }) => name],
            ['Cases', ({ cases }) => count(cases), 'number'],
            ['Median days', ({ medianDays }) => medianDays ?? 'n/a', 'number'],
            ['Longest', ({ longestDays }) => longestDays ?? 'n/a', 'number'],
          ]}
        />
      </Section>
      <Section
        title="What became of each pattern's flags"
        about={`Flags of the months${period || ' on record'}. The share is of those that were decided.`}
      >
        <Rows
          rows={withAll(
            patterns,
            ({ pattern }) => (
              <To to={urlOf('/flags', { pattern })}>{patternName(pattern)}</To>
            ),
            flags,
          )}
          empty="There are no flags."
          columns={[
            ['Pattern', ({ name }) => name, 'tight'],
            ['Share dismissed', ({ dismissedPercent }) => share(dismissedPercent), 'number'],
            ...FATES.map((fate): Column<Figures['flags']> => [capital(fate), (one) => count(one[fate]), 'number']),
          ]}
        />
      </Section>
    </>
  );
}
