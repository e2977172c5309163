import type { EChartsOption, LineSeriesOption, ScatterSeriesOption } from 'echarts';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Chart, type Palette } from '../parts/chart';

type Story = Shape<'Story'>;
type Side = Exclude<keyof Story['prices'][number], 'elapsedMs'>;
type Line = readonly [name: string, side: Side, color: string, type: 'solid' | 'dotted'];
type Span = readonly [fromMs: number, untilMs: number];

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
  const possible: Line[] =
    story.marketAtStart.legs.length > 0
      ? [
          ["Legs' offer", 'legsAsk', palette.text, 'solid'],
          ["Legs' bid", 'legsBid', palette.quiet, 'solid'],
          ['Book offer', 'ask', palette.text, 'dotted'],
          ['Book bid', 'bid', palette.quiet, 'dotted'],
        ]
      : [
          ['National offer', 'nationalAsk', palette.text, 'solid'],
          ['National bid', 'nationalBid', palette.quiet, 'solid'],
        ];
  const lines = possible.filter(([, side]) => story.prices.some((point) => point[side] !== null));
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
      ...priceRange(
        story,
        lines.map(([, side]) => side),
        span,
      ),
      axisLine: { show: false },
      axisLabel: { formatter: (price: number) => price.toFixed(2) },
    },
    series: [
      ...lines.map((line) => marketLine(story, line, span)),
      stopLine(story, cursorMs, palette),
      ...flaggedLines(story, palette),
      ...dots(story, cursorMs, palette),
    ],
  };
}

/** Only those for which the story has prices. */
function flaggedTimes({ moments, prices }: Story): number[] {
  const [fromMs, untilMs] = [prices[0]?.elapsedMs ?? 0, prices.at(-1)?.elapsedMs ?? 0];
  return moments
    .filter(
      ({ flags, elsewhere, elapsedMs }) =>
        flags.length > 0 && !elsewhere && elapsedMs >= fromMs && elapsedMs <= untilMs,
    )
    .map(({ elapsedMs }) => elapsedMs);
}

/** The auction keeps most of the width, unless the cursor is on something far from it. Then all that is flagged is in view. */
function spanOf(story: Story, cursorMs: number): Span {
  const { moments, prices } = story;
  const last = Math.max(story.elapsedMs, drawnMoments(story).at(-1)?.elapsedMs ?? 0, 100);
  const leadIn = Math.min(Math.max(-(moments[0]?.elapsedMs ?? 0), last * 0.15), last * 0.5);
  if (cursorMs >= -leadIn && cursorMs <= last) return [-leadIn, last * 1.06];
  const cursor = Math.min(Math.max(cursorMs, prices[0]?.elapsedMs ?? 0), prices.at(-1)?.elapsedMs ?? 0);
  const times = [-leadIn, last, cursor, ...flaggedTimes(story)];
  const [fromMs, untilMs] = [Math.min(...times), Math.max(...times)];
  const margin = (untilMs - fromMs) * 0.05;
  return [fromMs - margin, untilMs + margin];
}

/** The prices that stood at some time in the span. */
function pricesIn({ prices }: Story, [fromMs, untilMs]: Span): Story['prices'] {
  return prices.filter(
    ({ elapsedMs }, at) => elapsedMs <= untilMs && (prices[at + 1]?.elapsedMs ?? Infinity) >= fromMs,
  );
}

function priceRange(story: Story, sides: readonly Side[], span: Span): { min: number; max: number; interval: number } {
  const markets = pricesIn(story, span).flatMap((point) => sides.map((side) => point[side]));
  const prices = [story.stop, ...markets, ...[...drawnFills(story), ...drawnMoments(story)].map(({ price }) => price)];
  const cents = prices.flatMap((price) => (price === null ? [] : Math.round(Number(price) * 100)));
  const [least, most] = cents.length === 0 ? [1, 1] : [Math.min(...cents), Math.max(...cents)];
  const step = CENTS_IN_STEP.find((size) => size * 7 >= most - least) ?? 5000;
  const edge = (value: number, by: number): number => ((Math.round(value / step) + by) * step) / 100;
  return { min: edge(least, -1), max: edge(most, 1), interval: step / 100 };
}

function marketLine(story: Story, [name, side, color, type]: Line, span: Span): LineSeriesOption {
  const points = pricesIn(story, span);
  const steps = [
    ...points.map((point, at) => [at === 0 ? span[0] : point.elapsedMs, point[side]] as const),
    ...points.slice(-1).map((point) => [span[1], point[side]] as const),
  ];
  // A side that goes is drawn up to the moment when it went.
  const data = steps.flatMap(([ms, price], at) =>
    (price === null ? [steps[at - 1]?.[1], null] : [price]).map((value) => [ms / 1000, value ?? '-']),
  );
  return { type: 'line', name, color, step: 'end', symbol: 'none', lineStyle: { width: 1.5, type }, data };
}

function stopLine({ stopName, elapsedMs, stop }: Story, cursorMs: number, palette: Palette): LineSeriesOption {
  const marks = [
    [0, 'Start', palette.quiet],
    [elapsedMs, 'End', palette.quiet],
    [cursorMs, '', palette.main],
  ] as const;
  return {
    type: 'line',
    name: stop === null ? undefined : stopName,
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
        label: { formatter: text, color: palette.text, fontSize: 11, align: text === 'Start' ? 'right' : 'left' },
        lineStyle: { color, type: 'solid', width: 1 },
      })),
    },
  };
}

/** A quote has no one price, and an order may be in another series, so each flagged message is a line at its time. */
function flaggedLines(story: Story, palette: Palette): LineSeriesOption[] {
  const data = flaggedTimes(story).map((ms) => ({ xAxis: ms / 1000 }));
  const lineStyle = { color: palette.alarm, type: 'dashed', width: 1 } as const;
  const markLine = { silent: true, symbol: 'none', precision: 4, label: { show: false }, lineStyle, data };
  return data.length === 0
    ? []
    : [{ type: 'line', name: 'Flagged', symbol: 'none', color: palette.alarm, lineStyle, data: [], markLine }];
}

/** A leg's price is not on the scale of a strategy's. */
function drawnFills({ fills, instrument }: Story): Story['fills'] {
  return fills.filter(({ series }) => series === null || series === instrument);
}

/** Its own responses and its end, without the other messages that a flag brought in. */
function drawnMoments({ moments, durationMs, elapsedMs }: Story): Story['moments'] {
  const untilMs = Math.max(durationMs, elapsedMs);
  return moments.filter(
    (one) =>
      one.endedIt || (one.kind === 'response' && !one.elsewhere && one.elapsedMs >= 0 && one.elapsedMs <= untilMs),
  );
}

function dots(story: Story, cursorMs: number, palette: Palette): ScatterSeriesOption[] {
  const [fills, { stop }] = [drawnFills(story), story];
  const sent = drawnMoments(story).map((one) => ({ ...one, what: [one.firm ?? [], one.what].flat().join(': ') }));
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
