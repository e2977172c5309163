import { useComputedColorScheme } from '@mantine/core';
import type { BarSeriesOption, EChartsOption } from 'echarts';
import { BarChart, LineChart, ScatterChart } from 'echarts/charts';
import { GridComponent, LegendComponent, MarkLineComponent, TooltipComponent } from 'echarts/components';
import { init, use as register, type ECharts } from 'echarts/core';
import { SVGRenderer } from 'echarts/renderers';
import { useEffect, useRef, type ReactNode } from 'react';

register([
  BarChart,
  LineChart,
  ScatterChart,
  GridComponent,
  LegendComponent,
  MarkLineComponent,
  TooltipComponent,
  SVGRenderer,
]);

const PALETTES = {
  light: {
    text: '#59636e',
    line: '#e1e4e8',
    paper: '#ffffff',
    main: '#3a68b0',
    quiet: '#a9b4c2',
    alarm: '#c8402f',
    good: '#1f8a52',
    warm: '#c77d0a',
  },
  dark: {
    text: '#a9b0b8',
    line: '#3a3d42',
    paper: '#242424',
    main: '#7fa6e6',
    quiet: '#66707d',
    alarm: '#f0806f',
    good: '#5cc98c',
    warm: '#e8b04f',
  },
};

export type Palette = (typeof PALETTES)['light'];

interface Props {
  /** What it shows, for those who cannot see it. */
  readonly label: string;
  readonly height: number;
  readonly option: (palette: Palette) => EChartsOption;
  readonly onPick?: (index: number) => void;
}

function themeOf({ text, line, paper }: Palette): object {
  const axis = {
    axisLabel: { color: text, fontSize: 11 },
    axisLine: { lineStyle: { color: line } },
    axisTick: { show: false },
    splitLine: { lineStyle: { color: line } },
    nameTextStyle: { color: text, fontSize: 11 },
  };
  return {
    valueAxis: axis,
    categoryAxis: axis,
    legend: { top: 0, left: 0, bottom: 'auto', itemHeight: 9, textStyle: { color: text, fontSize: 11 } },
    tooltip: { backgroundColor: paper, borderColor: line, textStyle: { color: text, fontSize: 12 } },
  };
}

export function Chart({ label, height, option, onPick }: Props): ReactNode {
  const palette = PALETTES[useComputedColorScheme('light', { getInitialValueInEffect: false })];
  const box = useRef<HTMLDivElement>(null);
  const chart = useRef<ECharts>(null);

  useEffect(() => {
    const made = init(box.current, themeOf(palette), { renderer: 'svg' });
    const observer = new ResizeObserver(() => made.resize());
    observer.observe(made.getDom());
    chart.current = made;
    return (): void => {
      observer.disconnect();
      made.dispose();
    };
  }, [palette]);

  useEffect(() => {
    const own = option(palette);
    // Drawn as text, never as HTML, since a firm may be named anything.
    const tooltip = { trigger: 'axis', confine: true, ...[own.tooltip].flat()[0], renderMode: 'richText' };
    chart.current?.setOption(
      { animation: false, grid: { left: 4, right: 12, top: own.legend ? 30 : 18, bottom: 22 }, ...own, tooltip },
      true,
    );
    chart.current?.off('click');
    if (onPick) chart.current?.on('click', ({ dataIndex }) => onPick(dataIndex));
  });

  return <div ref={box} role="img" aria-label={label} style={{ height, minWidth: 0, overflow: 'hidden' }} />;
}

interface BarsProps extends Omit<Props, 'option' | 'height'> {
  readonly bars: readonly (readonly [name: string, value: number])[];
  readonly height?: number;
  readonly unit?: string;
  readonly colorOf?: (index: number) => keyof Palette;
}

export function Bars({
  bars,
  unit = '',
  colorOf = (): keyof Palette => 'main',
  height = 170,
  ...chart
}: BarsProps): ReactNode {
  const isNearlyAll = unit === '%' && bars.some(([, value]) => value > 60);
  const option = (palette: Palette): EChartsOption => ({
    xAxis: {
      type: 'category',
      data: bars.map(([name]) => name),
      axisLabel: { interval: bars.length > 8 ? 'auto' : 0 },
    },
    yAxis: {
      type: 'value',
      minInterval: 1,
      splitNumber: 3,
      ...(isNearlyAll && { max: 100, interval: 50 }),
      axisLabel: { formatter: `{value}${unit}` },
    },
    series: {
      type: 'bar',
      barMaxWidth: 44,
      label: { show: bars.length <= 8, position: 'top', color: palette.text, fontSize: 11, formatter: `{c}${unit}` },
      data: bars.map(([, value], index) => ({ value, itemStyle: { color: palette[colorOf(index)] } })),
    } satisfies BarSeriesOption,
  });
  return <Chart {...chart} height={height} option={option} />;
}
