import { Box, SimpleGrid, Text } from '@mantine/core';
import type { EChartsOption } from 'echarts';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Bars, Chart, type Palette } from '../parts/chart';
import { Section } from '../parts/layout';
import { GroupLink } from '../parts/links';
import { Rows } from '../parts/table';
import { chance, counted } from '../words';
import { STANDING, type Flag } from './labels';

type Test = Shape<'TestResult'>;

const SLOTS = ['4 before', '3 before', '2 before', 'Just before', 'At the auction'];

/** The picture that makes the case, and the figures behind it. */
export function TestEvidence({ test, month }: { test: Test; month: string }): ReactNode {
  const { name, slots, peers, bar, group, control, initiator, picture } = test;
  const about = slots
    ? 'Five equal stretches of a few seconds around each auction. News fills them alike; only someone who knows of the auction can fill the last alone.'
    : bar === null
      ? 'The rule allows none, so chance is not tested.'
      : `Expected from: ${control ?? "Its other responses, and its peers'."}`;
  const panel = (title: string, counts: readonly number[], last: keyof Palette): ReactNode => (
    <Box miw={0}>
      <Text size="xs" fw={600} truncate>
        {title}
      </Text>
      <Bars
        label={`${title}: ${counts.join(', ')}`}
        height={180}
        bars={counts.map((value, at) => [SLOTS[at] ?? '', value])}
        colorOf={(at) => (at === SLOTS.length - 1 ? last : 'quiet')}
      />
    </Box>
  );
  return (
    <Section title={name} about={about}>
      {slots ? (
        <SimpleGrid cols={peers.groups > 0 ? 2 : 1}>
          {panel(group, slots.own, 'alarm')}
          {peers.groups > 0 && panel(`Its ${counted(peers.groups, 'peer')} together`, slots.peers, 'main')}
        </SimpleGrid>
      ) : picture ? (
        <Picture picture={picture} />
      ) : (
        <BesidePeers test={test} />
      )}
      <Rows
        rows={[test, ...peers.busiest]}
        current={0}
        columns={[
          [
            `The group, then its busiest peers${initiator && initiator !== group ? ` in ${initiator}'s auctions` : ''}`,
            (one) => <GroupLink group={one.group} month={month} />,
          ],
          ...STANDING.slice(0, bar === null ? 3 : 4),
        ]}
      />
      {bar !== null && (
        <Text size="xs" c="dimmed">
          After correcting for the number of tests, a flag needs a p-value under {chance(bar)}.
        </Text>
      )}
    </Section>
  );
}

function Picture({ picture }: { picture: NonNullable<Test['picture']> }): ReactNode {
  const { title, note, headers, rows, spans } = picture;
  const names = headers.slice(1);
  const option = (palette: Palette): EChartsOption => ({
    legend: {},
    // Room for the longest bar's label.
    grid: { left: 4, right: 40, top: 30, bottom: 22 },
    xAxis: { type: 'value', minInterval: 1 },
    yAxis: {
      type: 'category',
      inverse: true,
      data: rows.map(({ label }) => label),
      axisLabel: { interval: 0 },
      axisLine: { onZero: !spans },
    },
    series: names.map((name, at) => ({
      type: 'bar',
      name,
      stack: spans ? 'all' : undefined,
      barMaxWidth: 12,
      color: at === 0 ? palette.alarm : palette.quiet,
      label: { show: !spans, position: 'right', color: palette.text, fontSize: 10 },
      data: rows.map(({ values }) => values[at]),
    })),
  });
  return (
    <Box miw={0}>
      <Text size="xs">
        <b>{title}.</b> {note}
      </Text>
      <Chart
        height={60 + (spans || names.length === 1 ? 18 : 30) * rows.length}
        option={option}
        label={`${title}: ${rows.map(({ label, values }) => `${label} ${values.join(' and ')}`).join(', ')}`}
      />
    </Box>
  );
}

function BesidePeers({ test }: { test: Test }): ReactNode {
  const groups = [test, ...test.peers.busiest];
  const option = (palette: Palette): EChartsOption => ({
    legend: {},
    xAxis: { type: 'value', minInterval: 1 },
    yAxis: { type: 'category', inverse: true, data: groups.map(({ group }) => group) },
    series: [
      {
        type: 'bar',
        name: 'Counted',
        stack: 'all',
        barMaxWidth: 16,
        color: palette.alarm,
        data: groups.map(({ observed }) => observed),
      },
      {
        type: 'bar',
        name: 'The rest',
        stack: 'all',
        color: palette.quiet,
        data: groups.map(({ observed, outOf }) => Math.max(outOf - observed, 0)),
      },
    ],
  });
  return (
    <Chart
      height={60 + 22 * groups.length}
      option={option}
      label={groups.map(({ group, observed, outOf }) => `${group}: ${observed} of ${outOf}`).join(', ')}
    />
  );
}

export function Timing({
  flag: {
    evidence: { timing },
  },
}: {
  flag: Flag;
}): ReactNode {
  const bars = timing.map(
    ({ withinMs, count }) => [withinMs === null ? 'later' : (withinMs / 1000).toFixed(1), count] as const,
  );
  return (
    timing.length > 0 && (
      <Section title="How soon each instance came" about="By half seconds from the start.">
        <Bars height={130} bars={bars} label={bars.map((bar) => bar.join(': ')).join(', ')} />
      </Section>
    )
  );
}
