import { SimpleGrid, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { hooks, urlOf } from '../api/client';
import { useUrlState } from '../api/hooks';
import { MonthPicker } from '../parts/forms';
import { Section, Tag, View } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { Rows } from '../parts/table';
import { count, PATTERNS } from '../words';
import { FlagLink, PriorityTag, STANDING, StatusTag } from './labels';

export function GroupView(): ReactNode {
  const [{ name: group = '', month = '' }] = useUrlState();
  const profile = hooks.useQuery('get', '/v1/groups/{group}', { params: { path: { group }, query: { month } } });
  return (
    <View
      title={group}
      about="A firm with its affiliates, beside its peers."
      actions={<MonthPicker month={month} pathOf={(other) => urlOf('/group', { name: group, month: other })} />}
    >
      <Loaded query={profile} lines={12}>
        {({ activity, flags, tests, untested }) => (
          <>
            <SimpleGrid cols={2} spacing="sm">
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
              <Section title="Its flags" about="Of any month.">
                <Rows
                  rows={flags}
                  empty="It has never been flagged."
                  columns={[
                    ['Month', (flag) => flag.month, 'tight'],
                    ['Pattern', (flag) => <FlagLink flag={flag} />],
                    ['Priority', (flag) => <PriorityTag flag={flag} />, 'tight'],
                    ['Status', (flag) => <StatusTag flag={flag} />, 'tight'],
                  ]}
                />
              </Section>
            </SimpleGrid>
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
        )}
      </Loaded>
    </View>
  );
}
