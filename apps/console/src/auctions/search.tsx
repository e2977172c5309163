import { Group, Paper, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type QueryOf } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { ChoiceFilter, TextFilter } from '../parts/forms';
import { Section, View } from '../parts/layout';
import { AuctionLink, FirmLink, SeriesLink } from '../parts/links';
import { PagedRows } from '../parts/table';
import { capital, clock, count, END_REASONS, mechanismName, MECHANISMS, reasonName, seconds } from '../words';

type Query = QueryOf<'/v1/auctions'>;

/** A browser's own field leaves out zero seconds. */
const instant = (text?: string): string | undefined => text?.padEnd(19, ':00');

export function AuctionsView(): ReactNode {
  const [{ id, class: root, series, firm, group, mechanism, reason, from, until }] = useUrlState();
  const query = { id, class: root, series, firm, group, mechanism, reason, from: instant(from), until: instant(until) };
  return (
    <View title="Auctions" about="Newest first. Open one to replay it.">
      <Paper className="section" p="sm">
        <Stack gap="xs">
          <Group gap="xs" align="flex-end">
            <TextFilter name="id" label="Id" w={110} />
            <TextFilter name="class" label="Class" w={80} />
            <TextFilter name="series" label="Series" w={180} />
            <TextFilter name="firm" label="Started or ended by" w={130} />
            <TextFilter name="group" label="Group" w={110} />
            <ChoiceFilter name="mechanism" label="Kind" choices={MECHANISMS} />
            <ChoiceFilter name="reason" label="How it ended" choices={END_REASONS} />
            <TextFilter name="from" label="From (exchange time)" type="datetime-local" />
            <TextFilter name="until" label="Until" type="datetime-local" />
          </Group>
          <Auctions query={query} limit={20} param="cursor" />
        </Stack>
      </Paper>
    </View>
  );
}

/** For the page of a firm, a group or a series. */
export function AuctionsSection({ query, about }: { query: Query; about: string }): ReactNode {
  return (
    <Section title="Auctions" about={`Newest first. ${about}`}>
      <Auctions query={query} limit={10} param="auctions" />
    </Section>
  );
}

function Auctions({ query, limit, param }: { query: Query; limit: number; param: string }): ReactNode {
  const paged = usePaged(
    ['auctions', query, limit],
    (cursor) => api.GET('/v1/auctions', { params: { query: { ...query, cursor, limit } } }),
    param,
  );
  return (
    <PagedRows
      paged={paged}
      empty="No auction matches."
      columns={[
        ['Source', ({ source }) => capital(source), 'tight'],
        ['Started', ({ startedAt }) => clock(startedAt, 3), 'tight'],
        ['Auction', ({ ref }) => <AuctionLink name={ref} />],
        ['Kind', (one) => mechanismName(one.mechanism)],
        [
          'Series',
          (one) => (one.series === null ? `${one.class} strategy` : <SeriesLink name={one.series} />),
          'tight',
        ],
        [
          'Order',
          ({ firm, side, qty }) => (
            <>
              {firm === null ? 'A firm' : <FirmLink name={firm} />} to {side ?? 'trade'} {qty !== null && count(qty)}
            </>
          ),
        ],
        ['Stop or start price', ({ stop }) => stop, 'number'],
        ['Responders', ({ responders }) => responders, 'number'],
        ['Ran for', ({ elapsedMs }) => seconds(elapsedMs), 'number'],
        [
          'How it ended',
          ({ reason, endedBy }) => (
            <>
              {reasonName(reason)}
              {endedBy !== null && ', by '}
              {endedBy !== null && <FirmLink name={endedBy} />}
            </>
          ),
        ],
      ]}
    />
  );
}
