import type { EChartsOption, LineSeriesOption, ScatterSeriesOption } from 'echarts';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Chart, type Palette } from '../parts/chart';

type Story = Shape<'Story'>;
type Moment = Shape<'Moment'>;

/** Price against time, in full; what comes after the cursor is faint. */
export function PriceChart({ story, cursorMs }: { story: Story; cursorMs: number }): ReactNode {
  const { moments, fills, stop, elapsedMs, mechanism, marketAtStart } = story;
  const last = Math.max(elapsedMs, ...moments.map((one) => one.elapsedMs));
  // The auction keeps most of the width, unless the cursor is on something long before it.
  const leadIn = Math.min(Math.max(-(moments[0]?.elapsedMs ?? 0), last * 0.15), last * 0.5);
  const [fromMs, untilMs] = [Math.min(-leadIn, cursorMs * 1.05), Math.max(last * 1.06, 100)];
  const isStrategy = mechanism === 'coa';
  const point = (ms: number, price: string | null, name: string): object => ({
    name,
    value: [ms / 1000, Number(price ?? stop)],
    itemStyle: { opacity: ms > cursorMs ? 0.3 : 1 },
  });
  const prices = [
    stop,
    ...fills.map(({ price }) => price),
    ...moments.flatMap(({ kind, price }) => (kind === 'response' ? [price] : [])),
  ];

  const side = (
    name: string,
    field: 'bid' | 'ask' | 'nationalBid' | 'nationalAsk',
    color: string,
    type: 'solid' | 'dotted',
  ): LineSeriesOption => {
    const [first] = moments;
    const before = first?.kind === 'start' ? [[fromMs, marketAtStart[field]] as const] : [];
    const steps = [
      ...before,
      ...moments.map((one) => [one.elapsedMs, one.market[field]] as const),
      [untilMs, moments.at(-1)?.market[field] ?? null] as const,
    ];
    prices.push(...steps.map(([, price]) => price));
    return {
      type: 'line',
      name,
      step: 'end',
      symbol: 'none',
      color,
      lineStyle: { width: 1.5, type },
      data: steps.map(([ms, price]) => [ms / 1000, price ?? '-']),
    };
  };
  const dots = (name: string, color: string, symbol: string, some: readonly Moment[]): ScatterSeriesOption[] =>
    some.length === 0
      ? []
      : [
          {
            type: 'scatter',
            name,
            color,
            symbol,
            symbolSize: 11,
            z: 5,
            data: some.map((one) => point(one.elapsedMs, one.price, [one.firm ?? [], one.what].flat().join(': '))),
          },
        ];

  const option = (palette: Palette): EChartsOption => {
    const responses = moments.filter(({ kind, endedIt }) => kind === 'response' && !endedIt);
    const lines = [
      side(isStrategy ? 'Complex offer' : 'National offer', isStrategy ? 'ask' : 'nationalAsk', palette.text, 'solid'),
      side(isStrategy ? 'Complex bid' : 'National bid', isStrategy ? 'bid' : 'nationalBid', palette.quiet, 'solid'),
    ];
    const cents = prices.flatMap((price) => (price === null ? [] : Math.round(Number(price) * 100)));
    const step =
      [1, 2, 5, 10, 25, 50, 100, 500].find((size) => size * 7 >= Math.max(...cents) - Math.min(...cents)) ?? 5000;
    const edge = (value: number, by: number): number => ((Math.round(value / step) + by) * step) / 100;
    const mark = (ms: number, text: string, color: string): object => ({
      xAxis: ms / 1000,
      label: { formatter: text, color: palette.text, fontSize: 11 },
      lineStyle: { color, type: 'solid', width: 1 },
    });
    return {
      legend: { itemWidth: 16, itemGap: 14 },
      grid: { left: 4, right: 20, top: 46, bottom: 22 },
      tooltip: { trigger: 'item', formatter: '{b}' },
      xAxis: {
        type: 'value',
        min: fromMs / 1000,
        max: untilMs / 1000,
        splitLine: { show: false },
        axisLine: { onZero: false },
        axisLabel: { formatter: '{value} s', showMinLabel: false, showMaxLabel: false },
      },
      yAxis: {
        type: 'value',
        min: edge(Math.min(...cents), -1),
        max: edge(Math.max(...cents), 1),
        interval: step / 100,
        axisLine: { show: false },
        axisLabel: { formatter: (price: number) => price.toFixed(2) },
      },
      series: [
        ...lines,
        {
          ...{
            type: 'line',
            name: { aim: 'Stop', sal: 'Stop', hal: 'Exposed price', coa: 'Starting price' }[mechanism],
            symbol: 'none',
            color: palette.warm,
          },
          lineStyle: { width: 2.5, type: 'dashed' },
          data: [0, elapsedMs].map((ms) => [ms / 1000, stop]),
          markLine: {
            silent: true,
            symbol: 'none',
            precision: 4,
            data: [
              mark(0, 'Start', palette.quiet),
              mark(elapsedMs, 'End', palette.quiet),
              mark(cursorMs, '', palette.main),
            ],
          },
        },
        ...dots(
          'Response',
          palette.main,
          'circle',
          responses.filter(({ rejected }) => !rejected),
        ),
        ...dots(
          'Rejected or late',
          palette.main,
          'emptyCircle',
          responses.filter(({ rejected }) => rejected),
        ),
        ...dots(
          'What ended it',
          palette.alarm,
          'triangle',
          moments.filter(({ endedIt, kind }) => endedIt && kind !== 'timer'),
        ),
        {
          type: 'scatter',
          name: 'Fill',
          color: palette.good,
          symbol: 'diamond',
          symbolSize: 18,
          z: 4,
          data: fills.map((fill) => point(fill.elapsedMs, fill.price, `${fill.qty} at ${fill.price}`)),
        },
      ] as EChartsOption['series'],
    };
  };
  return (
    <Chart
      height={290}
      option={option}
      label={`Price against time. ${story.told.market} ${story.told.ending} ${story.told.result}`}
    />
  );
}
