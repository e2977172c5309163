import { Group, Paper, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type Shape } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { ChoiceFilter } from '../parts/forms';
import { Tag, View, type Tone } from '../parts/layout';
import { PagedRows } from '../parts/table';
import { clock, counted } from '../words';
import { DayAndTime, TwoLines } from './two-lines';

type Alert = Shape<'ListedAlert'>;

const STATES: Record<Alert['state'], string> = {
  waiting: 'Waiting',
  retrying: 'Trying again',
  sent: 'Sent',
  failed: 'Failed',
  dropped: 'Dropped',
};
const TONES: Record<Alert['state'], Tone> = {
  waiting: 'info',
  retrying: 'warning',
  sent: 'good',
  failed: 'bad',
  dropped: 'plain',
};

export function AlertsView(): ReactNode {
  const [params] = useUrlState();
  const state = params.state as Alert['state'] | undefined;
  const paged = usePaged(['alerts', state], (cursor) =>
    api.GET('/v1/alerts', { params: { query: { state, cursor, limit: 20 } } }),
  );
  return (
    <View
      title="Alerts"
      about="The mail and webhook messages of the last 90 days. Only the server's operator can set where they go."
    >
      <Paper className="section" p="sm">
        <Stack gap="xs">
          <Group>
            <ChoiceFilter name="state" label="State" choices={STATES} />
          </Group>
          <PagedRows
            paged={paged}
            empty={
              state
                ? 'No alert is in that state.'
                : 'There have been none. They are off until the operator sets a mail server or a webhook.'
            }
            columns={[
              ['When', ({ createdAt }) => <DayAndTime at={clock(createdAt)} />, 'tight'],
              [
                'Message',
                ({ subject, channel, to }) => (
                  <TwoLines under={`${channel === 'mail' ? 'Mail to' : 'Webhook at'} ${to}`}>{subject}</TwoLines>
                ),
              ],
              ['State', (alert) => <Outcome {...alert} />],
            ]}
          />
        </Stack>
      </Paper>
    </View>
  );
}

function Outcome({ state, problem, attempts, triedAt, dueAt }: Alert): ReactNode {
  const facts = [
    problem,
    problem && attempts > 0 && `Tried ${counted(attempts, 'time')}.`,
    state === 'sent' && triedAt && `At ${clock(triedAt)}.`,
    dueAt && `Due at ${clock(dueAt)}.`,
  ];
  return (
    <TwoLines under={facts.filter(Boolean).join(' ')}>
      <Tag tone={TONES[state]}>{STATES[state]}</Tag>
    </TwoLines>
  );
}
