import { Group, Paper, Stack } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type QueryOf } from '../api/client';
import { usePaged, useUrlState } from '../api/hooks';
import { ChoiceFilter, TextFilter } from '../parts/forms';
import { View } from '../parts/layout';
import { AuctionLink } from '../parts/links';
import { PagedRows } from '../parts/table';
import { capital, clock, count, END_REASONS, mechanismName, MECHANISMS, reasonName, seconds } from '../words';

/** A browser's own field leaves out zero seconds. */
const instant = (text?: string): string | undefined => text?.padEnd(19, ':00');

export function AuctionsView(): ReactNode {
  const [{ id, class: root, firm, mechanism, reason, from, until }] = useUrlState();
  const query = {
    id,
    class: root,
    firm,
    mechanism,
    reason,
    from: instant(from),
    until: instant(until),
  } as QueryOf<'/v1/auctions'>;
  const paged = usePaged(['auctions', query], (cursor) =>
    api.GET('/v1/auctions', { params: { query: { ...query, cursor, limit: 20 } } }),
  );
  return (
    <View title="Auctions" about="Newest first. Open one to replay it.">
      <Paper className="section" p="sm">
        <Stack gap="xs">
          <Group gap="xs" align="flex-end">
            <TextFilter name="id" label="Id" w={110} />
            <TextFilter name="class" label="Class" w={80} />
            <TextFilter name="firm" label="Started or ended by" w={130} />
            <ChoiceFilter name="mechanism" label="Kind" choices={MECHANISMS} />
            <ChoiceFilter name="reason" label="How it ended" choices={END_REASONS} />
            <TextFilter name="from" label="From (exchange time)" type="datetime-local" />
            <TextFilter name="until" label="Until" type="datetime-local" />
          </Group>
          <PagedRows
            paged={paged}
            empty="No auction matches."
            columns={[
              ['Source', ({ source }) => capital(source), 'tight'],
              ['Started', ({ startedAt }) => clock(startedAt, 3), 'tight'],
              ['Auction', ({ ref }) => <AuctionLink name={ref} />],
              ['Kind', (one) => mechanismName(one.mechanism)],
              ['Series', (one) => one.series ?? `${one.class} strategy`, 'tight'],
              [
                'Order',
                (one) => `${one.firm ?? 'A firm'} to ${one.side ?? 'trade'} ${one.qty === null ? '' : count(one.qty)}`,
              ],
              ['Stop', ({ stop }) => stop, 'number'],
              ['Responders', ({ responders }) => responders, 'number'],
              ['Ran for', ({ elapsedMs }) => seconds(elapsedMs), 'number'],
              [
                'How it ended',
                (one) => `${reasonName(one.reason)}${one.endedBy === null ? '' : `, by ${one.endedBy}`}`,
              ],
            ]}
          />
        </Stack>
      </Paper>
    </View>
  );
}
