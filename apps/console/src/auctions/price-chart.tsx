import type { EChartsOption, LineSeriesOption, ScatterSeriesOption } from 'echarts';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Chart, type Palette } from '../parts/chart';

type Story = Shape<'Story'>;
type Side = 'bid' | 'ask' | 'nationalBid' | 'nationalAsk';
type Span = readonly [fromMs: number, untilMs: number];

const STOP_NAMES = new Map(Object.entries({ hal: 'Exposed price', coa: 'Starting price' }));
const CENTS_IN_STEP = [1, 2, 5, 10, 25, 50, 100, 500];

/** Price against time, in full; what comes after the cursor is faint. */
export function PriceChart({ story, cursorMs }: { story: Story; cursorMs: number }): ReactNode {
  const { market, ending, result } = story.told;
  return (
    <Chart
      height={290}
      option={(palette) => optionOf(story, cursorMs, palette)}
      label={`Price against time. ${market} ${ending} ${result}`}
    />
  );
}

function optionOf(story: Story, cursorMs: number, palette: Palette): EChartsOption {
  const span = spanOf(story, cursorMs);
  // A strategy has no national market.
  const [name, ask, bid] =
    story.mechanism === 'coa'
      ? (['Complex', 'ask', 'bid'] as const)
      : (['National', 'nationalAsk', 'nationalBid'] as const);
  return {
    legend: { itemWidth: 16, itemGap: 14 },
    grid: { left: 4, right: 20, top: 46, bottom: 22 },
    tooltip: { trigger: 'item', formatter: '{b}' },
    xAxis: {
      type: 'value',
      min: span[0] / 1000,
      max: span[1] / 1000,
      splitLine: { show: false },
      axisLine: { onZero: false },
      axisLabel: { formatter: '{value} s', showMinLabel: false, showMaxLabel: false },
    },
    yAxis: {
      type: 'value',
      ...priceRange(story, [ask, bid]),
      axisLine: { show: false },
      axisLabel: { formatter: (price: number) => price.toFixed(2) },
    },
    series: [
      { name: `${name} offer`, color: palette.text, ...marketLine(story, ask, span) },
      { name: `${name} bid`, color: palette.quiet, ...marketLine(story, bid, span) },
      stopLine(story, cursorMs, palette),
      ...dots(story, cursorMs, palette),
    ],
  };
}

/** The auction keeps most of the width, unless the cursor is on something long before it. */
function spanOf({ moments, elapsedMs }: Story, cursorMs: number): Span {
  const last = Math.max(elapsedMs, moments.at(-1)?.elapsedMs ?? 0, 100);
  const leadIn = Math.min(Math.max(-(moments[0]?.elapsedMs ?? 0), last * 0.15), last * 0.5);
  return [Math.min(-leadIn, cursorMs * 1.05), last * 1.06];
}

function priceRange(
  { stop, fills, moments, marketAtStart }: Story,
  sides: readonly Side[],
): { min: number; max: number; interval: number } {
  const markets = [marketAtStart, ...moments.map(({ market }) => market)].flatMap((market) =>
    sides.map((side) => market[side]),
  );
  const sent = moments.filter(({ kind, endedIt }) => kind === 'response' || endedIt);
  const prices = [stop, ...markets, ...[...fills, ...sent].map(({ price }) => price)];
  const cents = prices.flatMap((price) => (price === null ? [] : Math.round(Number(price) * 100)));
  const [least, most] = cents.length === 0 ? [1, 1] : [Math.min(...cents), Math.max(...cents)];
  const step = CENTS_IN_STEP.find((size) => size * 7 >= most - least) ?? 5000;
  const edge = (value: number, by: number): number => ((Math.round(value / step) + by) * step) / 100;
  return { min: edge(least, -1), max: edge(most, 1), interval: step / 100 };
}

function marketLine({ moments, marketAtStart }: Story, side: Side, [fromMs, untilMs]: Span): LineSeriesOption {
  const steps = [
    ...(moments[0]?.kind === 'start' ? [{ elapsedMs: fromMs, market: marketAtStart }] : []),
    ...moments,
    ...moments.slice(-1).map(({ market }) => ({ elapsedMs: untilMs, market })),
  ];
  const data = steps.map(({ elapsedMs, market }) => [elapsedMs / 1000, market[side] ?? '-']);
  return { type: 'line', step: 'end', symbol: 'none', lineStyle: { width: 1.5 }, data };
}

function stopLine({ mechanism, elapsedMs, stop }: Story, cursorMs: number, palette: Palette): LineSeriesOption {
  const marks = [
    [0, 'Start', palette.quiet],
    [elapsedMs, 'End', palette.quiet],
    [cursorMs, '', palette.main],
  ] as const;
  return {
    type: 'line',
    name: stop === null ? undefined : (STOP_NAMES.get(mechanism) ?? 'Stop'),
    symbol: 'none',
    color: palette.warm,
    lineStyle: { width: 2.5, type: 'dashed' },
    data: [0, elapsedMs].map((ms) => [ms / 1000, stop ?? '-']),
    markLine: {
      silent: true,
      symbol: 'none',
      precision: 4,
      data: marks.map(([ms, text, color]) => ({
        xAxis: ms / 1000,
        label: { formatter: text, color: palette.text, fontSize: 11 },
        lineStyle: { color, type: 'solid', width: 1 },
      })),
    },
  };
}

function dots({ moments, fills, stop }: Story, cursorMs: number, palette: Palette): ScatterSeriesOption[] {
  const sent = moments.map((one) => ({ ...one, what: [one.firm ?? [], one.what].flat().join(': ') }));
  const responses = sent.filter(({ kind, endedIt }) => kind === 'response' && !endedIt);
  const kinds = [
    ['Fill', palette.good, 'diamond', fills.map((fill) => ({ ...fill, what: `${fill.qty} at ${fill.price}` }))],
    ['Response', palette.main, 'circle', responses.filter(({ rejected }) => !rejected)],
    ['Rejected or late', palette.main, 'emptyCircle', responses.filter(({ rejected }) => rejected)],
    ['What ended it', palette.alarm, 'triangle', sent.filter(({ endedIt, kind }) => endedIt && kind !== 'timer')],
  ] as const;
  return kinds
    .filter(([, , , some]) => some.length > 0)
    .map(([name, color, symbol, some]) => ({
      type: 'scatter',
      name,
      color,
      symbol,
      symbolSize: name === 'Fill' ? 18 : 11,
      z: 5,
      // A market order or a quote has no one price, and is drawn on the stop.
      data: some.map(({ elapsedMs, price, what }) => ({
        name: what,
        value: [elapsedMs / 1000, Number(price ?? stop ?? fills[0]?.price)],
        itemStyle: { opacity: elapsedMs > cursorMs ? 0.3 : 1 },
      })),
    }));
}
