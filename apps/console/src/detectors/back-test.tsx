import { Button, Stack, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { firstMonth, FromMonth } from '../admin/from-month';
import { api, type Shape } from '../api/client';
import { useChange, useMe, useUrlState } from '../api/hooks';
import { OutcomeTag } from '../flags/labels';
import { Ask, Reason } from '../parts/forms';
import { Note, Quiet, Section } from '../parts/layout';
import { AuctionLink, GroupLink, MessageLink } from '../parts/links';
import { Failure } from '../parts/loaded';
import { SomeRows } from '../parts/table';
import { clock, count, counted, STATUSES } from '../words';

type Test = Shape<'DetectorTest'>;

export function BackTest({ shown }: { shown: Shape<'ShownDetector'> }): ReactNode {
  const { name, version, test, whyNotAdoptable } = shown;
  const [, set] = useUrlState();
  const params = { path: { name } };
  const follow = ({ data }: { data?: Shape<'Job'> }): void => set({ job: String(data?.id) }, true);
  const testing = useChange(() => api.POST('/v1/detectors/{name}/tests', { params, body: { version } }).then(follow));
  const isSupervisor = useMe().is('supervisor');
  return (
    <Section
      title={`Back-test of version ${version}`}
      about={test && !test.failure && summaryOf(test)}
      actions={
        <>
          <Button variant={test ? 'default' : 'filled'} loading={testing.isPending} onClick={() => testing.mutate()}>
            {test ? 'Back-test again' : 'Back-test'}
          </Button>
          <Ask
            label="Adopt"
            title={`Adopt version ${version} of ${name}`}
            about="Its flags go into the queue. Those of an earlier version that it drops are marked, and keep their history."
            submit="Adopt"
            button={{ variant: shown.inForce.some((one) => one.version === version) ? 'default' : 'filled' }}
            offered={isSupervisor && whyNotAdoptable === null}
            onSubmit={({ text }) => {
              const body = { version, from: firstMonth(text('from')), reason: text('reason') ?? '' };
              return api.POST('/v1/detectors/{name}/adoptions', { params, body }).then(follow);
            }}
          >
            <Reason />
            <FromMonth />
          </Ask>
        </>
      }
    >
      <Failure error={testing.error} />
      {test?.failure ? (
        <Note tone="bad">
          It failed on {test.failure.month}. {test.failure.message}
        </Note>
      ) : (
        whyNotAdoptable !== null && <Quiet>{whyNotAdoptable} It cannot be adopted until it has.</Quiet>
      )}
      {test && !test.failure && <Flags flags={test.flags} />}
    </Section>
  );
}

function summaryOf({ months, flags }: Test): string {
  const total = (of: 'flags' | 'instances'): number => months.reduce((sum, month) => sum + month[of], 0);
  const isCut = flags.filter(({ outcome }) => outcome !== 'dropped').length < total('flags');
  return [
    `Over ${counted(months.length, 'month')}: ${counted(total('instances'), 'instance')}, which would make ${counted(total('flags'), 'flag')}.`,
    isCut ? 'These are the largest.' : '',
    `The slowest month took ${Math.max(0, ...months.map(({ seconds }) => seconds)).toFixed(1)} s. A back-test raises no flag.`,
  ].join(' ');
}

function Flags({ flags }: Pick<Test, 'flags'>): ReactNode {
  return (
    <SomeRows
      rows={flags}
      first={12}
      empty="It would raise no flag."
      columns={[
        ['Outcome', ({ outcome }) => <OutcomeTag outcome={outcome} />, 'tight'],
        ['Month', ({ month }) => month, 'tight'],
        ['Group', ({ group, month }) => <GroupLink group={group} month={month} />, 'tight'],
        ['Instances', ({ instances }) => count(instances), 'number'],
        [
          'The first few',
          ({ examples }) => (
            <Stack gap={0}>
              {examples.map(({ ts, what, auction, messages: [message] }, at) => (
                <Text key={at} size="xs">
                  {clock(ts)} {what}{' '}
                  {auction === null ? message && <MessageLink name={message} /> : <AuctionLink name={auction} />}
                </Text>
              ))}
            </Stack>
          ),
        ],
        flags.some(({ status }) => status) && [
          'Review so far',
          ({ status }) => status && STATUSES[status as Shape<'Status'>],
          'tight',
        ],
      ]}
    />
  );
}
