import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, type Shape } from '../api/client';
import { useMe } from '../api/hooks';
import { OutcomeTag } from '../flags/labels';
import { Ask, Reason } from '../parts/forms';
import { Note, Section } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { Rows } from '../parts/table';
import { count, counted, monthName, patternName, STATUSES } from '../words';
import { fromWhen } from './from-month';

type List = Shape<'ThresholdList'>;
type Periods = List['thresholds'][number]['periods'];

export interface Proposal {
  readonly thresholds: Record<string, number>;
  readonly from: string | null;
}

export const listed = (thresholds: object): string =>
  Object.entries(thresholds)
    .map((entry) => entry.join(' = '))
    .join(', ');

export function byMonth(periods: Periods): string[] {
  return periods.map(({ from, value }, at) => {
    const next = periods[at + 1]?.from;
    return `${value} ${from === null && next ? `before ${monthName(next)}` : fromWhen(from)}`;
  });
}

interface Props {
  readonly proposal: Proposal;
  readonly list: List;
  /** The boxes above now say something else. */
  readonly isOutdated: boolean;
  readonly onAdopted: (job: number) => void;
}

export function BackTest({ proposal, list, isOutdated, onAdopted }: Props): ReactNode {
  const query = useQuery({
    queryKey: ['back-test', proposal],
    queryFn: async () => (await api.POST('/v1/thresholds/tests', { body: proposal })).data,
  });
  const change = `${listed(proposal.thresholds)}, ${fromWhen(proposal.from)}`;
  return (
    <Section
      title={`Back-test of ${change}`}
      about={query.data && summaryOf(query.data)}
      actions={
        <Ask
          label="Adopt"
          title={`Adopt ${change}`}
          about="Flags that the new values drop are marked, and keep their history."
          submit="Adopt"
          button={{ variant: 'filled', disabled: isOutdated }}
          offered={useMe().is('supervisor') && query.isSuccess}
          seen={list.version}
          onSubmit={async ({ text }, seen) => {
            const body = { ...proposal, reason: text('reason') ?? '', seen };
            const { data } = await api.POST('/v1/thresholds', { body });
            if (data) onAdopted(data.id);
          }}
        >
          <Rows
            rows={list.thresholds.filter(({ name }) => name in proposal.thresholds)}
            columns={[
              ['Threshold', ({ means }) => means],
              ['Until now', ({ periods }) => byMonth(periods).join(', ')],
              ['New', ({ name }) => `${proposal.thresholds[name] ?? ''} ${fromWhen(proposal.from)}`],
            ]}
          />
          <Reason />
        </Ask>
      }
    >
      {isOutdated && (
        <Note tone="warning">The boxes have changed since this back-test. Run it again before adopting.</Note>
      )}
      <Loaded query={query}>
        {({ months, rows }) =>
          months.length > 0 && (
            <Rows
              rows={rows.toSorted((a, b) => Number(a.outcome === 'kept') - Number(b.outcome === 'kept'))}
              empty="No flag either way."
              columns={[
                ['Outcome', ({ outcome }) => <OutcomeTag outcome={outcome} />],
                ['Month', ({ month }) => month, 'tight'],
                ['Pattern', ({ pattern }) => patternName(pattern)],
                ['Group', ({ group }) => group],
                ['Instances', ({ instances }) => count(instances), 'number'],
                ['Review so far', ({ status }) => status && STATUSES[status as Shape<'Status'>]],
              ]}
            />
          )
        }
      </Loaded>
    </Section>
  );
}

function summaryOf({ months, rows }: Shape<'BackTest'>): string {
  if (months.length === 0) return 'No month that it applies to is stored, so nothing was tested.';
  const tally = (outcome: string): string =>
    `${count(rows.filter((row) => row.outcome === outcome).length)} ${outcome}`;
  return `Over ${counted(months.length, 'month')}: ${['new', 'dropped', 'kept'].map(tally).join(', ')}. Nothing has been changed.`;
}
