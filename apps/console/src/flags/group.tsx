import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { Navigate } from 'react-router';
import { hooks, statusOf, urlOf, type Shape } from '../api/client';
import { useUrlState } from '../api/hooks';
import { AuctionsSection } from '../auctions/search';
import { Past } from '../cases/past';
import { MonthPicker } from '../parts/forms';
import { Columns, Section, Tag, View } from '../parts/layout';
import { To } from '../parts/links';
import { Failure, Loaded } from '../parts/loaded';
import { Rows } from '../parts/table';
import { Groups } from '../search/groups';
import { Affiliations, useAffiliations } from '../search/lists';
import { count, monthName, PATTERNS } from '../words';
import { STANDING } from './labels';

/** With no name it lists the groups, and with no month it shows the latest. */
export function GroupView(): ReactNode {
  const [{ name, month }] = useUrlState();
  const months = hooks.useQuery('get', '/v1/months');
  if (!name) return <Groups month={month} />;
  if (month) return <Group key={name} group={name} month={month} />;
  return (
    <Loaded query={months}>
      {([latest]) =>
        latest ? (
          <Navigate to={urlOf('/group', { name, month: latest })} replace />
        ) : (
          <View title={name} about="No month has data yet." />
        )
      }
    </Loaded>
  );
}

function Group({ group, month }: { group: string; month: string }): ReactNode {
  const profile = hooks.useQuery('get', '/v1/groups/{group}', { params: { path: { group }, query: { month } } });
  const firms = useAffiliations({ group });
  const isUnknown = statusOf(firms.query.error) === 404;
  return (
    <View
      title={firms.query.data?.items[0]?.group ?? group}
      about="A firm with its affiliates, beside its peers."
      actions={<MonthPicker month={month} pathOf={(other) => urlOf('/group', { name: group, month: other })} />}
    >
      {isUnknown ? (
        <>
          <Failure error={firms.query.error} />
          <To to={urlOf('/search', { q: group })}>Search for it</To>
        </>
      ) : (
        <>
          <Affiliations paged={firms} of="group" />
          <Columns span={6} aside={<Past group={group} title="Its flags and cases, of any month" />}>
            <Loaded query={profile} lines={8}>
              {(found) => <Activity profile={found} />}
            </Loaded>
          </Columns>
          <AuctionsSection
            query={{ group, ...monthSpan(month) }}
            about={`Those of ${monthName(month)} that its firms started or ended.`}
          />
          {profile.data && <Tests profile={profile.data} />}
        </>
      )}
    </View>
  );
}

function monthSpan(month: string): { from: string; until: string } {
  const [year = 0, number = 0] = month.split('-').map(Number);
  const next = number === 12 ? `${year + 1}-01` : `${year}-${String(number + 1).padStart(2, '0')}`;
  return { from: `${month}-01T00:00:00`, until: `${next}-01T00:00:00` };
}

function Activity({ profile: { activity } }: { profile: Shape<'Profile'> }): ReactNode {
  return (
    <Section
      title="Activity"
      about="Counts say who is busy, and nothing more. Rank and median are among the groups that did any."
    >
      <Rows
        rows={activity}
        columns={[
          ['_Activity', ({ name }) => name],
          ['Count', (one) => count(one.count), 'number'],
          ['Rank', ({ rank, groups }) => rank && `${rank} of ${groups}`, 'number'],
          ['Median', ({ median }) => median && count(median), 'number'],
          ['All groups', ({ total }) => count(total), 'number'],
        ]}
      />
    </Section>
  );
}

function Tests({ profile: { group, tests, untested } }: { profile: Shape<'Profile'> }): ReactNode {
  return (
    <>
      <Section title="Under each test that it gave data for" about="A test that raised no flag says why.">
        <Rows
          rows={tests}
          columns={[
            ['Pattern', ({ pattern }, at) => tests[at - 1]?.pattern !== pattern && PATTERNS[pattern], 'tight'],
            [
              'Test',
              ({ name, flagged, initiator, whyNot }) => (
                <>
                  {initiator && initiator !== group ? `${name}: ${initiator}` : name}{' '}
                  {flagged && <Tag tone="bad">Flagged</Tag>}
                  <Text size="xs" c="dimmed">
                    {whyNot}
                  </Text>
                </>
              ),
            ],
            ...STANDING,
            ['Peers observed', ({ peers }) => count(peers.observed), 'number'],
            ['Peers expected', ({ peers }) => peers.expected.toFixed(1), 'number'],
          ]}
        />
      </Section>
      {untested.length > 0 && (
        <Section title="Not tested">
          <Rows
            rows={untested}
            columns={[
              ['Pattern', ({ pattern }) => PATTERNS[pattern], 'tight'],
              ['Why', ({ why }) => why],
            ]}
          />
        </Section>
      )}
    </>
  );
}
