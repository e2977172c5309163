import { Button, Group, Text, TextInput } from '@mantine/core';
import { useState, type ChangeEvent, type ReactNode } from 'react';
import { hooks, type Shape } from '../api/client';
import { useUrlState } from '../api/hooks';
import { AskedJob } from '../data/asked-job';
import { Note, Section, View } from '../parts/layout';
import { Loaded } from '../parts/loaded';
import { Rows } from '../parts/table';
import { clock, monthName, who } from '../words';
import { firstMonth, FromMonth, fromWhen } from './from-month';
import { BackTest, byMonth, listed, type Proposal } from './threshold-test';
import { TwoLines } from './two-lines';

type List = Shape<'ThresholdList'>;
type Boxes = Partial<Record<string, string>>;

function proposalIn(boxes: Boxes, { thresholds }: List): Proposal {
  const filled = thresholds.filter(({ name }) => boxes[name]);
  return {
    thresholds: Object.fromEntries(filled.map(({ name }) => [name, Number(boxes[name])])),
    from: firstMonth(boxes.from),
  };
}

const isEmpty = ({ thresholds }: Proposal): boolean => Object.keys(thresholds).length === 0;

export function ThresholdsView(): ReactNode {
  const query = hooks.useQuery('get', '/v1/thresholds');
  return (
    <View title="Thresholds" about="See what another value would have flagged in past months before adopting it.">
      <Loaded query={query} lines={10}>
        {(list) => (
          <>
            <Trial list={list} />
            <Section title="History">
              <Rows
                rows={list.history.toReversed()}
                empty="They have never been changed."
                columns={[
                  ['Exchange time', ({ at }) => clock(at), 'tight'],
                  ['Who', ({ by }) => who(by)],
                  ['Change', (change) => listed(change.thresholds)],
                  ['From', ({ from }) => (from === null ? 'Every month' : monthName(from)), 'tight'],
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

/** The URL holds what was back-tested. The boxes follow it until they are typed in, and only what both say can be adopted. */
function Trial({ list }: { list: List }): ReactNode {
  const [state, set] = useUrlState();
  const url = JSON.stringify(state);
  const [typed, setTyped] = useState<{ url: string; boxes: Boxes } | null>(null);
  const [adopted, setAdopted] = useState<{ proposal: Proposal; job: number } | null>(null);
  const [wasEmpty, setWasEmpty] = useState(false);
  if (typed && typed.url !== url) setTyped(null);
  const boxes = typed?.boxes ?? state;
  const [tested, wanted] = [proposalIn(state, list), proposalIn(boxes, list)];
  const box = (name: string): object => ({
    value: boxes[name] ?? '',
    onChange: ({ currentTarget }: ChangeEvent<HTMLInputElement>): void =>
      setTyped({ url, boxes: { ...boxes, [name]: currentTarget.value } }),
  });
  return (
    <>
      <form
        onSubmit={(event) => {
          event.preventDefault();
          setAdopted(null);
          setWasEmpty(isEmpty(wanted));
          set(boxes);
        }}
      >
        <Section
          title="Values"
          about={`What is in force for ${monthName(list.month)}, with any other months' values under it.`}
        >
          <Values list={list} box={box} />
          {wasEmpty && isEmpty(wanted) && <Note tone="bad">Type another value for at least one threshold.</Note>}
          <Group justify="flex-end" align="flex-end" gap="xs">
            <FromMonth w={130} {...box('from')} />
            <Button type="submit">Back-test</Button>
          </Group>
        </Section>
      </form>
      {!isEmpty(tested) && (
        <BackTest
          proposal={tested}
          list={list}
          isOutdated={JSON.stringify(tested) !== JSON.stringify(wanted)}
          onAdopted={(job) => {
            setAdopted({ proposal: tested, job });
            set(Object.fromEntries(Object.keys(state).map((name) => [name, undefined])));
          }}
        />
      )}
      {adopted && isEmpty(tested) && <Adopted {...adopted} />}
    </>
  );
}

function Values({ list, box }: { list: List; box: (name: string) => object }): ReactNode {
  return (
    <Rows
      rows={list.thresholds}
      columns={[
        [
          'Threshold',
          ({ name, means }) => (
            <TwoLines under={means}>
              <Text span inherit ff="monospace">
                {name}
              </Text>
            </TwoLines>
          ),
        ],
        ['Default', ({ initial }) => initial, 'number'],
        [
          'In force',
          ({ value, periods }) => (
            <>
              <b>{value}</b>
              {periods.length > 1 &&
                byMonth(periods).map((period) => (
                  <Text key={period} size="xs" c="dimmed">
                    {period}
                  </Text>
                ))}
            </>
          ),
          'number',
        ],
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
              w={90}
              ml="auto"
              styles={{ input: { minHeight: 22, height: 22 } }}
              {...box(name)}
            />
          ),
          'number',
        ],
      ]}
    />
  );
}

function Adopted({ proposal, job }: { proposal: Proposal; job: number }): ReactNode {
  return (
    <>
      <Note tone="good">
        Adopted {listed(proposal.thresholds)}, {fromWhen(proposal.from)}.
      </Note>
      <AskedJob id={job}>
        {({ state, failure }) =>
          state !== 'done' && (
            <Note tone="bad">
              The flags do not follow the new values yet.{' '}
              {failure?.detail ?? 'The server stopped before the detectors had run.'}
            </Note>
          )
        }
      </AskedJob>
    </>
  );
}
