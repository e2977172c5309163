import { NativeSelect, SimpleGrid } from '@mantine/core';
import type { EChartsOption } from 'echarts';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { useUrlState } from '../api/hooks';
import { Bars, Chart, type Palette } from '../parts/chart';
import { Notes, Quiet, Section, Stat } from '../parts/layout';
import { Rows, type Column } from '../parts/table';
import { count, counted } from '../words';

type Row = readonly [name: string, figures: Shape<'PrintFigures'>];

const PARTS = { byExchange: 'Exchange', bySize: 'Size', bySpread: 'Quoted spread' } as const;
const PLACES = [
  ['inside', 'Inside', 'good'],
  ['at', 'At', 'main'],
  ['outside', 'Outside', 'alarm'],
  ['unquoted', 'No quote', 'quiet'],
] as const;
const MOST_CHARTED = 10;
const LETTERS_ACROSS = 80;

const shown = (value: string | null, before: string, after: string = ''): string =>
  value === null ? 'n/a' : before + value + after;

const COLUMNS: readonly Column<Row>[] = [
  ['Prints', ([, one]): string => count(one.prints), 'number'],
  ['Contracts', ([, one]): string => count(one.contracts), 'number'],
  ...PLACES.map(([field, label]): Column<Row> => [label, ([, one]): string => count(one[field]), 'number']),
  ['Effective spread', ([, one]): string => shown(one.effectiveSpread, '$'), 'number'],
  ['Quoted spread', ([, one]): string => shown(one.quotedSpread, '$'), 'number'],
  ['Ratio', ([, one]): string => shown(one.effectiveToQuoted, '', '%'), 'number'],
];

export function Figures({ report, download }: { report: Shape<'PrintsReport'>; download: ReactNode }): ReactNode {
  const { conditions, prints, contracts, cancelled, repeats, files, notes, warnings } = report;
  const [state, set] = useUrlState();
  const rows = Object.entries(conditions);
  const [name, chosen] =
    [state.condition, 'SLAN'].flatMap((one) => rows.filter(([its]) => its === one))[0] ?? rows[0] ?? [];
  const choices = rows.map(([value, { meaning }]) => ({
    value,
    label: meaning === null ? value : `${value}: ${meaning}`,
  }));
  return (
    <>
      <SimpleGrid cols={4} spacing="sm">
        <Stat label="Prints" value={count(prints)} about={`From ${counted(files.length, 'file')}`} />
        <Stat label="Contracts" value={count(contracts)} />
        <Stat label="Cancelled" value={count(cancelled)} about="Left out" />
        <Stat label="Repeated in another file" value={count(repeats)} about="Counted once" />
      </SimpleGrid>
      <Notes tone="warning" notes={warnings} />
      <Notes tone="info" notes={notes} />
      <Section
        title="By condition"
        about="The effective spread is twice the distance from the midpoint. A ratio of 100% is trading at the quote."
        actions={download}
      >
        <Charts rows={rows} />
        <Rows<Row>
          rows={rows}
          columns={[
            ['Condition', ([its]): string => its, 'tight'],
            ['Meaning', ([its]): string => conditions[its]?.meaning ?? 'Not known'],
            ...COLUMNS,
          ]}
        />
      </Section>
      {chosen && (
        <NativeSelect
          label="Within one condition"
          w={380}
          data={choices}
          value={name}
          onChange={({ currentTarget }) => set({ job: state.job, condition: currentTarget.value }, true)}
        />
      )}
      {chosen &&
        Object.entries(PARTS).map(([by, label]) => {
          const parts = Object.entries(chosen[by as keyof typeof PARTS]);
          return (
            <Section key={by} title={`${name ?? ''} by ${label.toLowerCase()}`}>
              {parts.length > 1 && <Charts rows={parts} />}
              <Rows<Row> rows={parts} columns={[[label, ([its]): string => its], ...COLUMNS]} />
            </Section>
          );
        })}
    </>
  );
}

function Charts({ rows: all }: { rows: readonly Row[] }): ReactNode {
  const rows = all.slice(0, MOST_CHARTED);
  const isCrowded = rows.length * Math.max(...rows.map(([name]) => name.length)) > LETTERS_ACROSS;
  const option = (palette: Palette): EChartsOption => ({
    legend: {},
    xAxis: {
      type: 'category',
      data: rows.map(([name]) => name),
      axisLabel: { interval: 0, rotate: isCrowded ? 30 : 0 },
    },
    yAxis: { type: 'value', max: 100, interval: 50, axisLabel: { formatter: '{value}%' } },
    series: PLACES.filter(([field]) => rows.some(([, one]) => one[field] > 0)).map(([field, name, color]) => ({
      type: 'bar',
      name,
      stack: 'all',
      barMaxWidth: 44,
      color: palette[color],
      data: rows.map(([, one]) => Math.round((1000 * one[field]) / one.prints) / 10),
    })),
  });
  const ratios = rows.flatMap(([name, { effectiveToQuoted: ratio }]) =>
    ratio === null ? [] : [[name, Math.round(Number(ratio))] as const],
  );
  return (
    <SimpleGrid cols={2} spacing="sm">
      <div>
        <Quiet>Share of prints, against the quote</Quiet>
        <Chart
          height={200}
          option={option}
          label="Prints inside, at and outside the quote; the table has the figures"
        />
      </div>
      <div>
        <Quiet>Effective spread, as a percentage of the quoted one</Quiet>
        <Bars height={200} bars={ratios} label="Effective against quoted spread; the table has the figures" />
      </div>
    </SimpleGrid>
  );
}
