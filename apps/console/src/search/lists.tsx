import { Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { api, type QueryOf, type Shape } from '../api/client';
import { usePaged, type Paged } from '../api/hooks';
import { Section, Tag } from '../parts/layout';
import { AccountLink, AuctionLink, FirmLink, GroupLink, OrderLink, SeriesLink, TradeLink } from '../parts/links';
import { PagedRows } from '../parts/table';
import { capital, clock, count, counted } from '../words';
import { Party, sourceName } from './parts';

const ROWS = 10;
const CLASSES_NAMED = 6;

type Whose = Pick<QueryOf<'/v1/orders'>, 'account' | 'firm' | 'series' | 'from' | 'to'>;

export function Orders({ whose, about }: { whose: Whose; about?: string }): ReactNode {
  const paged = usePaged(
    ['orders', whose],
    (cursor) => api.GET('/v1/orders', { params: { query: { ...whose, cursor, limit: ROWS } } }),
    'orders',
  );
  return (
    <Section title="Orders" about={`Newest first. ${about ?? ''}`}>
      <PagedRows
        paged={paged}
        empty="No orders."
        columns={[
          ['Sent', ({ ts }) => clock(ts, 3), 'tight'],
          ['Order', ({ ref, message }) => <OrderLink name={ref} message={message} />, 'tight'],
          [
            'Kind',
            ({ kind, rejected }) => (
              <>
                {kind} {rejected && <Tag tone="bad">Rejected</Tag>}
                <Text size="xs" c="dimmed">
                  {rejected}
                </Text>
              </>
            ),
          ],
          ['Firm', ({ firm }) => <FirmLink name={firm} />, 'tight'],
          ['Account', ({ account }) => account && <AccountLink name={account} />, 'tight'],
          ['Side', ({ side, asContra }) => side && (asContra ? `Contra to a ${side}` : capital(side)), 'tight'],
          ['Size', ({ qty }) => count(qty), 'number'],
          whose.series === undefined && [
            'Series',
            ({ instrument }) => instrument && <Instrument name={instrument} />,
            'tight',
          ],
          ['Price', ({ price }) => price ?? 'Market', 'number'],
          ['Source', ({ source }) => sourceName(source), 'tight'],
        ]}
      />
    </Section>
  );
}

/** A series, or a complex order's legs, one to a line. */
function Instrument({ name }: { name: string }): ReactNode {
  const legs = [...name.matchAll(/([+-]\d+) (\S+)/g)];
  if (legs.length === 0) return <SeriesLink name={name} />;
  return legs.map(([, ratio, series = ''], at) => (
    <div key={at}>
      {ratio} <SeriesLink name={series} />
    </div>
  ));
}

export function Trades({ whose }: { whose: Whose }): ReactNode {
  const paged = usePaged(
    ['trades', whose],
    (cursor) => api.GET('/v1/trades', { params: { query: { ...whose, cursor, limit: ROWS } } }),
    'trades',
  );
  const isSeries = whose.series !== undefined;
  return (
    <Section title="Trades" about="Newest first. Those that the exchange broke are left out.">
      <PagedRows
        paged={paged}
        empty="No trades."
        columns={[
          ['Time', ({ ts }) => clock(ts, 3), 'tight'],
          ['Trade', ({ ref }) => <TradeLink name={ref} />, 'tight'],
          !isSeries && ['Side', ({ side }) => side && capital(side), 'tight'],
          ['Size', ({ qty }) => count(qty), 'number'],
          !isSeries && ['Series', ({ series }) => series && <SeriesLink name={series} />, 'tight'],
          ['Price', ({ price }) => price, 'number'],
          ['Buyer', (trade) => <Party trade={trade} side="buy" />],
          ['Seller', (trade) => <Party trade={trade} side="sell" />],
          ['Auction', ({ auction }) => auction && <AuctionLink name={auction} />, 'tight'],
          ['Source', ({ source }) => sourceName(source), 'tight'],
        ]}
      />
    </Section>
  );
}

/** A group's firms, or a firm's groups. */
export function useAffiliations(of: { group: string } | { firm: string }): Paged<Shape<'Affiliation'>> {
  return usePaged(
    ['affiliations', of],
    (cursor) => api.GET('/v1/affiliations', { params: { query: { ...of, cursor, limit: ROWS } } }),
    'firms',
  );
}

export function Affiliations({ paged, of }: { paged: Paged<Shape<'Affiliation'>>; of: 'group' | 'firm' }): ReactNode {
  return (
    <Section
      title={of === 'group' ? 'Its firms' : 'Its group'}
      about="A row for each time that a firm was declared anew."
    >
      <PagedRows
        paged={paged}
        columns={[
          of === 'group'
            ? ['Firm', ({ firm }) => <FirmLink name={firm} />, 'tight']
            : ['Group', ({ group }) => <GroupLink group={group} />, 'tight'],
          ['Since', ({ since }) => (since === null ? 'Not declared, so a group of its own' : clock(since)), 'tight'],
          ['Until', ({ until }) => until && clock(until), 'tight'],
          [
            'Market maker in',
            ({ appointments }) =>
              appointments.length > CLASSES_NAMED ? (
                <details>
                  <summary>{counted(appointments.length, 'class', 'classes')}</summary>
                  {appointments.join(', ')}
                </details>
              ) : (
                appointments.join(', ') || 'No class'
              ),
          ],
        ]}
      />
    </Section>
  );
}
