import { Drawer, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, hooks, type Shape } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { Note } from '../parts/layout';
import { AuctionLink, MessageLink } from '../parts/links';
import { Loaded } from '../parts/loaded';
import { PagedRows } from '../parts/table';
import { clock, count } from '../words';
import { shown } from './figures';

interface Props {
  readonly month: string;
  readonly signed: number | undefined;
  readonly figure: Shape<'Figure'>;
  readonly subject: string;
}

/** The auctions, orders or trades behind one figure, and the proof that they add up to it. */
export function Behind({ month, signed, figure, subject }: Props): ReactNode {
  const [, set] = useUrlState();
  const [path, query] = [{ month }, { figure: figure.name, signed }];
  const paged = usePaged(['rows', month, query], (cursor) =>
    api.GET('/v1/reports/{month}/rows', { params: { path, query: { ...query, cursor, limit: 20 } } }),
  );
  // Adding up reads every row, so the first page goes ahead of it.
  const sum = hooks.useQuery(
    'get',
    '/v1/reports/{month}/sum',
    { params: { path, query } },
    { enabled: paged.query.data !== undefined },
  );
  const isRatio = typeof paged.query.data?.items[0]?.outOf === 'number';
  return (
    <Drawer
      opened
      onClose={() => set({ figure: undefined })}
      position="right"
      size={980}
      title={`${subject}: ${shown(figure)} (figure ${figure.name})`}
      styles={{ title: { fontWeight: 600 } }}
    >
      <Stack gap="xs">
        <Loaded query={sum} lines={1}>
          {({ rows, subject: things, adds, outOf, unit, computed, agrees }) => (
            <Note tone={agrees ? 'good' : 'bad'}>
              These {count(rows)} {things} add up to {count(adds)}
              {unit === 'each' ? '' : ` ${unit}`}
              {outOf !== null && ` out of ${count(outOf)}, which is ${shown({ ...figure, value: computed })}`}
              {agrees
                ? ', as the report says.'
                : `, but the report says ${shown(figure)}. Unless live trading has moved on since, verify the record.`}
            </Note>
          )}
        </Loaded>
        <PagedRows
          paged={paged}
          total={sum.data?.rows}
          empty="Nothing is behind this figure."
          columns={[
            ['Exchange time', ({ ts }) => clock(ts, 3), 'tight'],
            ['Series', (row) => row.series ?? row.class, 'tight'],
            ['What', ({ what }) => what],
            ['Size', ({ qty }) => (qty === null ? '' : count(qty)), 'number'],
            ['Price', ({ price }) => price, 'number'],
            ['Adds', ({ adds }) => count(adds), 'number'],
            isRatio && ['Out of', ({ outOf }) => count(outOf ?? 0), 'number'],
            [
              'Source',
              ({ auction, message }) =>
                auction ? <AuctionLink name={auction} /> : message && <MessageLink name={message} />,
              'tight',
            ],
          ]}
        />
      </Stack>
    </Drawer>
  );
}
