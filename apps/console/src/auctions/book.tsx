import { SimpleGrid } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Shape } from '../api/client';
import { Quiet, Section } from '../parts/layout';
import { Rows } from '../parts/table';
import { clock, count, seconds } from '../words';

const CLOSED_BY = { halt: 'halted', auction: 'in an auction' };

/** The book at one step of a replay; for a strategy, also its legs' market. */
export function Book({ moment: { market, elapsedMs, ts, what, elsewhere } }: { moment: Shape<'Moment'> }): ReactNode {
  const about = <span aria-live="polite">After: {what}</span>;
  if (elsewhere) {
    return (
      <Section title={`At ${clock(ts)}`} about={about}>
        <Quiet>This message is outside the data of the auction's class and day, so no book is shown.</Quiet>
      </Section>
    );
  }
  return (
    <Section title={`The ${market.legs.length > 0 ? 'complex ' : ''}book at ${seconds(elapsedMs)}`} about={about}>
      <SimpleGrid cols={2} spacing="xs" style={{ alignItems: 'start' }}>
        {(['buy', 'sell'] as const).map((side) => (
          <Rows
            key={side}
            rows={market.book[side].slice(0, 8)}
            empty={side === 'buy' ? 'No bids.' : 'No offers.'}
            columns={[
              [side === 'buy' ? 'Bid' : 'Offer', ({ price }) => price, 'number'],
              ['Size', ({ qty }) => count(qty), 'number'],
              ['Firm', ({ firm, origin }) => `${firm}${origin === 'customer' ? ' (cust.)' : ''}`],
            ]}
          />
        ))}
      </SimpleGrid>
      {market.legs.length > 0 && <Legs market={market} />}
    </Section>
  );
}

function Legs({ market: { legs, legsBid, legsAsk } }: { market: Shape<'ShownMarket'> }): ReactNode {
  const quoted = (price: string | null, size: number): string =>
    price === null ? 'None' : `${price} for ${count(size)}`;
  const rows = [
    ...legs.map(({ series, side, ratio, bid, bidSize, ask, askSize, closedBy }) => ({
      name: `${side === 'buy' ? '+' : '-'}${ratio} ${series}${closedBy === null ? '' : ` (${CLOSED_BY[closedBy]})`}`,
      bid: quoted(bid, bidSize),
      ask: quoted(ask, askSize),
    })),
    { name: "The legs' market, net", bid: legsBid ?? 'None', ask: legsAsk ?? 'None' },
  ];
  return (
    <Rows
      rows={rows}
      columns={[
        ['Leg', ({ name }) => name],
        ['Bid', ({ bid }) => bid, 'number'],
        ['Offer', ({ ask }) => ask, 'number'],
      ]}
    />
  );
}
