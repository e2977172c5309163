import { Button, Group, Text, TextInput } from '@mantine/core';
import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { api, hooks, type Shape } from '../api/client';
import { useMe, useUrlState } from '../api/hooks';
import { OutcomeTag } from '../flags/labels';
import { Ask, Reason } from '../parts/forms';
import { Section, View } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { Rows } from '../parts/table';
import { clock, count, counted, patternName, STATUSES, who } from '../words';

interface Proposal {
  readonly thresholds: Record<string, number>;
  readonly from: string | null;
}

const listed = (thresholds: object): string =>
  Object.entries(thresholds)
    .map((entry) => entry.join(' = '))
    .join(', ');

export function ThresholdsView(): ReactNode {
  const query = hooks.useQuery('get', '/v1/thresholds');
  const [{ from = null, ...tried }] = useUrlState();
  const thresholds = Object.fromEntries(Object.entries(tried).map(([name, value]) => [name, Number(value)]));
  return (
    <View title="Thresholds" about="See what another value would have flagged in past months before adopting it.">
      <Loaded query={query} lines={10}>
        {(list) => (
          <>
            <Trial key={list.version} thresholds={list.thresholds} />
            {Object.keys(thresholds).length > 0 && <BackTest proposal={{ thresholds, from }} version={list.version} />}
            <Section title="History">
              <Rows
                rows={list.history.toReversed()}
                empty="They have never been changed."
                columns={[
                  ['Exchange time', ({ at }) => clock(at), 'tight'],
                  ['Who', ({ by }) => who(by)],
                  ['Change', (change) => listed(change.thresholds)],
                  ['From', (change) => change.from ?? 'Every month', 'tight'],
                  ['Why', ({ reason }) => reason],
                ]}
              />
            </Section>
          </>
        )}
      </Loaded>
    </View>
  );
}

function Trial({ thresholds }: Pick<Shape<'ThresholdList'>, 'thresholds'>): ReactNode {
  const [state, set] = useUrlState();
  return (
    <form
      onSubmit={(event) => {
        event.preventDefault();
        set(Object.fromEntries(new FormData(event.currentTarget)) as Record<string, string>);
      }}
    >
      <Section title="In force">
        <Rows
          rows={thresholds}
          columns={[
            [
              'Name',
              ({ name }) => (
                <Text ff="monospace" size="xs" mt={2}>
                  {name}
                </Text>
              ),
              'tight',
            ],
            ['Meaning', ({ means }) => means],
            ['Default', ({ initial }) => initial, 'number'],
            ['Value', ({ value }) => <b>{value}</b>, 'number'],
            [
              'Try',
              ({ name, least, most, whole }) => (
                <TextInput
                  name={name}
                  aria-label={`Try another ${name}`}
                  type="number"
                  min={least}
                  max={most}
                  step={whole ? 1 : 'any'}
                  defaultValue={state[name]}
                  w={90}
                  ml="auto"
                  styles={{ input: { minHeight: 22, height: 22 } }}
                />
              ),
              'number',
            ],
          ]}
        />
        <Group justify="flex-end" align="flex-end" gap="xs">
          <TextInput
            name="from"
            label="From the month"
            placeholder="YYYY-MM, or all"
            pattern="\d{4}-\d{2}"
            defaultValue={state.from}
            w={130}
          />
          <Button type="submit">Back-test</Button>
        </Group>
      </Section>
    </form>
  );
}

function BackTest({ proposal, version }: { proposal: Proposal; version: number }): ReactNode {
  const [state, set] = useUrlState();
  const query = useQuery({
    queryKey: ['back-test', proposal],
    queryFn: async () => (await api.POST('/v1/thresholds/tests', { body: proposal })).data,
  });
  const tally = (outcome: string): string =>
    `${count(query.data?.rows.filter((row) => row.outcome === outcome).length ?? 0)} ${outcome}`;
  const clear = (): void => set(Object.fromEntries(Object.keys(state).map((name) => [name, undefined])));
  return (
    <Section
      title={`Back-test of ${listed(proposal.thresholds)}`}
      about={
        query.data &&
        `Over ${counted(query.data.months.length, 'month')}: ${['new', 'dropped', 'kept'].map(tally).join(', ')}. Nothing has been changed.`
      }
      actions={
        useMe().is('supervisor') &&
        query.data && (
          <Ask
            label="Adopt"
            title="Adopt these thresholds"
            about={`${listed(proposal.thresholds)}, ${proposal.from === null ? 'for every month' : `from ${proposal.from}`}. Flags that they drop are marked, and keep their history.`}
            submit="Adopt"
            button={{ variant: 'filled' }}
            seen={version}
            onSubmit={({ text }, seen) =>
              api.POST('/v1/thresholds', { body: { ...proposal, reason: text('reason') ?? '', seen } }).then(clear)
            }
          >
            <Reason />
          </Ask>
        )
      }
    >
      <Loaded query={query}>
        {({ rows }) => (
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
        )}
      </Loaded>
    </Section>
  );
}
