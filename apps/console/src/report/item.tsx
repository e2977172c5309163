import { Anchor, Box, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { useUrlState } from '../api/hooks';
import { Bars } from '../parts/chart';
import { Section } from '../parts/layout';
import { SomeRows, type Column } from '../parts/table';
import { fieldName, figuresOf, rowName, shown, TIMING_ITEMS, type ItemFigures } from './figures';

const ROW_HEADERS: Partial<Record<number, string>> = {
  7: 'Spread',
  10: 'Spread',
  11: 'Improvement',
  12: 'Improvement',
  13: 'Spread',
  21: 'Firm',
  22: 'Firm',
};
const CHARTED = [7, 10, 11, 12, ...TIMING_ITEMS];

function FigureButton({ figure }: { figure: Shape<'Figure'> }): ReactNode {
  const [, set] = useUrlState();
  return (
    <Anchor component="button" title={`What is behind ${figure.name}`} onClick={() => set({ figure: figure.name })}>
      {shown(figure)}
    </Anchor>
  );
}

export function Item({
  headline: { item, subject, absent },
  figures,
}: {
  headline: Shape<'Headline'>;
  figures: readonly Shape<'Figure'>[];
}): ReactNode {
  const { single, rows } = figuresOf(item, figures);
  const [, set] = useUrlState();
  const bars = rows.map(({ row, cells }) => [rowName(item, row), Number(cells[1]?.value)] as const);
  const columns = (rows[0]?.cells ?? []).map(({ field }, at): Column<ItemFigures['rows'][number]> => [
    fieldName(field),
    ({ cells }) => cells[at] && <FigureButton figure={cells[at]} />,
    'number',
  ]);
  return (
    <Box id={`item-${item}`} display="grid" miw={0}>
      <Section
        title={`${item}. ${subject}`}
        about={absent ?? (TIMING_ITEMS.includes(item) && 'Cumulative, out of all that ended that way.')}
      >
        {single.length > 0 && (
          <Group gap="lg">
            {single.map((figure) => (
              <div key={figure.name}>
                <Text size="xs" c="dimmed">
                  {fieldName(figure.path.slice(1))}
                </Text>
                <Text size="lg" fw={600}>
                  <FigureButton figure={figure} />
                </Text>
              </div>
            ))}
          </Group>
        )}
        {CHARTED.includes(item) && rows.length > 0 && (
          <Bars
            height={140}
            unit="%"
            bars={bars}
            label={`${subject}; the table below has the figures`}
            onPick={(at) => set({ figure: rows[at]?.cells[0]?.name })}
          />
        )}
        {rows.length > 0 && (
          <SomeRows
            first={item === 13 ? 8 : 5}
            rows={rows}
            columns={[[ROW_HEADERS[item] ?? 'Within', ({ row }) => rowName(item, row), 'tight'], ...columns]}
          />
        )}
      </Section>
    </Box>
  );
}
